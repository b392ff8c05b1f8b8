/* Each distinct operand is an atom, and each distinct set of atoms a monomial. Both are numbered
 * as they first appear, so a sum is a list of numbers. */
#include "core/formula/algebra.h"

#include "core/base/limits.h"
#include "core/table/dictionary.h"

#include <math.h>
#include <string.h>

typedef struct {
    size_t degree;
    uint32_t atoms[LSS_MAX_INTERACTION_ORDER]; /* Ascending. */
    size_t stamp, position;                    /* The last list to take it, and where. */
    bool is_covered;                           /* It is within an earlier product. */
} monomial;

/* Lists are filled one at a time, after their operands are complete. */
typedef struct {
    size_t stamp, count;
    size_t *items;
    int intercept; /* 1 if it adds the intercept, and -1 if it removes it. */
} list;

/* After a fault, which sets `status`, every function returns an empty list. */
typedef struct {
    lss_arena scratch;
    const lss_sum *dot;
    lss_dictionary atom_codes, monomial_codes;
    const lss_expr **atoms;
    monomial *monomials;
    size_t n_lists, n_crossed;
    const lss_expr *stray;
    lss_status status;
    lss_error *err;
} expansion;

static bool is_sound(const expansion *e)
{
    return e->status == LSS_OK && !e->scratch.failed;
}

static uint32_t atom_of(expansion *e, const lss_expr *expr)
{
    const size_t next = e->atom_codes.count;
    const char *text = is_sound(e) ? lss_expr_text(expr, &e->scratch) : NULL;
    e->atoms = lss_arena_extend(&e->scratch, e->atoms, next, sizeof(const lss_expr *));
    if (!text || !e->atoms)
        return 0;
    e->atoms[next] = expr; /* It stays there only if it is new. */
    return lss_dictionary_add(&e->atom_codes, &e->scratch, text, strlen(text));
}

static size_t number_of(expansion *e, const monomial *m)
{
    const size_t next = e->monomial_codes.count;
    monomial *grown = lss_arena_extend(&e->scratch, e->monomials, next, sizeof *grown);
    if (!grown)
        return 0;
    e->monomials = grown;
    grown[next] = *m;
    return lss_dictionary_add(&e->monomial_codes, &e->scratch, (const char *)m->atoms,
                              m->degree * sizeof *m->atoms);
}

static void multiply(expansion *e, monomial *m, uint32_t atom, const lss_expr *place)
{
    size_t at = 0;
    while (at < m->degree && m->atoms[at] < atom)
        at++;
    if (!is_sound(e) || (at < m->degree && m->atoms[at] == atom))
        return;
    if (m->degree == LSS_MAX_INTERACTION_ORDER) {
        e->status = LSS_FAIL_AT(e->err, place, "an interaction has more than %d variables",
                                LSS_MAX_INTERACTION_ORDER);
        return;
    }
    memmove(m->atoms + at + 1, m->atoms + at, (m->degree++ - at) * sizeof *m->atoms);
    m->atoms[at] = atom;
}

static void multiply_by(expansion *e, monomial *m, size_t number, const lss_expr *place)
{
    for (size_t j = 0; is_sound(e) && j < e->monomials[number].degree; j++)
        multiply(e, m, e->monomials[number].atoms[j], place);
}

static list new_list(expansion *e)
{
    return (list){.stamp = ++e->n_lists};
}

static void include(expansion *e, list *sum, size_t number)
{
    if (!is_sound(e) || e->monomials[number].stamp == sum->stamp)
        return;
    size_t *items = lss_arena_extend(&e->scratch, sum->items, sum->count, sizeof *items);
    if (!items)
        return;
    e->monomials[number].stamp = sum->stamp;
    e->monomials[number].position = sum->count;
    items[sum->count++] = number;
    sum->items = items;
}

static void include_all(expansion *e, list *sum, const list *part)
{
    for (size_t i = 0; i < part->count; i++)
        include(e, sum, part->items[i]);
    sum->intercept = part->intercept ? part->intercept : sum->intercept;
}

static void include_product(expansion *e, list *sum, size_t count, const lss_expr *const *factors)
{
    monomial m = {0};
    for (size_t j = 0; j < count; j++)
        multiply(e, &m, atom_of(e, factors[j]), factors[j]);
    include(e, sum, number_of(e, &m));
}

/* Leaves holes, which are LSS_NO_CODE. */
static void exclude_all(expansion *e, list *sum, const list *part)
{
    for (size_t i = 0; i < part->count && is_sound(e); i++) {
        monomial *m = &e->monomials[part->items[i]];
        if (m->stamp == sum->stamp && sum->items)
            sum->items[m->position] = LSS_NO_CODE;
        else if (m->degree == 1 && !e->stray)
            e->stray = e->atoms[m->atoms[0]];
        m->stamp = 0;
    }
    sum->intercept = part->intercept ? -part->intercept : sum->intercept;
}

static void include_crossed(expansion *e, list *sum, const list *a, const list *b,
                            const lss_expr *place)
{
    e->n_crossed += a->count * b->count;
    if (is_sound(e) && e->n_crossed > LSS_MAX_INTERACTIONS)
        e->status = LSS_FAIL_AT(e->err, place, "this makes more than %d interactions",
                                LSS_MAX_INTERACTIONS);
    for (size_t i = 0; i < a->count; i++) {
        for (size_t j = 0; j < b->count && is_sound(e); j++) {
            monomial m = {0};
            multiply_by(e, &m, a->items[i], place);
            multiply_by(e, &m, b->items[j], place);
            include(e, sum, number_of(e, &m));
        }
    }
}

/* The product of all the atoms of a list. */
static list collapse(expansion *e, const list *a, const lss_expr *place)
{
    list product = new_list(e);
    monomial m = {0};
    for (size_t i = 0; i < a->count; i++)
        multiply_by(e, &m, a->items[i], place);
    if (m.degree > 0)
        include(e, &product, number_of(e, &m));
    return product;
}

static list expand(expansion *e, const lss_expr *expr);

static list expand_sum(expansion *e, size_t count, const lss_expr *const *summands)
{
    list *parts = LSS_NEW(&e->scratch, list, count);
    for (size_t i = 0; i < count && is_sound(e) && parts; i++)
        parts[i] =
            expand(e, lss_expr_is(summands[i], "-") ? summands[i]->arguments[0] : summands[i]);
    list sum = new_list(e);
    for (size_t i = 0; i < count && is_sound(e) && parts; i++)
        (lss_expr_is(summands[i], "-") ? exclude_all : include_all)(e, &sum, &parts[i]);
    const size_t length = sum.count;
    sum.count = 0;
    for (size_t i = 0; i < length; i++)
        if (sum.items[i] != LSS_NO_CODE)
            sum.items[sum.count++] = sum.items[i];
    return sum;
}

static list expand_power(expansion *e, const lss_expr *expr)
{
    const lss_expr *exponent = expr->arguments[1];
    const list base = expand(e, expr->arguments[0]);
    const bool is_whole = exponent->type == LSS_EXPR_NUMBER && exponent->number >= 1 &&
                          exponent->number == floor(exponent->number);
    if (is_sound(e) && (!is_whole || (base.count == 1 && !lss_expr_has_dot(expr))))
        e->status = LSS_FAIL_AT(e->err, expr,
                                "in a formula ^ crosses terms, as in (a + b + c)^2; for a power "
                                "write I(x^2)");
    list power = base;
    for (size_t k = 1; is_sound(e) && (double)k < exponent->number && k < base.count; k++) {
        const list lower = power;
        power = new_list(e);
        include_all(e, &power, &lower);
        include_crossed(e, &power, &base, &lower, expr);
    }
    return power;
}

/* a:b, a*b = a + b + a:b, a %in% b = a:b and a/b = a + b %in% a. */
static list expand_cross(expansion *e, const lss_expr *expr)
{
    const list a = expand(e, expr->arguments[0]), b = expand(e, expr->arguments[1]);
    if (is_sound(e) && (a.count == 0 || b.count == 0))
        e->status = LSS_FAIL_AT(e->err, expr,
                                "%s needs a term on each side; arithmetic goes in I()", expr->name);
    const list left = lss_expr_is(expr, "/") ? collapse(e, &a, expr) : a;
    const list right = lss_expr_is(expr, "%in%") ? collapse(e, &b, expr) : b;
    list sum = new_list(e);
    if (lss_expr_is(expr, "*") || lss_expr_is(expr, "/"))
        include_all(e, &sum, &a);
    if (lss_expr_is(expr, "*"))
        include_all(e, &sum, &b);
    include_crossed(e, &sum, &left, &right, expr);
    return sum;
}

static list expand_operand(expansion *e, const lss_expr *expr)
{
    list sum = new_list(e);
    if (expr->type == LSS_EXPR_DOT) {
        for (size_t i = 0; i < e->dot->count; i++)
            include_product(e, &sum, e->dot->products[i].count, e->dot->products[i].factors);
    } else if (expr->type == LSS_EXPR_NUMBER && (expr->number == 0 || expr->number == 1)) {
        sum.intercept = expr->number == 1 ? 1 : -1;
    } else if (expr->type == LSS_EXPR_NUMBER) {
        e->status = LSS_FAIL_AT(e->err, expr,
                                "only the numbers 0 and 1 are terms; arithmetic goes in I(), and a "
                                "column with this name in backticks");
    } else if (expr->type == LSS_EXPR_STRING) {
        e->status = LSS_FAIL_AT(e->err, expr, "a column's name goes in backticks, not quotes: `%s`",
                                expr->name);
    } else if (lss_expr_is(expr, "|")) {
        e->status =
            LSS_FAIL_AT(e->err, expr,
                        "write a random intercept as re(id), a random slope as re(id, by=x) "
                        "and another parameter's terms as 'sigma ~ x'");
    } else {
        include_product(e, &sum, 1, &expr);
    }
    return sum;
}

static list expand(expansion *e, const lss_expr *expr)
{
    if (!is_sound(e))
        return (list){0};
    if (lss_expr_is(expr, "("))
        return expand(e, expr->arguments[0]);
    if (lss_expr_is(expr, "+"))
        return expand_sum(e, expr->n_arguments, expr->arguments);
    if (lss_expr_is(expr, "-"))
        return expand_sum(e, 1, &expr);
    if (lss_expr_is(expr, "^"))
        return expand_power(e, expr);
    return lss_expr_is_algebra(expr) ? expand_cross(e, expr) : expand_operand(e, expr);
}

/* Products come in order of degree, so an earlier one holds a margin only by being that margin, or
 * by having it as one of its own. */
static uint32_t find_margins(expansion *e, size_t number)
{
    const monomial whole = e->monomials[number];
    uint32_t lacking = 0;
    for (size_t j = 0; j < whole.degree && whole.degree > 1; j++) {
        monomial rest = {0};
        for (size_t i = 0; i < whole.degree; i++)
            if (i != j)
                rest.atoms[rest.degree++] = whole.atoms[i];
        const size_t margin = number_of(e, &rest);
        if (!is_sound(e))
            break;
        lacking |= (uint32_t)!e->monomials[margin].is_covered << j;
        e->monomials[margin].is_covered = true;
    }
    e->monomials[number].is_covered = true;
    return lacking;
}

static void export_products(expansion *e, const list *all, lss_arena *arena, lss_sum *sum)
{
    size_t n_factors = 0;
    for (size_t i = 0; i < all->count; i++)
        n_factors += e->monomials[all->items[i]].degree;
    *sum = (lss_sum){all->intercept >= 0, 0, LSS_NEW(arena, lss_product, all->count), e->stray};
    const lss_expr **factors = LSS_NEW(arena, const lss_expr *, n_factors);
    for (size_t degree = 1; sum->products && factors && sum->count < all->count; degree++) {
        for (size_t i = 0; i < all->count; i++) {
            const size_t number = all->items[i];
            if (e->monomials[number].degree != degree)
                continue;
            sum->products[sum->count++] = (lss_product){degree, factors, find_margins(e, number)};
            for (size_t j = 0; j < degree; j++)
                *factors++ = e->atoms[e->monomials[number].atoms[j]];
        }
    }
}

lss_status lss_sum_expand(const lss_expr *expr, const lss_sum *dot, lss_arena *arena, lss_sum *sum,
                          lss_error *err)
{
    expansion e = {.dot = dot, .err = err};
    const list all = expand(&e, expr);
    if (is_sound(&e))
        export_products(&e, &all, arena, sum);
    if (e.scratch.failed || arena->failed)
        e.status = LSS_OUT_OF_MEMORY(err);
    lss_arena_free(&e.scratch);
    return e.status;
}

const lss_expr *lss_product_expr(const lss_product *product, lss_arena *arena)
{
    if (product->count == 1)
        return product->factors[0];
    const lss_expr *first = product->factors[0];
    const lss_expr call = {.type = LSS_EXPR_CALL,
                           .name = ":",
                           .n_arguments = product->count,
                           .arguments = product->factors,
                           .source = first->source,
                           .start = first->start,
                           .end = first->end};
    return LSS_COPY(arena, lss_expr, &call, 1);
}

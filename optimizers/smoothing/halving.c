/* The lambdas of the dense terms, one after the other.
 *
 * A term's lambda needs only the profile in its own coefficients. To get those, the terms are
 * halved again and again: the first half is worked on while the second follows, and then the other
 * way round. So a sweep costs a few factorisations of the whole, however many terms there are. A
 * profile leaves out the chosen penalties of its own terms, which could not be taken out again
 * without losing digits. */
#include "optimizers/smoothing/state.h"

#include "core/numeric/dense.h"

#include <string.h>

typedef struct {
    lss_smoother *smoother;
    size_t *first_cluster; /* By term, and one more. */
    lss_spectrum spectrum;
} halving;

static size_t count_clusters(const halving *h, lss_range terms)
{
    return h->first_cluster[terms.end] - h->first_cluster[terms.first];
}

static bool has_choices(const lss_design *design, lss_range terms)
{
    for (size_t t = terms.first; t < terms.end; t++)
        for (size_t q = 0; q < design->terms[t].n_quadratics; q++)
            if (lss_lambda_is_chosen(&design->terms[t], q))
                return true;
    return false;
}

/* The structure in a term's coefficients. */
static lss_structure structure_of(const halving *h, const lss_term *term)
{
    const lss_system *system = h->smoother->system;
    const size_t first = system->hessian.place[term->first_coefficient];
    return (lss_structure){.cluster = system->structure.cluster + first,
                           .sign = system->structure.sign + first};
}

/* Adds lambda times a term's penalty to a square in the clusters of `terms`. */
static void add_penalty(const halving *h, const lss_term *term, size_t q, double lambda,
                        lss_range terms, double *square)
{
    const lss_sparse *s = &term->quadratics[q].matrix;
    const lss_structure t = structure_of(h, term);
    const size_t first = h->first_cluster[terms.first], size = count_clusters(h, terms);
    for (const lss_entry *e = s->entries; e < s->entries + s->count; e++)
        if (t.cluster[e->row] != LSS_ZERO && t.cluster[e->column] != LSS_ZERO)
            square[(t.cluster[e->column] - first) * size + (t.cluster[e->row] - first)] +=
                lambda * t.sign[e->row] * t.sign[e->column] * e->value;
}

static void add_chosen_penalties(const halving *h, lss_range terms, double *square)
{
    const lss_smoother *s = h->smoother;
    for (size_t t = terms.first; t < terms.end; t++) {
        const lss_term *term = &s->problem->design->terms[t];
        for (size_t q = 0; q < term->n_quadratics; q++)
            if (lss_lambda_is_chosen(term, q))
                add_penalty(h, term, q, s->fit->smoothing[term->first_quadratic + q], terms,
                            square);
    }
}

/* The work on one lambda. */
typedef struct {
    lss_range alone; /* Its term. */
    lss_profile *profile;
    lss_root root; /* In the term's clusters. */
    double *factor, *step;
} leaf;

static void collapse_root(const halving *h, leaf *own)
{
    const lss_term *term = h->smoother->term;
    const lss_root *root = &lss_smoother_dial(h->smoother)->root;
    const lss_structure t = structure_of(h, term);
    const size_t first = h->first_cluster[own->alone.first], size = own->profile->size;
    for (size_t j = 0; j < root->rank; j++)
        for (size_t i = 0; i < term->n_coefficients; i++)
            if (t.cluster[i] != LSS_ZERO)
                own->root.columns[j * size + t.cluster[i] - first] +=
                    t.sign[i] * root->columns[j * term->n_coefficients + i];
}

/* Takes the profile to another lambda and factors it there, unless it cannot be factored. The
 * minimum was stationary, so only the change in the penalty pulls it. */
static bool move_to(const halving *h, leaf *own, double lambda)
{
    const lss_smoother *s = h->smoother;
    const size_t size = own->profile->size;
    const double before = *lss_smoother_lambda(s);
    *lss_smoother_lambda(s) = lambda;
    if (size == 0)
        return true;
    memset(own->factor, 0, size * size * sizeof *own->factor);
    add_penalty(h, s->term, s->q, before - lambda, own->alone, own->factor);
    lss_product_of(size, 1, size, own->factor, own->profile->beta, own->step);

    memcpy(own->factor, own->profile->matrix, size * size * sizeof *own->factor);
    add_chosen_penalties(h, own->alone, own->factor);
    if (!lss_cholesky(size, own->factor)) {
        *lss_smoother_lambda(s) = before;
        return false;
    }
    lss_cholesky_forward(size, own->factor, own->step);
    lss_cholesky_backward(size, own->factor, own->step);
    lss_profile_move(own->profile, own->step);
    return true;
}

static lss_change change_to(const halving *h, double lambda)
{
    return lss_spectrum_change(&h->spectrum, lambda - *lss_smoother_lambda(h->smoother));
}

static double criterion_at(void *user, double x)
{
    const halving *h = user;
    return lss_smoother_criterion(h->smoother, exp(x), change_to(h, exp(x)));
}

/* The spectrum is taken at the balance: at an extreme lambda, rounding would swamp it. */
static void choose_lambda(halving *h, leaf *own)
{
    lss_smoother *s = h->smoother;
    const double before = *lss_smoother_lambda(s);
    collapse_root(h, own);
    if (!move_to(h, own, lss_smoother_dial(s)->balance))
        return;
    s->status = lss_spectrum_init(&h->spectrum, own->profile, own->factor, &own->root, s->err);
    if (s->status == LSS_OK) {
        s->df_elsewhere -= change_to(h, before).df;
        const double best = lss_smoother_search(s, criterion_at, h, before, true);
        const double df = change_to(h, best).df;
        s->df_elsewhere += move_to(h, own, best) ? df : 0;
    }
    lss_arena_free(&h->spectrum.arena);
}

static void choose_for_term(halving *h, lss_profile *profile, lss_range alone)
{
    lss_smoother *s = h->smoother;
    const size_t size = profile->size;
    s->term = &s->problem->design->terms[alone.first];
    for (s->q = 0; s->q < s->term->n_quadratics && s->status == LSS_OK; s->q++) {
        if (!lss_lambda_is_chosen(s->term, s->q))
            continue;
        lss_arena scratch = {0};
        const size_t rank = lss_smoother_dial(s)->root.rank;
        leaf own = {alone,
                    profile,
                    {rank, LSS_NEW(&scratch, double, (size * rank))},
                    LSS_NEW(&scratch, double, (size * size)),
                    LSS_NEW(&scratch, double, size)};
        s->status = lss_arena_status(&scratch, s->err);
        if (s->status == LSS_OK)
            choose_lambda(h, &own);
        lss_arena_free(&scratch);
    }
}

/* The first term of the second half. Halves are measured in clusters. */
static size_t find_middle(const halving *h, lss_range terms)
{
    size_t middle = terms.first + 1;
    while (middle + 1 < terms.end && count_clusters(h, (lss_range){terms.first, middle}) <
                                         count_clusters(h, (lss_range){middle + 1, terms.end}))
        middle++;
    return middle;
}

static void choose_among(halving *h, lss_profile *profile, lss_range terms)
{
    lss_smoother *s = h->smoother;
    if (terms.end - terms.first == 1) {
        choose_for_term(h, profile, terms);
        return;
    }
    const size_t middle = find_middle(h, terms);
    const lss_range halves[] = {{terms.first, middle}, {middle, terms.end}};
    const size_t cut = count_clusters(h, halves[0]);
    const lss_range clusters[] = {{0, cut}, {cut, profile->size}};
    for (int kept = 0; kept < 2 && s->status == LSS_OK; kept++) {
        if (!has_choices(s->problem->design, halves[kept]))
            continue;
        lss_arena scratch = {0};
        lss_narrowed part;
        double *block = lss_profile_block(profile, clusters[!kept], &scratch);
        if (block)
            add_chosen_penalties(h, halves[!kept], block);
        if (block &&
            lss_profile_narrow(profile, clusters[kept], clusters[!kept], block, &part, &scratch)) {
            choose_among(h, &part.profile, halves[kept]);
            lss_profile_follow(profile, &part);
        }
        s->status = scratch.failed ? LSS_OUT_OF_MEMORY(s->err) : s->status;
        lss_arena_free(&scratch);
    }
}

/* Clusters are numbered in the order of the terms. */
static void find_first_clusters(halving *h, lss_range terms)
{
    for (size_t t = terms.first; t < terms.end; t++) {
        const lss_term *term = &h->smoother->problem->design->terms[t];
        size_t end = h->first_cluster[t];
        for (size_t j = 0; j < term->n_coefficients; j++) {
            const uint32_t cluster = structure_of(h, term).cluster[j];
            end = cluster != LSS_ZERO && cluster >= end ? cluster + 1 : end;
        }
        h->first_cluster[t + 1] = end;
    }
}

/* Reduces the system without the chosen penalties of these terms. */
static bool reduce_without_choices(lss_smoother *s, lss_range terms, lss_arena *scratch)
{
    const lss_design *design = s->problem->design;
    double *others = LSS_COPY(scratch, double, s->fit->smoothing, design->n_quadratics);
    bool positive = false;
    if (!others)
        return false;
    for (size_t t = terms.first; t < terms.end; t++)
        for (size_t q = 0; q < design->terms[t].n_quadratics; q++)
            if (lss_lambda_is_chosen(&design->terms[t], q))
                others[design->terms[t].first_quadratic + q] = 0;
    s->status = lss_system_reduce(s->system, others, 0, &positive, s->err);
    return s->status == LSS_OK && positive;
}

static lss_range find_dense_terms(const lss_smoother *s)
{
    lss_range terms = s->system->hessian.terms;
    while (terms.end > terms.first && s->problem->design->terms[terms.end - 1].is_sparse)
        terms.end--;
    return terms;
}

void lss_smoother_choose_dense(lss_smoother *s)
{
    const lss_criterion_kind kind = s->problem->criterion.kind;
    const lss_range terms = find_dense_terms(s);
    if (!has_choices(s->problem->design, terms))
        return;
    lss_smoother_find_minimum(s);
    s->df_elsewhere = lss_smoother_other_df(s);
    if ((kind == LSS_AICC || kind == LSS_GCV) && lss_smoother_factor(s))
        s->df_elsewhere += lss_smoother_df(s);

    lss_arena scratch = {0};
    lss_profile profile;
    halving h = {.smoother = s, .first_cluster = LSS_NEW(&scratch, size_t, terms.end + 1)};
    if (s->status == LSS_OK && h.first_cluster && reduce_without_choices(s, terms, &scratch)) {
        lss_system_bend(s->system, lss_smoother_treatment(s), s->beta);
        find_first_clusters(&h, terms);
        if (lss_profile_init(&profile, s->system, s->beta, s->gradient, &scratch))
            choose_among(&h, &profile, terms);
    }
    s->status = scratch.failed ? LSS_OUT_OF_MEMORY(s->err) : s->status;
    lss_arena_free(&scratch);
}

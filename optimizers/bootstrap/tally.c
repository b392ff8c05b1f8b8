#include "optimizers/bootstrap/tally.h"

lss_tally lss_tally_make(const lss_design *design, lss_arena *arena)
{
    lss_tally tally = {.design = design};
    tally.terms = LSS_NEW(arena, size_t, design->n_terms);
    tally.effects = LSS_NEW(arena, size_t, design->n_coefficients);
    tally.pairs = LSS_NEW(arena, size_t *, design->n_terms);
    for (size_t t = 0; t < design->n_terms && tally.pairs; t++)
        tally.pairs[t] = LSS_NEW(arena, size_t, design->terms[t].penalty.n_contrasts);
    return tally;
}

/* The levels of a factor can also be fused with its reference level, whose effect is 0. */
static bool is_pair(const lss_term *term, const lss_contrast *contrast)
{
    const bool has_reference = term->n_basis == term->n_coefficients + 1 && term->n_variables == 1;
    return contrast->second != LSS_ZERO || (has_reference && term->shape.n_dense == 0);
}

void lss_tally_add(const lss_tally *tally, const double *beta)
{
#pragma omp critical(lss_tally)
    for (size_t t = 0; t < tally->design->n_terms; t++) {
        const lss_term *term = &tally->design->terms[t];
        const double *own = beta + term->first_coefficient;
        bool kept = false;
        for (size_t j = 0; j < term->n_coefficients; j++) {
            tally->effects[term->first_coefficient + j] += own[j] != 0;
            kept |= own[j] != 0;
        }
        tally->terms[t] += kept;
        for (size_t c = 0; c < term->penalty.n_contrasts; c++) {
            const lss_contrast *contrast = &term->penalty.contrasts[c];
            const double second = contrast->second == LSS_ZERO ? 0 : own[contrast->second];
            tally->pairs[t][c] += is_pair(term, contrast) &&
                                  own[contrast->first] == (contrast->opposed ? -second : second);
        }
    }
}

typedef struct {
    const lss_tally *tally;
    double n_samples;
    lss_json_writer *out;
    cJSON *section;
    const lss_term *term;
    const char **names; /* Of its coefficients; NULL for those without one. */
} report;

static cJSON *add_row(const report *r, const char *table_name)
{
    const lss_parameter *parameters = r->tally->design->distribution.family.parameters;
    cJSON *table = cJSON_GetObjectItemCaseSensitive(r->section, table_name);
    cJSON *row = lss_json_add_object(
        r->out, table ? table : lss_json_add_array(r->out, r->section, table_name), NULL);
    lss_json_add_text(r->out, row, "parameter", parameters[r->term->parameter].name);
    lss_json_add_text(r->out, row, "term", r->term->label);
    return row;
}

static const char **name_coefficients(const lss_term *term, lss_arena *arena)
{
    const char **of_column = LSS_NEW(arena, const char *, term->n_basis);
    const char **names = LSS_NEW(arena, const char *, term->n_coefficients);
    if (arena->failed)
        return NULL;
    for (size_t l = 0; l < term->n_labels; l++)
        of_column[term->labels[l].column] = term->labels[l].name;
    for (size_t e = 0; e < term->map.count; e++)
        names[term->map.entries[e].column] = of_column[term->map.entries[e].row];
    return names;
}

/* Admits, in their own order, the LSS_MOST_TALLIED largest counts. */
typedef struct {
    size_t least, n_at_least; /* The smallest count admitted, and how many of those. */
} quota;

static size_t count_above(size_t n, const size_t *counts, size_t bound)
{
    size_t above = 0;
    for (size_t i = 0; i < n; i++)
        above += counts[i] > bound;
    return above;
}

static quota find_quota(const report *r, size_t n, const size_t *counts)
{
    size_t low = 0, high = (size_t)r->n_samples;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (count_above(n, counts, middle) <= LSS_MOST_TALLIED)
            high = middle;
        else
            low = middle + 1;
    }
    const bool fits = low > 0 || n <= LSS_MOST_TALLIED;
    return (quota){low, fits ? LSS_MOST_TALLIED - count_above(n, counts, low) : 0};
}

static bool admits(quota *q, size_t count)
{
    const bool at_least = count == q->least && q->n_at_least > 0;
    q->n_at_least -= at_least;
    return at_least || count > q->least;
}

static void list_effects(const report *r)
{
    const size_t *counts = r->tally->effects + r->term->first_coefficient;
    quota q = find_quota(r, r->term->n_coefficients, counts);
    for (size_t j = 0; j < r->term->n_coefficients; j++) {
        if (!r->names[j] || !admits(&q, counts[j]))
            continue;
        cJSON *row = add_row(r, "effects");
        lss_json_add_text(r->out, row, "name", r->names[j]);
        lss_json_add_number(r->out, row, "kept", (double)counts[j] / r->n_samples);
    }
}

static void list_pairs(const report *r, const size_t *counts)
{
    const lss_penalty *penalty = &r->term->penalty;
    quota q = find_quota(r, penalty->n_contrasts, counts);
    for (size_t c = 0; c < penalty->n_contrasts; c++) {
        const lss_contrast *contrast = &penalty->contrasts[c];
        const char *other = contrast->second == LSS_ZERO ? "reference" : r->names[contrast->second];
        if (!is_pair(r->term, contrast) || !other || !r->names[contrast->first] ||
            !admits(&q, counts[c]))
            continue;
        cJSON *row = add_row(r, "pairs");
        lss_json_add_text(r->out, row, "name", r->names[contrast->first]);
        lss_json_add_text(r->out, row, "with", other);
        lss_json_add_number(r->out, row, "fused", (double)counts[c] / r->n_samples);
    }
}

lss_status lss_tally_describe(const lss_tally *tally, size_t n_samples, lss_json_writer *out,
                              cJSON *section, lss_error *err)
{
    report r = {.tally = tally, .n_samples = (double)n_samples, .out = out, .section = section};
    lss_arena scratch = {0};
    for (size_t t = 0; t < tally->design->n_terms; t++) {
        r.term = &tally->design->terms[t];
        if (!lss_penalty_has_lambda(&r.term->penalty))
            continue;
        lss_json_add_number(out, add_row(&r, "terms"), "kept",
                            (double)tally->terms[t] / r.n_samples);
        r.names =
            r.term->kind->flags & LSS_TERM_SMOOTH ? NULL : name_coefficients(r.term, &scratch);
        if (r.names) {
            list_effects(&r);
            list_pairs(&r, tally->pairs[t]);
        }
    }
    const lss_status status = lss_arena_status(&scratch, err);
    lss_arena_free(&scratch);
    return status;
}

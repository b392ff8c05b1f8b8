#include "terms/lasso/contrasts.h"

#include "core/base/text.h"
#include "terms/lasso/moments.h"
#include "terms/lasso/outer.h"

#include <math.h>

typedef struct {
    lss_term *term;
    lss_arena *arena;
    lss_moments moments;
    lss_contrast *contrasts;
    lss_group *groups;
} builder;

static bool varies(const builder *b, size_t j)
{
    return b->moments.deviations[j] > 0;
}

static void add_contrast(builder *b, lss_contrast contrast)
{
    b->contrasts[b->term->penalty.n_contrasts++] = contrast;
}

static void add_column(builder *b, size_t j)
{
    const lss_lasso *self = b->term->state;
    const lss_share share = self->pairing == LSS_PAIR_NONE ? LSS_SHARE_ALL : LSS_SHARE_ALPHA;
    if (varies(b, j))
        lss_sparse_add(&b->term->map, b->arena, b->term->labels[j].column, j,
                       1 / b->moments.deviations[j]);
    add_contrast(b, (lss_contrast){(uint32_t)j, LSS_ZERO, .weight = 1, .share = share});
}

/* Dummies share no row, so their covariance is diag(mean square) - mean mean'. If they add up to a
 * constant it is singular, and they are left uncentred. */
static void fill_covariance(const builder *b, size_t first, size_t count, double *metric)
{
    const double *mean = b->moments.means + first, *deviation = b->moments.deviations + first;
    double explained = 0;
    for (size_t j = 0; j < count; j++) {
        const double mean_square = deviation[j] * deviation[j] + mean[j] * mean[j];
        metric[j + count * j] = deviation[j] > 0 ? mean_square : 1;
        explained += deviation[j] > 0 ? mean[j] * mean[j] / mean_square : 0;
    }
    for (size_t k = 0; k < count && explained < 1 - 1e-12; k++)
        for (size_t j = 0; j < count; j++)
            if (deviation[j] > 0 && deviation[k] > 0)
                metric[j + count * k] -= mean[j] * mean[k];
}

static lss_status add_group(builder *b, size_t first, size_t count, lss_error *err)
{
    const lss_status status = lss_check_group(count, err);
    if (status != LSS_OK)
        return status;
    double *metric = LSS_NEW(b->arena, double, (count * count));
    if (!metric)
        return LSS_OUT_OF_MEMORY(err);
    fill_covariance(b, first, count, metric);
    double c = 0;
    for (size_t j = first; j < first + count; j++) {
        c += varies(b, j);
        lss_sparse_add(&b->term->map, b->arena, b->term->labels[j].column, j, varies(b, j));
    }
    b->groups[b->term->penalty.n_groups++] =
        (lss_group){first, count, metric, sqrt(fmax(c, 1)), LSS_SHARE_ALL};
    return LSS_OK;
}

/* A group of one dummy is that dummy standardised, under the lasso. */
static lss_status add_span(builder *b, const lss_span *span, lss_error *err)
{
    const lss_lasso *self = b->term->state;
    const size_t per_strip = span->n_coefficients / span->width;
    const size_t step = self->groups_factors && per_strip > 1 ? per_strip : 1;
    lss_status status = LSS_OK;
    for (size_t c = 0; c < span->n_coefficients && status == LSS_OK; c += step)
        if (step > 1)
            status = add_group(b, span->first_coefficient + c, step, err);
        else
            add_column(b, span->first_coefficient + c);
    return status;
}

/* `correlations` may be NULL. */
static void add_pairs(builder *b, bool only_adjacent, const double *correlations)
{
    const size_t p = b->term->n_coefficients;
    for (uint32_t j = 1; j < p; j++)
        for (uint32_t k = j; varies(b, j) && k-- > 0;) {
            if (!varies(b, k))
                continue;
            const double rho = correlations ? correlations[j + p * k] : 0;
            const double weight = 1 / fmax(1 - fabs(rho), 1e-8); /* Finite for equal columns. */
            add_contrast(b, (lss_contrast){j, k, weight, .opposed = rho < 0, LSS_SHARE_REST});
            if (only_adjacent)
                break;
        }
}

static lss_status pair_columns(builder *b, const lss_frame *frame, lss_error *err)
{
    lss_lasso *self = b->term->state;
    lss_arena scratch = {0};
    double *correlations = NULL;
    lss_status status = LSS_OK;
    if (self->pairing == LSS_PAIR_CORRELATED || self->pairing == LSS_PAIR_PARTIAL)
        status = lss_column_correlations(&self->columns, b->term, frame, &b->moments,
                                         self->pairing == LSS_PAIR_PARTIAL, &scratch, &correlations,
                                         err);
    if (status == LSS_OK)
        add_pairs(b, self->pairing == LSS_PAIR_ADJACENT, correlations);
    self->deviations = b->moments.deviations;
    lss_arena_free(&scratch);
    return status;
}

static void warn_of_constants(const builder *b, lss_warnings *warnings)
{
    enum { MOST_NAMED = 20 };
    char names[600] = "";
    size_t count = 0, used = 0;
    for (size_t j = 0; j < b->term->n_coefficients; j++)
        if (!varies(b, j) && count++ < MOST_NAMED && used < sizeof names)
            used += lss_format(names + used, sizeof names - used, "%s%s", count > 1 ? ", " : "",
                               b->term->labels[j].name);
    if (count == 1)
        lss_warn(warnings, "%s: %s is constant, so it has no effect", b->term->label, names);
    else if (count > 1)
        lss_warn(warnings, "%s: %zu columns are constant, so they have no effect: %s%s",
                 b->term->label, count, names, count > MOST_NAMED ? ", ..." : "");
}

lss_status lss_lasso_penalise(lss_term *term, const lss_term_context *context, lss_error *err)
{
    const lss_lasso *self = term->state;
    const size_t p = term->n_coefficients;
    const size_t n_pairs = self->pairing == LSS_PAIR_NONE       ? 0
                           : self->pairing == LSS_PAIR_ADJACENT ? p
                                                                : p * (p - 1) / 2;
    builder b = {.term = term, .arena = context->arena};
    lss_status status = lss_check_pairs(n_pairs, err);
    if (status == LSS_OK)
        status = lss_column_moments(&self->columns, term, context, &b.moments, err);
    if (status != LSS_OK)
        return status;
    term->penalty.contrasts = b.contrasts = LSS_NEW(b.arena, lss_contrast, p + n_pairs);
    term->penalty.groups = b.groups = LSS_NEW(b.arena, lss_group, p / 2);
    term->map = (lss_sparse){0};
    status = lss_arena_status(b.arena, err);
    for (size_t s = 0; s < self->columns.count && status == LSS_OK; s++)
        status = add_span(&b, &self->columns.spans[s], err);
    if (status == LSS_OK && self->pairing != LSS_PAIR_NONE)
        status = pair_columns(&b, context->frame, err);
    warn_of_constants(&b, context->warnings);
    return status == LSS_OK ? lss_arena_status(b.arena, err) : status;
}

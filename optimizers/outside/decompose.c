/* The mixed-model form of a term with quadratic penalties, whose sum is S.
 *
 * Its coefficients are N b_free + R b_penalised, where S N = 0 and R'SR = I. The columns of XN have
 * a root mean square of 1, and are orthogonal to each other and to XR. R is turned until every
 * penalty is diagonal; under a single penalty, until the columns of XR are orthogonal. The
 * orthogonality changes no prior, and helps a sampler that moves one coefficient at a time. */
#include "core/numeric/dense.h"
#include "core/rowpass/kernels.h"
#include "optimizers/outside/mixed.h"

#include <math.h>
#include <string.h>

/* Relative to the largest eigenvalue. */
static const double NEGLIGIBLE = 1e-12;

typedef struct {
    lss_arena scratch;
    lss_mixed *mixed;
    const lss_term *term;
    size_t p, n_free, rank;
    double *gram, *sum;       /* X'X / n, and S. */
    double *vectors, *values; /* N and then R; and room for eigenvalues. */
    double *half, *inner;
} splitter;

static double *range_of(const splitter *s)
{
    return s->vectors + (s->p - s->rank) * s->p;
}

/* Sets `inner` to V'AV. */
static void sandwich(const splitter *s, const double *a, size_t count, const double *v)
{
    lss_product_of(s->p, count, s->p, a, v, s->half);
    lss_cross_product_of(count, count, s->p, v, s->half, s->inner);
}

/* Turns the columns of V until V'AV is diagonal, with the diagonal in `values`. */
static lss_status turn(const splitter *s, const double *a, size_t count, double *v, lss_error *err)
{
    sandwich(s, a, count, v);
    const lss_status status = lss_eigen(count, s->inner, s->values, err);
    lss_product_of(s->p, count, count, v, s->inner, s->half);
    memcpy(v, s->half, s->p * count * sizeof *v);
    return status;
}

static void scale(size_t count, double factor, double *x)
{
    for (size_t j = 0; j < count; j++)
        x[j] *= factor;
}

/* Adds a penalty, without the aliased coefficients. One whose lambda is fixed at 0 is none. */
static void add_penalty(const splitter *s, size_t q, double weight, double *matrix)
{
    const lss_quadratic *quadratic = &s->term->quadratics[q];
    const bool *aliased = s->mixed->prior.mode->aliased + s->term->first_coefficient;
    for (size_t e = 0; e < quadratic->matrix.count && quadratic->lambda != 0; e++) {
        const lss_entry entry = quadratic->matrix.entries[e];
        if (!aliased[entry.row] && !aliased[entry.column])
            matrix[entry.column * s->p + entry.row] += weight * entry.value;
    }
}

static lss_status find_range(splitter *s, lss_error *err)
{
    const size_t p = s->p;
    for (size_t q = 0; q < s->term->n_quadratics; q++)
        add_penalty(s, q, 1, s->sum);
    memcpy(s->vectors, s->sum, p * p * sizeof *s->sum);
    const lss_status status = lss_eigen(p, s->vectors, s->values, err);
    for (size_t i = 0; i < p && status == LSS_OK; i++)
        if (s->values[i] > NEGLIGIBLE * s->values[p - 1]) {
            scale(p, 1 / sqrt(s->values[i]), s->vectors + i * p);
            s->rank++;
        }
    return status;
}

/* Free directions that the rows do not see are left out. */
static lss_status find_free(splitter *s, lss_error *err)
{
    const size_t p = s->p, count = p - s->rank;
    const lss_status status = turn(s, s->gram, count, s->vectors, err);
    double trace = 0;
    for (size_t j = 0; j < p; j++)
        trace += s->gram[j * p + j];
    for (size_t i = 0; i < count && status == LSS_OK; i++) {
        if (!(s->values[i] > NEGLIGIBLE * trace))
            continue;
        double *direction = s->vectors + s->n_free++ * p;
        memmove(direction, s->vectors + i * p, p * sizeof *direction);
        scale(p, 1 / sqrt(s->values[i]), direction);
        lss_product_of(p, 1, p, s->gram, direction, s->half);
        for (double *r = range_of(s); r < s->vectors + p * p; r += p)
            lss_add_scaled(p, -lss_dot(p, s->half, r), direction, r);
    }
    return status;
}

/* The penalties commute, so what diagonalises a mixture with unrelated weights does so to each. */
static lss_status turn_range(const splitter *s, double *mixture, lss_error *err)
{
    for (size_t q = 0; q < s->term->n_quadratics; q++)
        add_penalty(s, q, sqrt(M_PI + (double)q), mixture);
    return turn(s, s->term->n_quadratics > 1 ? mixture : s->gram, s->rank, range_of(s), err);
}

/* The effect of the columns V, whose coordinates at the mode are V' metric beta. */
static lss_effect make_effect(const splitter *s, const lss_effect *whole, size_t count,
                              const double *v, const double *metric)
{
    lss_arena *arena = &s->mixed->arena;
    const size_t n_rows = s->mixed->problem->data->frame.n_rows;
    lss_effect effect = {.term = s->term, .count = count};
    effect.columns = LSS_NEW(arena, double, (n_rows * count));
    effect.map = LSS_COPY(arena, double, v, (s->p * count));
    effect.start = LSS_NEW(arena, double, count);
    effect.centre = LSS_NEW(arena, double, count);
    effect.precision = LSS_NEW(arena, double, count);
    if (!arena->failed) {
        lss_product_of(n_rows, count, s->p, whole->columns, v, effect.columns);
        lss_product_of(s->p, 1, s->p, metric, whole->start, s->half);
        lss_cross_product_of(count, 1, s->p, v, s->half, effect.start);
    }
    return effect;
}

/* Gives each penalty's diagonal to its tau, or at its fixed lambda to the precision. */
static lss_status share_out(const splitter *s, lss_effect *effect, double *matrix, lss_error *err)
{
    const lss_prior *prior = &s->mixed->prior;
    const size_t rank = s->rank, n_taus = effect->taus.end - effect->taus.first;
    for (size_t q = 0, h = 0; q < s->term->n_quadratics; q++) {
        const size_t place = s->term->first_quadratic + q;
        const bool sampled = h < n_taus && prior->sampled[effect->taus.first + h].place == place;
        double *target = sampled ? effect->shares + rank * h++ : effect->precision;
        memset(matrix, 0, s->p * s->p * sizeof *matrix);
        add_penalty(s, q, 1, matrix);
        sandwich(s, matrix, rank, effect->map);
        for (size_t at = 0; at < rank * rank; at++) {
            const double share = s->inner[at] > 1e-10 ? s->inner[at] : 0;
            if (at / rank == at % rank)
                target[at / rank] +=
                    share * (sampled ? 1 : fmin(prior->mode->smoothing[place], 1e100));
            else if (fabs(s->inner[at]) > 1e-3)
                return LSS_FAIL(err, LSS_ERROR_DATA,
                                "%s: its penalties have no common mixed-model form; use the "
                                "sampler mcmc",
                                s->term->label);
        }
    }
    effect->prior = n_taus == 0                  ? LSS_EFFECT_FIXED
                    : s->term->n_quadratics == 1 ? LSS_EFFECT_RANDOM
                                                 : LSS_EFFECT_SHARED;
    return LSS_OK;
}

static lss_status split(splitter *s, const lss_effect *whole, lss_effect *free_part,
                        lss_effect *penalised, lss_error *err)
{
    const size_t t = (size_t)(s->term - s->mixed->problem->design->terms);
    double *matrix = LSS_NEW(&s->scratch, double, s->p * s->p);
    lss_status status = matrix ? find_range(s, err) : LSS_OUT_OF_MEMORY(err);
    if (status == LSS_OK)
        status = find_free(s, err);
    if (status == LSS_OK)
        status = turn_range(s, matrix, err);
    if (status != LSS_OK)
        return status;
    *free_part = make_effect(s, whole, s->n_free, s->vectors, s->gram);
    *penalised = make_effect(s, whole, s->rank, range_of(s), s->sum);
    penalised->taus = whole->taus;
    penalised->shares =
        LSS_NEW(&s->mixed->arena, double, (s->rank * (whole->taus.end - whole->taus.first)));
    if (s->mixed->arena.failed)
        return LSS_OUT_OF_MEMORY(err);
    /* The term's unit is per unit of a multiplier, and may be far below the size of its effect. */
    for (size_t j = 0; j < s->n_free; j++)
        free_part->precision[j] =
            lss_flat_precision(s->mixed->prior.terms[t].unit + fabs(free_part->start[j]));
    return share_out(s, penalised, matrix, err);
}

lss_status lss_mixed_decompose(lss_mixed *mixed, const lss_effect *whole, lss_effect *free_part,
                               lss_effect *penalised, lss_error *err)
{
    const size_t p = whole->count, n_rows = mixed->problem->data->frame.n_rows;
    splitter s = {.mixed = mixed, .term = whole->term, .p = p};
    s.gram = LSS_NEW(&s.scratch, double, (p * p));
    s.sum = LSS_NEW(&s.scratch, double, (p * p));
    s.vectors = LSS_NEW(&s.scratch, double, (p * p));
    s.half = LSS_NEW(&s.scratch, double, (p * p));
    s.inner = LSS_NEW(&s.scratch, double, (p * p));
    s.values = LSS_NEW(&s.scratch, double, p);
    lss_status status = lss_arena_status(&s.scratch, err);
    if (status == LSS_OK) {
        lss_cross_product_of(p, p, n_rows, whole->columns, whole->columns, s.gram);
        scale(p * p, 1 / (double)n_rows, s.gram);
        status = split(&s, whole, free_part, penalised, err);
    }
    lss_arena_free(&s.scratch);
    return status;
}

#include "optimizers/mcmc/updates.h"

#include "core/numeric/dense.h"

#include <math.h>

/* Parameters with a weaker correlation lose little by taking turns. */
static const double COUPLED = 0.2;
static const double LEAST_EIGENVALUE = 1e-3;

enum {
    MOST_JOINT_COEFFICIENTS = 1000, /* Of the dense terms: each iteration factors their matrix. */
    MOST_GIBBS_ENTRIES = 64         /* In a row: each Gibbs step forms their cross-products. */
};

static double correlation_of(const double *information, size_t k, size_t l)
{
    const double r = information[lss_pair(k, l)] / sqrt(information[lss_pair(k, k)]) /
                     sqrt(information[lss_pair(l, l)]);
    return isfinite(r) ? fmax(-1, fmin(r, 1)) : 0;
}

static size_t count_dense(const lss_design *design, size_t first, size_t last)
{
    size_t count = 0;
    for (size_t t = design->predictors[first].terms.first; t < design->predictors[last].terms.end;
         t++)
        count += design->terms[t].is_sparse ? 0 : design->terms[t].n_coefficients;
    return count;
}

static bool is_free(const lss_design *design, size_t k)
{
    return design->predictors[k].coefficients.end > design->predictors[k].coefficients.first;
}

static lss_range coupled_with(const lss_design *design, const double *information, size_t first)
{
    size_t end = first + 1;
    for (size_t k = first; k < end; k++)
        for (size_t l = end; l < design->n_parameters; l++)
            if (is_free(design, k) && is_free(design, l) &&
                fabs(correlation_of(information, k, l)) > COUPLED &&
                count_dense(design, first, l) <= MOST_JOINT_COEFFICIENTS)
                end = l + 1;
    return (lss_range){first, end};
}

static lss_status set_correlation(lss_update *update, const double *information, lss_arena *arena,
                                  lss_error *err)
{
    const size_t first = update->parameters.first, size = update->parameters.end - first;
    double *r = update->correlation = LSS_NEW(arena, double, (size * size));
    double *vectors = LSS_NEW(arena, double, (size * size)), *values = LSS_NEW(arena, double, size);
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t e = 0; e < size * size; e++)
        r[e] = vectors[e] = e % size == e / size
                                ? 1
                                : correlation_of(information, first + e % size, first + e / size);
    const lss_status status = lss_eigen(size, vectors, values, err);
    for (size_t e = 0; e < size * size && values[0] < LEAST_EIGENVALUE; e++)
        r[e] *= e % size == e / size ? 1 : (1 - LEAST_EIGENVALUE) / (1 - values[0]);
    return status;
}

static void collect_orders(lss_update *update, const lss_design *design, lss_arena *arena)
{
    size_t count = 0;
    for (size_t t = update->terms.first; t < update->terms.end; t++)
        count += design->terms[t].penalty.n_orders;
    update->orders = LSS_NEW(arena, lss_order, count);
    for (size_t t = update->terms.first; t < update->terms.end && update->orders; t++) {
        const uint32_t first = (uint32_t)design->terms[t].first_coefficient;
        for (size_t i = 0; i < design->terms[t].penalty.n_orders; i++) {
            const lss_order own = design->terms[t].penalty.orders[i];
            update->orders[update->n_orders++] =
                (lss_order){own.upper == LSS_ZERO ? LSS_ZERO : own.upper + first,
                            own.lower == LSS_ZERO ? LSS_ZERO : own.lower + first};
        }
    }
}

/* Whether, when predictor k moves by `shift`, each row keeps its weight and its score follows. */
static bool is_quadratic(const lss_state *mode, lss_state *probe, size_t k, double shift)
{
    const double tolerance = 1e-9;
    const size_t first = k * mode->bases->stride;
    const size_t end = first + mode->bases->problem->data->frame.n_rows;
    lss_state_copy(probe, mode, (lss_range){0, mode->bases->problem->design->n_parameters});
    for (size_t i = first; i < end; i++)
        probe->eta[i] += shift;
    lss_state_evaluate(probe, LSS_WANT_SCORE | LSS_WANT_WEIGHT);
    bool holds = isfinite(probe->loglik);
    for (size_t i = first; i < end && holds; i++) {
        const double weight = mode->weight[i], change = probe->score[i] - mode->score[i];
        const double size = weight * (fabs(shift) + fabs(mode->eta[i])) + fabs(mode->score[i]);
        holds = fabs(probe->weight[i] - weight) <= tolerance * weight &&
                fabs(change + weight * shift) <= tolerance * size;
    }
    return holds;
}

static bool suits_gibbs(const lss_update *update, const lss_state *mode, lss_state *probe,
                        const double *information)
{
    const size_t k = update->parameters.first;
    const lss_basis_shape shape = lss_terms_shape(mode->bases->problem->design, update->terms);
    const double shift = 3 / sqrt(information[lss_pair(k, k)]);
    return update->parameters.end == k + 1 && update->n_orders == 0 &&
           shape.n_dense + shape.n_singles + 4 * shape.n_quads <= MOST_GIBBS_ENTRIES &&
           is_quadratic(mode, probe, k, shift) && is_quadratic(mode, probe, k, -shift);
}

lss_status lss_updates_plan(lss_updates *updates, const lss_state *mode, const double *information,
                            lss_arena *arena, lss_error *err)
{
    const lss_design *design = mode->bases->problem->design;
    lss_arena scratch = {0};
    lss_state probe;
    *updates = (lss_updates){0, LSS_NEW(arena, lss_update, design->n_parameters)};
    lss_status status = updates->items
                            ? lss_state_init(&probe, mode->bases, mode->beta, &scratch, err)
                            : LSS_OUT_OF_MEMORY(err);
    for (size_t k = 0; k < design->n_parameters && status == LSS_OK;) {
        const lss_range parameters = coupled_with(design, information, k);
        const lss_additive *first = &design->predictors[k];
        const lss_additive *last = &design->predictors[parameters.end - 1];
        k = parameters.end;
        if (!is_free(design, parameters.first))
            continue;
        lss_update *update = &updates->items[updates->count++];
        update->parameters = parameters;
        update->terms = (lss_range){first->terms.first, last->terms.end};
        update->coefficients = (lss_range){first->coefficients.first, last->coefficients.end};
        collect_orders(update, design, arena);
        status = set_correlation(update, information, arena, err);
        update->is_gibbs = status == LSS_OK && suits_gibbs(update, mode, &probe, information);
    }
    lss_arena_free(&scratch);
    return status;
}

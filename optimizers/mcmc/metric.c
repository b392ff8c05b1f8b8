#include "optimizers/mcmc/metric.h"

#include "core/numeric/dense.h"
#include "core/rowpass/kernels.h"
#include "core/system/inside.h"

#include <math.h>
#include <string.h>

lss_status lss_metric_init(lss_metric *metric, const lss_update *update, const lss_bases *bases,
                           const lss_prior *prior, lss_arena *arena, lss_error *err)
{
    metric->update = update;
    metric->bases = bases;
    metric->prior = prior;
    metric->size = update->coefficients.end - update->coefficients.first;
    const bool joint = update->parameters.end > update->parameters.first + 1;
    const lss_status status = lss_system_init(
        &metric->system, prior->design, &bases->problem->data->frame, update->parameters,
        joint ? LSS_WEIGHTING_OBSERVED : LSS_WEIGHTING_EXPECTED, 1, arena, err);
    metric->system.hessian.aliased = prior->mode->aliased;
    if (update->is_gibbs)
        metric->cross = lss_cross_make(bases, update->parameters.first, arena);
    return status == LSS_OK ? lss_arena_status(arena, err) : status;
}

/* Across parameters, a row's weights have the block's correlation. Unlike the observed information,
 * that is never indefinite. */
static void add_rows(const lss_metric *metric, size_t b, const double *weights)
{
    const lss_block *block = &metric->bases->blocks[b];
    const lss_range range = metric->update->parameters;
    const double *frequency = metric->bases->problem->weights + b * LSS_BLOCK;
    double w[LSS_BLOCK];
    lss_gram_begin_block(&metric->system.gram, 0, block);
    for (size_t k = range.first; k < range.end; k++) {
        const double *own = weights + k * metric->bases->stride + b * LSS_BLOCK;
        const double *r =
            metric->update->correlation + (k - range.first) * (range.end - range.first);
        lss_multiply(block->count, frequency, own, w);
        lss_gram_add(&metric->system.gram, 0, k, k, w);
        for (size_t l = range.first; l < k; l++) {
            const double *other = weights + l * metric->bases->stride + b * LSS_BLOCK;
            for (size_t i = 0; i < block->count; i++)
                w[i] = frequency[i] * r[l - range.first] * sqrt(own[i] * other[i]);
            lss_gram_add(&metric->system.gram, 0, k, l, w);
        }
    }
}

static void weigh_rows(lss_metric *metric, const double *weights)
{
    lss_gram *gram = &metric->system.gram;
    lss_gram_clear(gram);
    for (size_t b = 0; b < metric->bases->n_blocks; b++)
        add_rows(metric, b, weights);
    lss_gram_collect(gram, 0);
    lss_gram_finish(gram);
    lss_hessian_assemble(&metric->system.hessian);
}

static void weigh_patterns(const lss_metric *metric, const double *weights)
{
    const lss_hessian *h = &metric->system.hessian;
    lss_cross_multiply(&metric->cross,
                       weights + metric->update->parameters.first * metric->bases->stride,
                       h->dense);
    for (size_t i = 0; i < h->n_dense; i++)
        h->diagonal[i] = h->dense[i * (h->n_dense + 1)];
}

void lss_metric_weigh(lss_metric *metric, const double *weights)
{
    const lss_hessian *h = &metric->system.hessian;
    if (metric->cross.table)
        weigh_patterns(metric, weights);
    else
        weigh_rows(metric, weights);

    const double *precision = metric->prior->precision;
    for (size_t i = 0; i < h->n_dense; i++)
        h->dense[i * (h->n_dense + 1)] += precision[h->coefficient[i]];
    for (lss_entry *e = h->sparse.entries; e && e < h->sparse.entries + h->sparse.count; e++)
        e->value += e->row == e->column ? precision[h->coefficient[h->n_dense + e->row]] : 0;
}

void lss_metric_stiffen(lss_metric *metric, const double *beta)
{
    const lss_hessian *h = &metric->system.hessian;
    for (size_t i = 0; i < metric->update->n_orders; i++) {
        const lss_order order = metric->update->orders[i];
        const uint32_t ends[] = {order.upper, order.lower};
        const double slack = lss_order_slack(order, beta);
        for (size_t e = 0; e < 4 && slack > 0; e++)
            if (ends[e / 2] != LSS_ZERO && ends[e % 2] != LSS_ZERO)
                h->dense[h->place[ends[e / 2]] * h->n_dense + h->place[ends[e % 2]]] +=
                    (e / 2 == e % 2 ? 1 : -1) / (slack * slack);
    }
}

lss_status lss_metric_decompose(lss_metric *metric, const lss_lambdas *lambdas, bool *positive,
                                lss_error *err)
{
    const lss_hessian *h = &metric->system.hessian;
    const size_t n = h->n_dense;
    double *reduced = metric->system.reduced;
    const lss_status status = lss_system_reduce(&metric->system, lambdas->values, 0, positive, err);
    for (size_t t = h->terms.first; t < h->terms.end; t++) {
        const lss_term_prior *own = &metric->prior->terms[t];
        const size_t first = h->design->terms[t].first_coefficient;
        for (size_t i = 0; i < own->n_items; i++)
            lss_sparse_scatter(&own->forms[i], lambdas->latent[own->first_item + i],
                               reduced + h->place[first] * (n + 1), n);
    }
    *positive = status == LSS_OK && *positive && lss_cholesky(n, reduced);
    return status;
}

double lss_metric_log_determinant(const lss_metric *metric)
{
    const lss_system *system = &metric->system;
    const size_t n = system->hessian.n_dense;
    double sum = system->ldl ? lss_ldl_log_determinant(system->ldl) : 0;
    double product = 1; /* Of several pivots, to save logarithms. */
    for (size_t i = 0; i < n; i++) {
        product *= system->reduced[i * (n + 1)];
        if (i + 1 == n || !(product > 1e-100 && product < 1e100)) {
            sum += 2 * log(product);
            product = 1;
        }
    }
    return sum;
}

void lss_metric_standardise(const lss_metric *metric, const double *gradient, double *z)
{
    const lss_system *system = &metric->system;
    const size_t n = system->hessian.n_dense;
    lss_hessian_gather(&system->hessian, gradient, z);
    for (size_t s = 0; s < system->hessian.n_sparse; s++)
        lss_add_scaled(n, -z[n + s], system->loadings + s * n, z);
    if (system->ldl)
        lss_ldl_solve_root(system->ldl, z + n);
    for (size_t i = 0; i < n; i++)
        z[i] = lss_hessian_holds(&system->hessian, i) ? 0 : z[i];
    lss_cholesky_forward(n, system->reduced, z);
}

void lss_metric_restore(const lss_metric *metric, const double *z, double *x)
{
    const lss_system *system = &metric->system;
    const size_t n = system->hessian.n_dense;
    double *placed = system->work[0];
    memcpy(placed, z, metric->size * sizeof *z);
    lss_cholesky_backward(n, system->reduced, placed);
    if (system->ldl)
        lss_ldl_solve_root_transposed(system->ldl, placed + n);
    lss_system_expand(system, placed);
    lss_hessian_scatter(&system->hessian, placed, x);
}

void lss_metric_draw(const lss_metric *metric, lss_random *random, double *z)
{
    const lss_hessian *h = &metric->system.hessian;
    for (size_t i = 0; i < metric->size; i++)
        z[i] = i < h->n_dense && lss_hessian_holds(h, i) ? 0 : lss_random_normal(random);
}

#include "optimizers/mcmc/pointwise.h"

#include "core/numeric/kernel.h"
#include "core/numeric/vector.h"
#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

static const lss_data *data_of(const lss_pointwise *pointwise)
{
    return pointwise->mode->bases->problem->data;
}

lss_status lss_pointwise_init(lss_pointwise *pointwise, const lss_state *mode, lss_arena *arena,
                              lss_error *err)
{
    const lss_data *data = mode->bases->problem->data;
    *pointwise = (lss_pointwise){mode, .count = data->units ? data->n_units : data->frame.n_rows};
    pointwise->work = LSS_NEW(arena, double, pointwise->count);
    pointwise->sums = LSS_NEW(arena, double, pointwise->count);
    pointwise->squares = LSS_NEW(arena, double, pointwise->count);
    pointwise->densities = LSS_NEW(arena, double, pointwise->count);
    return lss_arena_status(arena, err);
}

LSS_KERNEL static void subtract(size_t count, const double *x, const double *y,
                                double *restrict out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = x[i] - y[i];
}

LSS_KERNEL static void add_moments(size_t count, const double *x, double *restrict sums,
                                   double *restrict squares)
{
    for (size_t i = 0; i < count; i++) {
        sums[i] += x[i];
        squares[i] += x[i] * x[i];
    }
}

void lss_pointwise_add(lss_pointwise *pointwise, const lss_state *draw)
{
    const lss_data *data = data_of(pointwise);
    const size_t count = pointwise->count;
    const double *own = draw->row_loglik, *at_mode = pointwise->mode->row_loglik;
    double *d = pointwise->work;
    if (data->units) {
        memset(d, 0, count * sizeof *d);
        for (size_t i = 0; i < data->frame.n_rows; i++)
            d[data->units[i]] += own[i] - at_mode[i];
    } else {
        subtract(count, own, at_mode, d);
    }
    add_moments(count, d, pointwise->sums, pointwise->squares);
    lss_vector_exp(count, d, d);
    lss_add_scaled(count, 1, d, pointwise->densities);
    pointwise->n_draws++;
}

void lss_pointwise_merge(lss_pointwise *to, const lss_pointwise *from)
{
    lss_add_scaled(to->count, 1, from->sums, to->sums);
    lss_add_scaled(to->count, 1, from->squares, to->squares);
    lss_add_scaled(to->count, 1, from->densities, to->densities);
    to->n_draws += from->n_draws;
}

lss_information_criteria lss_pointwise_criteria(const lss_pointwise *pointwise, double plugged_in)
{
    const double *weights = pointwise->mode->bases->problem->weights, n = pointwise->n_draws;
    double mean_loglik = pointwise->mode->loglik, predictive = mean_loglik, variances = 0;
    const size_t *units = data_of(pointwise)->units;
    for (size_t i = 0; i < data_of(pointwise)->frame.n_rows; i++) {
        const size_t u = units ? units[i] : i;
        if (units && i > 0 && units[i - 1] == u)
            continue;
        const double mean = pointwise->sums[u] / n;
        mean_loglik += weights[i] * mean;
        predictive += weights[i] * log(pointwise->densities[u] / n);
        variances += weights[i] * (pointwise->squares[u] - n * mean * mean) / (n - 1);
    }
    const double dic_df = 2 * (plugged_in - mean_loglik);
    return (lss_information_criteria){2 * (dic_df - plugged_in), dic_df,
                                      2 * (variances - predictive), variances};
}

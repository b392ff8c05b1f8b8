#include "optimizers/mcmc/pointwise.h"

#include "core/numeric/vector.h"
#include "core/rowpass/kernels.h"

#include <math.h>

static size_t count_rows(const lss_pointwise *pointwise)
{
    return pointwise->mode->bases->problem->data->frame.n_rows;
}

lss_status lss_pointwise_init(lss_pointwise *pointwise, const lss_state *mode, lss_arena *arena,
                              lss_error *err)
{
    *pointwise = (lss_pointwise){.mode = mode};
    pointwise->sums = LSS_NEW(arena, double, count_rows(pointwise));
    pointwise->squares = LSS_NEW(arena, double, count_rows(pointwise));
    pointwise->densities = LSS_NEW(arena, double, count_rows(pointwise));
    return lss_arena_status(arena, err);
}

void lss_pointwise_add(lss_pointwise *pointwise, const lss_state *draw)
{
    const size_t n_rows = count_rows(pointwise);
    double d[LSS_BLOCK];
    for (size_t first = 0; first < n_rows; first += LSS_BLOCK) {
        const size_t count = lss_block_rows(n_rows, first);
        for (size_t i = 0; i < count; i++) {
            d[i] = draw->row_loglik[first + i] - pointwise->mode->row_loglik[first + i];
            pointwise->sums[first + i] += d[i];
            pointwise->squares[first + i] += d[i] * d[i];
        }
        lss_vector_exp(count, d, d);
        lss_add_scaled(count, 1, d, pointwise->densities + first);
    }
    pointwise->n_draws++;
}

void lss_pointwise_merge(lss_pointwise *to, const lss_pointwise *from)
{
    lss_add_scaled(count_rows(to), 1, from->sums, to->sums);
    lss_add_scaled(count_rows(to), 1, from->squares, to->squares);
    lss_add_scaled(count_rows(to), 1, from->densities, to->densities);
    to->n_draws += from->n_draws;
}

lss_information_criteria lss_pointwise_criteria(const lss_pointwise *pointwise, double plugged_in)
{
    const double *weights = pointwise->mode->bases->problem->weights, n = pointwise->n_draws;
    double mean_loglik = pointwise->mode->loglik, predictive = mean_loglik, variances = 0;
    for (size_t i = 0; i < count_rows(pointwise); i++) {
        const double mean = pointwise->sums[i] / n;
        mean_loglik += weights[i] * mean;
        predictive += weights[i] * log(pointwise->densities[i] / n);
        variances += weights[i] * (pointwise->squares[i] - n * mean * mean) / (n - 1);
    }
    const double dic_df = 2 * (plugged_in - mean_loglik);
    return (lss_information_criteria){2 * (dic_df - plugged_in), dic_df,
                                      2 * (variances - predictive), variances};
}

#include "optimizers/tuning/baseline.h"

#include "core/cluster/cluster.h"
#include "core/rowpass/block.h"

#include <math.h>

lss_status lss_baseline_init(lss_baseline *baseline, const lss_problem *problem, const lss_fit *fit,
                             lss_error *err)
{
    const lss_design *design = problem->design;
    const lss_frame *frame = &problem->data->frame;
    *baseline = (lss_baseline){.problem = problem};
    if (frame->cluster)
        return lss_cluster_refuse("adaptive=cr, adaptive=pcr, or adaptive weights for more "
                                  "coefficients than rows",
                                  err);
    lss_arena *arena = &baseline->arena;
    lss_status status = lss_matrix_init(&baseline->matrix, design, frame,
                                        lss_monitor_threads(problem->monitor), arena, err);
    if (status != LSS_OK)
        return status;
    size_t count = 0, *present = LSS_NEW(arena, size_t, design->n_coefficients);
    baseline->eta =
        LSS_COPY(arena, double, baseline->matrix.offsets, design->n_parameters * frame->n_rows);
    baseline->score = LSS_NEW(arena, double, frame->n_rows);
    baseline->weight = LSS_NEW(arena, double, frame->n_rows);
    status = lss_likelihood_init(&baseline->rows, &design->distribution, arena, err);
    if (status != LSS_OK)
        return status;
    for (size_t j = 0; j < design->n_coefficients; j++)
        if (fit->beta[j] != 0)
            present[count++] = j;
    lss_matrix_add_product(&baseline->matrix, (lss_selection){count, present}, fit->beta,
                           (lss_range){0, frame->n_rows}, baseline->eta);
    return LSS_OK;
}

bool lss_baseline_evaluate(lss_baseline *baseline, size_t k, double step, const double *x)
{
    const lss_problem *problem = baseline->problem;
    const size_t n_rows = baseline->matrix.n_rows;
    lss_likelihood *rows = &baseline->rows;
    bool possible = true;
    for (size_t first = 0; first < n_rows; first += LSS_BLOCK) {
        const size_t count = lss_block_rows(n_rows, first);
        for (size_t l = 0; l < problem->design->n_parameters; l++)
            for (size_t i = 0; i < count; i++)
                rows->eta[l][i] = baseline->eta[l * n_rows + first + i];
        for (size_t i = 0; x && i < count; i++)
            rows->eta[k][i] += step * x[first + i];
        lss_likelihood_evaluate(rows, &problem->data->response, first, count,
                                (lss_demand){LSS_WANT_SCORE | LSS_WANT_WEIGHT, k, k + 1});
        for (size_t i = 0; i < count; i++) {
            const double w = problem->weights[first + i];
            baseline->score[first + i] = w > 0 ? w * rows->score[k][i] : 0;
            baseline->weight[first + i] = w > 0 ? w * rows->weight[k][i] : 0;
            possible &= w == 0 || isfinite(rows->loglik[i] + rows->score[k][i]);
        }
    }
    return possible;
}

void lss_baseline_centre(const lss_baseline *baseline, size_t k, const double *weight, double *x)
{
    const size_t n_rows = baseline->matrix.n_rows;
    if (!baseline->problem->design->predictors[k].has_intercept)
        return;
    double sum = 0, total = 0;
    for (size_t i = 0; i < n_rows; i++) {
        sum += weight[i] * x[i];
        total += weight[i];
    }
    const double mean = total > 0 ? sum / total : 0;
    for (size_t i = 0; i < n_rows; i++)
        x[i] -= mean;
}

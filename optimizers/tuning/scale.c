#include "optimizers/tuning/scale.h"

#include "core/cluster/cluster.h"
#include "core/rowpass/block.h"

#include <math.h>

/* Coefficients per row from which the location can all but fit every row. */
static const double SATURATING = 0.9;

/* An effect of this size on the log of the scale. */
static const double COLLAPSED = 14;

bool lss_parameter_is_wide(const lss_problem *problem, size_t k, double share)
{
    const lss_design *design = problem->design;
    const lss_frame *frame = &problem->data->frame;
    double n_coefficients = 0, n_rows = 0;
    for (size_t t = design->predictors[k].terms.first; t < design->predictors[k].terms.end; t++)
        if (design->terms[t].n_quadratics == 0)
            n_coefficients += (double)design->terms[t].n_coefficients;
    for (size_t i = 0; i < frame->n_rows; i++)
        n_rows += problem->weights[i] > 0;
    return n_coefficients > share * lss_cluster_total(frame->cluster, n_rows);
}

static bool has_scale(const lss_design *design)
{
    return design->n_parameters > 1 &&
           !(design->distribution.family.flags & (LSS_DISCRETE | LSS_LOSS | LSS_STRUCTURED));
}

bool lss_scale_can_collapse(const lss_problem *problem)
{
    return has_scale(problem->design) && problem->design->predictors[1].has_intercept &&
           lss_parameter_is_wide(problem, 0, SATURATING);
}

bool lss_scale_is_penalised(const lss_design *design)
{
    if (!has_scale(design) || !lss_parameter_is_stretched(&design->distribution, 1))
        return false;
    bool penalised = false;
    for (size_t t = design->predictors[1].terms.first; t < design->predictors[1].terms.end; t++)
        penalised |= lss_penalty_has_lambda(&design->terms[t].penalty);
    return penalised;
}

bool lss_scale_has_collapsed(const lss_design *design, const lss_fit *fit)
{
    if (!lss_scale_is_penalised(design))
        return false;
    const lss_additive *scale = &design->predictors[1];
    bool collapsed = false;
    for (size_t j = scale->coefficients.first + scale->has_intercept; j < scale->coefficients.end;
         j++)
        collapsed |= fabs(fit->beta[j]) > COLLAPSED;
    return collapsed;
}

bool lss_scale_has_fallen(const lss_design *design, const lss_fit *fit, double first)
{
    return lss_parameter_is_stretched(&design->distribution, 1) &&
           fit->beta[design->predictors[1].coefficients.first] < first - COLLAPSED;
}

static void take_intercepts(lss_scale *scale, const lss_fit *fit, size_t first)
{
    const lss_design *design = scale->problem->design;
    for (size_t k = first; k < design->n_parameters; k++)
        if (design->predictors[k].has_intercept)
            scale->intercepts[k] = fit->beta[design->predictors[k].coefficients.first];
}

/* 1 where the intercepts alone do not make a distribution. */
static double mean_information(lss_scale *scale, size_t k)
{
    const lss_problem *problem = scale->problem;
    const size_t n_rows = problem->data->frame.n_rows;
    for (size_t l = 0; l < problem->design->n_parameters; l++)
        for (size_t i = 0; i < LSS_BLOCK; i++)
            scale->rows.eta[l][i] = scale->intercepts[l];
    double sum = 0;
    for (size_t first = 0; first < n_rows; first += LSS_BLOCK) {
        const size_t count = lss_block_rows(n_rows, first);
        lss_likelihood_evaluate(&scale->rows, &problem->data->response, first, count,
                                (lss_demand){LSS_WANT_SCORE | LSS_WANT_WEIGHT, k, k + 1});
        for (size_t i = 0; i < count; i++)
            if (problem->weights[first + i] > 0)
                sum += problem->weights[first + i] * scale->rows.weight[k][i];
    }
    sum = lss_cluster_total(problem->data->frame.cluster, sum);
    return sum > 0 && isfinite(sum) ? sum / problem->n : 1;
}

lss_status lss_scale_init(lss_scale *scale, const lss_problem *problem, const lss_fit *reference,
                          lss_arena *arena, lss_error *err)
{
    const lss_design *design = problem->design;
    scale->problem = problem;
    scale->intercepts = LSS_NEW(arena, double, design->n_parameters);
    scale->information = LSS_NEW(arena, double, design->n_parameters);
    const lss_status status = lss_likelihood_init(&scale->rows, &design->distribution, arena, err);
    if (status != LSS_OK)
        return status;
    take_intercepts(scale, reference, 0);
    for (size_t k = 0; k < design->n_parameters; k++)
        scale->information[k] = mean_information(scale, k);
    return LSS_OK;
}

double lss_scale_precision(lss_scale *scale, const lss_fit *fit)
{
    take_intercepts(scale, fit, 1);
    return mean_information(scale, 0) / scale->information[0];
}

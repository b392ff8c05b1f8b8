/* From a specification and a table to a model. */
#include "api/context.h"
#include "api/fit/cluster.h"
#include "api/fit/diagnose.h"
#include "api/fit/infer.h"
#include "api/fit/marginal.h"
#include "api/fit/spec.h"
#include "api/model/model.h"
#include "core/base/host.h"
#include "optimizers/bootstrap/bootstrap.h"
#include "optimizers/tuning/tuning.h"

#include <math.h>
#include <stdlib.h>

static void record_term(const lss_term *term, const lss_fit *fit, size_t t, lss_result *result)
{
    const lss_applied *applied = &fit->penalties[t];
    const bool has_lambda = lss_penalty_has_lambda(&term->penalty);
    lss_term_result *out = &result->terms[t];
    *out = (lss_term_result){.df = fit->term_df[t],
                             .n_lambdas = term->n_quadratics + has_lambda,
                             .alpha = term->penalty.n_alphas > 0 ? applied->alpha : NAN,
                             .selected = has_lambda,
                             .statistic = NAN,
                             .test_df = NAN,
                             .p_value = NAN};
    out->lambdas = LSS_NEW(&result->arena, double, out->n_lambdas);
    for (size_t q = 0; q < out->n_lambdas && out->lambdas; q++)
        out->lambdas[q] =
            q < term->n_quadratics ? fit->smoothing[term->first_quadratic + q] : applied->lambda;
    for (size_t e = 0; e < term->map.count && !(term->kind->flags & LSS_TERM_SMOOTH); e++)
        result->aliased[term->first_basis + term->map.entries[e].row] |=
            fit->aliased[term->first_coefficient + term->map.entries[e].column];
}

static bool has_free_smoothing(const lss_design *design)
{
    for (const lss_term *term = design->terms; term < design->terms + design->n_terms; term++)
        for (size_t q = 0; q < term->n_quadratics; q++)
            if (isnan(term->quadratics[q].lambda) && term->target_df == 0)
                return true;
    return false;
}

static lss_status record(const lss_problem *problem, const lss_fit *fit, lss_result *result,
                         lss_error *err)
{
    const lss_design *design = problem->design;
    result->n = problem->n;
    result->n_dropped = problem->data->n_dropped;
    result->loglik = fit->loglik;
    result->df = fit->df;
    result->iterations = fit->iterations;
    result->converged = fit->converged;
    if (isnan(result->criterion_value) && problem->criterion.kind < LSS_REML &&
        has_free_smoothing(design) && !lss_problem_needs_dispersion(problem))
        result->criterion_value =
            -2 * fit->loglik + lss_criterion_price(&problem->criterion, problem->n, fit->df);
    result->amplitudes = LSS_NEW(&result->arena, double, design->n_basis);
    result->aliased = LSS_NEW(&result->arena, bool, design->n_basis);
    result->terms = LSS_NEW(&result->arena, lss_term_result, design->n_terms);
    if (result->arena.failed)
        return LSS_OUT_OF_MEMORY(err);
    lss_amplitudes_of(design, fit->beta, result->amplitudes);
    lss_amplitudes_centre(design, result->amplitudes);
    for (size_t t = 0; t < design->n_terms; t++)
        record_term(&design->terms[t], fit, t, result);
    return lss_arena_status(&result->arena, err);
}

static lss_status solve(const lss_problem *problem, lss_result *result, lss_arena *arena,
                        lss_error *err)
{
    const lss_optimizer *optimizer = NULL;
    const lss_sampler *sampler = NULL;
    lss_fit fit;
    size_t n_samples = 0;
    lss_status status = lss_spec_engines(problem, &optimizer, &sampler, err);
    if (status == LSS_OK && sampler)
        status = sampler->check(problem, err);
    if (status == LSS_OK)
        status = lss_bootstrap_read(problem, &n_samples, err);
    if (status != LSS_OK)
        return status;
    result->optimizer = optimizer->name;
    result->criterion = lss_arena_text(&result->arena, problem->criterion.text);
    result->criterion_value = result->dispersion = NAN;

    status = lss_marginal_begin(problem, optimizer, err);
    if (status == LSS_OK)
        status = lss_estimate(problem, optimizer, &fit, result, arena, err);
    if (status == LSS_OK)
        status = record(problem, &fit, result, err);
    if (status == LSS_OK && !optimizer->stops_early)
        status = lss_infer(problem, &fit, result, err);
    if (status == LSS_OK && !result->converged)
        lss_warn_unconverged(problem, result);
    if (status == LSS_OK && n_samples > 0)
        status = lss_bootstrap(problem, optimizer, &fit, n_samples, result, err);
    if (status == LSS_OK)
        status = lss_marginal_end(problem, result, err);
    return status == LSS_OK && sampler ? sampler->run(problem, &fit, result, err) : status;
}

static lss_status fit_model(const lss_spec *spec, const lss_table *table, lss_model *model,
                            lss_error *err)
{
    const lss_design_request request = {.catalogue = lss_context_catalogue(model->context),
                                        .n_formulas = spec->n_formulas,
                                        .formulas = spec->formulas,
                                        .options = &spec->options,
                                        .table = table,
                                        .warnings = &model->warnings};
    lss_arena arena = {0};
    lss_data data = {0};
    lss_problem problem;
    lss_status status = lss_host_reserve(lss_monitor_threads(&model->context->monitor), err);
    if (status == LSS_OK)
        status = lss_design_build(&request, &model->design, &data, err);
    if (status == LSS_OK)
        status = lss_problem_init(&problem, &model->design, &data, &spec->options, err);
    problem.monitor = &model->context->monitor;
    problem.warnings = &model->warnings;
    if (status == LSS_OK)
        status = solve(&problem, &model->result, &arena, err);
    lss_arena_free(&arena);
    lss_data_free(&data);
    return status == LSS_OK ? lss_arena_status(&model->warnings.arena, err) : status;
}

static lss_status fit_new_model(const lss_context *context, const lss_spec *spec,
                                const lss_table *table, lss_model **model, lss_error *err)
{
    if (spec->n_formulas == 0)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "there is no formula; add one such as 'y ~ x'");
    *model = calloc(1, sizeof **model);
    if (!*model)
        return LSS_OUT_OF_MEMORY(err);
    (*model)->context = context;
    (*model)->warnings.monitor = &context->monitor;
    lss_host_enter();
    const lss_status status = fit_model(spec, table, *model, err);
    lss_host_leave();
    return status;
}

lss_status lss_model_fit(const lss_context *context, const lss_spec *spec, const lss_table *table,
                         lss_model **model, lss_error *err)
{
    *model = NULL;
    lss_table share = *table;
    share.cluster = context->monitor.cluster;
    lss_status status = lss_spec_check_for_cluster(spec, table, share.cluster, err);
    if (status == LSS_OK)
        status = fit_new_model(context, spec, &share, model, err);
    status = lss_cluster_agree(share.cluster, status, err);
    if (status != LSS_OK) {
        lss_model_free(*model);
        *model = NULL;
    }
    return status;
}

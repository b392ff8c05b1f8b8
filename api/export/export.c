/* A saved model has neither constraints nor penalties, so its design is built again from its
 * formulas and the training rows. */
#include "api/context.h"
#include "api/model/model.h"
#include "core/base/host.h"
#include "core/design/response.h"
#include "core/rowpass/pass.h"
#include "optimizers/backfit/backfit.h"
#include "optimizers/outside/files.h"
#include "optimizers/tuning/tuning.h"

#include <lss/export.h>

#include <math.h>
#include <string.h>

typedef struct {
    lss_arena arena;
    const lss_model *model;
    lss_options options;
    lss_design design;
    lss_data data;
    lss_problem problem;
    lss_fit mode;
    lss_mixed mixed;
} rebuilt;

static lss_status restore_options(rebuilt *r, lss_error *err)
{
    const lss_design *saved = &r->model->design;
    const char *links = "";
    for (size_t k = 0; k < saved->n_parameters && links; k++)
        links = lss_arena_format(&r->arena, "%s%s%s=%s", links, k > 0 ? "," : "",
                                 lss_parameter_name(saved, k), saved->distribution.links[k].name);
    lss_status status = links ? lss_options_set(&r->options, &r->arena, "link", links, err)
                              : LSS_OUT_OF_MEMORY(err);
    if (status == LSS_OK)
        status =
            lss_options_set(&r->options, &r->arena, "family", saved->distribution.family.name, err);
    if (status == LSS_OK && saved->response->weights.recipe)
        status =
            lss_options_set(&r->options, &r->arena, "weights", saved->response->weights.label, err);
    return status;
}

static lss_status build(rebuilt *r, const lss_table *table, lss_error *err)
{
    const lss_design *saved = &r->model->design;
    const char *formulas[LSS_LAW_PARAMETERS];
    for (size_t k = 0; k < saved->n_parameters; k++)
        formulas[k] = saved->predictors[k].formula;
    const lss_design_request request = {.catalogue = lss_context_catalogue(r->model->context),
                                        .n_formulas = saved->n_parameters,
                                        .formulas = formulas,
                                        .options = &r->options,
                                        .table = table};
    lss_status status = restore_options(r, err);
    if (status == LSS_OK)
        status = lss_design_build(&request, &r->design, &r->data, err);
    if (status == LSS_OK)
        status = lss_problem_init(&r->problem, &r->design, &r->data, &r->options, err);
    r->problem.monitor = &r->model->context->monitor;
    return status;
}

static bool has_same_terms(const lss_design *a, const lss_design *b)
{
    bool same = a->n_terms == b->n_terms;
    for (size_t t = 0; t < a->n_terms && same; t++)
        same = a->terms[t].n_basis == b->terms[t].n_basis &&
               a->terms[t].parameter == b->terms[t].parameter &&
               strcmp(a->terms[t].label, b->terms[t].label) == 0;
    return same;
}

/* The saved estimates give the saved log-likelihood only with the same knots, levels and rows. */
static lss_status check_rows(rebuilt *r, lss_error *err)
{
    const lss_result *saved = &r->model->result;
    const char *advice = "export needs the data that the model was fitted to";
    if (fabs(r->problem.n - saved->n) > 1e-9 * saved->n)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s: n is %.10g here, and was %.10g", advice,
                        r->problem.n, saved->n);
    if (!has_same_terms(&r->design, &r->model->design))
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s: these have other columns or levels", advice);
    lss_pass pass;
    const lss_status status = lss_pass_init(&pass, &r->design, &r->data, 1, &r->arena, err);
    if (status != LSS_OK)
        return status;
    const lss_sums sums = lss_pass_sweep(
        &pass, &(lss_pass_request){.amplitudes = saved->amplitudes, .weights = r->problem.weights});
    if (!isfinite(sums.loglik) || fabs(sums.loglik - saved->loglik) > 1e-8 * sums.magnitude)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s: its log-likelihood is %.10g here, and was %.10g",
                        advice, sums.loglik, saved->loglik);
    return LSS_OK;
}

/* The file does not say that the option lambda was given, but then there is no path. */
static void restore_fixed_lambdas(rebuilt *r)
{
    const lss_result *saved = &r->model->result;
    for (size_t t = 0; t < r->design.n_terms && saved->path.points.n_rows == 0; t++) {
        const lss_term_result *term = &saved->terms[t];
        lss_penalty *penalty = &r->design.terms[t].penalty;
        if (lss_penalty_has_lambda(penalty) && term->n_lambdas > 0 &&
            term->lambdas[term->n_lambdas - 1] >= 0)
            penalty->lambda = term->lambdas[term->n_lambdas - 1];
    }
}

static lss_status rebuild(rebuilt *r, const lss_table *table, lss_error *err)
{
    lss_outside_law law; /* Refusing it first spares restoring censoring and the like. */
    lss_status status = lss_outside_law_find(&law, &r->model->design.distribution, err);
    if (status == LSS_OK)
        status = build(r, table, err);
    if (status == LSS_OK)
        status = lss_mixed_check(&r->problem, err);
    if (status == LSS_OK)
        status = check_rows(r, err);
    if (status != LSS_OK)
        return status;
    restore_fixed_lambdas(r);
    status = lss_estimate(&r->problem, &lss_backfit_optimizer, &r->mode, NULL, &r->arena, err);
    return status == LSS_OK ? lss_mixed_init(&r->mixed, &r->problem, &r->mode, err) : status;
}

lss_status lss_model_export(const lss_model *model, const lss_table *table, const char *sampler,
                            lss_export_callback *write, void *user, lss_error *err)
{
    const bool is_jags = lss_text_equal_fold(sampler, "jags");
    if (!is_jags && !lss_text_equal_fold(sampler, "stan"))
        return LSS_FAIL(err, LSS_ERROR_USAGE, "a model is exported to jags or stan, not '%.60s'",
                        sampler);
    const lss_file_sink sink = {write, user};
    rebuilt r = {.model = model};
    lss_schedule schedule;
    lss_host_enter();
    lss_status status = lss_host_reserve(1, err);
    if (status == LSS_OK)
        status = rebuild(&r, table, err);
    lss_host_leave();
    if (status == LSS_OK && is_jags)
        status = lss_schedule_read(&schedule, &r.problem, err);
    if (status == LSS_OK)
        status = is_jags ? lss_write_jags(&r.mixed, &schedule, false, sink, err)
                         : lss_write_stan(&r.mixed, sink, err);
    lss_arena_free(&r.mixed.arena);
    lss_data_free(&r.data);
    lss_design_free(&r.design);
    lss_arena_free(&r.arena);
    return status;
}

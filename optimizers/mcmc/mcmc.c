/* Running the chains side by side. */
#include "optimizers/mcmc/mcmc.h"

#include "optimizers/mcmc/chain.h"
#include "optimizers/mcmc/report.h"

#include <math.h>
#include <omp.h>

/* The chains meet to report progress after about this long. Their draws do not depend on it. */
static const double ROUND_SECONDS = 0.1;

typedef struct {
    lss_chain chain;
    lss_pointwise pointwise;
    lss_status status;
    lss_error error;
} runner;

typedef struct {
    lss_arena arena;
    lss_schedule schedule;
    lss_posterior posterior;
    lss_state mode;
    runner *runners;
    lss_result *result;
} sampling;

static lss_status prepare_posterior(sampling *s, const lss_problem *problem, const lss_fit *mode,
                                    lss_error *err)
{
    lss_posterior *posterior = &s->posterior;
    double *information = LSS_NEW(&s->arena, double, lss_pair(problem->design->n_parameters, 0));
    posterior->burnin = s->schedule.burnin;
    lss_status status = lss_bases_init(&posterior->bases, problem, &s->arena, err);
    if (status == LSS_OK)
        status = lss_state_init(&s->mode, &posterior->bases, mode->beta, &s->arena, err);
    if (status != LSS_OK)
        return status;
    if (!isfinite(s->mode.loglik))
        return LSS_FAIL(err, LSS_ERROR_NUMERIC,
                        "the chains cannot start, because a row is impossible at the fit");
    lss_state_information(&s->mode, information);
    status =
        lss_prior_init(&posterior->prior, &posterior->bases, mode, information, &s->arena, err);
    if (status == LSS_OK)
        status = lss_updates_plan(&posterior->updates, &s->mode, information, &s->arena, err);
    return status;
}

static lss_status prepare_chains(sampling *s, lss_error *err)
{
    s->runners = LSS_NEW(&s->arena, runner, s->schedule.chains);
    lss_status status = lss_arena_status(&s->arena, err);
    for (size_t c = 0; c < s->schedule.chains && status == LSS_OK; c++) {
        status = lss_chain_init(&s->runners[c].chain, &s->posterior, c, err);
        if (status == LSS_OK)
            status = lss_pointwise_init(&s->runners[c].pointwise, &s->mode, &s->arena, err);
    }
    return status;
}

static void advance(const sampling *s, size_t c, size_t until)
{
    const lss_schedule *schedule = &s->schedule;
    const lss_prior *prior = &s->posterior.prior;
    runner *own = &s->runners[c];
    lss_chain *chain = &own->chain;
    while (chain->iteration < until && own->status == LSS_OK) {
        own->status = lss_chain_iterate(chain, &own->error);
        if (chain->iteration <= schedule->burnin ||
            (chain->iteration - schedule->burnin) % schedule->thin != 0)
            continue;
        const size_t number = (chain->iteration - schedule->burnin) / schedule->thin - 1;
        double *lambdas = lss_report_draw(s->result, c * schedule->kept + number, &chain->current);
        for (size_t h = 0; h < prior->n_sampled; h++)
            lambdas[h] = chain->lambdas.values[prior->sampled[h].place];
        lss_pointwise_add(&own->pointwise, &chain->current);
    }
}

static lss_status run_chains(const sampling *s, const lss_monitor *monitor, lss_error *err)
{
    const size_t total = s->schedule.iterations, n_chains = s->schedule.chains;
    lss_status status = LSS_OK;
    for (size_t done = 0, length = 1; done < total && status == LSS_OK;) {
        const double began = omp_get_wtime();
        done = done + length < total ? done + length : total;
#pragma omp parallel for schedule(dynamic) num_threads(lss_monitor_threads(monitor))
        for (size_t c = 0; c < n_chains; c++)
            advance(s, c, done);
        length *= omp_get_wtime() - began < ROUND_SECONDS ? 2 : 1;
        for (size_t c = 0; c < n_chains; c++)
            if (s->runners[c].status != LSS_OK)
                return LSS_FAIL(err, s->runners[c].status, "%s", s->runners[c].error.message);
        status = lss_monitor_progress(monitor, "sampling", (double)done / (double)total, err);
    }
    return status;
}

static lss_status report_updates(const sampling *s, cJSON *section, lss_error *err)
{
    const lss_family *family = &s->posterior.prior.design->distribution.family;
    const double count =
        (double)(s->schedule.chains * (s->schedule.iterations - s->schedule.burnin));
    lss_json_writer out = {0};
    cJSON *table = lss_json_add_array(&out, section, "updates");
    for (size_t b = 0; b < s->posterior.updates.count; b++) {
        const lss_update *update = &s->posterior.updates.items[b];
        size_t n_accepted = 0, n_steps = 0;
        for (size_t c = 0; c < s->schedule.chains; c++) {
            n_accepted += s->runners[c].chain.movers[b].n_accepted;
            n_steps += s->runners[c].chain.movers[b].n_steps;
        }
        for (size_t k = update->parameters.first; k < update->parameters.end; k++) {
            cJSON *row = lss_json_add_object(&out, table, NULL);
            lss_json_add_text(&out, row, "parameter", family->parameters[k].name);
            lss_json_add_number(&out, row, "block", (double)b + 1);
            lss_json_add_text(&out, row, "method", update->is_gibbs ? "Gibbs" : "IWLS");
            lss_json_add_number(&out, row, "steps", (double)n_steps / count);
            lss_json_add_number(&out, row, "acceptance", (double)n_accepted / count);
        }
    }
    return out.failed ? LSS_OUT_OF_MEMORY(err) : LSS_OK;
}

static lss_status report(const sampling *s, lss_error *err)
{
    lss_pointwise *all = &s->runners[0].pointwise;
    cJSON *section = NULL;
    for (size_t c = 1; c < s->schedule.chains; c++)
        lss_pointwise_merge(all, &s->runners[c].pointwise);
    const lss_status status = lss_report_finish(s->result, &s->schedule, all, &section, err);
    return status == LSS_OK ? report_updates(s, section, err) : status;
}

static lss_status check(const lss_problem *problem, lss_error *err)
{
    lss_schedule schedule;
    const lss_status status = lss_prior_check(problem->design, err);
    return status == LSS_OK ? lss_schedule_read(&schedule, problem, err) : status;
}

static lss_status run(const lss_problem *problem, const lss_fit *mode, lss_result *result,
                      lss_error *err)
{
    sampling s = {.result = result};
    lss_status status = lss_schedule_read(&s.schedule, problem, err);
    if (status == LSS_OK)
        status = prepare_posterior(&s, problem, mode, err);
    if (status == LSS_OK)
        status = prepare_chains(&s, err);
    if (status == LSS_OK)
        status = lss_report_begin(result, &s.schedule, &s.posterior.prior, err);
    if (status == LSS_OK)
        status = run_chains(&s, problem->monitor, err);
    if (status == LSS_OK)
        status = report(&s, err);
    for (size_t c = 0; s.runners && c < s.schedule.chains; c++)
        lss_chain_free(&s.runners[c].chain);
    lss_arena_free(&s.arena);
    return status;
}

static const char *const OPTIONS[] = {LSS_SCHEDULE_OPTIONS, LSS_PRIOR_OPTIONS, NULL};

const lss_sampler lss_mcmc_sampler = {
    .name = "mcmc", .options = OPTIONS, .check = check, .run = run};

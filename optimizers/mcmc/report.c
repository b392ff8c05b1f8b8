#include "optimizers/mcmc/report.h"

#include "core/numeric/chains.h"
#include "core/rowpass/kernels.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <omp.h>

/* Mixing is poor beyond these. */
static const double HIGHEST_RHAT = 1.05, LEAST_ESS = 100;

lss_status lss_report_begin(lss_result *result, const lss_schedule *schedule,
                            const lss_prior *prior, lss_error *err)
{
    const size_t count = schedule->chains * schedule->kept;
    const size_t width = LSS_DRAW_LAMBDAS + prior->n_sampled;
    const char **names = LSS_NEW(&result->arena, const char *, width);
    double *values = LSS_NEW(&result->arena, double, (count * width));
    double *amplitudes = LSS_NEW(&result->arena, double, count * prior->design->n_basis);
    if (result->arena.failed)
        return LSS_OUT_OF_MEMORY(err);
    names[LSS_DRAW_CHAIN] = "chain";
    names[LSS_DRAW_ITERATION] = "iteration";
    names[LSS_DRAW_LOGLIK] = "loglik";
    for (size_t h = 0; h < prior->n_sampled; h++)
        names[LSS_DRAW_LAMBDAS + h] = lss_arena_text(&result->arena, prior->sampled[h].name);
    for (size_t d = 0; d < count; d++) {
        const size_t chain = d / schedule->kept + 1, number = d % schedule->kept + 1;
        values[d * width + LSS_DRAW_CHAIN] = (double)chain;
        values[d * width + LSS_DRAW_ITERATION] =
            (double)(schedule->burnin + number * schedule->thin);
    }
    result->draws = (lss_draws){LSS_DRAWS_POSTERIOR, {count, width, names, values}, amplitudes};
    return lss_arena_status(&result->arena, err);
}

double *lss_report_draw(const lss_result *result, size_t draw, const lss_state *state)
{
    const lss_design *design = state->bases->problem->design;
    double *amplitudes = result->draws.amplitudes + draw * design->n_basis;
    double *extras = result->draws.extras.values + draw * result->draws.extras.n_columns;
    lss_amplitudes_of(design, state->beta, amplitudes);
    lss_amplitudes_centre(design, amplitudes);
    extras[LSS_DRAW_LOGLIK] = state->loglik;
    return extras + LSS_DRAW_LAMBDAS;
}

typedef struct {
    const lss_problem *problem;
    const lss_draws *draws;
    lss_arena arena;
    lss_json_writer out;
    lss_mixing *mixing; /* Of each amplitude, and then of each extra. */
    lss_mixing worst;
    const char *slowest; /* What has the least effective sample size. */
} report;

static lss_status diagnose(report *r, const lss_schedule *schedule, lss_error *err)
{
    const lss_series *extras = &r->draws->extras;
    const size_t n_basis = r->problem->design->n_basis, count = n_basis + extras->n_columns;
    const int threads = lss_monitor_threads(r->problem->monitor);
    lss_chains *chains = LSS_NEW(&r->arena, lss_chains, (size_t)threads);
    r->mixing = LSS_NEW(&r->arena, lss_mixing, count);
    lss_status status = lss_arena_status(&r->arena, err);
    for (int i = 0; i < threads && status == LSS_OK; i++)
        status = lss_chains_init(&chains[i], schedule->chains, schedule->kept, &r->arena, err);
    if (status != LSS_OK)
        return status;
#pragma omp parallel for schedule(dynamic, 8) num_threads(threads)
    for (size_t j = 0; j < count; j++) {
        const lss_chains *own = &chains[omp_get_thread_num()];
        if (j < n_basis)
            r->mixing[j] = lss_chains_mixing(own, r->draws->amplitudes + j, n_basis);
        else if (j >= n_basis + LSS_DRAW_LOGLIK)
            r->mixing[j] = lss_chains_mixing(own, extras->values + j - n_basis, extras->n_columns);
    }
    return LSS_OK;
}

static lss_mixing worse_of(lss_mixing a, lss_mixing b)
{
    return (lss_mixing){fmax(a.rhat, b.rhat), fmin(a.bulk_ess, b.bulk_ess),
                        fmin(a.tail_ess, b.tail_ess)};
}

/* It passes over the worst hundredth: among thousands of levels, chance alone makes some look bad.
 */
static lss_mixing worst_among(report *r, const lss_mixing *mixing, size_t size)
{
    double *rhat = LSS_NEW(&r->arena, double, size), *bulk = LSS_NEW(&r->arena, double, size);
    double *tail = LSS_NEW(&r->arena, double, size);
    size_t count = 0;
    for (size_t j = 0; j < size && !r->arena.failed; j++) {
        rhat[count] = mixing[j].rhat;
        bulk[count] = mixing[j].bulk_ess;
        tail[count] = isnan(mixing[j].tail_ess) ? mixing[j].bulk_ess : mixing[j].tail_ess;
        count += isnan(mixing[j].rhat) ? 0 : 1;
    }
    if (count == 0)
        return (lss_mixing){NAN, NAN, NAN};
    return (lss_mixing){gsl_stats_select(rhat, 1, count, count - 1 - count / 100),
                        gsl_stats_select(bulk, 1, count, count / 100),
                        gsl_stats_select(tail, 1, count, count / 100)};
}

static void add_mixing(report *r, cJSON *row, lss_mixing mixing, const char *name)
{
    lss_json_add_number(&r->out, row, "rhat", mixing.rhat);
    lss_json_add_number(&r->out, row, "bulk_ess", round(mixing.bulk_ess));
    lss_json_add_number(&r->out, row, "tail_ess", round(mixing.tail_ess));
    if (!isnan(mixing.bulk_ess) && !(mixing.bulk_ess >= r->worst.bulk_ess))
        r->slowest = name;
    r->worst = worse_of(r->worst, mixing);
}

static void add_terms(report *r, cJSON *table)
{
    const lss_design *design = r->problem->design;
    for (size_t t = 0; t < design->n_terms; t++) {
        const lss_term *term = &design->terms[t];
        const char *parameter = design->distribution.family.parameters[term->parameter].name;
        if (term->n_coefficients == 0)
            continue;
        const lss_mixing worst = worst_among(r, r->mixing + term->first_basis, term->n_basis);
        cJSON *row = lss_json_add_object(&r->out, table, NULL);
        lss_json_add_text(&r->out, row, "parameter", parameter);
        lss_json_add_text(&r->out, row, "term", term->label);
        add_mixing(r, row, worst, lss_arena_format(&r->arena, "%s in %s", term->label, parameter));
    }
}

static void add_lambdas(report *r, cJSON *table)
{
    static const char *const keys[] = {"median", "lower", "upper"};
    static const double levels[] = {0.5, 0.025, 0.975};
    const lss_series *extras = &r->draws->extras;
    double *values = LSS_NEW(&r->arena, double, extras->n_rows);
    for (size_t j = LSS_DRAW_LAMBDAS; j < extras->n_columns && values; j++) {
        cJSON *row = lss_json_add_object(&r->out, table, NULL);
        lss_json_add_text(&r->out, row, "name", extras->names[j]);
        for (size_t d = 0; d < extras->n_rows; d++)
            values[d] = extras->values[d * extras->n_columns + j];
        for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
            const size_t rank = (size_t)round(levels[i] * (double)(extras->n_rows - 1));
            lss_json_add_number(&r->out, row, keys[i],
                                gsl_stats_select(values, 1, extras->n_rows, rank));
        }
        add_mixing(r, row, r->mixing[r->problem->design->n_basis + j], extras->names[j]);
    }
}

static lss_status add_criteria(report *r, const lss_pointwise *pointwise, cJSON *section,
                               lss_error *err)
{
    const lss_design *design = r->problem->design;
    const size_t count = r->draws->extras.n_rows;
    double *mean = LSS_NEW(&r->arena, double, design->n_basis);
    lss_state state;
    const lss_status status =
        lss_state_init(&state, pointwise->mode->bases, pointwise->mode->beta, &r->arena, err);
    if (status != LSS_OK)
        return status;
    for (size_t d = 0; d < count; d++)
        lss_add_scaled(design->n_basis, 1 / (double)count,
                       r->draws->amplitudes + d * design->n_basis, mean);
    lss_state_predict_from(&state, (lss_range){0, design->n_parameters}, mean);
    lss_state_evaluate(&state, 0);
    const lss_information_criteria criteria = lss_pointwise_criteria(pointwise, state.loglik);
    lss_json_add_number(&r->out, section, "dic", criteria.dic);
    lss_json_add_number(&r->out, section, "dic_df", criteria.dic_df);
    lss_json_add_number(&r->out, section, "waic", criteria.waic);
    lss_json_add_number(&r->out, section, "waic_df", criteria.waic_df);
    return LSS_OK;
}

static void warn_of_mixing(const report *r)
{
    const double least = fmin(r->worst.bulk_ess, r->worst.tail_ess);
    if (isnan(least) && r->problem->design->n_coefficients > 0)
        lss_warn(r->problem->warnings, "poor mixing: the chains are too short to judge, or have "
                                       "not moved. Raise --iterations");
    else if (r->slowest && (r->worst.rhat > HIGHEST_RHAT || least < LEAST_ESS))
        lss_warn(r->problem->warnings,
                 "poor mixing, most of all of %s: R-hat is up to %.2f, and the effective sample "
                 "size down to %.0f. Raise --iterations, or simplify the model",
                 r->slowest, r->worst.rhat, least);
}

lss_status lss_report_finish(lss_result *result, const lss_schedule *schedule,
                             const lss_pointwise *pointwise, cJSON **section, lss_error *err)
{
    report r = {pointwise->mode->bases->problem, &result->draws, .worst = {NAN, NAN, NAN}};
    if (!result->details)
        result->details = cJSON_CreateObject();
    r.out.failed = !result->details;
    *section = lss_json_add_object(&r.out, result->details, "posterior");
    lss_json_add_number(&r.out, *section, "chains", (double)schedule->chains);
    lss_json_add_number(&r.out, *section, "iterations", (double)schedule->iterations);
    lss_json_add_number(&r.out, *section, "burnin", (double)schedule->burnin);
    lss_json_add_number(&r.out, *section, "thin", (double)schedule->thin);
    lss_status status = add_criteria(&r, pointwise, *section, err);
    if (status == LSS_OK)
        status = diagnose(&r, schedule, err);
    if (status == LSS_OK) {
        add_terms(&r, lss_json_add_array(&r.out, *section, "mixing"));
        if (result->draws.extras.n_columns > LSS_DRAW_LAMBDAS)
            add_lambdas(&r, lss_json_add_array(&r.out, *section, "lambdas"));
        warn_of_mixing(&r);
        status = r.out.failed ? LSS_OUT_OF_MEMORY(err) : lss_arena_status(&r.arena, err);
    }
    lss_arena_free(&r.arena);
    return status;
}

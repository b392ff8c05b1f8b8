#include "optimizers/bootstrap/bootstrap.h"

#include "core/numeric/random.h"
#include "optimizers/bootstrap/tally.h"
#include "optimizers/resampling/parallel.h"
#include "optimizers/resampling/units.h"
#include "optimizers/tuning/tuning.h"

#include <string.h>

enum { MOST_SAMPLES = 100000 };
static const double MOST_NUMBERS = 2e8; /* In all the draws. */

enum column { SAMPLE, LOGLIK, DF, N_COLUMNS };

typedef enum { FAILED, FITTED, FITTED_IN_PART } outcome;

typedef struct {
    lss_arena arena;
    const lss_problem *problem;
    const lss_optimizer *optimizer;
    const lss_fit *whole;
    lss_units units;
    lss_tally tally;
    lss_draws *draws;
    outcome *outcomes; /* Per sample. */
} study;

lss_status lss_bootstrap_read(const lss_problem *problem, size_t *n_samples, lss_error *err)
{
    lss_option_reader in = {problem->options, err, LSS_OK};
    *n_samples = lss_read_count(&in, "bootstrap", 0, 2, MOST_SAMPLES);
    if (*n_samples > 0 && lss_options_get(problem->options, "sampler"))
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "a model keeps one set of draws: ask for bootstrap or for sampler");
    if ((double)*n_samples * (double)problem->design->n_basis > MOST_NUMBERS)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "%zu bootstrap samples of %zu coefficients are over %.0f numbers; ask for "
                        "fewer",
                        *n_samples, problem->design->n_basis, MOST_NUMBERS);
    return in.status;
}

/* The units' counts are multinomial: each is binomial, given those before. */
static const double *draw_weights(const study *s, size_t sample, lss_arena *arena)
{
    const lss_units *units = &s->units;
    const size_t n_rows = s->problem->data->frame.n_rows;
    double *multiples = LSS_NEW(arena, double, units->count);
    double *weights = LSS_NEW(arena, double, n_rows);
    if (arena->failed)
        return NULL;
    lss_random random = lss_random_stream(s->problem->seed, sample + 1);
    double to_draw = (double)units->n_copies, to_come = to_draw;
    for (size_t u = 0; u < units->count && to_draw > 0; u++) {
        const double copies = (double)units->copies[u];
        const double count =
            copies == to_come
                ? to_draw
                : random.generator.binomial(&random.generator, to_draw, copies / to_come);
        multiples[u] = count / copies;
        to_draw -= count;
        to_come -= copies;
    }
    for (size_t i = 0; i < n_rows; i++)
        weights[i] = s->problem->weights[i] * multiples[units->of_row[i]];
    return weights;
}

/* A coefficient that the sample says nothing about keeps its estimate from all the rows. */
static void keep_draw(study *s, size_t sample, lss_fit *fit)
{
    const lss_design *design = s->problem->design;
    s->outcomes[sample] = FITTED;
    for (size_t j = 0; j < design->n_coefficients; j++)
        if (fit->aliased[j] && !s->whole->aliased[j]) {
            fit->beta[j] = s->whole->beta[j];
            s->outcomes[sample] = FITTED_IN_PART;
        }
    double *amplitudes = s->draws->amplitudes + sample * design->n_basis;
    double *extras = s->draws->extras.values + sample * N_COLUMNS;
    lss_amplitudes_of(design, fit->beta, amplitudes);
    lss_amplitudes_centre(design, amplitudes);
    extras[SAMPLE] = (double)sample + 1;
    extras[LOGLIK] = fit->loglik;
    extras[DF] = fit->df;
    lss_tally_add(&s->tally, fit->beta);
}

static lss_status run_sample(void *user, size_t sample, lss_error *err)
{
    study *s = user;
    lss_arena arena = {0};
    const double *weights = draw_weights(s, sample, &arena);
    lss_status status = lss_arena_status(&arena, err);
    if (weights) {
        const lss_problem problem = lss_problem_reweighted(s->problem, weights);
        lss_fit fit;
        status = lss_estimate(&problem, s->optimizer, &fit, NULL, &arena, err);
        if (status == LSS_OK && fit.converged)
            keep_draw(s, sample, &fit);
    }
    lss_arena_free(&arena);
    return status == LSS_ERROR_DATA || status == LSS_ERROR_NUMERIC ? LSS_OK : status;
}

/* Closes the gaps that failed samples have left. */
static void gather_draws(const study *s, size_t n_samples)
{
    const size_t width = s->problem->design->n_basis;
    double *amplitudes = s->draws->amplitudes, *extras = s->draws->extras.values;
    size_t kept = 0, n_partial = 0;
    for (size_t i = 0; i < n_samples; i++) {
        if (s->outcomes[i] == FAILED)
            continue;
        memmove(amplitudes + kept * width, amplitudes + i * width, width * sizeof *amplitudes);
        memmove(extras + kept * N_COLUMNS, extras + i * N_COLUMNS, N_COLUMNS * sizeof *extras);
        n_partial += s->outcomes[i] == FITTED_IN_PART;
        kept++;
    }
    s->draws->extras.n_rows = kept;
    if (kept < n_samples)
        lss_warn(s->problem->warnings,
                 "%zu of %zu bootstrap samples had no converged fit and were left out, so the "
                 "intervals may be too narrow",
                 n_samples - kept, n_samples);
    if (n_partial > 0)
        lss_warn(
            s->problem->warnings,
            "%zu of %zu bootstrap samples lacked the rows for some coefficient, such as a rare "
            "level's, whose interval is therefore too narrow; merge or penalise such levels",
            n_partial, n_samples);
}

static lss_status describe(const study *s, lss_result *result, lss_error *err)
{
    const size_t count = s->draws->extras.n_rows;
    if (count < 2)
        return LSS_FAIL(err, LSS_ERROR_NUMERIC,
                        "fewer than 2 bootstrap samples could be fitted: the model is too flexible "
                        "for the rows that a sample keeps. Simplify it, or leave out bootstrap");
    s->draws->kind = LSS_DRAWS_BOOTSTRAP;
    lss_json_writer out = {0};
    cJSON *section = lss_result_add_section(result, &out, "bootstrap");
    lss_json_add_number(&out, section, "samples", (double)count);
    lss_json_add_text(&out, section, "resampled", s->units.noun);
    const lss_status status = lss_tally_describe(&s->tally, count, &out, section, err);
    return out.failed ? LSS_OUT_OF_MEMORY(err) : status;
}

lss_status lss_bootstrap(const lss_problem *problem, const lss_optimizer *optimizer,
                         const lss_fit *fit, size_t n_samples, lss_result *result, lss_error *err)
{
    static const char *const names[] = {"sample", "loglik", "df"};
    study s = {.problem = problem, .optimizer = optimizer, .whole = fit, .draws = &result->draws};
    s.draws->extras.n_columns = N_COLUMNS;
    s.draws->extras.names = LSS_COPY(&result->arena, const char *, names, N_COLUMNS);
    s.draws->extras.values = LSS_NEW(&result->arena, double, (n_samples * N_COLUMNS));
    s.draws->amplitudes = LSS_NEW(&result->arena, double, n_samples * problem->design->n_basis);
    s.outcomes = LSS_NEW(&s.arena, outcome, n_samples);
    s.tally = lss_tally_make(problem->design, &s.arena);
    lss_status status = lss_units_of_problem(&s.units, problem, &s.arena, err);
    if (status == LSS_OK)
        status = lss_arena_status(&result->arena, err);
    if (status == LSS_OK)
        status = lss_run_tasks(problem->monitor, "bootstrap", n_samples, run_sample, &s, err);
    if (status == LSS_OK) {
        gather_draws(&s, n_samples);
        status = describe(&s, result, err);
    }
    lss_arena_free(&s.arena);
    return status;
}

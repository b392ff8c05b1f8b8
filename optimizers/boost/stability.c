/* Stability selection. Each subsample is one of two complementary halves of the rows, and is
 * boosted until q learners have been selected. Of p learners, those selected in at least the share
 * `threshold` of the subsamples are stable, and the expected number of false ones among them is at
 * most q^2 / ((2 threshold - 1) p) (Meinshausen and Buehlmann). */
#include "optimizers/boost/report.h"
#include "optimizers/resampling/folds.h"
#include "optimizers/resampling/parallel.h"

#include <math.h>

typedef struct {
    const lss_booster *whole;
    lss_units units;
    size_t q;
    size_t *counts; /* Per slot: the subsamples that selected it. */
    size_t n_short; /* The subsamples that ran out of steps first. */
} study;

/* A learner's place, which is the same in every subsample. */
static size_t slot_of(const lss_booster *booster, const lss_learner *learner)
{
    return 2 * (size_t)(learner->piece - booster->plan->pieces.items) +
           (learner->part == LSS_PENALISED_PART);
}

static lss_status select_learners(study *s, lss_booster *booster, bool *selected, lss_error *err)
{
    lss_status status = LSS_OK;
    size_t found = 0, seen = 0;
    while (status == LSS_OK && found < s->q && booster->fit.iterations < booster->plan->steps) {
        status = lss_booster_step(booster, err);
        for (; seen < booster->n_updates && found < s->q; seen++) {
            const size_t slot = slot_of(booster, booster->updates[seen].learner);
            if (selected[slot])
                continue;
            selected[slot] = true;
            found++;
#pragma omp atomic
            s->counts[slot]++;
        }
    }
#pragma omp atomic
    s->n_short += found < s->q;
    return status;
}

static lss_status run_subsample(void *user, size_t index, lss_error *err)
{
    study *s = user;
    const lss_problem *problem = s->whole->problem;
    const size_t n_rows = problem->data->frame.n_rows;
    lss_booster booster = {0};
    lss_problem half;
    lss_folds halves;
    double *weights = LSS_NEW(&booster.arena, double, n_rows);
    bool *selected = LSS_NEW(&booster.arena, bool, 2 * s->whole->plan->pieces.count);
    const uint64_t seed = problem->seed * UINT64_C(1000003) + index / 2;
    lss_status status = lss_folds_deal(&halves, &s->units, 2, seed, &booster.arena, err);
    if (status == LSS_OK) {
        for (size_t i = 0; i < n_rows; i++)
            weights[i] = problem->weights[i] * lss_folds_share(&halves, i, index % 2);
        half = lss_problem_reweighted(problem, weights);
        status = lss_booster_init(&booster, s->whole->plan, &half, NULL, err);
    }
    if (status == LSS_OK)
        status = select_learners(s, &booster, selected, err);
    lss_booster_free(&booster);
    return status;
}

static lss_status describe(const study *s, lss_result *result, lss_error *err)
{
    const lss_learners *learners = &s->whole->learners;
    const double threshold = s->whole->plan->stability.threshold, q = (double)s->q;
    const double subsamples = (double)s->whole->plan->stability.subsamples;
    lss_json_writer out = {0};
    cJSON *section = lss_json_add_object(&out, result->details, "stability");
    lss_json_add_number(&out, section, "subsamples", subsamples);
    lss_json_add_number(&out, section, "learners_per_subsample", q);
    lss_json_add_number(&out, section, "threshold", threshold);
    lss_json_add_number(&out, section, "expected_false_at_most",
                        q * q / ((2 * threshold - 1) * (double)learners->count));
    cJSON *table = lss_json_add_array(&out, section, "selection");
    for (int stable = 1; stable >= 0; stable--)
        for (const lss_learner *at = learners->items; at < learners->items + learners->count;
             at++) {
            const double frequency = (double)s->counts[slot_of(s->whole, at)] / subsamples;
            if (frequency == 0 || (frequency >= threshold) != stable)
                continue;
            cJSON *row = lss_report_learner(at, s->whole->problem->design, &out, table);
            lss_json_add_number(&out, row, "frequency", frequency);
            lss_json_add_flag(&out, row, "stable", stable);
        }
    return out.failed ? LSS_OUT_OF_MEMORY(err) : LSS_OK;
}

lss_status lss_report_stability(const lss_booster *booster, lss_result *result, lss_error *err)
{
    const lss_boost_plan *plan = booster->plan;
    const size_t p = booster->learners.count;
    study s = {.whole = booster, .q = plan->stability.learners};
    if (s.q == 0) /* The most for which the bound is 1. */
        s.q = (size_t)fmax(1, sqrt((2 * plan->stability.threshold - 1) * (double)p));
    if (s.q >= p)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "stability selection must select fewer learners (%zu) than the model has "
                        "(%zu)",
                        s.q, p);
    lss_arena arena = {0};
    s.counts = LSS_NEW(&arena, size_t, 2 * plan->pieces.count);
    lss_status status = s.counts ? lss_units_of_problem(&s.units, booster->problem, &arena, err)
                                 : LSS_OUT_OF_MEMORY(err);
    if (status == LSS_OK)
        status = lss_run_tasks(booster->problem->monitor, "stability selection",
                               plan->stability.subsamples, run_subsample, &s, err);
    if (status == LSS_OK && s.n_short > 0)
        lss_warn(booster->problem->warnings,
                 "stability selection: %zu subsamples had fewer than %zu learners after %zu steps",
                 s.n_short, s.q, plan->steps);
    if (status == LSS_OK)
        status = describe(&s, result, err);
    lss_arena_free(&arena);
    return status;
}

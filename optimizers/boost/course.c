#include "optimizers/boost/course.h"

#include "optimizers/boost/booster.h"
#include "optimizers/resampling/splits.h"

#include <math.h>

/* On the scale of -2 loglik. */
static const double TRIFLE = 0.05;

/* An open-ended run goes twice as far as its last progress, and this many whole updates further. */
static const double PATIENCE = 20;

enum { ROUND = 50 }; /* The steps that each split makes before their losses are pooled. */

void lss_course_add(lss_course *course, double criterion, lss_arena *arena)
{
    double *values = lss_arena_extend(arena, course->values, course->count, sizeof *values);
    if (!values)
        return;
    const size_t step = course->count++;
    course->values = values;
    values[step] = isnan(criterion) ? INFINITY : criterion;
    if (criterion < values[course->best])
        course->best = step;
    if (criterion < values[course->last_progress] - TRIFLE)
        course->last_progress = step;
}

bool lss_course_is_over(const lss_course *course, const lss_boost_plan *plan)
{
    const double enough = 2 * (double)course->last_progress + PATIENCE / plan->step;
    return course->count > plan->steps || (plan->open_ended && (double)course->count > enough);
}

typedef struct {
    lss_arena arena;
    const lss_boost_plan *plan;
    lss_splits splits;
    lss_booster *boosters;
    size_t first, count; /* The steps of this round. */
    lss_loss *losses;    /* Step after step, and within a step split after split. */
    double error_of_best;
} trial;

static lss_status run_round(void *user, size_t s, lss_error *err)
{
    const trial *t = user;
    lss_split *split = &t->splits.items[s];
    lss_booster *booster = &t->boosters[s];
    lss_status status = LSS_OK;
    for (size_t i = 0; i < t->count && status == LSS_OK; i++) {
        status = t->first + i == 0 ? lss_booster_init(booster, t->plan, &split->training, NULL, err)
                                   : lss_booster_step(booster, err);
        if (status == LSS_OK)
            t->losses[i * t->splits.count + s] =
                lss_scorer_loss(&split->scorer, lss_booster_amplitudes(booster));
    }
    return status;
}

static lss_status follow(trial *t, lss_course *course, const lss_monitor *monitor, lss_arena *arena,
                         lss_error *err)
{
    const lss_boost_plan *plan = t->plan;
    const lss_monitor silent = {.threads = monitor->threads};
    lss_status status = LSS_OK;
    while (status == LSS_OK && !lss_course_is_over(course, plan)) {
        const size_t left = plan->steps + 1 - course->count;
        const double done = (double)course->count / (double)(plan->steps + 1);
        t->first = course->count;
        t->count = left < ROUND ? left : ROUND;
        status =
            lss_monitor_progress(monitor, "choosing the step", plan->open_ended ? -1 : done, err);
        if (status == LSS_OK)
            status = lss_run_tasks(&silent, "", t->splits.count, run_round, t, err);
        for (size_t i = 0; i < t->count && status == LSS_OK; i++) {
            const lss_held_out loss =
                lss_pool_losses(t->splits.count, t->losses + i * t->splits.count);
            lss_course_add(course, loss.total, arena);
            if (course->best == t->first + i)
                t->error_of_best = loss.standard_error;
            status = lss_arena_status(arena, err);
        }
    }
    return status;
}

lss_status lss_course_hold_out(lss_course *course, const lss_boost_plan *plan,
                               const lss_problem *problem, lss_arena *arena, lss_error *err)
{
    trial t = {.plan = plan};
    lss_status status = lss_splits_init(&t.splits, problem, err);
    if (status == LSS_OK) {
        t.boosters = LSS_NEW(&t.arena, lss_booster, t.splits.count);
        t.losses = LSS_NEW(&t.arena, lss_loss, ROUND * t.splits.count);
        status = lss_arena_status(&t.arena, err);
    }
    if (status == LSS_OK && t.splits.count > 0)
        status = follow(&t, course, problem->monitor, arena, err);
    if (status == LSS_OK && plan->one_se) {
        const double bar = course->values[course->best] + t.error_of_best;
        for (size_t step = 0; step < course->best; step++)
            if (course->values[step] <= bar)
                course->best = step;
    }
    for (size_t s = 0; t.boosters && s < t.splits.count; s++)
        lss_booster_free(&t.boosters[s]);
    lss_splits_free(&t.splits);
    lss_arena_free(&t.arena);
    return status;
}

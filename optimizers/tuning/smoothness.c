/* The quadratic penalties' lambdas. The optimizer chooses them by an information criterion. For a
 * held-out loss, its choice by AIC is the start, and each lambda in turn then walks downhill. */
#include "optimizers/tuning/tuner.h"

#include <math.h>

/* Steps in the log of a lambda. */
static const double FIRST_STEP = 1.5, LAST_STEP = 0.3, FARTHEST = 14;
/* A gain of less than this share of the standard error is not worth a move. */
static const double WORTHWHILE = 1e-4;
enum { MOST_ROUNDS = 3 };

typedef struct {
    lss_tuner *tuner;
    lss_grade best;
    double *origin; /* AIC's choice. */
    bool moved;
    lss_status status;
    lss_error *err;
} descent;

/* Multiplies a lambda by exp(step), if that pays. */
static bool try_step(descent *d, size_t q, double step)
{
    lss_tuner *tuner = d->tuner;
    double *lambda = &tuner->setting.smoothing[q];
    const double before = *lambda;
    if (d->status != LSS_OK || fabs(log(before / d->origin[q]) + step) > FARTHEST)
        return false;
    lss_grade grade = d->best;
    *lambda *= exp(step);
    d->status = lss_judge_grade(&tuner->judge, &tuner->setting, (lss_goal){.passing = true}, &grade,
                                d->err);
    const bool pays =
        d->status == LSS_OK && lss_engine_outcome(&tuner->judge.whole)->converged &&
        grade.criterion < d->best.criterion - WORTHWHILE * fmax(d->best.standard_error, 0);
    if (pays)
        d->best = grade;
    else
        *lambda = before;
    d->moved |= pays;
    return pays;
}

static void walk_downhill(descent *d, size_t q, double step)
{
    const double first = try_step(d, q, step) ? step : try_step(d, q, -step) ? -step : 0;
    while (first != 0 && try_step(d, q, first))
        continue;
    while ((step /= 2) > LAST_STEP)
        if (!try_step(d, q, step))
            try_step(d, q, -step);
}

static lss_status descend(lss_tuner *tuner, lss_grade *grade, lss_error *err)
{
    const lss_design *design = tuner->problem->design;
    descent d = {.tuner = tuner, .best = *grade, .moved = true, .err = err};
    d.origin = LSS_COPY(&tuner->arena, double, tuner->setting.smoothing, design->n_quadratics);
    d.status = lss_arena_status(&tuner->arena, err);
    for (int round = 0; round < MOST_ROUNDS && d.moved; round++) {
        d.moved = false;
        for (size_t t = 0; t < design->n_terms; t++) {
            const lss_term *term = &design->terms[t];
            for (size_t q = 0; q < term->n_quadratics && term->target_df == 0; q++)
                if (isnan(term->quadratics[q].lambda) && term->quadratics[q].rank > 0)
                    walk_downhill(&d, term->first_quadratic + q,
                                  round == 0 ? FIRST_STEP : FIRST_STEP / 3);
        }
    }
    return d.status == LSS_OK
               ? lss_judge_grade(&tuner->judge, &tuner->setting, (lss_goal){0}, grade, err)
               : d.status;
}

lss_status lss_tune_smoothness(lss_tuner *tuner, lss_grade *grade, lss_error *err)
{
    const lss_status status =
        lss_judge_grade(&tuner->judge, &tuner->setting, (lss_goal){.smoothing = true}, grade, err);
    return status == LSS_OK && lss_judge_holds_out(&tuner->judge) &&
                   tuner->problem->design->n_quadratics > 0
               ? descend(tuner, grade, err)
               : status;
}

/* The lasso-type lambdas as positions for the search. */
#include "optimizers/tuning/scouts.h"
#include "optimizers/tuning/search.h"
#include "optimizers/tuning/tuner.h"

#include <math.h>

static const double MOST_GRID_POINTS = 1e6;

/* Standard errors by which a richer fit must lose before the search turns back. */
static const double FAR_BEHIND = 3;

/* Lifts the top of a range clear of rounding. */
static const double MARGIN = 1 + 1e-6;

/* The search under one way of sharing. */
typedef struct {
    lss_tuner *tuner;
    lss_knobs knobs;
    double *largest;  /* Per knob: the lambda at position 0. */
    double *position; /* Where the search starts, and then its best. */
    lss_fit *scouted; /* The fits of the grid points that are still to be judged, or NULL. */
} stage;

static void move_to(stage *s, const double *position)
{
    lss_tuner *tuner = s->tuner;
    for (size_t t = 0; t < tuner->problem->design->n_terms; t++) {
        const size_t knob = s->knobs.of_term[t];
        if (knob != LSS_NO_KNOB)
            tuner->setting.lambdas[t] = s->largest[knob] * pow(tuner->ratio, position[knob]);
    }
}

static double position_of(const stage *s, size_t knob, double lambda)
{
    return log(lambda / s->largest[knob]) / log(s->tuner->ratio);
}

/* Fits without the terms of one knob, or of all for LSS_NO_KNOB. */
static lss_status remove_terms(stage *s, size_t knob, lss_error *err)
{
    lss_tuner *tuner = s->tuner;
    for (size_t t = 0; t < tuner->problem->design->n_terms; t++)
        if (tuner->is_tuned[t] && (knob == LSS_NO_KNOB || s->knobs.of_term[t] == knob))
            tuner->setting.lambdas[t] = INFINITY;
    return lss_engine_solve(&tuner->judge.whole, &tuner->setting,
                            (lss_goal){.passing = knob != LSS_NO_KNOB}, err);
}

/* The least lambda that keeps a knob's terms out, once they are; 0 if nothing pulls at them. */
static lss_status find_largest(stage *s, size_t knob, double *largest, lss_error *err)
{
    lss_status status = LSS_OK;
    *largest = 0;
    for (size_t t = 0; t < s->tuner->problem->design->n_terms && status == LSS_OK; t++) {
        double lambda = 0;
        if (s->knobs.of_term[t] == knob)
            status = lss_engine_lambda_max(&s->tuner->judge.whole, t, &lambda, err);
        *largest = isfinite(lambda) ? fmax(*largest, MARGIN * lambda) : *largest;
    }
    return status;
}

static lss_status start_stage(stage *s, lss_tuner *tuner, lss_sharing sharing, lss_error *err)
{
    const lss_design *design = tuner->problem->design;
    *s = (stage){.tuner = tuner};
    s->knobs = lss_knobs_make(design, tuner->is_tuned, sharing, &tuner->arena);
    s->largest = LSS_NEW(&tuner->arena, double, s->knobs.count);
    s->position = LSS_NEW(&tuner->arena, double, s->knobs.count);
    return lss_arena_status(&tuner->arena, err);
}

static lss_status find_ranges(stage *s, lss_error *err)
{
    lss_status status = remove_terms(s, LSS_NO_KNOB, err);
    for (size_t knob = 0; knob < s->knobs.count && status == LSS_OK; knob++) {
        status = find_largest(s, knob, &s->largest[knob], err);
        s->largest[knob] = s->largest[knob] > 0 ? s->largest[knob] : 1;
    }
    return status;
}

static lss_status find_top(void *user, const double *position, size_t knob, double *top,
                           lss_error *err)
{
    stage *s = user;
    double largest = 0;
    move_to(s, position);
    lss_status status = remove_terms(s, knob, err);
    if (status == LSS_OK && s->tuner->judge.whole.fit.converged)
        status = find_largest(s, knob, &largest, err);
    *top = largest > 0 ? position_of(s, knob, largest) : 0;
    return status;
}

/* Only the terms that are tuned count, since random effects may rightly have very many df. */
static double share_of_rows_spent(const lss_tuner *tuner)
{
    const lss_fit *fit = lss_engine_outcome(&tuner->judge.whole);
    double df = 0;
    for (size_t t = 0; t < tuner->problem->design->n_terms; t++)
        df += tuner->is_tuned[t] ? fit->term_df[t] : 0;
    return df / tuner->problem->n;
}

/* A lambda that follows the scale may swing between two sparse fits, which says nothing of smaller
 * lambdas. */
static bool is_hopeless(const lss_tuner *tuner, lss_grade grade)
{
    const lss_engine *engine = &tuner->judge.whole;
    const lss_fit *fit = lss_engine_outcome(engine);
    const lss_grade best = tuner->points[tuner->best].grade;
    const double spent = share_of_rows_spent(tuner);
    const bool forgiven = engine->plan.follows_scale && spent < 0.25 &&
                          !lss_scale_has_collapsed(tuner->problem->design, fit);
    const bool losing =
        isinf(grade.criterion) || grade.criterion > best.criterion + fmax(best.standard_error, 0);
    const bool failing = !(fit->converged && grade.folds_converged) && !forgiven;
    const bool overfitting = best.standard_error > 0 &&
                             fit->df > tuner->points[tuner->best].df + 2 &&
                             grade.criterion > best.criterion + FAR_BEHIND * best.standard_error;
    return losing &&
           (failing || (tuner->grid == 0 && (overfitting || (tuner->is_wide && spent > 0.5))));
}

static lss_status judge(void *user, const double *position, lss_verdict *verdict, lss_error *err)
{
    stage *s = user;
    lss_tuner *tuner = s->tuner;
    lss_grade grade;
    move_to(s, position);
    lss_status status = lss_monitor_progress(tuner->problem->monitor, "choosing lambda", -1, err);
    if (status == LSS_OK && s->scouted)
        grade = lss_judge_adopt(&tuner->judge, s->scouted++);
    else if (status == LSS_OK)
        status = lss_judge_grade(&tuner->judge, &tuner->setting, (lss_goal){.passing = true},
                                 &grade, err);
    if (status == LSS_OK)
        status = lss_record_point(tuner, grade, err);
    if (status != LSS_OK)
        return status;
    verdict->criterion = tuner->points[tuner->n_points - 1].grade.criterion;
    verdict->hopeless = is_hopeless(tuner, tuner->points[tuner->n_points - 1].grade);
    return LSS_OK;
}

static lss_status next_knot(void *user, double *position, lss_error *err)
{
    const stage *s = user;
    const lss_engine *engine = &s->tuner->judge.whole;
    double factor = NAN;
    const lss_status status = engine->plan.optimizer->next_knot(engine->state, &engine->fit,
                                                                s->tuner->is_tuned, &factor, err);
    *position += log(factor) / log(s->tuner->ratio);
    return status;
}

static lss_status scout_grid(stage *s, const lss_search *search, lss_error *err)
{
    lss_tuner *tuner = s->tuner;
    const size_t count = (size_t)lss_search_grid_size(search);
    if (search->grid == 0 || search->n_knobs < 2 || !lss_scouts_pay(&tuner->judge.whole, count))
        return LSS_OK;
    lss_setting *settings = LSS_NEW(&tuner->arena, lss_setting, count);
    for (size_t point = 0; point < count && settings; point++) {
        lss_search_grid_point(search, point, s->position);
        move_to(s, s->position);
        settings[point] = tuner->setting;
        settings[point].lambdas = LSS_COPY(&tuner->arena, double, tuner->setting.lambdas,
                                           tuner->problem->design->n_terms);
    }
    return tuner->arena.failed ? LSS_OUT_OF_MEMORY(err)
                               : lss_scouts_fit(&tuner->judge.whole, search, settings, &s->scouted,
                                                &tuner->arena, err);
}

static lss_status run_stage(stage *s, bool from_position, lss_error *err)
{
    const lss_tuner *tuner = s->tuner;
    const lss_plan *plan = &tuner->judge.whole.plan;
    const bool holds_out = lss_judge_holds_out(&tuner->judge);
    lss_search search = {.n_knobs = s->knobs.count,
                         .grid = tuner->grid,
                         .deepest = tuner->deepest,
                         .smooth = holds_out,
                         .in_order = plan->follows_scale != NULL,
                         .start = from_position ? s->position : NULL,
                         .user = s,
                         .judge = judge,
                         .top = find_top};
    if (plan->optimizer->next_knot && !holds_out && !plan->follows_scale)
        search.next_knot = next_knot;
    for (size_t t = 0; t < tuner->problem->design->n_terms; t++)
        search.one_way |= lss_penalty_is_concave(&tuner->problem->design->terms[t].penalty);
    if (lss_search_grid_size(&search) > MOST_GRID_POINTS)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "a grid of %zu values for each of %zu lambdas has over %.0f points; leave "
                        "out grid to use the default search",
                        search.grid, search.n_knobs, MOST_GRID_POINTS);
    const lss_status status = holds_out ? LSS_OK : scout_grid(s, &search, err);
    return status == LSS_OK ? lss_search_run(&search, s->position, err) : status;
}

/* Each way of sharing starts from the best of the one before, so it cannot end worse. A lambda that
 * follows the scale cannot be shared with one that does not. */
lss_status lss_tune_lambdas(lss_tuner *tuner, lss_error *err)
{
    const bool apart = tuner->judge.whole.plan.follows_scale && tuner->sharing != LSS_PER_MODEL;
    const lss_sharing first = tuner->grid > 0 ? tuner->sharing
                              : apart         ? LSS_PER_PARAMETER
                                              : LSS_PER_MODEL;
    lss_status status = LSS_OK;
    stage before = {0}, s;
    for (lss_sharing sharing = first; sharing <= tuner->sharing && status == LSS_OK; sharing++) {
        status = start_stage(&s, tuner, sharing, err);
        if (status != LSS_OK || s.knobs.count == before.knobs.count)
            continue;
        status = find_ranges(&s, err);
        if (before.tuner)
            move_to(&before, before.position);
        for (size_t knob = 0; knob < s.knobs.count && before.tuner; knob++)
            s.position[knob] =
                position_of(&s, knob, tuner->setting.lambdas[s.knobs.first_term[knob]]);
        if (status == LSS_OK)
            status = run_stage(&s, before.tuner != NULL, err);
        before = s;
    }
    return status;
}

lss_status lss_start_dispersion(lss_tuner *tuner, lss_error *err)
{
    enum { STEPS = 4 };
    stage s;
    lss_status status = start_stage(&s, tuner, tuner->sharing, err);
    if (status == LSS_OK)
        status = find_ranges(&s, err);
    for (int step = 1; status == LSS_OK && share_of_rows_spent(tuner) <= 0.5; step++) {
        lss_judge_update_dispersion(&tuner->judge);
        if (step > STEPS || s.knobs.count == 0)
            break;
        for (size_t knob = 0; knob < s.knobs.count; knob++)
            s.position[knob] = (double)step / STEPS;
        move_to(&s, s.position);
        status = lss_engine_solve(&tuner->judge.whole, &tuner->setting, (lss_goal){.passing = true},
                                  err);
    }
    return status;
}

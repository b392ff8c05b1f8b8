/* The run on all rows: its path, and the fit at the best step. */
#include "optimizers/boost/boost.h"

#include "core/optimizer/path.h"
#include "optimizers/boost/course.h"
#include "optimizers/boost/report.h"

#include <math.h>

/* The path has every step up to twice this, and then this many for each doubling of the steps. */
enum { POINTS_PER_DOUBLING = 32 };

typedef struct {
    lss_arena arena;
    lss_boost_plan plan;
    lss_booster booster;
    lss_course course;
    bool held_out;                     /* The course was known before the run. */
    double misfit, loglik, dispersion; /* Of the last step that was judged. */
    lss_fit *best;
    lss_result *result;
    size_t unrecorded; /* The first step that the path has not passed. */
    size_t best_point;
} run;

static bool is_on_path(size_t step)
{
    size_t stride = 1;
    while (step / stride >= 2 * (size_t)POINTS_PER_DOUBLING)
        stride *= 2;
    return step % stride == 0;
}

static void add_point(run *r, const lss_fit *fit)
{
    const size_t step = fit->iterations;
    if (step < r->unrecorded)
        return;
    if (step == r->course.best)
        r->best_point = r->result->path.points.n_rows;
    lss_path_add(&r->result->path, &(double){(double)step}, r->course.values[step], fit,
                 r->booster.problem->design, r->booster.amplitudes, &r->result->arena);
    r->unrecorded = step + 1;
}

/* -2 loglik. Where it needs a dispersion, each step's gain is divided by the dispersion at the
 * time. For least squares that adds up to n log(RSS / n). */
static void update_misfit(run *r, const lss_problem *problem, const lss_fit *fit)
{
    const double dispersion = fit->pearson / problem->n;
    if (!lss_problem_needs_dispersion(problem))
        r->misfit = -2 * fit->loglik;
    else if (fit->iterations == 0)
        r->misfit = problem->n * log(dispersion);
    else
        r->misfit -= 2 * (fit->loglik - r->loglik) / ((r->dispersion + dispersion) / 2);
    r->loglik = fit->loglik;
    r->dispersion = dispersion;
}

/* Beyond n / 2 degrees of freedom, a spread can shrink to 0 and make any criterion meaningless. */
static double criterion_of(run *r, const lss_problem *problem, const lss_fit *fit)
{
    update_misfit(r, problem, fit);
    return fit->iterations > 0 && fit->df > problem->n / 2
               ? INFINITY
               : r->misfit + lss_criterion_price(&problem->criterion, problem->n, fit->df);
}

/* Takes in the step that was just made, and tells whether it is the last. */
static bool judge(run *r)
{
    const lss_problem *problem = r->booster.problem;
    const lss_fit *fit = &r->booster.fit;
    const size_t step = fit->iterations;
    if (!r->held_out)
        lss_course_add(&r->course, criterion_of(r, problem, fit), &r->arena);
    if (r->arena.failed)
        return true;
    if (r->plan.all_steps)
        r->course.best = r->held_out ? r->plan.steps : step;
    if (step == r->course.best)
        lss_fit_copy(r->best, fit, problem->design);
    const bool last = r->held_out ? step == (r->result ? r->course.count - 1 : r->course.best)
                                  : lss_course_is_over(&r->course, &r->plan);
    if (r->result && (last || is_on_path(step))) {
        if (r->course.best < step)
            add_point(r, r->best);
        add_point(r, fit);
    }
    return last;
}

static lss_status follow(run *r, lss_error *err)
{
    lss_status status = LSS_OK;
    if (r->result)
        lss_path_init(&r->result->path, 1, (const char *const[]){"step"}, &r->result->arena);
    while (status == LSS_OK && !judge(r)) {
        const double done = (double)r->booster.fit.iterations / (double)r->plan.steps;
        status = lss_monitor_progress(r->booster.problem->monitor, "boosting",
                                      r->plan.open_ended ? -1 : done, err);
        if (status == LSS_OK)
            status = lss_booster_step(&r->booster, err);
    }
    if (status == LSS_OK && r->result)
        status = lss_arena_status(&r->result->arena, err);
    return status == LSS_OK ? lss_arena_status(&r->arena, err) : status;
}

static void warn_of_end(const run *r)
{
    const lss_problem *problem = r->booster.problem;
    const size_t steps = r->course.count - 1;
    if (!r->plan.all_steps && 10 * r->course.last_progress > 9 * steps)
        lss_warn(problem->warnings,
                 "the criterion was still falling after %zu steps of boosting; allow more steps",
                 steps);
}

static lss_status conclude(run *r, lss_error *err)
{
    const lss_design *design = r->booster.problem->design;
    for (size_t t = 0; t < design->n_terms; t++) {
        r->best->penalties[t].lambda = NAN;
        r->best->penalties[t].factors = NULL;
    }
    if (!r->result)
        return LSS_OK;
    warn_of_end(r);
    *lss_path_at(&r->result->path, r->best_point, LSS_PATH_CHOSEN) = 1;
    r->result->criterion_value = r->course.values[r->course.best];
    const lss_status status = lss_report_selection(&r->booster, r->course.best, r->result, err);
    return status == LSS_OK && r->plan.stability.subsamples > 0
               ? lss_report_stability(&r->booster, r->result, err)
               : status;
}

static lss_status boost(const lss_problem *problem, lss_fit *fit, lss_result *result,
                        lss_error *err)
{
    run r = {.best = fit, .result = result};
    lss_status status = lss_boost_plan_init(&r.plan, problem, err);
    if (status == LSS_OK)
        status = lss_course_hold_out(&r.course, &r.plan, problem, &r.arena, err);
    r.held_out = r.course.count > 0;
    if (status == LSS_OK)
        status = lss_booster_init(&r.booster, &r.plan, problem, fit, err);
    if (status == LSS_OK)
        status = follow(&r, err);
    if (status == LSS_OK)
        status = conclude(&r, err);
    lss_booster_free(&r.booster);
    lss_arena_free(&r.plan.arena);
    lss_arena_free(&r.arena);
    return status;
}

const lss_optimizer lss_boost_optimizer = {
    .name = "boost", .options = lss_boost_options, .run = boost, .stops_early = true};

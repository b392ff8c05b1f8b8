/* Backfitting: IWLS cycles over the parameters bring the fit near its optimum from any start, and
 * joint Newton steps finish it, because cycles crawl where parameters are correlated. All the terms
 * of a parameter are updated at once, which is the limit of backfitting over them. */
#include "optimizers/backfit/backfit.h"

#include "optimizers/backfit/state.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Thresholds on the gain of a step, in units of log-likelihood. */
static const double NEAR = 2, TRIFLE = 1e-3, CONVERGED = 1e-9, CONVERGED_IN_PASSING = 1e-6;

/* The lambdas have settled when a sweep lowers the criterion by less. */
static const double SETTLED = 1e-5;

/* A Hessian from an earlier point is kept while each gain is below this share of the last. */
static const double FAST = 0.02;

enum { MOST_CYCLES = 12, MOST_SWEEPS = 60 };

static void destroy(void *state)
{
    lss_backfit *b = state;
    if (!b)
        return;
    for (size_t k = 0; k < b->problem->design->n_parameters && b->blocks; k++)
        lss_system_free(&b->blocks[k]);
    lss_system_free(&b->joint);
    lss_arena_free(&b->arena);
    free(b);
}

static lss_status create(const lss_problem *problem, void **state, lss_error *err)
{
    const lss_design *design = problem->design;
    const lss_frame *frame = &problem->data->frame;
    const size_t n_parameters = design->n_parameters;
    lss_backfit *b = *state = calloc(1, sizeof *b);
    if (!b)
        return LSS_OUT_OF_MEMORY(err);
    b->problem = problem;
    b->blocks = LSS_NEW(&b->arena, lss_system, n_parameters);
    b->grams = LSS_NEW(&b->arena, lss_gram *, n_parameters + 1);
    b->reach = LSS_NEW(&b->arena, double, n_parameters);
    b->prepared_smoothing = LSS_NEW(&b->arena, double, design->n_quadratics);
    b->amplitudes = LSS_NEW(&b->arena, double, design->n_basis);
    b->score = LSS_NEW(&b->arena, double, design->n_basis);
    double **vectors[] = {&b->visited, &b->gradient,  &b->slope, &b->target,
                          &b->step,    &b->bent_step, &b->trial};
    for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++)
        *vectors[v] = LSS_NEW(&b->arena, double, design->n_coefficients);

    lss_status status = lss_pass_init(&b->pass, design, problem->data,
                                      lss_monitor_threads(problem->monitor), &b->arena, err);
    if (status == LSS_OK)
        status = lss_system_init(&b->joint, design, frame, (lss_range){0, n_parameters},
                                 LSS_WEIGHTING_OBSERVED, b->pass.threads, &b->arena, err);
    for (size_t k = 0; k < n_parameters && status == LSS_OK; k++)
        status = lss_system_init(&b->blocks[k], design, frame, (lss_range){k, k + 1},
                                 LSS_WEIGHTING_EXPECTED, b->pass.threads, &b->arena, err);
    return status == LSS_OK ? lss_smoother_create(problem, &b->arena, &b->smoother, err) : status;
}

static lss_errand for_parameter(size_t k)
{
    return (lss_errand){.scored = {k, k + 1}, .blocks = true};
}

static lss_errand for_all(const lss_backfit *b, bool blocks, bool joint)
{
    return (lss_errand){{0, b->problem->design->n_parameters}, blocks, joint};
}

/* A loss has the response's unit, unlike a log density. */
static double unit_of_gain(const lss_backfit *b)
{
    const bool scaled = lss_problem_needs_dispersion(b->problem) && b->fit->pearson > 0;
    return scaled ? b->fit->pearson / b->problem->n : 1;
}

/* One IWLS step for each of the first parameters. The pass that checks a step also prepares the
 * next one. */
static lss_status cycle(lss_backfit *b, size_t n_parameters, bool smoothing, double *gain,
                        lss_error *err)
{
    lss_status status = lss_monitor_progress(b->problem->monitor, "fitting", -1, err);
    *gain = 0;
    for (size_t k = 0; k < n_parameters && status == LSS_OK; k++) {
        lss_system *system = &b->blocks[k];
        lss_proposal proposal;
        double settling = 0;
        bool mended = false;
        status = lss_backfit_ensure(b, for_parameter(k), err);
        if (status == LSS_OK && smoothing)
            status = lss_smoother_sweep(b->smoother, system, b->fit, false, &settling, err);
        if (status == LSS_OK)
            status = lss_system_prepare(system, b->fit->smoothing, &mended, err);
        if (status == LSS_OK)
            status = lss_backfit_propose(b, system, &proposal, err);
        if (status == LSS_OK && proposal.gain > 0)
            *gain += proposal.gain / unit_of_gain(b) *
                     lss_backfit_step_downhill(b, &proposal, for_parameter((k + 1) % n_parameters));
    }
    b->fit->iterations++;
    return status;
}

/* Shape parameters join once location and scale are roughly right: before that they would only
 * imitate what those two still lack. */
static lss_status approach(lss_backfit *b, bool smoothing, size_t limit, lss_error *err)
{
    const size_t all = b->problem->design->n_parameters;
    size_t active = all < 2 ? all : 2;
    lss_status status = LSS_OK;
    double last = INFINITY, gain = INFINITY;
    for (int i = 0; i < MOST_CYCLES && b->fit->iterations < limit && status == LSS_OK; i++) {
        status = cycle(b, active, smoothing, &gain, err);
        const bool near = gain<NEAR + 0.02 * b->problem->n, crawling = gain> last / 2 && i > 2;
        last = gain;
        if ((near || crawling) && active == all)
            break;
        if (near || crawling || i == MOST_CYCLES / 2) {
            active = all;
            last = INFINITY;
        }
    }
    return status;
}

static lss_status prepare_joint(lss_backfit *b, lss_error *err)
{
    const size_t bytes = b->problem->design->n_quadratics * sizeof *b->prepared_smoothing;
    if (b->prepared && memcmp(b->prepared_smoothing, b->fit->smoothing, bytes) == 0)
        return LSS_OK;
    memcpy(b->prepared_smoothing, b->fit->smoothing, bytes);
    const lss_status status = lss_system_prepare(&b->joint, b->fit->smoothing, &b->mended, err);
    b->prepared = status == LSS_OK;
    return status;
}

/* The progress of the Newton steps. */
typedef struct {
    double tolerance, last_gain;
    double least_gain; /* Since the objective last fell by more than a trifle. */
    int sweeps_left;   /* While it is positive, the lambdas are still being chosen. */
    bool was_halved;   /* The last step: the edge of the support may be near. */
    bool done;
} newton;

static lss_status sweep_lambdas(lss_backfit *b, newton *run, lss_error *err)
{
    double gain = 0;
    lss_status status = LSS_OK;
    for (size_t k = 0; k < b->problem->design->n_parameters && status == LSS_OK; k++)
        status = lss_smoother_sweep(b->smoother, &b->blocks[k], b->fit, true, &gain, err);
    run->sweeps_left = gain < SETTLED && run->last_gain < 0.01 ? 0 : run->sweeps_left - 1;
    return status;
}

/* Newton's method has come to rest without proof of a minimum: rounding rules the objective, or the
 * density has kinks, as the power exponential may. IWLS steps see past those. The fit is done if
 * they cannot lower the objective either, and converged if Newton's method had little left. */
static lss_status consult_cycle(lss_backfit *b, newton *run, lss_error *err)
{
    double gain = 0;
    const lss_status status = cycle(b, b->problem->design->n_parameters, false, &gain, err);
    run->done = gain < 100 * run->tolerance + lss_backfit_noise(b);
    b->fit->converged = run->done && run->least_gain < TRIFLE;
    b->has_joint = run->done;
    run->least_gain = gain > TRIFLE ? INFINITY : run->least_gain;
    return status;
}

static lss_status newton_step(lss_backfit *b, newton *run, lss_error *err)
{
    lss_proposal proposal;
    lss_status status = lss_backfit_ensure(b, for_all(b, run->sweeps_left > 0, !b->has_joint), err);
    if (status == LSS_OK && run->sweeps_left > 0)
        status = sweep_lambdas(b, run, err);
    if (status == LSS_OK)
        status = prepare_joint(b, err);
    if (status == LSS_OK)
        status = lss_backfit_propose(b, &b->joint, &proposal, err);
    if (status != LSS_OK)
        return status;

    /* Where the likelihood is not concave, a small gain that grows is the way out of a saddle. */
    const double gain = proposal.gain / unit_of_gain(b), last = run->last_gain;
    const bool small = gain <= run->tolerance + lss_backfit_noise(b) / unit_of_gain(b) / 10;
    const bool leaving = b->mended && gain > 0 && (isnan(last) || gain > last);
    run->last_gain = gain;
    run->least_gain = fmin(run->least_gain, gain);
    b->fit->iterations++;
    if (small && !leaving && run->sweeps_left == 0) {
        lss_backfit_finish(b, &proposal, b->mended || run->was_halved);
        b->fit->converged = proposal.optimal;
        run->done = true;
        return b->mended && proposal.optimal ? consult_cycle(b, run, err) : LSS_OK;
    }

    const bool was_fresh = b->held.joint, refresh = gain > FAST * last || gain > 1e3 || b->mended;
    const double taken =
        lss_backfit_step_downhill(b, &proposal, for_all(b, run->sweeps_left > 0, refresh));
    run->was_halved = taken < 1;
    if (taken < 1 && !b->held.joint)
        b->has_joint = false;
    if (taken * gain > TRIFLE)
        run->least_gain = INFINITY;
    const bool stuck = taken == 0 || (taken < 1e-3 && taken * gain < run->tolerance);
    return stuck && was_fresh && run->sweeps_left == 0 ? consult_cycle(b, run, err) : LSS_OK;
}

static lss_status measure_df(lss_backfit *b, lss_error *err)
{
    const lss_problem *problem = b->problem;
    lss_fit *fit = b->fit;
    const lss_treatment treatment = {fit->penalties, problem->df_by_trace ? problem->lqa_c : 0};
    bool complete = false;
    lss_status status = lss_fit_count_df(fit, problem, &complete, err);
    if (status != LSS_OK || complete)
        return status;
    status = lss_backfit_ensure(b, for_all(b, true, false), err);
    for (size_t k = 0; k < problem->design->n_parameters && status == LSS_OK; k++) {
        bool mended = false;
        status = lss_system_prepare(&b->blocks[k], fit->smoothing, &mended, err);
        if (status != LSS_OK || !lss_system_factor(&b->blocks[k], treatment, fit->beta))
            continue;
        status = lss_system_invert(&b->blocks[k], err);
        if (status == LSS_OK)
            lss_system_df(&b->blocks[k], fit->smoothing, fit->term_df);
    }
    fit->df = 0;
    for (size_t t = 0; t < problem->design->n_terms; t++)
        fit->df += fit->term_df[t];
    return status;
}

/* Picks up where the last call ended, if the caller has left the coefficients there. */
static void resume(lss_backfit *b, lss_fit *fit)
{
    const lss_design *design = b->problem->design;
    const size_t bytes = design->n_coefficients * sizeof *fit->beta;
    b->fit = fit;
    b->joint.hessian.aliased = fit->aliased;
    for (size_t k = 0; k < design->n_parameters; k++)
        b->blocks[k].hessian.aliased = fit->aliased;
    if (memcmp(b->visited, fit->beta, bytes) != 0) {
        b->held = (lss_errand){0};
        return;
    }
    memcpy(fit->gradient, b->gradient, bytes);
    fit->loglik = b->sums.loglik;
    fit->pearson = b->sums.pearson;
}

static bool lacks_smoothing(const lss_fit *fit, const lss_design *design)
{
    bool lacks = false;
    for (size_t q = 0; q < design->n_quadratics; q++)
        lacks |= isnan(fit->smoothing[q]);
    return lacks;
}

static lss_status minimise(void *state, lss_fit *fit, lss_goal goal, lss_error *err)
{
    lss_backfit *b = state;
    const lss_design *design = b->problem->design;
    const size_t limit = fit->iterations + b->problem->max_iterations;
    const bool lacks = lacks_smoothing(fit, design), cold = !isfinite(fit->loglik) || lacks;
    const bool smoothing = (goal.smoothing || lacks) && lss_smoother_has_work(b->smoother);
    newton run = {.tolerance = goal.passing ? CONVERGED_IN_PASSING : CONVERGED,
                  .last_gain = NAN,
                  .least_gain = INFINITY,
                  .sweeps_left = smoothing ? MOST_SWEEPS : 0};
    resume(b, fit);
    lss_smoother_release(b->smoother);
    fit->converged = false;

    lss_status status = LSS_OK;
    if (cold) {
        b->held = (lss_errand){0};
        b->has_joint = false;
        status = approach(b, smoothing, limit, err);
    }
    if (status == LSS_OK && lacks_smoothing(fit, design))
        status = lss_backfit_ensure(b, for_all(b, true, false), err);
    while (status == LSS_OK && !run.done && fit->iterations < limit) {
        status = newton_step(b, &run, err);
        if (status == LSS_OK && !goal.passing)
            status = lss_monitor_progress(b->problem->monitor, "fitting", -1, err);
    }
    if (status == LSS_OK)
        status = lss_backfit_ensure(b, for_all(b, false, false), err);
    if (status == LSS_OK)
        status = measure_df(b, err);

    memcpy(b->visited, fit->beta, design->n_coefficients * sizeof *fit->beta);
    memcpy(b->gradient, fit->gradient, design->n_coefficients * sizeof *fit->beta);
    b->sums.loglik = fit->loglik;
    return status;
}

const lss_optimizer lss_backfit_optimizer = {
    .name = "backfit", .create = create, .destroy = destroy, .minimise = minimise};

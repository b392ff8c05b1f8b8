/* Newton steps in all parameters at once, with the observed information. They finish a fit, because
 * cycles crawl where parameters are correlated. Convergence is judged by the gain that a step
 * promises, which is the gradient measured in standard errors. */
#include "optimizers/backfit/state.h"

#include <math.h>
#include <string.h>

/* Thresholds on the gain of a step, in units of log-likelihood. */
static const double TRIFLE = 1e-3, CONVERGED = 1e-9, PASSING_PER_ROW = 2e-9;

/* Thresholds on what a sweep over the lambdas takes off the criterion. */
static const double SETTLED = 1e-5, WORTH_A_WARNING = 0.01;

enum { MOST_SWEEPS = 60, MOST_REFINED_ROWS = 1000, MOST_REFINEMENTS = 4 };

static lss_status prepare_joint(lss_backfit *b, lss_error *err)
{
    const size_t bytes = b->problem->design->n_quadratics * sizeof *b->prepared_smoothing;
    if (b->prepared && memcmp(b->prepared_smoothing, b->fit->smoothing, bytes) == 0)
        return LSS_OK;
    memcpy(b->prepared_smoothing, b->fit->smoothing, bytes);
    const lss_status status = lss_system_prepare_within(
        &b->joint, b->fit->smoothing, b->fit->penalties, b->fit->beta, &b->mended, err);
    b->prepared = status == LSS_OK;
    return status;
}

/* The progress of the Newton steps. */
typedef struct {
    double tolerance, stale_tolerance, last_gain;
    double least_gain; /* Since the objective last fell by more than a trifle. */
    double sweep_gain; /* Of the last one. */
    int sweeps_left;   /* While it is positive, the lambdas are still being chosen. */
    bool was_halved;   /* The last step: the edge of the support may be near. */
    bool refines, done;
} newton;

static lss_status sweep_lambdas(lss_backfit *b, newton *run, lss_error *err)
{
    double gain = 0;
    lss_status status = LSS_OK;
    for (size_t k = 0; k < b->problem->design->n_parameters && status == LSS_OK; k++)
        status = lss_smoother_sweep(b->smoother, &b->blocks[k], b->fit, true, &gain, err);
    run->sweep_gain = gain;
    run->sweeps_left = gain < SETTLED && run->last_gain < 0.01 ? 0 : run->sweeps_left - 1;
    return status;
}

/* Newton's method has come to rest without proof of a minimum: rounding rules the objective, or the
 * density has kinks, as the power exponential may. IWLS steps see past those. The fit is done if
 * they cannot lower the objective either, and converged if Newton's method had little left. */
static lss_status consult_cycle(lss_backfit *b, newton *run, lss_error *err)
{
    double gain = 0;
    const lss_status status =
        lss_backfit_cycle(b, b->problem->design->n_parameters, false, &gain, err);
    run->done = gain < 100 * run->tolerance + lss_backfit_noise(b);
    b->fit->converged = run->done && run->least_gain < TRIFLE;
    b->has_joint = run->done;
    run->least_gain = gain > TRIFLE ? INFINITY : run->least_gain;
    return status;
}

/* Whether the step is small enough to be the last. */
static bool has_arrived(const lss_backfit *b, const newton *run, double gain)
{
    /* A last step with an old Hessian leaves more of the way undone. */
    const double tolerance = b->held.joint ? run->tolerance : run->stale_tolerance;
    const double noise = 1e-3 * lss_backfit_noise(b) / lss_backfit_unit(b);
    /* Where the likelihood is not concave, a small gain that grows is the way out of a saddle. */
    const bool leaving = b->mended && gain > 0 && !(gain <= run->last_gain);
    return gain <= tolerance + noise && !leaving && run->sweeps_left == 0;
}

/* The Hessian is renewed at the new point only if the old one has stopped giving fast progress. */
static lss_status take_step(lss_backfit *b, newton *run, const lss_proposal *proposal, bool renew,
                            lss_error *err)
{
    const bool was_fresh = b->held.joint, choosing = run->sweeps_left > 0;
    const bool blocks = choosing && lss_backfit_blocks_are_stale(b, proposal->gain);
    const bool could_jump = lss_fit_may_jump(b->fit, b->problem->design);
    const double taken =
        lss_backfit_step_downhill(b, proposal, lss_backfit_errand(b, blocks, renew));
    const double gained = taken * proposal->gain / lss_backfit_unit(b);
    run->was_halved = taken < 1;
    if (gained > TRIFLE)
        run->least_gain = INFINITY;
    if (taken < 1 && !b->held.joint)
        b->has_joint = false;
    else if (taken == 1 && !renew && !choosing && proposal->gain > 1e4 * lss_backfit_noise(b))
        lss_backfit_learn(b);
    const bool stuck = taken < 1e-3 && gained < run->tolerance && !could_jump;
    return stuck && was_fresh && !choosing ? consult_cycle(b, run, err) : LSS_OK;
}

/* Iterative refinement: further steps, with gradients from the rows, until rounding is all that is
 * left. They lie far below the standard errors, but they give a small unpenalised fit the digits of
 * a QR decomposition, and cost it next to nothing. */
static lss_status refine(lss_backfit *b, lss_proposal last, lss_error *err)
{
    if (b->problem->design->n_quadratics > 0 || last.target_lasso != 0 ||
        lss_frame_all_rows(&b->problem->data->frame) > MOST_REFINED_ROWS)
        return LSS_OK;
    for (int round = 0; round < MOST_REFINEMENTS; round++) {
        lss_proposal next;
        b->held = (lss_errand){0};
        lss_status status = lss_backfit_ensure(b, lss_backfit_errand(b, false, false), err);
        if (status == LSS_OK)
            status = lss_backfit_propose(b, &b->joint, &next, err);
        /* Towards a boundary the gain falls slowly, and there is nothing to refine. */
        if (status != LSS_OK || !(next.gain < last.gain / 100))
            return status;
        lss_backfit_finish(b, &next, false);
        last = next;
    }
    return LSS_OK;
}

static lss_status iterate(lss_backfit *b, newton *run, lss_error *err)
{
    const bool blocks = run->sweeps_left > 0 && lss_backfit_blocks_are_stale(b, 0);
    lss_proposal proposal;
    lss_status status = lss_backfit_ensure(b, lss_backfit_errand(b, blocks, !b->has_joint), err);
    if (status == LSS_OK && run->sweeps_left > 0)
        status = sweep_lambdas(b, run, err);
    if (status == LSS_OK)
        status = prepare_joint(b, err);
    if (status == LSS_OK)
        status = lss_backfit_propose(b, &b->joint, &proposal, err);
    if (status != LSS_OK)
        return status;

    /* A step that promises a loss shows that the algebra has lost all its digits. */
    const double gain = proposal.gain / lss_backfit_unit(b);
    run->done = !(gain > -TRIFLE) && b->held.joint;
    if (!(gain > -TRIFLE)) {
        b->has_joint = false;
        return LSS_OK;
    }
    const bool slow = gain > b->fast * run->last_gain || gain > b->problem->n / 4 || b->mended;
    run->done = has_arrived(b, run, gain);
    run->last_gain = gain;
    run->least_gain = fmin(run->least_gain, gain);
    b->fit->iterations++;
    if (!run->done)
        return take_step(b, run, &proposal, slow, err);
    lss_backfit_finish(b, &proposal, b->mended || run->was_halved);
    b->fit->converged = proposal.optimal;
    if (b->mended && proposal.optimal)
        return consult_cycle(b, run, err);
    return run->refines && proposal.optimal && !run->was_halved ? refine(b, proposal, err) : LSS_OK;
}

lss_status lss_backfit_newton(lss_backfit *b, lss_goal goal, size_t limit, lss_error *err)
{
    const double passing = PASSING_PER_ROW * fmin(b->problem->n, 1e6);
    newton run = {.tolerance = goal.passing ? passing : CONVERGED,
                  .stale_tolerance = goal.passing ? passing : CONVERGED / 1000,
                  .last_gain = NAN,
                  .least_gain = INFINITY,
                  .sweeps_left = goal.smoothing ? MOST_SWEEPS : 0,
                  .refines = !goal.passing};
    lss_status status = LSS_OK;
    b->fit->converged = false;
    while (status == LSS_OK && !run.done && b->fit->iterations < limit) {
        status = iterate(b, &run, err);
        if (status == LSS_OK && !goal.passing)
            status = lss_monitor_progress(b->problem->monitor, "fitting", -1, err);
    }
    if (b->fit->converged && !goal.passing && run.sweep_gain > WORTH_A_WARNING)
        lss_warn(
            b->problem->warnings,
            "the lambdas of the smooths had not settled after %d sweeps, so this is the fit at "
            "their last values. The scale may be closing in on a few rows: give it fewer "
            "terms, or fix its smooths with df=",
            MOST_SWEEPS);
    return status == LSS_OK ? lss_backfit_ensure(b, lss_backfit_errand(b, false, false), err)
                            : status;
}

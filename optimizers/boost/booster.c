#include "optimizers/boost/booster.h"

#include "core/rowpass/kernels.h"
#include "optimizers/backfit/backfit.h"
#include "optimizers/tuning/engine.h"

#include <math.h>
#include <string.h>

enum { MOST_HALVINGS = 20, MOST_INFORMED_AGE = 25, MOST_SETTLING_ROUNDS = 100 };

/* A move of an intercept, in standard errors. */
static const double SETTLED = 1e-8;

/* The information only scales steps, so it is renewed when a row has gained this much on average.
 */
static const double STALE_GAIN = 0.005;

/* Per row. A loss of log-likelihood that is only rounding. */
static const double ROUNDING = 1e-12;

/* Intercepts are not shrunk, so they take at least this share of their Newton steps. Whole steps
 * would overshoot where parameters are correlated. */
static const double INTERCEPT_STEP = 0.5;

/* An intercept with a smaller gradient has nothing to gain by running further towards infinity. */
static const double FLAT = 1e-4;

/* Gives fused terms the adaptive weights that they have under any optimizer. */
static lss_status adapt(lss_booster *b, lss_error *err)
{
    const lss_design *design = b->problem->design;
    const lss_pieces *pieces = &b->plan->pieces;
    bool needed = false;
    for (size_t i = 0; i < pieces->count; i++)
        needed |= pieces->items[i].is_fused &&
                  design->terms[pieces->items[i].term].penalty.adaptive != LSS_ADAPTIVE_NONE;
    if (!needed)
        return LSS_OK;
    const lss_plan plan = {.optimizer = &lss_backfit_optimizer, .n = b->problem->n};
    lss_engine engine;
    const lss_status status = lss_engine_init(&engine, b->problem, &plan, err);
    for (size_t t = 0; t < design->n_terms && status == LSS_OK; t++)
        b->fit.penalties[t].factors = engine.factors[0][t];
    lss_arena_adopt(&b->arena, &engine.arena);
    lss_engine_free(&engine);
    return status;
}

static void sweep(lss_booster *b, const lss_shift *shift)
{
    const lss_totals *totals = &b->track.totals;
    const bool informing = !shift || ++b->informed_age >= MOST_INFORMED_AGE ||
                           b->fit.loglik - b->informed_loglik > STALE_GAIN * b->problem->n ||
                           lss_problem_needs_dispersion(b->problem);
    lss_track_move(&b->track, shift, informing);
    if (informing) {
        b->informed_age = 0;
        b->informed_loglik = b->fit.loglik;
    }
    memcpy(b->fit.gradient, totals->gradient, b->problem->design->n_coefficients * sizeof(double));
}

void lss_booster_free(lss_booster *b)
{
    lss_learners_free(&b->learners);
    lss_arena_free(&b->arena);
}

const double *lss_booster_amplitudes(lss_booster *b)
{
    lss_amplitudes_of(b->problem->design, b->fit.beta, b->amplitudes);
    return b->amplitudes;
}

/* The share of a change that may be made, given its root mean square. Near an end of a parameter's
 * range the information vanishes, and the step that it suggests has no bound. */
static double trusted_share(const lss_booster *b, size_t k, double size)
{
    return size > 1 && lss_parameter_is_stretched(&b->problem->design->distribution, k) ? 1 / size
                                                                                        : 1;
}

typedef struct {
    lss_learner *learner; /* Or NULL. */
    double statistic, length;
} choice;

/* Lets a learner fit its scaled gradient, and makes it the choice if it is the best so far. */
static lss_status consider(lss_booster *b, lss_learner *learner, choice *best, lss_error *err)
{
    const size_t k = learner->term->parameter;
    const double n = b->track.total_weight, information = b->track.totals.information[k] / n;
    if (!(information > 0))
        return LSS_OK;
    const double *gradient = b->fit.gradient + learner->first;
    const double level = b->fit.gradient[b->problem->design->predictors[k].coefficients.first];
    for (size_t j = 0; j < learner->piece->count; j++)
        b->centred[j] =
            (gradient[j] - (learner->means ? learner->means[j] * level : 0)) / information;

    lss_offer offer;
    const lss_status status =
        lss_learner_fit(learner, b->centred, b->fit.beta + learner->first, &offer, err);
    if (status != LSS_OK || !(information * offer.gain > best->statistic && offer.curvature > 0))
        return status;
    const double trusted = trusted_share(b, k, offer.slope / sqrt(offer.curvature * n));
    const double length = trusted * b->plan->step * offer.slope / offer.curvature;
    if (trusted * information * offer.gain > best->statistic)
        *best =
            (choice){learner, trusted * information * offer.gain, fmin(length, learner->longest)};
    return LSS_OK;
}

/* A share of each intercept's Newton step; 0 for a parameter that is not in the range. */
static void aim_intercepts(lss_booster *b, lss_range parameters)
{
    const lss_design *design = b->problem->design;
    memset(b->intercepts, 0, design->n_parameters * sizeof *b->intercepts);
    for (size_t k = parameters.first; k < parameters.end; k++) {
        const double information = b->track.totals.information[k];
        if (!design->predictors[k].has_intercept || !(information > 0))
            continue;
        const size_t at = design->predictors[k].coefficients.first;
        const double gradient = b->fit.gradient[at];
        const double trusted = trusted_share(b, k, fabs(gradient / information));
        if (trusted == 1 || fabs(gradient) > FLAT || gradient * b->fit.beta[at] < 0)
            b->intercepts[k] =
                fmax(b->plan->step, INTERCEPT_STEP) * trusted * gradient / information;
    }
}

/* Moves a learner from `before`, and notes the change of its coefficients. Returns how far the
 * mean of its effect is from what it was before. */
static double move_learner(lss_booster *b, const lss_learner *learner, double length)
{
    const double *before = b->before + learner->first;
    double *beta = b->fit.beta + learner->first, *change = b->change + learner->first;
    double level = 0;
    memset(b->change, 0, b->problem->design->n_coefficients * sizeof *b->change);
    memcpy(change, beta, learner->piece->count * sizeof *beta);
    lss_learner_move(learner, before, length, beta);
    for (size_t j = 0; j < learner->piece->count; j++) {
        change[j] = beta[j] - change[j];
        level += learner->means ? learner->means[j] * (beta[j] - before[j]) : 0;
    }
    return level;
}

/* Puts the fit at this share of the way from `before`, wherever it is now. */
static void move(lss_booster *b, const choice *chosen, double share)
{
    const lss_design *design = b->problem->design;
    const lss_term *term = chosen->learner ? chosen->learner->term : NULL;
    const double level = term ? move_learner(b, chosen->learner, share * chosen->length) : 0;
    for (size_t k = 0; k < design->n_parameters; k++) {
        const lss_additive *predictor = &design->predictors[k];
        if (!predictor->has_intercept)
            continue;
        const size_t at = predictor->coefficients.first;
        const double intercept =
            b->before[at] + share * b->intercepts[k] - (term && term->parameter == k ? level : 0);
        b->lifts[k] = intercept - b->fit.beta[at];
        b->fit.beta[at] = intercept;
    }
    sweep(b, &(lss_shift){term, b->lifts, b->change});
}

/* Returns the share of the move that was made. */
static double move_uphill(lss_booster *b, const choice *chosen)
{
    const double floor = b->fit.loglik - ROUNDING * (fabs(b->fit.loglik) + b->problem->n);
    memcpy(b->before, b->fit.beta, b->problem->design->n_coefficients * sizeof *b->before);
    for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
        const double share = ldexp(1, -halvings);
        move(b, chosen, share);
        if (b->track.totals.loglik >= floor)
            return share;
        b->informed_age = MOST_INFORMED_AGE;
    }
    move(b, chosen, 0);
    return 0;
}

static lss_status record(lss_booster *b, lss_learner *learner, double length, lss_error *err)
{
    lss_update *updates = lss_arena_extend(&b->arena, b->updates, b->n_updates, sizeof *updates);
    if (!updates)
        return LSS_OUT_OF_MEMORY(err);
    b->updates = updates;
    updates[b->n_updates++] =
        (lss_update){learner, b->fit.iterations, b->track.totals.loglik - b->fit.loglik};
    const double spent = learner->df;
    lss_learner_spend(learner, length, b->fit.beta + learner->first);
    b->fit.term_df[learner->piece->term] += learner->df - spent;
    b->fit.df += learner->df - spent;
    return LSS_OK;
}

static lss_status update(lss_booster *b, lss_range parameters, bool *moved, lss_error *err)
{
    choice best = {0};
    lss_status status = LSS_OK;
    for (size_t i = 0; i < b->learners.count && status == LSS_OK; i++) {
        lss_learner *learner = &b->learners.items[i];
        const size_t k = learner->term->parameter;
        if (k >= parameters.first && k < parameters.end)
            status = consider(b, learner, &best, err);
    }
    if (status != LSS_OK)
        return status;
    aim_intercepts(b, parameters);
    const double share = move_uphill(b, &best);
    *moved |= share > 0;
    if (best.learner && share > 0)
        status = record(b, best.learner, share * best.length, err);
    b->fit.loglik = b->track.totals.loglik;
    b->fit.pearson = b->track.totals.pearson;
    return status;
}

lss_status lss_booster_step(lss_booster *b, lss_error *err)
{
    const size_t n_parameters = b->problem->design->n_parameters;
    const size_t together = b->plan->cyclic ? 1 : n_parameters;
    lss_status status = LSS_OK;
    bool moved = false;
    b->fit.iterations++;
    for (size_t k = 0; k < n_parameters && !b->stalled && status == LSS_OK; k += together)
        status = update(b, (lss_range){k, k + together}, &moved, err);
    b->stalled = !moved;
    return status;
}

/* Step 0 is the best fit with intercepts and offsets alone. Starting values are only near it. */
static void settle_intercepts(lss_booster *b)
{
    const size_t n_parameters = b->problem->design->n_parameters;
    for (int round = 0; round < MOST_SETTLING_ROUNDS; round++) {
        double largest = 0;
        aim_intercepts(b, (lss_range){0, n_parameters});
        for (size_t k = 0; k < n_parameters; k++)
            largest = fmax(largest, fabs(b->intercepts[k]) * sqrt(b->track.totals.information[k]));
        b->informed_age = MOST_INFORMED_AGE;
        if (largest < SETTLED || move_uphill(b, &(choice){0}) == 0)
            return;
        b->fit.loglik = b->track.totals.loglik;
    }
}

static void count_intercepts(lss_fit *fit, const lss_design *design)
{
    fit->df = 0;
    for (size_t t = 0; t < design->n_terms; t++) {
        fit->term_df[t] = (design->terms[t].kind->flags & LSS_TERM_INTERCEPT) != 0;
        fit->df += fit->term_df[t];
    }
}

lss_status lss_booster_init(lss_booster *b, const lss_boost_plan *plan, const lss_problem *problem,
                            const lss_fit *start, lss_error *err)
{
    const lss_design *design = problem->design;
    b->plan = plan;
    b->problem = problem;
    b->track = (lss_track){.bases = &plan->bases,
                           .weights = problem->weights,
                           .threads = lss_monitor_threads(problem->monitor)};
    b->before = LSS_NEW(&b->arena, double, design->n_coefficients);
    b->change = LSS_NEW(&b->arena, double, design->n_coefficients);
    b->centred = LSS_NEW(&b->arena, double, design->n_coefficients);
    b->amplitudes = LSS_NEW(&b->arena, double, design->n_basis);
    b->intercepts = LSS_NEW(&b->arena, double, design->n_parameters);
    b->lifts = LSS_NEW(&b->arena, double, design->n_parameters);
    lss_status status = lss_fit_init(&b->fit, problem, &b->arena, err);
    if (status == LSS_OK && start)
        lss_fit_copy(&b->fit, start, design);
    else if (status == LSS_OK)
        status = lss_fit_start(&b->fit, problem, err);
    if (status == LSS_OK)
        status = adapt(b, err);
    if (status == LSS_OK)
        status = lss_track_init(&b->track, lss_booster_amplitudes(b), &b->arena, err);
    if (status == LSS_OK)
        status = lss_learners_init(&b->learners, &plan->pieces, &b->track, &b->fit, &b->arena, err);
    if (status != LSS_OK)
        return status;

    sweep(b, NULL);
    b->fit.loglik = b->informed_loglik = b->track.totals.loglik;
    if (!isfinite(b->fit.loglik))
        return LSS_FAIL(err, LSS_ERROR_NUMERIC,
                        "boosting cannot start, as some rows are impossible under constant "
                        "predictors; give each parameter an intercept, and check the offsets");
    settle_intercepts(b);
    b->fit.pearson = b->track.totals.pearson;
    b->fit.converged = true;
    count_intercepts(&b->fit, design);
    return LSS_OK;
}

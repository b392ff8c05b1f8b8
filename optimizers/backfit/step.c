#include "optimizers/backfit/state.h"

#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

/* On a link such as the log, the likelihood can level out far from its maximum, and a long step
 * would strand the fit there. So a predictor moves by about this much at first. */
static const double FIRST_REACH = 4;

enum { MOST_HALVINGS = 40 };

static lss_sums run_pass(lss_backfit *b, const double *beta, lss_errand errand)
{
    lss_pass_request request = {.amplitudes = b->amplitudes,
                                .weights = b->problem->weights,
                                .scored = errand.scored,
                                .score = b->score,
                                .grams = b->grams};
    for (size_t k = errand.scored.first; k < errand.scored.end && errand.blocks; k++)
        b->grams[request.n_grams++] = &b->blocks[k].gram;
    if (errand.joint)
        b->grams[request.n_grams++] = &b->joint.gram;
    request.pearson = errand.scored.first == 0 && errand.scored.end > 0 &&
                      lss_problem_needs_dispersion(b->problem);
    lss_amplitudes_of(b->problem->design, beta, b->amplitudes);
    return lss_pass_sweep(&b->pass, &request);
}

static void note_information(lss_fit *fit, const lss_hessian *h)
{
    for (size_t t = h->terms.first; t < h->terms.end; t++) {
        lss_applied *applied = &fit->penalties[t];
        if (applied->information > 0)
            continue;
        for (size_t j = applied->first; j < applied->first + applied->count; j++)
            applied->information += h->diagonal[h->place[j]] / (double)applied->count;
    }
}

/* Takes in the results of the last pass, which was at fit->beta. */
static void keep(lss_backfit *b, lss_sums sums, lss_errand errand)
{
    lss_fit *fit = b->fit;
    b->sums = sums;
    b->held = errand;
    fit->loglik = sums.loglik;
    fit->pearson = sums.pearson;
    lss_gradient_of(b->problem->design, b->score, fit->gradient);
    for (size_t k = errand.scored.first; k < errand.scored.end && errand.blocks; k++) {
        lss_hessian_assemble(&b->blocks[k].hessian);
        lss_smoother_start(b->smoother, &b->blocks[k], fit);
        note_information(fit, &b->blocks[k].hessian);
    }
    if (errand.blocks &&
        errand.scored.end - errand.scored.first == b->problem->design->n_parameters)
        b->since_blocks = 0;
    if (errand.joint) {
        lss_hessian_assemble(&b->joint.hessian);
        b->has_joint = true;
        b->prepared = false;
    }
}

lss_status lss_backfit_ensure(lss_backfit *b, lss_errand errand, lss_error *err)
{
    if (b->held.scored.first <= errand.scored.first && errand.scored.end <= b->held.scored.end &&
        (b->held.blocks || !errand.blocks) && (b->held.joint || !errand.joint))
        return LSS_OK;
    const lss_sums sums = run_pass(b, b->fit->beta, errand);
    if (!isfinite(sums.loglik))
        return LSS_FAIL(
            err, LSS_ERROR_NUMERIC,
            "the likelihood or its derivatives are not finite where the fit starts. "
            "Check the offsets, give each parameter an intercept, and prefer links that "
            "keep the parameters in their ranges");
    keep(b, sums, errand);
    return LSS_OK;
}

double lss_backfit_noise(const lss_backfit *b)
{
    return 1e-14 * b->sums.magnitude;
}

static double dot_over(lss_range range, const double *x, const double *y)
{
    return lss_dot(range.end - range.first, x + range.first, y + range.first);
}

lss_status lss_backfit_propose(lss_backfit *b, lss_system *system, lss_proposal *proposal,
                               lss_error *err)
{
    const lss_problem *problem = b->problem;
    const lss_hessian *h = &system->hessian;
    const lss_fit *fit = b->fit;
    const lss_treatment treatment = {fit->penalties, problem->exact ? 0 : problem->lqa_c};
    const size_t count = problem->design->n_coefficients;
    memcpy(b->slope, fit->gradient, count * sizeof *b->slope);
    memcpy(b->target, fit->beta, count * sizeof *b->target);
    lss_fit_multiply_smoothing(fit, problem->design, h->terms, -1, fit->beta, b->slope);
    const lss_status status = lss_system_minimise(system, treatment, fit->beta, b->slope, b->target,
                                                  &proposal->optimal, err);
    for (size_t j = 0; j < count; j++)
        b->step[j] = b->target[j] - fit->beta[j];
    proposal->system = system;
    proposal->lasso = lss_fit_lasso_penalty(fit, problem, h->terms, fit->beta);
    proposal->target_lasso = lss_fit_lasso_penalty(fit, problem, h->terms, b->target);
    proposal->gain =
        dot_over(h->coefficients, b->slope, b->step) + (proposal->lasso - proposal->target_lasso);
    return status;
}

/* About how far the step moves a predictor in an ordinary row. Columns are standardised. */
static double movement(const lss_backfit *b, size_t k)
{
    const lss_range terms = b->problem->design->predictors[k].terms;
    double squares = 0;
    for (size_t t = terms.first; t < terms.end; t++) {
        const lss_term *term = &b->problem->design->terms[t];
        const double *change = b->amplitudes + term->first_basis;
        double largest = 0;
        for (size_t j = 0; j < term->n_basis && term->n_coefficients > 0; j++)
            largest = fmax(largest, fabs(change[j]));
        squares += largest * largest;
    }
    return sqrt(squares);
}

/* The fraction of the step that is within reach. A predictor that needed more gets it next time. */
static double limit_step(lss_backfit *b, lss_range parameters)
{
    const lss_design *design = b->problem->design;
    double fraction = 1;
    lss_amplitudes_of(design, b->step, b->amplitudes);
    for (size_t k = parameters.first; k < parameters.end; k++) {
        const double reach = fmax(b->reach[k], FIRST_REACH);
        const double wanted =
            lss_parameter_is_stretched(&design->distribution, k) ? movement(b, k) : 0;
        b->reach[k] = wanted > reach ? 2 * reach : reach / 2;
        fraction = wanted > reach ? fmin(fraction, reach / wanted) : fraction;
    }
    return fraction;
}

double lss_backfit_step_downhill(lss_backfit *b, const lss_proposal *proposal, lss_errand errand)
{
    const lss_problem *problem = b->problem;
    const lss_hessian *h = &proposal->system->hessian;
    const size_t count = problem->design->n_coefficients;
    lss_fit *fit = b->fit;

    /* The quadratic penalties rise by t rate + t^2 bend / 2. Their own values may be too inexact to
     * subtract, when a lambda is huge. */
    memset(b->bent_step, 0, count * sizeof *b->bent_step);
    lss_fit_multiply_smoothing(fit, problem->design, h->terms, 1, b->step, b->bent_step);
    const double bend = dot_over(h->coefficients, b->step, b->bent_step);
    const double rate = dot_over(h->coefficients, fit->gradient, b->step) -
                        dot_over(h->coefficients, b->slope, b->step);
    const double lasso = proposal->lasso;

    double t = isfinite(lasso) ? limit_step(b, proposal->system->gram.parameters) : 1;
    for (int halving = 0; halving < MOST_HALVINGS; halving++) {
        for (size_t j = 0; j < count; j++)
            b->trial[j] = t == 1 ? b->target[j] : fit->beta[j] + t * b->step[j];
        const lss_sums sums = run_pass(b, b->trial, errand);
        const double new_lasso = t == 1 ? proposal->target_lasso
                                        : lss_fit_lasso_penalty(fit, problem, h->terms, b->trial);
        const double fall =
            (sums.loglik - fit->loglik) - t * (rate + t * bend / 2) + (lasso - new_lasso);
        /* From outside a constraint, any possible point nearer to it is progress. */
        if (isfinite(lasso) ? fall >= 1e-4 * t * fmax(proposal->gain, 0) - lss_backfit_noise(b)
                            : isfinite(sums.loglik)) {
            memcpy(fit->beta, b->trial, count * sizeof *fit->beta);
            b->since_blocks += t * proposal->gain;
            keep(b, sums, errand);
            return t;
        }
        lss_fit_allow_jumps(fit, problem->design, false);
        if (t * proposal->gain <= lss_backfit_noise(b))
            break;
        t /= halving < 3 ? 2 : 4;
    }
    return 0;
}

void lss_backfit_learn(lss_backfit *b)
{
    const lss_design *design = b->problem->design;
    lss_fit_multiply_smoothing(b->fit, design, b->joint.hessian.terms, 1, b->fit->beta, b->slope);
    for (size_t j = 0; j < design->n_coefficients; j++)
        b->slope[j] -= b->fit->gradient[j];
    b->prepared = lss_system_learn(&b->joint, b->step, b->slope);
}

void lss_backfit_finish(lss_backfit *b, const lss_proposal *proposal, bool doubt)
{
    const lss_hessian *h = &proposal->system->hessian;
    lss_fit *fit = b->fit;
    if (doubt) {
        lss_backfit_step_downhill(b, proposal, (lss_errand){.scored = b->held.scored});
        return;
    }
    const double before = dot_over(h->coefficients, fit->gradient, b->step);
    lss_hessian_multiply(h, -1, b->step, fit->gradient);
    fit->loglik += (before + dot_over(h->coefficients, fit->gradient, b->step)) / 2;
    memcpy(fit->beta, b->target, h->design->n_coefficients * sizeof *fit->beta);
}

lss_errand lss_backfit_errand(const lss_backfit *b, bool blocks, bool joint)
{
    return (lss_errand){{0, b->problem->design->n_parameters}, blocks, joint};
}

double lss_backfit_unit(const lss_backfit *b)
{
    const bool scaled = lss_problem_needs_dispersion(b->problem) && b->fit->pearson > 0;
    return scaled ? b->fit->pearson / b->problem->n : 1;
}

bool lss_backfit_blocks_are_stale(const lss_backfit *b, double gain)
{
    return !(b->since_blocks + gain <= 1e-12 * b->problem->n * b->problem->n * lss_backfit_unit(b));
}

/* Optima that are not ordinary ones.
 *
 * Where the optimum lies at infinity, the fit stops once nothing is left to gain, but Newton's step
 * does not shrink: it keeps moving some predictor by about 1. The rows that it moves tell a
 * boundary of the whole parameter from separation by a term. Where the likelihood has no maximum at
 * all, some row's density has become a spike. */
#include "api/fit/diagnose.h"

#include "core/cluster/cluster.h"
#include "core/family/likelihood.h"
#include "optimizers/tuning/scale.h"

#include <math.h>
#include <string.h>

/* A step of this size in a predictor without a unit is no rounding error. */
static const double DRIFT = 0.02;

/* Densities on the scale of the response's spread: e^11 is suspicious in a fit that does
 * not converge, and e^27 means residuals at the level of rounding. */
static const double SPIKE = 11, SURE_SPIKE = 27;

/* Newton's method needs far fewer iterations for any maximum that exists. */
enum { PATIENT = 200 };

typedef struct {
    double rising, falling, all; /* Weights of rows. */
} drift;

static lss_status measure_drift(const lss_problem *problem, size_t k, const double *step,
                                drift *rows, lss_error *err)
{
    const lss_frame *frame = &problem->data->frame;
    lss_arena scratch = {0};
    lss_block block;
    const lss_status status = lss_block_init(&block, problem->design, LSS_BLOCK, &scratch, err);
    for (size_t first = 0; first < frame->n_rows && status == LSS_OK; first += LSS_BLOCK) {
        double change[LSS_BLOCK];
        lss_block_evaluate(&block, problem->design->predictors[k].terms, frame->values, first,
                           lss_block_rows(frame->n_rows, first));
        lss_block_predictor(&block, k, step, change);
        for (size_t i = 0; i < block.count; i++) {
            const double weight = problem->weights[first + i];
            rows->all += weight;
            rows->rising += change[i] > DRIFT ? weight : 0;
            rows->falling += change[i] < -DRIFT ? weight : 0;
        }
    }
    lss_arena_free(&scratch);
    if (status != LSS_OK)
        return status;
    rows->all = lss_cluster_total(frame->cluster, rows->all);
    rows->rising = lss_cluster_total(frame->cluster, rows->rising);
    rows->falling = lss_cluster_total(frame->cluster, rows->falling);
    return LSS_OK;
}

/* The term that moves most, the intercept only if no other does; NULL if none moves. */
static const lss_term *find_culprit(const lss_design *design, size_t k, const double *step)
{
    const lss_term *culprit = NULL;
    double largest = 0;
    for (size_t t = design->predictors[k].terms.first; t < design->predictors[k].terms.end; t++) {
        const lss_term *term = &design->terms[t];
        for (size_t j = term->first_basis; j < term->first_basis + term->n_basis; j++) {
            const double size = term->kind->flags & LSS_TERM_INTERCEPT ? DRIFT / 2 : fabs(step[j]);
            if (fabs(step[j]) > DRIFT / 2 && size > largest) {
                largest = size;
                culprit = term;
            }
        }
    }
    return culprit;
}

static void warn_of_drift(const lss_problem *problem, const lss_term *culprit, drift rows)
{
    const lss_parameter *parameter =
        &problem->design->distribution.family.parameters[culprit->parameter];
    const bool up = rows.rising > rows.falling;
    const char *simpler = up ? parameter->at_upper : parameter->at_lower;
    if (fmax(rows.rising, rows.falling) < rows.all)
        lss_warn(
            problem->warnings,
            "separation by %s: %s runs to an end of its range in %.0f of %.0f rows%s%s. The "
            "term's estimates and standard errors are not finite in truth; penalise it, or merge "
            "its levels",
            culprit->label, parameter->name, rows.rising + rows.falling, rows.all,
            simpler ? ", where the family becomes " : "", simpler ? simpler : "");
    else
        lss_warn(problem->warnings, "the optimum is on a boundary: %s runs to %g%s%s",
                 parameter->name, up ? parameter->upper : parameter->lower,
                 simpler ? ". The simpler family that fits as well is " : "",
                 simpler ? simpler : "");
}

/* Newton's step from the fit, in the amplitudes; NULL on failure. */
static const double *find_step(const lss_curvature *c, lss_arena *scratch)
{
    const lss_design *design = c->problem->design;
    double *slope = LSS_COPY(scratch, double, c->gradient, design->n_coefficients);
    double *step = LSS_NEW(scratch, double, design->n_basis);
    if (scratch->failed)
        return NULL;
    lss_fit_multiply_smoothing(c->fit, design, (lss_range){0, design->n_terms}, -1, c->fit->beta,
                               slope);
    /* A lasso-type penalty balances its term's gradient. */
    for (size_t t = 0; t < design->n_terms; t++)
        if (c->fit->penalties[t].lambda > 0 || design->terms[t].penalty.n_orders > 0)
            memset(slope + design->terms[t].first_coefficient, 0,
                   design->terms[t].n_coefficients * sizeof *slope);
    lss_system_solve(&c->system, slope, slope);
    for (size_t t = 0; t < design->n_terms; t++)
        lss_sparse_multiply(&design->terms[t].map, 1, slope + design->terms[t].first_coefficient,
                            step + design->terms[t].first_basis);
    return step;
}

static lss_status find_boundaries(const lss_curvature *c, lss_arena *scratch, bool *found,
                                  lss_error *err)
{
    const lss_design *design = c->problem->design;
    const double *step = find_step(c, scratch);
    lss_status status = step ? LSS_OK : LSS_OUT_OF_MEMORY(err);
    for (size_t k = 0; k < design->n_parameters && status == LSS_OK; k++) {
        const lss_term *culprit = lss_parameter_is_stretched(&design->distribution, k)
                                      ? find_culprit(design, k, step)
                                      : NULL;
        drift rows = {0};
        if (culprit)
            status = measure_drift(c->problem, k, step, &rows, err);
        if (culprit && rows.rising + rows.falling > 0) {
            warn_of_drift(c->problem, culprit, rows);
            *found = true;
        }
    }
    return status;
}

/* The response's standard deviation, or its size if it hardly varies. */
static double measure_spread(const lss_problem *problem)
{
    const double *y = problem->data->response.columns[0];
    double n = 0, mean = 0, squares = 0;
    for (size_t i = 0; i < problem->data->frame.n_rows; i++) {
        const double weight = problem->weights[i], gap = y[i] - mean;
        if (weight == 0 || !isfinite(gap))
            continue;
        n += weight;
        mean += gap * weight / n;
        squares += weight * gap * (y[i] - mean);
    }
    lss_cluster *cluster = problem->data->frame.cluster;
    const double n_all = lss_cluster_total(cluster, n);
    const double centre = lss_cluster_total(cluster, n / n_all * mean), apart = mean - centre;
    const double deviation =
        sqrt(lss_cluster_total(cluster, squares + (n > 0 ? n * apart * apart : 0)) / n_all);
    const double spread = deviation > 1e-9 * fabs(centre) ? deviation : fabs(centre);
    return spread > 0 ? spread : 1;
}

/* The largest log of a row's density times the spread. A density may rightly have a pole at an end
 * of the support, so near an end the distance to it stands in for the spread. */
static lss_status measure_spike(const lss_curvature *c, double *spike, lss_error *err)
{
    const lss_design *design = c->problem->design;
    const lss_data *data = c->problem->data;
    const lss_family *family = &design->distribution.family;
    const double spread = measure_spread(c->problem), *y = data->response.columns[0];
    if (family->flags & (LSS_DISCRETE | LSS_LOSS) || c->sums.peak + log(spread) <= SPIKE)
        return LSS_OK;
    lss_arena scratch = {0};
    lss_block block;
    lss_likelihood rows;
    lss_status status = lss_block_init(&block, design, LSS_BLOCK, &scratch, err);
    if (status == LSS_OK)
        status = lss_likelihood_init(&rows, &design->distribution, &scratch, err);
    for (size_t first = 0; first < data->frame.n_rows && status == LSS_OK; first += LSS_BLOCK) {
        lss_block_evaluate(&block, (lss_range){0, design->n_terms}, data->frame.values, first,
                           lss_block_rows(data->frame.n_rows, first));
        for (size_t k = 0; k < design->n_parameters; k++)
            lss_block_predictor(&block, k, c->amplitudes, rows.eta[k]);
        lss_likelihood_evaluate(&rows, &data->response, first, block.count, (lss_demand){0});
        for (size_t i = first; i < first + block.count; i++) {
            const bool exact = !data->response.upper || data->response.upper[i] == y[i];
            const double room = fmin(spread, fmin(y[i] - family->lower, family->upper - y[i]));
            if (exact && c->problem->weights[i] > 0)
                *spike = fmax(*spike, rows.loglik[i - first] + log(room));
        }
    }
    if (status == LSS_OK)
        *spike = lss_cluster_max(data->frame.cluster, *spike);
    lss_arena_free(&scratch);
    return status;
}

/* If the whole response has a probability over 1/2, then so has that of every row. */
static bool is_separated(const lss_problem *problem, const lss_result *result)
{
    const unsigned flags = problem->design->distribution.family.flags;
    return flags & LSS_DISCRETE && !(flags & (LSS_LOSS | LSS_QUASI)) && result->loglik > -M_LN2;
}

void lss_warn_unconverged(const lss_problem *problem, const lss_result *result)
{
    const lss_parameter *parameters = problem->design->distribution.family.parameters;
    if (is_separated(problem, result))
        lss_warn(problem->warnings,
                 "complete separation: the model predicts every response with near certainty, and "
                 "its coefficients grow without end. A penalty that levels off, such as SCAD or "
                 "MCP, cannot hold them; a lasso or a ridge can");
    else if (lss_scale_can_collapse(problem))
        lss_warn(problem->warnings,
                 "%s has enough coefficients to fit every row, so %s can fall to 0 and the "
                 "objective has no minimum. Penalise the columns and leave lambda to the search, "
                 "give a larger one, or fix the scale with '%s ~ 0'",
                 parameters[0].name, parameters[1].name, parameters[1].name);
    lss_warn(problem->warnings, "the fit has not converged after %zu iterations",
             result->iterations);
}

lss_status lss_diagnose(const lss_curvature *c, lss_result *result, bool *on_boundary,
                        lss_error *err)
{
    const lss_problem *problem = c->problem;
    double spike = 0;
    lss_status status = measure_spike(c, &spike, err);
    if (spike > (result->converged && !c->mended ? SURE_SPIKE : SPIKE)) {
        result->converged = false;
        lss_warn(problem->warnings,
                 "the likelihood is unbounded: the model fits some rows exactly, and the spread "
                 "collapses to 0 there. Give the scale fewer terms or penalise them, merge levels "
                 "with one row, or check whether the response is constant or a function of the "
                 "covariates");
        return LSS_OK;
    }
    if (status == LSS_OK && !result->converged && result->iterations >= problem->max_iterations &&
        problem->max_iterations >= PATIENT && !is_separated(problem, result))
        lss_warn(
            problem->warnings,
            "the likelihood keeps rising along a ridge, or towards an end of the support, so it "
            "probably has no maximum: %s is more flexible than these data can determine. Give "
            "its shape parameters fewer terms, or choose a simpler family",
            problem->design->distribution.family.name);
    if (status != LSS_OK || !result->converged)
        return status;
    lss_arena scratch = {0};
    status = find_boundaries(c, &scratch, on_boundary, err);
    lss_arena_free(&scratch);
    if (c->mended && !*on_boundary)
        lss_warn(
            problem->warnings,
            "the likelihood is flat or has a kink at the optimum, which may be one of several; "
            "the standard errors are rough");
    return status;
}

/* Intervals by the delta method: u -+ z sqrt(g'Vg), with V the covariance of a row's predictors and
 * g the gradient of u in them. Each quantity has a scale u that is unbounded, so that its interval
 * stays in its range:
 *
 *   a parameter      its predictor
 *   the mean or sd   the value, its log or its logit, as its range has no, one or two ends; so too
 *                    any derived quantity, such as a probability or a correlation
 *   P(Y > t)         the normal score of F(t)
 *   a quantile q     the normal score of F(q), with q held fixed (Woodruff's interval). For a
 *                    normal response this is q -+ z se(q), and it works for counts too. */
#include "api/predict/delta.h"

#include "core/numeric/special.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Central differences go this many standard errors to each side. */
static const double relative_step = 1e-3;

/* Rounding can take a variance of 0 below it. NAN stays. */
static double root(double variance)
{
    return variance < 0 ? 0 : sqrt(variance);
}

void lss_delta_prepare(lss_batch *batch, const lss_covariance_index *covariance)
{
    const lss_design *design = &batch->plan.model->design;
    for (size_t i = 0; i < batch->count; i++) {
        for (size_t k = 0; k < design->n_parameters; k++) {
            const lss_combination *c = lss_batch_combine(batch, k, design->predictors[k].terms, i);
            for (size_t l = 0; l <= k; l++)
                batch->eta_covariance[lss_pair(k, l)][i] =
                    lss_covariance_between(covariance, c, &batch->combinations[l]);
        }
    }
}

static lss_interval range_of_moment(const lss_quantity *quantity, const lss_distribution *law,
                                    double trials)
{
    if (quantity->kind == LSS_QUANTITY_DERIVED)
        return quantity->range;
    if (quantity->kind == LSS_QUANTITY_SD)
        return (lss_interval){0, INFINITY};
    const double top = law->family.flags & LSS_TRIALS ? trials : law->family.upper;
    return (lss_interval){fmax(law->family.lower, fmax(law->censor_lower, law->truncate_lower)),
                          fmin(top, fmin(law->censor_upper, law->truncate_upper))};
}

static double from_range(lss_interval range, double x)
{
    if (isinf(range.lower) && isinf(range.upper))
        return x;
    return (isinf(range.lower) ? 0 : log(x - range.lower)) -
           (isinf(range.upper) ? 0 : log(range.upper - x));
}

static double to_range(lss_interval range, double u)
{
    if (isinf(range.upper))
        return isinf(range.lower) ? u : range.lower + exp(u);
    if (isinf(range.lower))
        return range.upper - exp(-u);
    return range.lower + (range.upper - range.lower) / (1 + exp(-u));
}

/* u under the parameters `theta`. `values` are the quantity's estimates. */
static void on_scale(const lss_batch *batch, const lss_quantity *quantity, const double *values,
                     double *const *theta, double *u)
{
    const lss_distribution *law = &batch->law;
    lss_view view;
    lss_view_rows(&view, batch, theta, 0, batch->count);
    if (quantity->kind != LSS_QUANTITY_QUANTILE && quantity->kind != LSS_QUANTITY_ABOVE) {
        lss_quantity_of_law(quantity, law, &view, u);
        for (size_t i = 0; i < batch->count; i++)
            u[i] = from_range(range_of_moment(quantity, law, view.trials[i]), u[i]);
        return;
    }
    double lower[LSS_BLOCK], upper[LSS_BLOCK], lower_before[LSS_BLOCK], upper_before[LSS_BLOCK];
    const bool is_quantile = quantity->kind == LSS_QUANTITY_QUANTILE;
    for (size_t i = 0; i < batch->count; i++)
        view.y[i] = is_quantile ? values[i] : quantity->argument;
    lss_distribution_log_cdf(law, &view.rows, lower, upper);
    if (is_quantile)
        lss_distribution_log_cdf_before(law, &view.rows, lower_before, upper_before);
    for (size_t i = 0; i < batch->count; i++) {
        /* At the top of the support F is 1 whatever the parameters, so look just below. */
        const bool at_top = is_quantile && upper[i] == -INFINITY;
        u[i] = lss_normal_score(at_top ? (lss_tails){lower_before[i], upper_before[i]}
                                       : (lss_tails){lower[i], upper[i]});
    }
}

static void differentiate(lss_batch *batch, const lss_quantity *quantity, const double *values,
                          size_t k)
{
    const size_t count = batch->count;
    double steps[LSS_BLOCK], eta[LSS_BLOCK], u[2][LSS_BLOCK];
    for (size_t i = 0; i < count; i++)
        steps[i] = relative_step * fmin(root(batch->eta_covariance[lss_pair(k, k)][i]),
                                        fmax(1, fabs(batch->eta[k][i])));
    for (size_t side = 0; side < 2; side++) {
        for (size_t i = 0; i < count; i++)
            eta[i] = batch->eta[k][i] + (side ? steps[i] : -steps[i]);
        lss_link_invert(&batch->law.links[k], count, eta, batch->moved_theta[k], NULL, NULL);
        on_scale(batch, quantity, values, batch->moved_theta, u[side]);
    }
    memcpy(batch->moved_theta[k], batch->theta[k], count * sizeof(double));
    for (size_t i = 0; i < count; i++)
        batch->gradient[k][i] = u[0][i] == u[1][i] ? 0 : (u[1][i] - u[0][i]) / (2 * steps[i]);
}

/* The standard error of u. */
static void propagate(lss_batch *batch, const lss_quantity *quantity, const double *values,
                      double *errors)
{
    const size_t n = batch->law.family.n_parameters;
    for (size_t k = 0; k < n; k++)
        memcpy(batch->moved_theta[k], batch->theta[k], batch->count * sizeof(double));
    for (size_t k = 0; k < n; k++)
        differentiate(batch, quantity, values, k);
    for (size_t i = 0; i < batch->count; i++) {
        double variance = 0;
        for (size_t k = 0; k < n; k++)
            for (size_t l = 0; l < n; l++)
                variance += batch->gradient[k][i] * batch->gradient[l][i] *
                            batch->eta_covariance[lss_pair(k, l)][i];
        errors[i] = root(variance);
    }
}

static double normal_cdf(double z)
{
    return erfc(-z / M_SQRT2) / 2;
}

/* The quantity where its u has moved by z standard errors. */
static void law_bound(const lss_batch *batch, const lss_quantity *quantity, const double *values,
                      const double *errors, double z, double *out)
{
    lss_view view;
    double u[LSS_BLOCK];
    lss_view_rows(&view, batch, batch->theta, 0, batch->count);
    if (quantity->kind == LSS_QUANTITY_QUANTILE) {
        const double centre = lss_normal_quantile(quantity->argument);
        for (size_t i = 0; i < batch->count; i++) {
            const double p = normal_cdf(centre + z * errors[i]);
            u[i] = p < DBL_MIN ? DBL_MIN : p == 1 ? nextafter(1, 0) : p;
        }
        lss_distribution_quantile(&batch->law, &view.rows, u, out);
        return;
    }
    on_scale(batch, quantity, values, batch->theta, u);
    for (size_t i = 0; i < batch->count; i++)
        out[i] = quantity->kind == LSS_QUANTITY_ABOVE
                     ? normal_cdf(z * errors[i] - u[i])
                     : to_range(range_of_moment(quantity, &batch->law, view.trials[i]),
                                u[i] + z * errors[i]);
}

/* A link may fall, as the inverse does, and the interval may reach past its pole or its range. */
static lss_interval through_link(const lss_distribution *law, size_t k, double eta, double margin)
{
    const lss_parameter *range = &law->family.parameters[k];
    double theta[3], slope[3];
    lss_link_invert(&law->links[k], 3, (const double[]){eta - margin, eta, eta + margin}, theta,
                    slope, NULL);
    if (isnan(margin) || !(theta[1] > range->lower && theta[1] < range->upper))
        return (lss_interval){NAN, NAN};
    const double lower = theta[slope[1] < 0 ? 2 : 0], upper = theta[slope[1] < 0 ? 0 : 2];
    return (lss_interval){lower <= theta[1] ? fmax(lower, range->lower) : range->lower,
                          upper >= theta[1] ? fmin(upper, range->upper) : range->upper};
}

static lss_interval linear_interval(lss_batch *batch, const lss_covariance_index *covariance,
                                    const lss_quantity *quantity, size_t row, double value,
                                    double z)
{
    const size_t j = quantity->index;
    double variance = NAN;
    if (quantity->kind == LSS_QUANTITY_TERM) {
        const lss_combination *c = lss_batch_combine(
            batch, batch->plan.model->design.terms[j].parameter, (lss_range){j, j + 1}, row);
        variance = lss_covariance_between(covariance, c, c);
    } else {
        variance = batch->eta_covariance[lss_pair(j, j)][row];
    }
    const double margin = z * root(variance);
    if (quantity->kind == LSS_QUANTITY_PARAMETER)
        return through_link(&batch->law, j, batch->eta[j][row], margin);
    return (lss_interval){value - margin, value + margin};
}

void lss_delta_intervals(lss_batch *batch, const lss_covariance_index *covariance, double level,
                         const lss_quantity *quantity, const double *values, double *lower,
                         double *upper)
{
    const double z = lss_critical_value(level);
    if (lss_quantity_needs_law(quantity->kind)) {
        double errors[LSS_BLOCK] = {0};
        propagate(batch, quantity, values, errors);
        law_bound(batch, quantity, values, errors, -z, lower);
        law_bound(batch, quantity, values, errors, z, upper);
        return;
    }
    for (size_t i = 0; i < batch->count; i++) {
        const lss_interval interval = linear_interval(batch, covariance, quantity, i, values[i], z);
        lower[i] = interval.lower;
        upper[i] = interval.upper;
    }
}

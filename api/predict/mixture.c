#include "api/predict/mixture.h"

#include "core/family/line.h"
#include "core/family/numerical.h"
#include "core/numeric/vector.h"

#include <math.h>

/* The mixture is censored as a whole, while truncation renormalises each component. */
static lss_distribution component_of(const lss_batch *batch)
{
    lss_distribution component = batch->plan.model->design.distribution;
    component.censor_lower = -INFINITY;
    component.censor_upper = INFINITY;
    return component;
}

/* log(sum of exp(values) / divisor) for up to LSS_BLOCK values, which it overwrites. */
static double log_share(size_t count, double *values, size_t divisor)
{
    double top = -INFINITY, sum = 0;
    for (size_t i = 0; i < count; i++)
        top = values[i] > top || isnan(values[i]) ? values[i] : top;
    if (!isfinite(top))
        return top;
    for (size_t i = 0; i < count; i++)
        values[i] -= top;
    lss_vector_exp(count, values, values);
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return top + log(sum / (double)divisor);
}

static void log_density(const lss_rows *rows, double *out)
{
    const lss_batch *batch = rows->state;
    const lss_distribution component = component_of(batch);
    lss_view view;
    double values[LSS_BLOCK];
    for (size_t i = 0; i < rows->count; i++) {
        out[i] = -INFINITY;
        for (size_t d = 0; d < batch->n_draws; d += LSS_BLOCK) {
            lss_view_draws(&view, batch, d, LSS_BLOCK);
            lss_view_set_y(&view, rows->y[i]);
            lss_distribution_log_density(&component, &view.rows, values);
            out[i] = lss_log_add_exp(out[i], log_share(view.rows.count, values, batch->n_draws));
        }
    }
}

static void log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    const lss_batch *batch = rows->state;
    const lss_distribution component = component_of(batch);
    lss_view view;
    double below[LSS_BLOCK], above[LSS_BLOCK];
    for (size_t i = 0; i < rows->count; i++) {
        lss_tails sum = {-INFINITY, -INFINITY};
        for (size_t d = 0; d < batch->n_draws; d += LSS_BLOCK) {
            lss_view_draws(&view, batch, d, LSS_BLOCK);
            lss_view_set_y(&view, rows->y[i]);
            lss_distribution_log_cdf(&component, &view.rows, below, above);
            sum.lower =
                lss_log_add_exp(sum.lower, log_share(view.rows.count, below, batch->n_draws));
            sum.upper =
                lss_log_add_exp(sum.upper, log_share(view.rows.count, above, batch->n_draws));
        }
        /* Only the smaller tail is accurate as a sum. */
        lower[i] = sum.lower <= sum.upper ? sum.lower : lss_log1m_exp(sum.upper);
        upper[i] = sum.lower <= sum.upper ? lss_log1m_exp(sum.lower) : sum.upper;
    }
}

/* The variance is the mean of the variances plus the variance of the means. */
static void moments(const lss_rows *rows, double *mean, double *variance)
{
    const lss_batch *batch = rows->state;
    const lss_distribution component = component_of(batch);
    lss_view view;
    double means[LSS_BLOCK], variances[LSS_BLOCK];
    double total = 0, centre = 0, squares = 0, within = 0, n = 0;
    for (size_t d = 0; d < batch->n_draws; d += LSS_BLOCK) {
        lss_view_draws(&view, batch, d, LSS_BLOCK);
        lss_distribution_moments(&component, &view.rows, means, variances);
        for (size_t j = 0; j < view.rows.count; j++) {
            const double step = means[j] - centre;
            centre += step / ++n;
            squares += step * (means[j] - centre);
            total += means[j];
            within += variances[j];
        }
    }
    for (size_t i = 0; i < rows->count; i++) {
        mean[i] = total / n;
        variance[i] = isinf(within) ? within : (within + squares) / n;
    }
}

static lss_tails tails_at_place(const void *law, double t)
{
    return lss_law_tails((lss_law *)law, lss_line_value(law, t));
}

static double height_at_place(const void *law, double t)
{
    return lss_line_height((lss_law *)law, t);
}

/* Newton's method from the quantile at the posterior means, which takes a few passes over the
 * draws where a blind search takes fifty. Only for a law without point masses. */
static void quantile(const lss_rows *rows, const double *p, double *out)
{
    const lss_batch *batch = rows->state;
    const lss_family *base = &batch->plan.model->design.distribution.family;
    lss_law mixture, typical;
    for (size_t i = 0; i < rows->count; i++) {
        lss_law_init(&mixture, &batch->law.family, rows, i);
        lss_law_init(&typical, base, rows, i);
        double places[3] = {p[i], 0.25, 0.75};
        for (size_t j = 0; j < 3; j++)
            places[j] =
                lss_line_place(&typical, lss_law_quantile(&typical, lss_tails_at(places[j])));
        const lss_inversion problem = {tails_at_place, height_at_place, &mixture, places[0],
                                       places[2] - places[1]};
        const bool usable =
            isfinite(problem.guess) && isfinite(problem.spread) && problem.spread > 0;
        out[i] = usable ? lss_line_value(&mixture, lss_invert_tails(&problem, lss_tails_at(p[i])))
                        : lss_numerical_quantile(&mixture, lss_tails_at(p[i]));
    }
}

lss_distribution lss_mixture_of_draws(const lss_batch *batch)
{
    lss_distribution mixture = batch->plan.model->design.distribution;
    const lss_family *base = &batch->plan.model->design.distribution.family;
    mixture.family = (lss_family){
        LSS_FAMILY_HEADER,
        .name = base->name,
        .n_parameters = base->n_parameters,
        .parameters = base->parameters,
        .lower = base->lower,
        .upper = base->upper,
        .flags = base->flags,
        .state = batch,
        .log_density = log_density,
        .log_cdf = log_cdf,
        .moments = moments,
    };
    if (!(base->flags & (LSS_DISCRETE | LSS_MASS_AT_LOWER | LSS_MASS_AT_UPPER)) &&
        !lss_distribution_is_truncated(&mixture))
        mixture.family.quantile = quantile;
    return mixture;
}

void lss_batch_crps(lss_batch *batch, const lss_view *view, double *out)
{
    enum { MOST_DRAWS = 100 };
    const size_t n_draws = batch->n_draws;
    if (n_draws > MOST_DRAWS) {
        for (size_t k = 0; k < batch->law.family.n_parameters; k++)
            for (size_t d = 0; d < MOST_DRAWS; d++)
                batch->draw_theta[k][d] = batch->draw_theta[k][d * n_draws / MOST_DRAWS];
        batch->n_draws = MOST_DRAWS;
    }
    lss_distribution_crps(&batch->law, &view->rows, out);
    batch->n_draws = n_draws;
}

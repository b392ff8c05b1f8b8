/* The moments and the continuous ranked probability score of a recorded response. */
#include "core/family/numerical.h"
#include "core/family/recorded.h"
#include "core/numeric/quadrature.h"

#include <math.h>

static const double CRPS_TOLERANCE = 1e-7;

static bool is_plain(const lss_distribution *distribution)
{
    return !lss_distribution_is_censored(distribution) &&
           !lss_distribution_is_truncated(distribution);
}

static double deviation(const void *centre, double y)
{
    return y - *(const double *)centre;
}

static double squared_deviation(const void *centre, double y)
{
    return deviation(centre, y) * deviation(centre, y);
}

/* The values between the limits of censoring, and then the masses at those limits. */
static double recorded_mean(lss_recorded *recorded, lss_statistic statistic)
{
    const lss_distribution *d = recorded->distribution;
    const lss_event window = lss_distribution_window(d);
    double total = lss_numerical_mean(&recorded->law, statistic, fmax(window.low, d->censor_lower),
                                      fmin(window.high, d->censor_upper), recorded->log_window);
    if (isfinite(d->censor_lower))
        total += exp(lss_recorded_tails(recorded, d->censor_lower).lower) *
                 statistic.function(statistic.context, d->censor_lower);
    /* A count at the upper limit itself is in the sum already. */
    if (d->censor_upper < window.high)
        total += exp(lss_law_log_between(&recorded->law, d->censor_upper, window.high) -
                     recorded->log_window) *
                 statistic.function(statistic.context, d->censor_upper);
    return total;
}

static void integrate_moments(lss_recorded *recorded, double *mean, double *variance)
{
    const lss_distribution *d = recorded->distribution;
    const double centre =
        fmin(fmax(lss_numerical_mode(&recorded->law), fmax(d->censor_lower, d->truncate_lower)),
             fmin(d->censor_upper, d->truncate_upper));
    *mean = isfinite(centre) ? centre + recorded_mean(recorded, (lss_statistic){deviation, &centre})
                             : NAN;
    *variance = isfinite(*mean) ? recorded_mean(recorded, (lss_statistic){squared_deviation, mean})
                                : fabs(*mean);
}

void lss_distribution_moments(const lss_distribution *distribution, const lss_rows *rows,
                              double *mean, double *variance)
{
    lss_recorded recorded;
    for (size_t i = 0; i < rows->count; i++) {
        if (!lss_recorded_init(&recorded, distribution, rows, i))
            mean[i] = variance[i] = NAN;
        else if (distribution->family.moments && is_plain(distribution))
            distribution->family.moments(&recorded.law.row, &mean[i], &variance[i]);
        else
            integrate_moments(&recorded, &mean[i], &variance[i]);
    }
}

/* The tail probability on one side of the median, raised to a power. */
typedef struct {
    lss_recorded *recorded;
    bool upward;
    double power;
} tail_power;

static double tail_power_at(void *context, double x)
{
    const tail_power *tail = context;
    const lss_tails tails = lss_recorded_tails(tail->recorded, x);
    return exp(tail->power * (tail->upward ? tails.upper : tails.lower));
}

/* The integral of T^2 beyond the median, less twice that of T from there to y if y is on this
 * side, where T is the tail. */
static double crps_side(lss_recorded *recorded, double median, bool upward, double y)
{
    const double mass = upward ? lss_recorded_tails(recorded, median).upper
                               : lss_recorded_tails_before(recorded, median).lower;
    if (mass == -INFINITY)
        return 0;
    const lss_tails half = lss_tails_from_lower(mass - M_LN2);
    const double halfway =
        lss_recorded_quantile(recorded, upward ? lss_tails_mirrored(half) : half);
    const double end = lss_recorded_quantile(recorded, lss_tails_at(upward));
    const bool discrete = recorded->law.family->flags & LSS_DISCRETE;
    const double scale = 2 * fabs(halfway - median), shift = discrete ? 0.5 : 0;
    tail_power tail = {recorded, upward, 2};
    const lss_integrand integrand = {tail_power_at, &tail, discrete, CRPS_TOLERANCE,
                                     .monotone = true};
    const double squares = lss_integrate_outward(&integrand, median - shift, end - shift, scale);
    if (upward ? y <= median : y >= median)
        return squares;
    tail.power = 1;
    const double stop = upward ? fmin(y, end) : fmax(y, end);
    return squares - 2 * lss_integrate_outward(&integrand, median - shift, stop - shift, scale);
}

/* Between the median and y, the squared error (1 - T)^2 is expanded so that all that is left to
 * integrate dies away from the median. */
static double integrate_crps(lss_recorded *recorded, double y)
{
    const double median = lss_recorded_quantile(recorded, lss_tails_at(0.5));
    const double x = recorded->law.family->flags & LSS_DISCRETE ? floor(y) : y;
    if (!isfinite(median))
        return NAN;
    const double fraction =
        y > x ? (y - x) * (2 * exp(lss_recorded_tails(recorded, x).lower) - 1) : 0;
    return fabs(x - median) + crps_side(recorded, median, false, x) +
           crps_side(recorded, median, true, x) + fraction;
}

void lss_distribution_crps(const lss_distribution *distribution, const lss_rows *rows, double *out)
{
    const lss_family *family = &distribution->family;
    lss_recorded recorded;
    for (size_t i = 0; i < rows->count; i++) {
        const double y = rows->y[i];
        if (!lss_recorded_init(&recorded, distribution, rows, i) || !isfinite(y))
            out[i] = NAN;
        else if (family->crps && is_plain(distribution) &&
                 lss_family_allows(family, y, recorded.law.trials))
            family->crps(&recorded.law.row, &out[i]);
        else
            out[i] = integrate_crps(
                &recorded, fmin(fmax(y, distribution->censor_lower), distribution->censor_upper));
    }
}

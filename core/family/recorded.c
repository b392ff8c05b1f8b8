#include "core/family/recorded.h"

#include <math.h>

bool lss_recorded_init(lss_recorded *recorded, const lss_distribution *distribution,
                       const lss_rows *rows, size_t i)
{
    recorded->distribution = distribution;
    recorded->truncated = lss_distribution_is_truncated(distribution);
    recorded->log_window = 0;
    if (!lss_law_init(&recorded->law, &distribution->family, rows, i))
        return false;
    recorded->law.memory.enabled = true;
    if (recorded->truncated) {
        const lss_event window = lss_distribution_window(distribution);
        recorded->at_low = lss_law_tails(&recorded->law, window.low);
        recorded->at_high = lss_law_tails(&recorded->law, window.high);
        recorded->log_window = lss_tails_between(recorded->at_low, recorded->at_high);
    }
    return isfinite(recorded->log_window);
}

static lss_tails within_window(const lss_recorded *recorded, lss_tails tails)
{
    if (!recorded->truncated)
        return tails;
    const double lower = lss_tails_between(recorded->at_low, tails) - recorded->log_window;
    const double upper = lss_tails_between(tails, recorded->at_high) - recorded->log_window;
    return lower < upper ? lss_tails_from_lower(lower) : lss_tails_from_upper(upper);
}

/* Censoring leaves nothing between a limit and infinity. */
lss_tails lss_recorded_tails(lss_recorded *recorded, double y)
{
    const lss_distribution *d = recorded->distribution;
    const double latent = y < d->censor_lower ? -INFINITY : y >= d->censor_upper ? INFINITY : y;
    return within_window(recorded, lss_law_tails(&recorded->law, latent));
}

lss_tails lss_recorded_tails_before(lss_recorded *recorded, double y)
{
    const lss_distribution *d = recorded->distribution;
    const double latent = y <= d->censor_lower ? -INFINITY : y > d->censor_upper ? INFINITY : y;
    return within_window(recorded, lss_law_tails_before(&recorded->law, latent));
}

/* A NaN passes through. */
static double clamp(double y, double lower, double upper)
{
    return y < lower ? lower : y > upper ? upper : y;
}

static double censor(const lss_distribution *distribution, double y)
{
    return clamp(y, distribution->censor_lower, distribution->censor_upper);
}

double lss_recorded_quantile(lss_recorded *recorded, lss_tails target)
{
    const lss_distribution *d = recorded->distribution;
    if (recorded->truncated) {
        target.lower = lss_log_add_exp(recorded->at_low.lower, target.lower + recorded->log_window);
        target.upper =
            lss_log_add_exp(recorded->at_high.upper, target.upper + recorded->log_window);
    }
    const double y = lss_law_quantile(&recorded->law, target);
    return censor(d, clamp(y, d->truncate_lower, d->truncate_upper));
}

static double log_density(lss_recorded *recorded, double y)
{
    const lss_event event = lss_distribution_event(recorded->distribution, y, y);
    if (event.low != event.high)
        return lss_law_log_between(&recorded->law, event.low, event.high) - recorded->log_window;
    if (recorded->truncated && !lss_distribution_shows(recorded->distribution, y))
        return -INFINITY;
    return lss_law_log_density(&recorded->law, y) - recorded->log_window;
}

void lss_distribution_log_density(const lss_distribution *distribution, const lss_rows *rows,
                                  double *out)
{
    lss_recorded recorded;
    for (size_t i = 0; i < rows->count; i++)
        out[i] = lss_recorded_init(&recorded, distribution, rows, i) && !isnan(rows->y[i])
                     ? log_density(&recorded, rows->y[i])
                     : NAN;
}

static void find_tails(const lss_distribution *distribution, const lss_rows *rows,
                       lss_tails (*tails_at)(lss_recorded *, double), double *lower, double *upper)
{
    lss_recorded recorded;
    for (size_t i = 0; i < rows->count; i++) {
        lss_tails tails = {NAN, NAN};
        if (lss_recorded_init(&recorded, distribution, rows, i) && !isnan(rows->y[i]))
            tails = tails_at(&recorded, rows->y[i]);
        lower[i] = tails.lower;
        upper[i] = tails.upper;
    }
}

void lss_distribution_log_cdf(const lss_distribution *distribution, const lss_rows *rows,
                              double *lower, double *upper)
{
    find_tails(distribution, rows, lss_recorded_tails, lower, upper);
}

void lss_distribution_log_cdf_before(const lss_distribution *distribution, const lss_rows *rows,
                                     double *lower, double *upper)
{
    find_tails(distribution, rows, lss_recorded_tails_before, lower, upper);
}

static double quantile(lss_recorded *recorded, double p)
{
    const lss_family *family = recorded->law.family;
    if (!family->quantile || recorded->truncated || p == 0 || p == 1)
        return lss_recorded_quantile(recorded, lss_tails_at(p));
    double y;
    family->quantile(&recorded->law.row, &p, &y);
    return censor(recorded->distribution, y);
}

void lss_distribution_quantile(const lss_distribution *distribution, const lss_rows *rows,
                               const double *p, double *out)
{
    lss_recorded recorded;
    for (size_t i = 0; i < rows->count; i++)
        out[i] = lss_recorded_init(&recorded, distribution, rows, i) && p[i] >= 0 && p[i] <= 1
                     ? quantile(&recorded, p[i])
                     : NAN;
}

static double draw(lss_recorded *recorded, lss_generator *generator)
{
    const lss_family *family = recorded->law.family;
    if (!family->draw || recorded->truncated)
        return quantile(recorded, generator->uniform(generator));
    double y;
    family->draw(&recorded->law.row, generator, &y);
    return censor(recorded->distribution, y);
}

void lss_distribution_draw(const lss_distribution *distribution, const lss_rows *rows,
                           lss_generator *generator, double *out)
{
    lss_recorded recorded;
    for (size_t i = 0; i < rows->count; i++)
        out[i] =
            lss_recorded_init(&recorded, distribution, rows, i) ? draw(&recorded, generator) : NAN;
}

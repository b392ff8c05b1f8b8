/* The checks of what prediction and simulation need from a family. */
#include "core/family/conformance/trial.h"
#include "core/family/numerical.h"
#include "core/numeric/random.h"

#include <math.h>

static const double TOLERANCE = 1e-6;

static double power_of_deviation(const void *context, double y)
{
    const double *centre_and_power = context;
    return pow(y - centre_and_power[0], centre_and_power[1]);
}

static double moment(lss_trial *trial, double centre, double power)
{
    const lss_statistic statistic = {power_of_deviation, (const double[]){centre, power}};
    return lss_numerical_mean(&trial->law, statistic, -INFINITY, INFINITY, 0);
}

void lss_check_density(lss_trial *trial)
{
    lss_trial_compare(trial, "the total probability", NAN, moment(trial, 0, 0), 1, TOLERANCE);
}

void lss_check_cdf(lss_trial *trial)
{
    for (size_t j = 0; j < LSS_N_PROBES; j++) {
        const double y = trial->y[j];
        if (y >= trial->law.upper)
            continue;
        const lss_tails got = lss_law_tails(&trial->law, y);
        const lss_tails want = lss_numerical_tails(&trial->law, y);
        lss_trial_compare(trial, "log P(Y <= y)", y, got.lower, want.lower, TOLERANCE);
        lss_trial_compare(trial, "log P(Y > y)", y, got.upper, want.upper, TOLERANCE);
    }
}

/* The CDF must pass p at the quantile, by a jump if there is a mass there. */
void lss_check_quantile(lss_trial *trial)
{
    for (size_t j = 0; j < LSS_N_PROBES; j++) {
        const double p = trial->p[j], slack = TOLERANCE * fmin(p, 1 - p);
        const double y = lss_law_quantile(&trial->law, lss_tails_at(p));
        const double before = exp(lss_law_tails_before(&trial->law, y).lower);
        const double at = exp(lss_law_tails(&trial->law, y).lower);
        lss_trial_require(trial,
                          lss_family_allows(trial->family, y, trial->law.trials) &&
                              before <= p + slack && at >= p - slack,
                          "the quantile at %g is %g, where the CDF is %.10g", p, y, at);
    }
}

/* The share of draws up to each probe is binomial; five standard errors are allowed. Inversion is
 * slow, and leaves little to check once the quantile is right. */
void lss_check_draws(lss_trial *trial)
{
    const lss_distribution plain = lss_distribution_plain(trial->family);
    const int n = trial->family->draw ? 20000 : 200;
    lss_random random = lss_random_stream(1, trial->number);
    int below[LSS_N_PROBES] = {0};
    for (int i = 0; i < n; i++) {
        double y = NAN;
        lss_distribution_draw(&plain, &trial->law.row, &random.generator, &y);
        lss_trial_require(trial, lss_family_allows(trial->family, y, trial->law.trials),
                          "the draw %g is outside the support", y);
        for (size_t j = 0; j < LSS_N_PROBES; j++)
            below[j] += y <= trial->y[j];
    }
    for (size_t j = 0; j < LSS_N_PROBES; j++) {
        const double p = exp(lss_law_tails(&trial->law, trial->y[j]).lower);
        lss_trial_compare(trial, "the empirical CDF of the draws", trial->y[j],
                          (double)below[j] / n, p, 5 * sqrt(p * (1 - p) / n) + 2.0 / n);
    }
}

/* A moment may diverge too far out for quadrature to see, so only finite ones are compared. */
void lss_check_moments(lss_trial *trial)
{
    double mean = NAN, variance = NAN;
    trial->family->moments(&trial->law.row, &mean, &variance);
    const double spread = trial->y[LSS_N_PROBES - 2] - trial->y[1] + fabs(mean);
    if (isfinite(mean))
        lss_trial_compare(trial, "the mean", NAN, mean, moment(trial, 0, 1), TOLERANCE * spread);
    if (isfinite(mean) && isfinite(variance))
        lss_trial_compare(trial, "the variance", NAN, variance, moment(trial, mean, 2),
                          TOLERANCE * variance);
}

void lss_check_crps(lss_trial *trial)
{
    lss_distribution without = lss_distribution_plain(trial->family);
    without.family.crps = NULL;
    for (size_t j = 0; j < LSS_N_PROBES; j++) {
        double got = NAN, want = NAN;
        trial->law.y = trial->y[j];
        trial->family->crps(&trial->law.row, &got);
        lss_distribution_crps(&without, &trial->law.row, &want);
        lss_trial_compare(trial, "the score", trial->y[j], got, want, 10 * TOLERANCE * want);
    }
}

void lss_check_start(lss_trial *trial)
{
    double weights[LSS_N_PROBES], trials[LSS_N_PROBES], theta[LSS_MAX_CHECKED_PARAMETERS];
    for (size_t j = 0; j < LSS_N_PROBES; j++) {
        weights[j] = trial->p[j] * (1 - trial->p[j]) * 40;
        trials[j] = trial->law.trials;
    }
    for (size_t k = 0; k < trial->family->n_parameters; k++)
        theta[k] = NAN;
    const double *column = trial->y;
    const lss_rows sample = {.count = LSS_N_PROBES,
                             .y = column,
                             .trials = trials,
                             .n_parameters = trial->family->n_parameters,
                             .n_columns = 1,
                             .columns = &column,
                             .state = trial->family->state};
    trial->family->start(&sample, weights, theta);
    for (size_t k = 0; k < trial->family->n_parameters; k++) {
        const lss_parameter *range = &trial->family->parameters[k];
        lss_trial_require(trial, theta[k] > range->lower && theta[k] < range->upper,
                          "the start of %s is %g, for a sample", range->name, theta[k]);
    }
}

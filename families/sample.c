/* Summaries of the response, from which the families take their starting values. */
#include "families/vocabulary.h"

/** The moments of the values after clamping to [low, high], by West's one-pass update. */
static lss_sample clamped_sample(const lss_rows *rows, const double *weights,
                                 double (*transform)(double), double low, double high)
{
    double total = 0, mean = 0, squares = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const double weight = weights ? weights[i] : 1;
        const double value = transform ? transform(rows->y[i]) : rows->y[i];
        if (!(weight > 0) || !isfinite(value))
            continue;
        const double deviation = (value < low ? low : value > high ? high : value) - mean;
        const double share = weight / (total + weight);
        mean += share * deviation;
        squares += total * share * deviation * deviation;
        total += weight;
    }
    return (lss_sample){mean, squares > 0 ? sqrt(squares / total) : 0};
}

lss_sample lss_sample_of(const lss_rows *rows, const double *weights, double (*transform)(double))
{
    lss_sample sample = clamped_sample(rows, weights, transform, -INFINITY, INFINITY);
    if (sample.sd == 0)
        sample.sd = sample.mean != 0 && !transform ? fabs(sample.mean) / 10 : 0.1;
    return sample;
}

/* Winsorises at three standard deviations until that changes little. */
lss_sample lss_robust_sample_of(const lss_rows *rows, const double *weights,
                                double (*transform)(double))
{
    lss_sample sample = lss_sample_of(rows, weights, transform);
    for (int pass = 0; pass < 10; pass++) {
        const double reach = 3 * sample.sd;
        const lss_sample next =
            clamped_sample(rows, weights, transform, sample.mean - reach, sample.mean + reach);
        if (!(next.sd > 0 && next.sd < 0.9 * sample.sd))
            break;
        sample = next;
    }
    return sample;
}

#include "families/continuous/tweedie_series.h"

enum { MAX_TERMS = 100000 };

/* Terms this far below the sum, on the log scale, do not change it. */
static const double negligible = -40;

/* The terms form a bell. Where it is wide, every h-th term times h gives the same sum, with an
 * error near exp(-2 (pi width / h)^2). */
static double stride_of(double m, double alpha)
{
    const double width = sqrt(m / (1 + alpha));
    return width < 4 ? 1 : floor(width / 2);
}

/* A double can then hardly tell one term from the next, and the bell is normal. */
static bool is_vast(double m, double alpha)
{
    return stride_of(m, alpha) < 1e-12 * m;
}

/** S(j) + S(j alpha) as a function of alpha. */
static lss_taylor stirling_part(double j, lss_tweedie_cache *cache)
{
    const size_t entry = j < LSS_TWEEDIE_CACHED ? (size_t)j : 0;
    if (entry == 0 || !(cache->known >> entry & 1)) {
        const lss_taylor s = lss_stirling_error(j * cache->alpha);
        cache->stirling[entry] =
            (lss_taylor){s.value + lss_stirling_error(j).value, j * s.first, j * j * s.second};
        cache->known |= UINT64_C(1) << entry;
    }
    return cache->stirling[entry];
}

/** T_j. */
static inline lss_jet log_term(double j, double m, lss_tweedie_cache *cache)
{
    const double gap = m - j, weight = 1 + cache->alpha;
    const double deviance =
        fabs(gap) < j / 100 ? j * lss_exp_excess(log1p(gap / j)) : gap - j * log(m / j);
    const lss_taylor s = stirling_part(j, cache);
    return (lss_jet){.value = -weight * deviance - s.value,
                     .first = {-weight * gap, -deviance - s.first},
                     .second = {-weight * m, -gap, -s.second}};
}

lss_jet lss_tweedie_series(double m, double alpha, lss_tweedie_cache *cache)
{
    if (is_vast(m, alpha))
        return (lss_jet){.value = LSS_LOG_SQRT_2PI + log(m / (1 + alpha)) / 2,
                         .first = {0.5, -0.5 / (1 + alpha)},
                         .second = {0, 0, 0.5 / lss_square(1 + alpha)}};
    if (alpha != cache->alpha) {
        cache->alpha = alpha;
        cache->known = 0;
    }
    const double stride = stride_of(m, alpha), below = m < 1 ? 1 : floor(m);
    const lss_jet left = log_term(below, m, cache), right = log_term(below + 1, m, cache);
    const lss_jet peak = left.value >= right.value ? left : right;
    const double centre = left.value >= right.value ? below : below + 1;
    lss_jet sum = {.value = 1};
    for (int side = -1; side <= 1; side += 2) {
        for (int n = 1; n < MAX_TERMS && centre + side * n * stride >= 1; n++) {
            const lss_jet term = lss_jet_sub(log_term(centre + side * n * stride, m, cache), peak);
            if (!(term.value > negligible))
                break;
            sum = lss_jet_add(sum, lss_jet_exp(term));
        }
    }
    return lss_jet_add(peak, lss_jet_log(lss_jet_affine(0, stride, sum)));
}

double lss_tweedie_tail(double m, double alpha, double lambda, double y_over_scale, bool upper)
{
    if (is_vast(m, alpha)) {
        const double mean = lambda * alpha;
        const lss_tails normal = lss_normal_tails((y_over_scale - mean) / sqrt(mean * (1 + alpha)));
        return upper ? normal.upper : normal.lower;
    }
    const double stride = stride_of(m, alpha), centre = m < 1 ? 1 : round(m);
    double sum = -INFINITY;
    for (int side = -1; side <= 1; side += 2) {
        for (int n = side > 0; n < MAX_TERMS && centre + side * n * stride >= 1; n++) {
            const double j = centre + side * n * stride;
            const double log_poisson = lss_log_gamma_log_density(j, log(lambda / j)) - log(j);
            const lss_tails jumps = lss_gamma_tails(j * alpha, y_over_scale);
            const double term = log_poisson + (upper ? jumps.upper : jumps.lower);
            if (!(term - sum > negligible))
                break;
            sum = lss_log_add_exp(sum, term);
        }
    }
    return sum + log(stride);
}

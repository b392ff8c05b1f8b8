#include "core/numeric/chains.h"

#include "core/numeric/special.h"
#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

enum { LEAST_HALF = 4 };

typedef struct lss_ranked {
    double value;
    size_t draw;
} ranked;

lss_status lss_chains_init(lss_chains *chains, size_t n_chains, size_t length, lss_arena *arena,
                           lss_error *err)
{
    const size_t count = 2 * n_chains * (length / 2);
    *chains = (lss_chains){n_chains, length, .half = length / 2, .count = count};
    chains->scores = LSS_NEW(arena, double, 2 * count);
    chains->series = LSS_NEW(arena, double, count);
    chains->ranked = LSS_NEW(arena, ranked, count);
    chains->spare = LSS_NEW(arena, ranked, count);
    for (size_t i = 0; i + 1 < 2 * count && !arena->failed; i++)
        chains->scores[i] = lss_normal_quantile(((double)i / 2 + 0.625) / ((double)count + 0.25));
    return lss_arena_status(arena, err);
}

/* Merge sort, which leaves its result in `to`. On entry, both arrays hold the draws. */
static void sort(size_t count, ranked *from, ranked *to)
{
    if (count < 2)
        return;
    const ranked *left = from, *middle = from + count / 2, *right = middle, *end = from + count;
    sort(count / 2, to, from);
    sort(count - count / 2, to + count / 2, from + count / 2);
    while (left < middle && right < end) {
        const bool takes_right = right->value < left->value;
        *to++ = *(takes_right ? right : left);
        right += takes_right;
        left += !takes_right;
    }
    memcpy(to, left < middle ? left : right, (size_t)(middle - left + (end - right)) * sizeof *to);
}

static void take_scores(const lss_chains *chains, const ranked *sorted)
{
    for (size_t first = 0, last = 0; first < chains->count; first = ++last) {
        while (last + 1 < chains->count && sorted[last + 1].value == sorted[first].value)
            last++;
        for (size_t i = first; i <= last; i++)
            chains->series[sorted[i].draw] = chains->scores[first + last];
    }
}

/* The distances from the median in rising order, by working outwards from the middle. */
static void fold(size_t count, const ranked *sorted, ranked *folded)
{
    size_t below = count / 2, above = below;
    const double median = (sorted[below - 1].value + sorted[above].value) / 2;
    for (size_t i = 0; i < count; i++) {
        const bool upwards = below == 0 || (above < count && sorted[above].value - median <
                                                                 median - sorted[below - 1].value);
        folded[i] = upwards ? sorted[above++] : sorted[--below];
        folded[i].value = fabs(folded[i].value - median);
    }
}

static double autocovariance(const lss_chains *chains, size_t lag)
{
    double sum = 0;
    for (size_t first = 0; first < chains->count; first += chains->half)
        sum += lss_dot(chains->half - lag, chains->series + first, chains->series + first + lag);
    return sum / (double)chains->count;
}

/* The variance within half chains, and an estimate of the whole that adds the one between them. */
typedef struct {
    double within, pooled;
} variances;

/* Also centres each half chain. */
static variances analyse(const lss_chains *chains)
{
    const double n = (double)chains->half, m = 2 * (double)chains->n_chains;
    double sum = 0, squares = 0;
    for (double *x = chains->series; x < chains->series + chains->count; x += chains->half) {
        double mean = 0;
        for (size_t i = 0; i < chains->half; i++)
            mean += x[i];
        mean /= n;
        for (size_t i = 0; i < chains->half; i++)
            x[i] -= mean;
        sum += mean;
        squares += mean * mean;
    }
    const double spread = autocovariance(chains, 0);
    return (variances){spread * n / (n - 1), spread + (squares - sum * sum / m) / (m - 1)};
}

static double autocorrelation(const lss_chains *chains, variances v, size_t lag)
{
    return lag == 0 ? 1 : 1 - (v.within - autocovariance(chains, lag)) / v.pooled;
}

/* Geyer's initial monotone sequence: autocorrelations count in pairs, while those are positive. */
static double effective_size(const lss_chains *chains, variances v)
{
    const double count = (double)chains->count;
    double time = -1, pair = INFINITY;
    if (!(v.pooled > 0))
        return NAN;
    for (size_t lag = 0; lag + 3 < chains->half && pair > 0; lag += 2) {
        const double even = autocorrelation(chains, v, lag);
        pair = fmin(pair, even + autocorrelation(chains, v, lag + 1));
        time += pair > 0 ? 2 * pair : fmax(even, 0);
    }
    return count / fmax(time, 1 / log10(count));
}

static double quantile_size(const lss_chains *chains, double p)
{
    const double quantile = chains->ranked[(size_t)(p * (double)(chains->count - 1))].value;
    for (size_t i = 0; i < chains->count; i++)
        chains->series[chains->ranked[i].draw] = chains->ranked[i].value <= quantile;
    return effective_size(chains, analyse(chains));
}

lss_mixing lss_chains_mixing(const lss_chains *chains, const double *values, size_t stride)
{
    const lss_mixing unknown = {NAN, NAN, NAN};
    if (chains->half < LEAST_HALF)
        return unknown;
    for (size_t c = 0, d = 0; c < chains->n_chains; c++)
        for (size_t i = chains->length % 2; i < chains->length; i++, d++) {
            const double value = values[(c * chains->length + i) * stride];
            if (!isfinite(value))
                return unknown;
            chains->ranked[d] = chains->spare[d] = (ranked){value, d};
        }
    sort(chains->count, chains->spare, chains->ranked);
    if (chains->ranked[0].value == chains->ranked[chains->count - 1].value)
        return unknown;

    take_scores(chains, chains->ranked);
    const variances bulk = analyse(chains);
    const double bulk_ess = effective_size(chains, bulk);
    fold(chains->count, chains->ranked, chains->spare);
    take_scores(chains, chains->spare);
    const variances folded = analyse(chains);
    return (lss_mixing){sqrt(fmax(bulk.pooled / bulk.within, folded.pooled / folded.within)),
                        bulk_ess, fmin(quantile_size(chains, 0.05), quantile_size(chains, 0.95))};
}

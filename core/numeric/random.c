/* The generator is xoshiro256++ of Blackman and Vigna, seeded through SplitMix64. */
#include "core/numeric/random.h"

#include <gsl/gsl_randist.h>
#include <math.h>

static uint64_t rotate(uint64_t bits, int by)
{
    return bits << by | bits >> (64 - by);
}

static uint64_t next_bits(lss_random *random)
{
    uint64_t *s = random->state;
    const uint64_t result = rotate(s[0] + s[3], 23) + s[0], carried = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= carried;
    s[3] = rotate(s[3], 45);
    return result;
}

static uint64_t split_mix(uint64_t *counter)
{
    uint64_t bits = *counter += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

double lss_random_uniform(lss_random *random)
{
    return ((double)(next_bits(random) >> 12) + 0.5) * 0x1p-52;
}

size_t lss_random_below(lss_random *random, size_t limit)
{
    if (limit < 2)
        return 0;
    const uint64_t surplus = (0 - (uint64_t)limit) % limit;
    uint64_t bits = next_bits(random);
    while (bits < surplus)
        bits = next_bits(random);
    return bits % limit;
}

static unsigned long bits_for_gsl(void *random)
{
    return next_bits(random) >> 32;
}

static double uniform_for_gsl(void *random)
{
    return lss_random_uniform(random);
}

/* GSL's samplers only call these two functions, so they need no generator of its own making. */
static gsl_rng for_gsl(lss_random *random)
{
    static const gsl_rng_type type = {
        .name = "lss", .max = UINT32_MAX, .get = bits_for_gsl, .get_double = uniform_for_gsl};
    return (gsl_rng){.type = &type, .state = random};
}

double lss_random_normal(lss_random *random)
{
    const gsl_rng rng = for_gsl(random);
    return gsl_ran_gaussian_ratio_method(&rng, 1);
}

double lss_random_gamma(lss_random *random, double shape)
{
    if (!(shape > 0 && isfinite(shape)))
        return NAN;
    const gsl_rng rng = for_gsl(random);
    return gsl_ran_gamma(&rng, shape, 1);
}

static double uniform(lss_generator *self)
{
    return lss_random_uniform((lss_random *)self);
}

static double normal(lss_generator *self)
{
    return lss_random_normal((lss_random *)self);
}

static double gamma_variate(lss_generator *self, double shape)
{
    return lss_random_gamma((lss_random *)self, shape);
}

/* GSL counts in unsigned int. Above this, a count is first reduced by drawing one of the order
 * statistics that it counts (Devroye, Non-Uniform Random Variate Generation, chapter X). */
static const double LARGE_COUNT = 1e9;

static double binomial(lss_generator *self, double trials, double probability)
{
    if (!(trials >= 0 && isfinite(trials) && probability >= 0 && probability <= 1))
        return NAN;
    double successes = 0;
    while (trials > LARGE_COUNT) {
        const double rank = floor(trials / 2), below = gamma_variate(self, rank);
        const double median = below / (below + gamma_variate(self, trials + 1 - rank));
        if (median < probability) {
            successes += rank;
            trials -= rank;
            probability = (probability - median) / (1 - median);
        } else {
            trials = rank - 1;
            probability /= median;
        }
    }
    const gsl_rng rng = for_gsl((lss_random *)self);
    return successes + gsl_ran_binomial(&rng, probability, (unsigned)trials);
}

static double poisson(lss_generator *self, double mean)
{
    if (!(mean >= 0 && isfinite(mean)))
        return NAN;
    double events = 0;
    while (mean > LARGE_COUNT) {
        const double rank = floor(mean * 7 / 8), arrival = gamma_variate(self, rank);
        if (arrival >= mean)
            return events + binomial(self, rank - 1, mean / arrival);
        events += rank;
        mean -= arrival;
    }
    const gsl_rng rng = for_gsl((lss_random *)self);
    return events + gsl_ran_poisson(&rng, mean);
}

lss_random lss_random_stream(uint64_t seed, uint64_t stream)
{
    lss_random random = {.generator = {uniform, normal, gamma_variate, poisson, binomial}};
    uint64_t counter = split_mix(&seed) ^ stream;
    counter = split_mix(&counter);
    for (size_t i = 0; i < 4; i++)
        random.state[i] = split_mix(&counter);
    return random;
}

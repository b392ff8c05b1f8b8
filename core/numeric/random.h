/* Seeded random numbers in independent streams, so that a row, a fold or a chain has the same
 * draws on any number of threads. */
#ifndef LSS_CORE_RANDOM_H
#define LSS_CORE_RANDOM_H

#include <lss/family.h>

#include <stdint.h>

/** A value with nothing to free. Draw with `random.generator.normal(&random.generator)`. */
typedef struct lss_random {
    lss_generator generator;
    uint64_t state[4];
} lss_random;

/** Cheap enough to call for each row. */
lss_random lss_random_stream(uint64_t seed, uint64_t stream);

double lss_random_uniform(lss_random *random);
double lss_random_normal(lss_random *random);
double lss_random_gamma(lss_random *random, double shape);
/** Uniform on 0, ..., limit - 1. */
size_t lss_random_below(lss_random *random, size_t limit);

#endif

/* R-hat and effective sample sizes, on chains whose dependence is known. */
#include "core/numeric/chains.h"
#include "core/numeric/random.h"
#include "tests/support/check.h"

#include <math.h>

enum { CHAINS = 4, LENGTH = 5000, COUNT = CHAINS * LENGTH };

static double draws[COUNT];

static lss_mixing mixing_of(size_t length)
{
    lss_arena arena = {0};
    lss_chains chains;
    lss_error err;
    REQUIRE_OK(lss_chains_init(&chains, CHAINS, length, &arena, &err), err);
    const lss_mixing mixing = lss_chains_mixing(&chains, draws, 1);
    lss_arena_free(&arena);
    return mixing;
}

static void autoregress(double correlation)
{
    lss_random random = lss_random_stream(1, 0);
    double x = 0;
    for (size_t i = 0; i < COUNT; i++)
        draws[i] = x =
            correlation * x + sqrt(1 - correlation * correlation) * lss_random_normal(&random);
}

static void an_autoregression_has_its_theoretical_size(void)
{
    const double correlations[] = {-0.3, 0, 0.5, 0.8};
    for (size_t i = 0; i < 4; i++) {
        autoregress(correlations[i]);
        const lss_mixing mixing = mixing_of(LENGTH);
        const double size = COUNT * (1 - correlations[i]) / (1 + correlations[i]);
        CHECK_NEAR(mixing.bulk_ess, size, 0.15 * size);
        CHECK_NEAR(mixing.rhat, 1, 0.005);
    }
}

static void effective_sizes_depend_on_ranks_alone(void)
{
    autoregress(0.5);
    const lss_mixing before = mixing_of(LENGTH);
    for (size_t i = 0; i < COUNT; i++)
        draws[i] = exp(20 * draws[i]);
    CHECK(mixing_of(LENGTH).bulk_ess == before.bulk_ess);
    CHECK(mixing_of(LENGTH).tail_ess == before.tail_ess);
}

static void a_chain_with_another_spread_is_noticed(void)
{
    autoregress(0);
    for (size_t i = 0; i < LENGTH; i++)
        draws[i] *= 3;
    CHECK(mixing_of(LENGTH).rhat > 1.1);
}

/* The values are from R's rstan. Its R-hat was given the paper's normal scores, since its own have
 * another offset. Its effective sizes use those, and end the sum over lags a little differently. */
static void shifted_chains_agree_with_stan(void)
{
    double x = 0;
    for (size_t j = 1; j <= 400; j++) {
        const size_t chain = (j - 1) / 100;
        x = 0.7 * x + (double)(j * j * 7919 % 1009) / 1009;
        draws[j - 1] = x + 0.1 * (double)chain;
    }
    const lss_mixing mixing = mixing_of(100);
    CHECK_NEAR(mixing.rhat, 1.19594282849, 1e-9);
    CHECK_NEAR(mixing.bulk_ess, 19.6258, 1);
    CHECK_NEAR(mixing.tail_ess, 79.9505, 1);
}

static void constant_short_and_broken_chains_have_no_diagnosis(void)
{
    autoregress(0);
    CHECK(isnan(mixing_of(7).rhat) && !isnan(mixing_of(9).rhat));
    draws[17] = NAN;
    CHECK(isnan(mixing_of(LENGTH).bulk_ess));
    for (size_t i = 0; i < COUNT; i++)
        draws[i] = 2;
    CHECK(isnan(mixing_of(LENGTH).rhat));
}

CU_TestInfo tests[] = {
    TEST(an_autoregression_has_its_theoretical_size),
    TEST(effective_sizes_depend_on_ranks_alone),
    TEST(a_chain_with_another_spread_is_noticed),
    TEST(shifted_chains_agree_with_stan),
    TEST(constant_short_and_broken_chains_have_no_diagnosis),
    CU_TEST_INFO_NULL,
};

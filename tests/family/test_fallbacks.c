/* A family stripped to its log density must behave like the whole one, in any unit. */
#include "core/numeric/quadrature.h"
#include "core/numeric/random.h"
#include "tests/family/fixture.h"

/* A parameter is multiplied by the unit to the given power. */
static const struct {
    const char *options;
    double theta[MAX_THETA], power[MAX_THETA];
} cases[] = {
    {"family=NO", {170, 0.5}, {1, 1}},
    {"family=NO", {0, 2}, {1, 1}},
    {"family=TF", {-3, 2, 2.6}, {1, 1}},
    {"family=SHASHo", {1, 2, -0.7, 0.6}, {1, 1}},
    {"family=GA", {5, 0.01}, {1}},
    {"family=GA", {5, 2.5}, {1}},
    {"family=WEI", {3, 1.4}, {1}},
    {"family=ZAGA", {5, 0.7, 0.2}, {1}},
    {"family=gev", {10, 2, -0.3}, {1, 1}},
    {"family=gpareto", {2, 0.3}, {1}},
    {"family=BEINF", {0.3, 0.4, 0.2, 0.1}, {0}},
    {"family=NBI", {4, 1.5}, {0}},
    {"family=NBI", {3e5, 0.2}, {0}},
};

static const double units[] = {1, 1e9, 1e-9}, probabilities[] = {1e-9, 0.02, 0.4, 0.8, 1 - 1e-6};

static void for_each_case(void (*compare)(fixture *whole, fixture *bare))
{
    for (size_t c = 0; c < COUNT(cases); c++)
        for (size_t u = 0; u < (cases[c].power[0] != 0 ? COUNT(units) : 1); u++) {
            double theta[MAX_THETA];
            for (size_t k = 0; k < MAX_THETA; k++)
                theta[k] = cases[c].theta[k] * pow(units[u], cases[c].power[k]);
            fixture whole, bare;
            fixture_open(&whole, cases[c].options, theta);
            fixture_open(&bare, cases[c].options, theta);
            fixture_strip(&bare);
            compare(&whole, &bare);
            fixture_close(&bare);
            fixture_close(&whole);
        }
}

static void compare_tails(fixture *whole, fixture *bare)
{
    for (size_t j = 0; j < COUNT(probabilities); j++) {
        const double y = quantile_at(whole, probabilities[j]);
        const lss_tails want = tails_at(whole, y), got = tails_at(bare, y);
        CHECK_NEAR(got.lower, want.lower, 1e-7);
        CHECK_NEAR(exp(got.upper), exp(want.upper), 1e-7 * exp(want.upper));
        CHECK_NEAR(quantile_at(bare, probabilities[j]), y, 1e-7 * fabs(y));
    }
}

static void tails_and_quantiles_follow_from_the_density(void)
{
    for_each_case(compare_tails);
}

static void compare_moments(fixture *whole, fixture *bare)
{
    double mean, variance, got_mean, got_variance;
    moments_of(whole, &mean, &variance);
    moments_of(bare, &got_mean, &got_variance);
    CHECK_NEAR(got_mean, mean, 1e-7 * sqrt(variance));
    CHECK_NEAR(got_variance, variance, 1e-7 * variance);
}

static void moments_follow_from_the_density(void)
{
    for_each_case(compare_moments);
}

static void compare_crps(fixture *whole, fixture *bare)
{
    const double y = quantile_at(whole, 0.8), want = crps_at(whole, y);
    CHECK_NEAR(crps_at(bare, y), want, 1e-7 * want);
}

static void the_crps_follows_from_the_density(void)
{
    for_each_case(compare_crps);
}

static void compare_derivatives(fixture *whole, fixture *bare)
{
    const lss_likelihood *want = &whole->likelihood, *got = &bare->likelihood;
    for (size_t j = 1; j < 4; j++) {
        const double y = quantile_at(whole, probabilities[j]);
        double size[MAX_THETA];
        CHECK_NEAR(evaluate(bare, y, y), evaluate(whole, y, y), 1e-10);
        for (size_t k = 0; k < whole->distribution.family.n_parameters; k++) {
            size[k] = fabs(want->score[k][0]) + sqrt(want->weight[k][0]);
            CHECK_NEAR(got->score[k][0], want->score[k][0], 1e-8 * size[k]);
            for (size_t l = 0; l <= k; l++)
                CHECK_NEAR(got->curvature[lss_pair(k, l)][0], want->curvature[lss_pair(k, l)][0],
                           1e-5 * (size[k] * size[l] + (size[k] * size[l] == 0)));
        }
    }
}

static void derivatives_follow_from_the_density(void)
{
    for_each_case(compare_derivatives);
}

/* Within a few units of log-likelihood a row of the truth, from where any optimizer gets on. */
static void compare_start(fixture *whole, fixture *bare)
{
    enum { N = 300 };
    double y[N], eta[MAX_THETA], shortfall = 0;
    lss_random random = lss_random_stream(3, 0);
    for (size_t i = 0; i < N; i++)
        y[i] = draw_from(whole, &random.generator);
    const double *column = y;
    const lss_response response = {.n_columns = 1, .columns = &column};
    REQUIRE_OK(lss_distribution_start(&bare->distribution, N, &response, NULL, eta, &bare->err),
               bare->err);
    for (size_t i = 0; i < N; i++)
        shortfall += (evaluate(whole, y[i], y[i]) - evaluate_at(whole, eta, y[i], y[i])) / N;
    CHECK_NEAR(shortfall, 0, 2);
}

static void a_start_is_found_from_the_density(void)
{
    for_each_case(compare_start);
}

static void a_far_outlier_has_a_finite_tail(void)
{
    fixture f;
    fixture_open(&f, "family=NO", (double[MAX_THETA]){0, 1});
    fixture_strip(&f);
    const double zs[] = {100, 1e4, 1e8};
    for (size_t j = 0; j < COUNT(zs); j++) {
        const double z = zs[j], want = -z * z / 2 - log(z) - LSS_LOG_SQRT_2PI - 1 / (z * z);
        CHECK_NEAR(tails_at(&f, z).upper, want, -1e-10 * want);
        CHECK_NEAR(tails_at(&f, -z).lower, want, -1e-10 * want);
    }
    fixture_close(&f);
}

/* The shapes are 0.05 and 0.05, so a twelfth of the mass is closer to 1 than any double. */
static void a_pole_at_the_end_of_the_support_is_integrated(void)
{
    double mean, variance;
    fixture f;
    fixture_open(&f, "family=BE", (double[MAX_THETA]){0.5, sqrt(1 / 1.1)});
    fixture_strip(&f);
    moments_of(&f, &mean, &variance);
    CHECK_NEAR(tails_at(&f, 0.5).upper, log(0.5), 1e-7);
    CHECK_NEAR(mean, 0.5, 1e-7);
    CHECK_NEAR(variance, 0.25 / 1.1, 1e-7);
    fixture_close(&f);
}

static void moments_that_diverge_are_not_given_as_numbers(void)
{
    double mean, variance;
    fixture f;
    fixture_open(&f, "family=gpareto", (double[MAX_THETA]){1, 0.6});
    fixture_strip(&f);
    moments_of(&f, &mean, &variance);
    CHECK_NEAR(mean, 2.5, 1e-8);
    CHECK(variance == INFINITY);
    f.theta[1] = 1;
    moments_of(&f, &mean, &variance);
    CHECK(mean == INFINITY);
    fixture_close(&f);
    fixture_open(&f, "family=TF", (double[MAX_THETA]){0, 1, 1});
    fixture_strip(&f);
    moments_of(&f, &mean, &variance);
    CHECK(isnan(mean));
    fixture_close(&f);
}

static double noisy_decay(void *calls, double x)
{
    ++*(int *)calls;
    return exp(-x) * (1 + 1e-4 * sin(1e12 * x));
}

/* The CRPS nests one integral in another, so a futile search for digits would cost its square. */
static void an_integral_gives_up_on_digits_that_the_density_lacks(void)
{
    int calls = 0;
    const lss_integrand integrand = {noisy_decay, &calls, .tolerance = 1e-11};
    CHECK_NEAR(lss_integrate_outward(&integrand, 0, INFINITY, 1), 1, 1e-4);
    CHECK(calls < 2000);
}

CU_TestInfo tests[] = {
    TEST(tails_and_quantiles_follow_from_the_density),
    TEST(moments_follow_from_the_density),
    TEST(the_crps_follows_from_the_density),
    TEST(derivatives_follow_from_the_density),
    TEST(a_start_is_found_from_the_density),
    TEST(a_far_outlier_has_a_finite_tail),
    TEST(a_pole_at_the_end_of_the_support_is_integrated),
    TEST(moments_that_diverge_are_not_given_as_numbers),
    TEST(an_integral_gives_up_on_digits_that_the_density_lacks),
    CU_TEST_INFO_NULL,
};

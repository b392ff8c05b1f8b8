/* Censoring, truncation and the CRPS, against closed forms. */
#include "core/numeric/random.h"
#include "tests/family/fixture.h"

static double normal_cdf(double z)
{
    return erfc(-z / M_SQRT2) / 2;
}

static double normal_pdf(double z)
{
    return exp(-z * z / 2) / sqrt(2 * M_PI);
}

static void cnorm_has_a_mass_at_zero(void)
{
    const double mu = 1, sigma = 2, z = mu / sigma, zero = normal_cdf(-z);
    fixture f;
    fixture_open(&f, "family=cnorm", (double[MAX_THETA]){mu, sigma});
    CHECK_NEAR(log_density_at(&f, 0), log(zero), 1e-14);
    CHECK_NEAR(evaluate(&f, 0, 0), log(zero), 1e-14);
    CHECK_NEAR(tails_at(&f, 0).lower, log(zero), 1e-14);
    CHECK(tails_before(&f, 0).lower == -INFINITY && tails_at(&f, -1).lower == -INFINITY);
    CHECK(quantile_at(&f, zero / 2) == 0);
    CHECK_NEAR(quantile_at(&f, 0.5), mu, 1e-14);
    double mean, variance;
    moments_of(&f, &mean, &variance);
    CHECK_NEAR(mean, mu * (1 - zero) + sigma * normal_pdf(z), 1e-10);
    CHECK_NEAR(variance + mean * mean,
               (mu * mu + sigma * sigma) * (1 - zero) + mu * sigma * normal_pdf(z), 1e-10);
    fixture_close(&f);
}

static void a_count_censored_above_includes_its_limit(void)
{
    const double p0 = exp(-2), p1 = 2 * p0, rest = 1 - p0 - p1;
    fixture f;
    fixture_open(&f, "family=PO censor=:2", (double[MAX_THETA]){2});
    CHECK_NEAR(log_density_at(&f, 2), log(rest), 1e-14);
    CHECK_NEAR(evaluate(&f, 7, 7), log(rest), 1e-14);
    CHECK_NEAR(tails_before(&f, 2).upper, log(rest), 1e-14);
    CHECK(tails_at(&f, 2).lower == 0 && quantile_at(&f, 0.999) == 2);
    double mean, variance;
    moments_of(&f, &mean, &variance);
    CHECK_NEAR(mean, p1 + 2 * rest, 1e-13);
    CHECK_NEAR(variance + mean * mean, p1 + 4 * rest, 1e-13);
    CHECK_NEAR(crps_at(&f, 1), p0 * p0 + rest * rest, 1e-13);
    fixture_close(&f);
}

static void truncating_a_count_at_0_or_1_removes_the_zeros(void)
{
    const char *const spellings[] = {"family=PO truncate=0:", "family=PO truncate=1:inf"};
    for (size_t j = 0; j < COUNT(spellings); j++) {
        fixture f;
        fixture_open(&f, spellings[j], (double[MAX_THETA]){0.5});
        CHECK(log_density_at(&f, 0) == -INFINITY && quantile_at(&f, 1e-9) == 1);
        CHECK_NEAR(evaluate(&f, 1, 1), log(0.5 / expm1(0.5)), 1e-14);
        double mean, variance;
        moments_of(&f, &mean, &variance);
        CHECK_NEAR(mean, -0.5 / expm1(-0.5), 1e-11);
        fixture_close(&f);
    }
}

/* The exponential forgets: beyond any limit it is the limit plus the same exponential. */
static void truncation_holds_far_into_the_tail(void)
{
    fixture f;
    fixture_open(&f, "family=EXP truncate=2000:", (double[MAX_THETA]){2});
    CHECK_NEAR(log_density_at(&f, 2003), -1.5 - log(2), 1e-11);
    CHECK_NEAR(tails_at(&f, 2003).upper, -1.5, 1e-11);
    CHECK_NEAR(quantile_at(&f, 0.5), 2000 + 2 * log(2), 1e-8);
    CHECK_NEAR(crps_at(&f, 2003), 3 + 4 * exp(-1.5) - 3, 1e-7);
    double mean, variance, total = 0;
    moments_of(&f, &mean, &variance);
    CHECK_NEAR(mean, 2002, 1e-8);
    CHECK_NEAR(variance, 4, 1e-8);
    lss_random random = lss_random_stream(5, 0);
    for (int i = 0; i < 2500; i++)
        total += draw_from(&f, &random.generator);
    CHECK_NEAR(total / 2500, 2002, 4 * 2.0 / 50);
    fixture_close(&f);
}

static void an_interval_is_cut_to_the_window(void)
{
    fixture f;
    fixture_open(&f, "family=NO truncate=-1:2", (double[MAX_THETA]){0, 1});
    const double window = normal_cdf(2) - normal_cdf(-1);
    CHECK_NEAR(evaluate(&f, 1, INFINITY), log((normal_cdf(2) - normal_cdf(1)) / window), 1e-13);
    CHECK(evaluate(&f, 2, INFINITY) == -INFINITY);
    CHECK_NEAR(exp(tails_at(&f, 0).lower), (0.5 - normal_cdf(-1)) / window, 1e-14);
    fixture_close(&f);
}

static void the_crps_of_a_logistic_matches_its_closed_form_in_any_unit(void)
{
    const double units[] = {1, 1e-9, 1e9}, zs[] = {-500, -1, 0, 0.3, 4};
    for (size_t u = 0; u < COUNT(units); u++)
        for (size_t j = 0; j < COUNT(zs); j++) {
            const double z = zs[j], sigma = units[u];
            fixture f;
            fixture_open(&f, "family=LO", (double[MAX_THETA]){3 * sigma, sigma});
            if (j % 2)
                fixture_strip(&f);
            CHECK_NEAR(crps_at(&f, (3 + z) * sigma) / sigma, z + 2 * log1p(exp(-z)) - 1, 1e-7);
            fixture_close(&f);
        }
}

/* With P(Y > x) = q^(x + 1), the sum of squares is a geometric series. */
static void the_crps_of_a_count_matches_its_closed_form_at_any_size(void)
{
    const double means[] = {0.2, 30, 1e7};
    for (size_t j = 0; j < COUNT(means); j++) {
        const double mu = means[j], y = floor(2 * mu), power = exp(-y * log1p(1 / mu));
        const double want = y - 2 * mu * (1 - power) + mu * mu / (1 + 2 * mu);
        fixture f;
        fixture_open(&f, "family=GEOM", (double[MAX_THETA]){mu});
        CHECK_NEAR(crps_at(&f, y), want, 1e-7 * want);
        fixture_close(&f);
    }
}

/* With sigma = 1, the positive part is exponential. */
static void the_crps_counts_a_point_mass(void)
{
    const double mu = 3e9, rest = 0.01, y = 2e9;
    fixture f;
    fixture_open(&f, "family=ZAGA", (double[MAX_THETA]){mu, 1, 1 - rest});
    CHECK_NEAR(crps_at(&f, 0), rest * rest * mu / 2, 1);
    CHECK_NEAR(crps_at(&f, y), y + 2 * rest * mu * expm1(-y / mu) + rest * rest * mu / 2, 10);
    fixture_close(&f);
}

static void a_parameter_out_of_range_gives_nan(void)
{
    fixture f;
    fixture_open(&f, "family=GA", (double[MAX_THETA]){-1, 1});
    CHECK(isnan(log_density_at(&f, 1)) && isnan(tails_at(&f, 1).lower));
    CHECK(isnan(quantile_at(&f, 0.5)) && isnan(crps_at(&f, 1)));
    fixture_close(&f);
}

CU_TestInfo tests[] = {
    TEST(cnorm_has_a_mass_at_zero),
    TEST(a_count_censored_above_includes_its_limit),
    TEST(truncating_a_count_at_0_or_1_removes_the_zeros),
    TEST(truncation_holds_far_into_the_tail),
    TEST(an_interval_is_cut_to_the_window),
    TEST(the_crps_of_a_logistic_matches_its_closed_form_in_any_unit),
    TEST(the_crps_of_a_count_matches_its_closed_form_at_any_size),
    TEST(the_crps_counts_a_point_mass),
    TEST(a_parameter_out_of_range_gives_nan),
    CU_TEST_INFO_NULL,
};

/* The families of counts at their limits and at large counts, and the random numbers. */
#include "core/numeric/random.h"
#include "tests/family/fixture.h"

static const double small_sigmas[] = {1e-10, 1e-14, 1e-40};

/* As sigma goes to 0, the score of any mixed Poisson tends to ((y - mu)^2 - y) / 2 for a mixing
 * variance of sigma. */
static void mixed_poissons_tend_to_the_poisson(void)
{
    const char *const options[] = {"family=NBI link=sigma=identity",
                                   "family=PIG link=sigma=identity",
                                   "family=NBII link=sigma=identity"};
    const double ys[] = {0, 3, 40, 260, 1500};
    for (size_t j = 0; j < COUNT(options) * COUNT(small_sigmas) * COUNT(ys); j++) {
        const double y = ys[j / 9], mu = 0.8 * y + 1, sigma = small_sigmas[j / 3 % 3];
        const double score = (pow(y - mu, 2) - y) / 2 / (j % 3 == 2 ? mu : 1);
        fixture f, poisson;
        fixture_open(&f, options[j % 3], (double[MAX_THETA]){mu, sigma});
        fixture_open(&poisson, "family=PO", (double[MAX_THETA]){mu});
        CHECK_NEAR(evaluate(&f, y, y), evaluate(&poisson, y, y) + sigma * score, 1e-10);
        CHECK_NEAR(f.likelihood.score[0][0], y - mu, 1e-6 * mu);
        CHECK_NEAR(f.likelihood.score[1][0], score, 1e-6 * fabs(score));
        CHECK_NEAR(tails_at(&f, y).upper, tails_at(&poisson, y).upper, 1e-9 + sigma * mu * mu);
        fixture_close(&poisson);
        fixture_close(&f);
    }
}

/* At sigma = 0, the curvature is the sum of j^2 over j < y, less y mu^2, plus 2 mu^3 / 3. */
static void the_negative_binomial_keeps_its_curvature_at_the_limit(void)
{
    const double ys[] = {5, 100};
    for (size_t j = 0; j < COUNT(small_sigmas) * COUNT(ys); j++) {
        const double y = ys[j % 2], mu = 7;
        const double want = (y - 1) * y * (2 * y - 1) / 6 - y * mu * mu + 2 * mu * mu * mu / 3;
        fixture f;
        fixture_open(&f, "family=NBI link=sigma=identity",
                     (double[MAX_THETA]){mu, small_sigmas[j / 2]});
        evaluate(&f, y, y);
        CHECK_NEAR(f.likelihood.curvature[lss_pair(1, 1)][0], want, 1e-7 * want);
        fixture_close(&f);
    }
}

static void the_beta_binomial_tends_to_the_binomial(void)
{
    const double n = 90, y = 31, mu = 0.25;
    const double score = (y * (y - 1) / mu + (n - y) * (n - y - 1) / (1 - mu) - n * (n - 1)) / 2;
    for (size_t j = 0; j < COUNT(small_sigmas); j++) {
        fixture f, binomial;
        fixture_open(&f, "family=BB", (double[MAX_THETA]){mu, small_sigmas[j]});
        fixture_open(&binomial, "family=BI", (double[MAX_THETA]){mu});
        f.trials = binomial.trials = n;
        CHECK_NEAR(evaluate(&f, y, y), evaluate(&binomial, y, y) + small_sigmas[j] * score, 1e-12);
        CHECK_NEAR(f.likelihood.score[1][0] / small_sigmas[j], score, 1e-6 * score);
        fixture_close(&binomial);
        fixture_close(&f);
    }
}

/* The sum of a density that is wrong by 1e-8 anywhere near its peak would show it. */
static void densities_of_large_counts_have_the_right_moments(void)
{
    static const struct {
        const char *options;
        double theta[MAX_THETA], trials;
    } cases[] = {
        {"family=PO", {1e10}, 1},           {"family=NBI", {1e9, 1e-3}, 1},
        {"family=NBII", {1200, 30}, 1},     {"family=PIG", {230, 0.4}, 1},
        {"family=PIG", {1e5, 2}, 1},        {"family=BI", {0.3}, 1e10},
        {"family=BB", {0.3, 0.1}, 1e5},     {"family=ZANBI", {2e4, 0.5, 0.1}, 1},
        {"family=PIG", {3e10, 1e-9}, 1},    {"family=PIG", {1e14, 0.5}, 1},
        {"family=BB", {0.99, 0.002}, 5e11},
    };
    for (size_t j = 0; j < COUNT(cases); j++) {
        double mean, variance, summed_mean, summed_variance;
        fixture f;
        fixture_open(&f, cases[j].options, cases[j].theta);
        f.trials = cases[j].trials;
        moments_of(&f, &mean, &variance);
        fixture_strip(&f);
        moments_of(&f, &summed_mean, &summed_variance);
        CHECK_NEAR(summed_mean, mean, 1e-8 * sqrt(variance));
        CHECK_NEAR(summed_variance, variance, 1e-8 * variance);
        fixture_close(&f);
    }
}

/* The values come from mpmath at 80 digits: by the mixing integral, and by gamma functions. */
static void densities_keep_their_digits_at_huge_counts(void)
{
    static const struct {
        const char *options;
        double theta[MAX_THETA], trials, y, log_density;
    } cases[] = {
        {"family=PIG", {90000, 0.5}, 1, 100001, -12.14910285944571},
        {"family=PIG", {2.7e10, 7.6e-10}, 1, 2.70002e10, -14.4974126499061},
        {"family=PIG", {1e14, 0.5}, 1, 3e14, -35.78980801117682},
        {"family=PIG", {1.5e10, 279}, 1, 1e12, -33.58133504433587},
        {"family=PIG", {3, 2}, 1, 1e6, -80063.60712443619},
        {"family=PIG", {2e20, 0.1}, 1, 1e20, -47.97277425630859},
        {"family=BB", {0.3, 0.1}, 100001, 30000, -10.53154593321894},
        {"family=BB", {0.9964, 0.0016}, 5e11, 4.98e11, -21.97747648844683},
        {"family=BB", {0.01, 2}, 1e12, 0, -0.1480346938941406},
        {"family=BB", {0.3, 1e-14}, 1e12, 3.000004e11, -14.33628124566824},
    };
    for (size_t j = 0; j < COUNT(cases); j++) {
        fixture f;
        fixture_open(&f, cases[j].options, cases[j].theta);
        f.trials = cases[j].trials;
        CHECK_NEAR(log_density_at(&f, cases[j].y), cases[j].log_density, 1e-9);
        fixture_close(&f);
    }
}

static void derivatives_hold_at_large_counts_and_dispersions(void)
{
    const char *const options[] = {"family=NBI", "family=NBII", "family=PIG", "family=ZANBI"};
    const double ys[] = {24, 25, 200, 201, 5000}, sigmas[] = {1e-3, 0.5, 300};
    for (size_t j = 0; j < COUNT(options) * COUNT(sigmas) * COUNT(ys); j++) {
        const double y = ys[j / 12], theta[MAX_THETA] = {0.9 * y, sigmas[j / 4 % 3], 0.5};
        fixture f, bare;
        fixture_open(&f, options[j % 4], theta);
        fixture_open(&bare, options[j % 4], theta);
        fixture_strip(&bare);
        CHECK_NEAR(evaluate(&f, y, y), evaluate(&bare, y, y), 1e-12);
        for (size_t k = 0; k < 2; k++) {
            const double score = bare.likelihood.score[k][0];
            CHECK_NEAR(f.likelihood.score[k][0], score, 1e-7 * (1 + fabs(score)));
        }
        for (size_t pair = 0; pair < 3; pair++) {
            const double curvature = bare.likelihood.curvature[pair][0];
            CHECK_NEAR(f.likelihood.curvature[pair][0], curvature, 1e-4 * (1 + fabs(curvature)));
        }
        fixture_close(&bare);
        fixture_close(&f);
    }
}

static void no_count_family_gives_nan_at_extreme_predictors(void)
{
    const char *const options[] = {"family=GEOM", "family=NBI",   "family=NBII",
                                   "family=PIG",  "family=ZIP",   "family=ZAP",
                                   "family=BB",   "family=ZINBI", "family=ZANBI"};
    const double etas[] = {-700, -35, 0, 35, 700}, ys[] = {0, 1, 30, 2000, 2e5};
    for (size_t o = 0; o < COUNT(options); o++) {
        fixture f;
        fixture_open(&f, options[o], NULL);
        for (size_t j = 0; j < 250 * COUNT(ys); j++) {
            const double eta[] = {etas[j % 5], etas[j / 5 % 5], etas[j / 25 % 5]}, y = ys[j / 250];
            f.trials = fmax(y, j / 125 % 2 ? 2e5 : 2000);
            const double loglik = evaluate_at(&f, eta, y, y);
            CHECK(isfinite(loglik) && loglik < 1e-9);
        }
        fixture_close(&f);
    }
}

static void counts_beyond_32_bits_are_drawn_correctly(void)
{
    enum { N = 4000 };
    const double n = 1e13, p = 0.3;
    lss_random random = lss_random_stream(1, 2);
    lss_generator *generator = &random.generator;
    double sums[2] = {0}, squares[2] = {0};
    for (int i = 0; i < N; i++) {
        const double z[] = {(generator->poisson(generator, n) - n) / sqrt(n),
                            (generator->binomial(generator, n, p) - n * p) / sqrt(n * p * (1 - p))};
        for (size_t j = 0; j < 2; j++) {
            sums[j] += z[j] / N;
            squares[j] += z[j] * z[j] / N;
        }
    }
    for (size_t j = 0; j < 2; j++) {
        CHECK_NEAR(sums[j], 0, 4 / sqrt(N));
        CHECK_NEAR(squares[j], 1, 4 * sqrt(2.0 / N));
    }
}

static void neighbouring_streams_are_unrelated_and_repeatable(void)
{
    enum { N = 40000 };
    double across_streams = 0, across_seeds = 0, low = 0;
    for (uint64_t i = 0; i < N; i++) {
        lss_random a = lss_random_stream(1, i), same = lss_random_stream(1, i);
        lss_random next = lss_random_stream(1, i + 1), other = lss_random_stream(2, i);
        const double z = lss_random_normal(&a);
        REQUIRE(z == lss_random_normal(&same));
        across_streams += z * lss_random_normal(&next) / N;
        across_seeds += z * lss_random_normal(&other) / N;
        low += lss_random_below(&a, 3) == 0 ? 1.0 / N : 0;
    }
    CHECK_NEAR(across_streams, 0, 4 / sqrt(N));
    CHECK_NEAR(across_seeds, 0, 4 / sqrt(N));
    CHECK_NEAR(low, 1.0 / 3, 2 / sqrt(N));
}

CU_TestInfo tests[] = {
    TEST(mixed_poissons_tend_to_the_poisson),
    TEST(the_negative_binomial_keeps_its_curvature_at_the_limit),
    TEST(the_beta_binomial_tends_to_the_binomial),
    TEST(densities_of_large_counts_have_the_right_moments),
    TEST(densities_keep_their_digits_at_huge_counts),
    TEST(derivatives_hold_at_large_counts_and_dispersions),
    TEST(no_count_family_gives_nan_at_extreme_predictors),
    TEST(counts_beyond_32_bits_are_drawn_correctly),
    TEST(neighbouring_streams_are_unrelated_and_repeatable),
    CU_TEST_INFO_NULL,
};

/* Residuals, scores and simulation. */
#include "tests/model/fixture.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

static void normal_residuals_are_standardised_even_far_out(void)
{
    fixture *f = fit_model(100, LIST("y ~ x"), NULL);
    const lss_table *rows = parse_rows(f, "x,y\n15,10\n15,5000\n15,-5000\n15,\n");
    const lss_table *p = apply(f, lss_predictor_predict, rows, NULL);
    const lss_table *r = apply(f, lss_predictor_residuals, rows, NULL);
    for (size_t i = 0; i < 3; i++) {
        const double z = (column(rows, "y")[i] - column(p, "mu")[i]) / column(p, "sigma")[i];
        CHECK_NEAR(column(r, "z")[i], z, 1e-9 * fabs(z));
        CHECK_NEAR(column(r, "pit")[i], normal_cdf(z), 1e-12);
    }
    CHECK(isnan(column(r, "z")[3]));
    free_fixture(f);
}

static void residuals_of_counts_are_spread_over_each_jump(void)
{
    enum { N = 3000 };
    fixture *f = fit_model(N, LIST("count ~ x"), LIST("family", "PO"));
    const double *mu = column(apply(f, lss_predictor_predict, f->data, NULL), "mu");
    const lss_table *r = apply(f, lss_predictor_residuals, f->data, NULL);
    const double *pit = column(r, "pit"), *count = column(f->data, "count");
    for (size_t i = 0; i < N; i++) {
        const unsigned y = (unsigned)count[i];
        CHECK(pit[i] < gsl_cdf_poisson_P(y, mu[i]));
        CHECK(pit[i] > (y > 0 ? gsl_cdf_poisson_P(y - 1, mu[i]) : 0));
    }
    CHECK_NEAR(gsl_stats_sd(column(r, "z"), 1, N), 1, 4 / sqrt(2 * N));
    CHECK(!same_bits(r, 0, apply(f, lss_predictor_residuals, f->data, LIST("seed", "2"))));
    free_fixture(f);
}

static void a_censored_row_counts_by_its_tail(void)
{
    fixture *f = fit_model(200, LIST("Surv(y, w - 1) ~ 1"), NULL);
    const lss_table *rows = parse_rows(f, "y,w\n12,1\n");
    const lss_table *p = apply(f, lss_predictor_predict, rows, NULL);
    const double below = normal_cdf((12 - column(p, "mu")[0]) / column(p, "sigma")[0]);
    CHECK(column(apply(f, lss_predictor_residuals, rows, NULL), "pit")[0] > below);
    const lss_table *score = apply(f, lss_predictor_score, rows, NULL);
    CHECK_NEAR(column(score, "log_score")[0], log1p(-below), 1e-12);
    CHECK_NEAR(column(score, "coverage")[0], (0.975 - below) / (1 - below), 1e-12);
    CHECK(isnan(column(score, "crps")[0]));
    free_fixture(f);
}

static void scores_are_weighted_means_of_their_closed_forms(void)
{
    enum { N = 300 };
    fixture *f = fit_model(N, LIST("y ~ x"), LIST("weights", "w"));
    const lss_table *p = apply(f, lss_predictor_predict, f->data, NULL);
    double n = 0, crps = 0, covered = 0;
    for (size_t i = 0; i < N; i++) {
        const double w = column(f->data, "w")[i], sigma = column(p, "sigma")[i];
        const double z = (column(f->data, "y")[i] - column(p, "mu")[i]) / sigma;
        n += w;
        crps += w * sigma * (z * erf(z / sqrt(2)) + (sqrt(2) * exp(-z * z / 2) - 1) / sqrt(M_PI));
        covered += w * (fabs(z) <= gsl_cdf_ugaussian_Pinv(0.9));
    }
    const lss_table *score = apply(f, lss_predictor_score, f->data, LIST("interval", "0.8"));
    CHECK(column(score, "n")[0] == n);
    CHECK_NEAR(column(score, "log_score")[0], lss_model_loglik(f->model) / n, 1e-10);
    CHECK_NEAR(column(score, "crps")[0], crps / n, 1e-7);
    CHECK_NEAR(column(score, "coverage")[0], covered / n, 1e-15);
    free_fixture(f);
}

static void pieces_give_the_bits_of_the_whole(void)
{
    operation *const operations[] = {lss_predictor_residuals, lss_predictor_simulate,
                                     lss_predictor_score};
    fixture *f = fit_model(700, LIST("count ~ x"), LIST("family", "PO"));
    for (size_t j = 0; j < 3; j++) {
        lss_table *first = NULL, *second = NULL;
        lss_predictor *predictor = make_predictor(f->model, LIST("draws", "3"));
        REQUIRE(operations[j](predictor, some_rows(f, 0, 301), &first, NULL) == LSS_OK);
        REQUIRE(operations[j](predictor, some_rows(f, 301, 399), &second, NULL) == LSS_OK);
        own(f, first);
        CHECK(same_bits(apply(f, operations[j], f->data, LIST("draws", "3")), j < 2 ? 301 : 0,
                        own(f, second)));
        lss_predictor_free(predictor);
    }
    free_fixture(f);
}

static void simulations_follow_the_predicted_law(void)
{
    enum { N = 4000 };
    static double draws[N];
    fixture *f = fit_model(100, LIST("y ~ x"), LIST("family", "GA"));
    const lss_table *rows = parse_rows(f, "x\n18\n");
    const lss_table *p = apply(f, lss_predictor_predict, rows, NULL);
    const lss_table *simulated = apply(f, lss_predictor_simulate, rows, LIST("draws", "4000"));
    REQUIRE(lss_table_columns(simulated) == N);
    for (size_t j = 0; j < N; j++)
        draws[j] = lss_table_numbers(simulated, j)[0];
    const double mean = column(p, "mu")[0], sd = mean * column(p, "sigma")[0];
    CHECK_NEAR(gsl_stats_mean(draws, 1, N), mean, 4 * sd / sqrt(N));
    CHECK_NEAR(gsl_stats_sd(draws, 1, N), sd, 4 * sd / sqrt(2 * N));
    free_fixture(f);
}

static void a_loss_is_scored_but_not_simulated(void)
{
    fixture *f = fit_model(100, LIST("count ~ x"), LIST("family", "quasipoisson"));
    const lss_table *score = apply(f, lss_predictor_score, f->data, NULL);
    CHECK_NEAR(column(score, "loss")[0], -lss_model_loglik(f->model) / 100, 1e-10);
    lss_error err;
    lss_table *result = NULL;
    lss_predictor *predictor = make_predictor(f->model, NULL);
    CHECK(lss_predictor_simulate(predictor, f->data, &result, &err) == LSS_ERROR_DATA && !result);
    CHECK_CONTAINS(err.message, "without a distribution");
    lss_predictor_free(predictor);
    free_fixture(f);
}

CU_TestInfo tests[] = {
    TEST(normal_residuals_are_standardised_even_far_out),
    TEST(residuals_of_counts_are_spread_over_each_jump),
    TEST(a_censored_row_counts_by_its_tail),
    TEST(scores_are_weighted_means_of_their_closed_forms),
    TEST(pieces_give_the_bits_of_the_whole),
    TEST(simulations_follow_the_predicted_law),
    TEST(a_loss_is_scored_but_not_simulated),
    CU_TEST_INFO_NULL,
};

/* Models with draws that are set by hand, so that every answer has a closed form. */
#include "tests/model/fixture.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* Y is N(-1, 1) or N(1, 1), each in half of 600 draws. */
static fixture *two_normals(const char *const *options)
{
    fixture *f = fit_model(20, LIST("y ~ 1"), options);
    double *draws = add_draws(f->model, LSS_DRAWS_POSTERIOR, 600);
    for (size_t d = 0; d < 600; d++) {
        draws[2 * d] = d < 300 ? -1 : 1;
        draws[2 * d + 1] = 0;
    }
    return f;
}

static double mixed_cdf(double y)
{
    return (normal_cdf(y - 1) + normal_cdf(y + 1)) / 2;
}

/* E|X| for X normal. */
static double mean_distance(double mean, double sd)
{
    const double z = mean / sd;
    return mean * erf(z / sqrt(2)) + sd * sqrt(2 / M_PI) * exp(-z * z / 2);
}

static void a_posterior_predicts_with_the_mixture(void)
{
    fixture *f = two_normals(NULL);
    const lss_table *rows = parse_rows(f, "y\n0.7\n");
    const lss_table *p =
        apply(f, lss_predictor_predict, rows,
              LIST("sd", "true", "quantiles", "0.9", "above", "2", "interval", "0.9"));
    CHECK(column(p, "mu")[0] == 0 && column(p, "mu.lower")[0] == -1);
    CHECK_NEAR(column(p, "sd")[0], sqrt(2), 1e-12);
    CHECK_NEAR(mixed_cdf(column(p, "q0.9")[0]), 0.9, 1e-10);
    CHECK_NEAR(column(p, "q0.9.upper")[0], 1 + gsl_cdf_ugaussian_Pinv(0.9), 1e-10);
    CHECK_NEAR(column(p, "above2")[0], 1 - mixed_cdf(2), 1e-12);
    CHECK_NEAR(column(apply(f, lss_predictor_residuals, rows, NULL), "pit")[0], mixed_cdf(0.7),
               1e-12);

    const lss_table *score = apply(f, lss_predictor_score, rows, NULL);
    const double density = (exp(-0.3 * 0.3 / 2) + exp(-1.7 * 1.7 / 2)) / 2 / sqrt(2 * M_PI);
    const double to_y = (mean_distance(0.3, 1) + mean_distance(1.7, 1)) / 2;
    const double apart = (mean_distance(0, sqrt(2)) + mean_distance(2, sqrt(2))) / 2;
    CHECK_NEAR(column(score, "log_score")[0], log(density), 1e-12);
    CHECK_NEAR(column(score, "crps")[0], to_y - apart / 2, 1e-6);
    free_fixture(f);
}

static void quantiles_of_positive_and_whole_responses_invert_the_mixture(void)
{
    fixture *f = two_normals(LIST("family", "LOGNO"));
    const lss_table *p =
        apply(f, lss_predictor_predict, some_rows(f, 0, 1), LIST("quantiles", "0.001"));
    CHECK_NEAR(mixed_cdf(log(column(p, "q0.001")[0])), 0.001, 1e-12);
    free_fixture(f);

    f = fit_model(20, LIST("count ~ 1"), LIST("family", "PO"));
    double *draws = add_draws(f->model, LSS_DRAWS_POSTERIOR, 2);
    draws[0] = log(1);
    draws[1] = log(100);
    p = apply(f, lss_predictor_predict, some_rows(f, 0, 1), LIST("quantiles", "0.25,0.75"));
    CHECK(column(p, "q0.25")[0] == 1 && column(p, "q0.75")[0] == 100); /* Each part's median. */
    free_fixture(f);
}

static void the_mixture_is_censored_as_a_whole(void)
{
    fixture *f = two_normals(NULL);
    f->model->design.distribution.censor_upper = 1.5;
    const lss_table *rows = parse_rows(f, "y\n1.5\n");
    CHECK(column(apply(f, lss_predictor_predict, rows, LIST("quantiles", "0.99")), "q0.99")[0] ==
          1.5);
    CHECK_NEAR(column(apply(f, lss_predictor_score, rows, NULL), "log_score")[0],
               log1p(-mixed_cdf(1.5)), 1e-12);
    free_fixture(f);
}

static void each_simulated_column_has_one_posterior_draw(void)
{
    enum { N = 400 };
    fixture *f = fit_model(N, LIST("y ~ 1"), NULL);
    double *draws = add_draws(f->model, LSS_DRAWS_POSTERIOR, 2);
    draws[0] = -100;
    draws[2] = 100;
    const lss_table *simulated = apply(f, lss_predictor_simulate, f->data, LIST("draws", "30"));
    size_t high = 0;
    for (size_t j = 0; j < 30; j++) {
        const double *y = lss_table_numbers(simulated, j);
        high += y[0] > 0;
        for (size_t i = 1; i < N; i++)
            CHECK((y[i] > 0) == (y[0] > 0));
    }
    CHECK(high > 5 && high < 25);
    free_fixture(f);
}

static void a_bootstrap_gives_percentiles_around_the_fit(void)
{
    fixture *f = fit_model(20, LIST("y ~ 1"), NULL);
    const double estimate = f->model->result.amplitudes[0];
    double *draws = add_draws(f->model, LSS_DRAWS_BOOTSTRAP, 101);
    for (size_t d = 0; d < 101; d++)
        draws[2 * d] = (double)(d * 37 % 101);
    const lss_table *p = apply(f, lss_predictor_predict, f->data, LIST("interval", "0.95"));
    CHECK(column(p, "mu")[7] == estimate);
    CHECK_NEAR(column(p, "mu.upper")[7], 97.5, 1e-12);

    lss_table *table = NULL;
    REQUIRE(lss_model_coefficients(f->model, 0.9, &table, NULL) == LSS_OK);
    CHECK(column(own(f, table), "estimate")[0] == estimate);
    CHECK_NEAR(column(table, "lower")[0], 5, 1e-12);
    CHECK_NEAR(column(table, "se")[0], sqrt(101 * 102 / 12.0), 1e-12);
    f->model->result.draws.kind = LSS_DRAWS_POSTERIOR;
    REQUIRE(lss_model_coefficients(f->model, 0.9, &table, NULL) == LSS_OK);
    CHECK_NEAR(column(own(f, table), "estimate")[0], 50, 1e-12);
    free_fixture(f);
}

static void samples_are_on_the_users_scale(void)
{
    fixture *f = fit_model(50, LIST("y ~ x"), NULL);
    add_draws(f->model, LSS_DRAWS_POSTERIOR, 1)[1] *= 2;
    lss_table *samples = NULL;
    REQUIRE(lss_model_samples(f->model, &samples, NULL) == LSS_OK);
    own(f, samples);
    const double *mu =
        column(apply(f, lss_predictor_predict, parse_rows(f, "x\n0\n1\n"), NULL), "mu");
    CHECK(column(samples, "chain")[0] == 0);
    CHECK_NEAR(column(samples, "mu.(Intercept)")[0], mu[0], 1e-12);
    CHECK_NEAR(column(samples, "mu.x")[0], mu[1] - mu[0], 1e-12);
    free_fixture(f);
}

CU_TestInfo tests[] = {
    TEST(a_posterior_predicts_with_the_mixture),
    TEST(quantiles_of_positive_and_whole_responses_invert_the_mixture),
    TEST(the_mixture_is_censored_as_a_whole),
    TEST(each_simulated_column_has_one_posterior_draw),
    TEST(a_bootstrap_gives_percentiles_around_the_fit),
    TEST(samples_are_on_the_users_scale),
    CU_TEST_INFO_NULL,
};

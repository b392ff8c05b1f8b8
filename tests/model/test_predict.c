#include "tests/model/fixture.h"

#include <gsl/gsl_fit.h>
#include <math.h>
#include <string.h>

static lss_table *predict(fixture *f, const char *csv, const char *const *options)
{
    return apply(f, lss_predictor_predict, csv ? parse_rows(f, csv) : f->data, options);
}

static void a_normal_line_has_the_textbook_intervals(void)
{
    enum { N = 100 };
    fixture *f = fit_model(N, LIST("y ~ x"), NULL);
    double c[2], v[3], squares = 0, mu = 0, se = 0;
    gsl_fit_linear(column(f->data, "x"), 1, column(f->data, "y"), 1, N, &c[0], &c[1], &v[0], &v[1],
                   &v[2], &squares);
    gsl_fit_linear_est(19, c[0], c[1], v[0], v[1], v[2], &mu, &se);
    se *= sqrt((N - 2.0) / N);
    const double sigma = sqrt(squares / N), q = mu + Z_975 * sigma, z = (12 - mu) / sigma;
    const lss_table *p = predict(f, "x\n19\n",
                                 LIST("interval", "0.95", "quantiles", "0.975", "mean", "true",
                                      "sd", "true", "above", "12"));
    CHECK_NEAR(column(p, "mu")[0], mu, 1e-7);
    CHECK_NEAR(column(p, "mu.lower")[0], mu - Z_975 * se, 1e-6);
    CHECK_NEAR(column(p, "mean.upper")[0], mu + Z_975 * se, 1e-6);
    CHECK_NEAR(column(p, "sigma.upper")[0], sigma * exp(Z_975 / sqrt(2 * N)), 1e-6);
    CHECK_NEAR(column(p, "sd.lower")[0], sigma * exp(-Z_975 / sqrt(2 * N)), 1e-6);
    CHECK_NEAR(column(p, "q0.975")[0], q, 1e-6);
    CHECK_NEAR(column(p, "q0.975.upper")[0], q + Z_975 * hypot(se, (q - mu) / sqrt(2 * N)), 1e-6);
    CHECK_NEAR(column(p, "above12")[0], normal_cdf(-z), 1e-7);
    CHECK_NEAR(column(p, "above12.lower")[0],
               normal_cdf(-z - Z_975 * hypot(se / sigma, z / sqrt(2 * N))), 1e-6);
    free_fixture(f);
}

static void intervals_of_counts_stay_in_range(void)
{
    fixture *f = fit_model(20, LIST("count ~ x"), LIST("family", "PO"));
    const lss_table *p =
        predict(f, "x\n30\n", LIST("interval", "0.99", "mean", "true", "quantiles", "0.5"));
    CHECK_NEAR(column(p, "mean.lower")[0], column(p, "mu.lower")[0], 1e-7);
    const double lower = column(p, "q0.5.lower")[0], upper = column(p, "q0.5.upper")[0];
    CHECK(lower >= 0 && lower == floor(lower) && lower < column(p, "q0.5")[0]);
    CHECK(upper > column(p, "q0.5")[0]);
    free_fixture(f);
}

static void a_falling_link_keeps_the_bounds_in_order(void)
{
    fixture *f = fit_model(100, LIST("y ~ x"), LIST("family", "GA", "link", "mu=inverse"));
    const lss_table *link = predict(f, "x\n15\n", LIST("interval", "0.9", "link", "true"));
    const lss_table *p = predict(f, "x\n15\n1000\n", LIST("interval", "0.9", "mean", "true"));
    CHECK_NEAR(column(p, "mu.lower")[0], 1 / column(link, "mu.upper")[0], 1e-12);
    CHECK(isnan(column(p, "mu")[1]) && isnan(column(p, "mean")[1]) && f->n_warnings == 1);
    CHECK_CONTAINS(f->warning, "line 3: a parameter is out of its range");
    free_fixture(f);
}

static void terms_add_up_and_can_be_left_out(void)
{
    fixture *f = fit_model(200, LIST("y ~ s(x, k=8) + g", "sigma ~ g"), NULL);
    const lss_table *p = predict(f, "x,g\n12,c\n", LIST("terms", "true", "link", "true"));
    const double intercept = column(p, "mu.(Intercept)")[0], level = column(p, "mu.g")[0];
    CHECK_NEAR(column(p, "mu")[0], intercept + level + column(p, "mu.s(x, k=8)")[0], 1e-12);
    const lss_table *part = predict(f, "g\nc\n", LIST("exclude", "s(x)", "exclude", "sigma.g"));
    CHECK_NEAR(column(part, "mu")[0], intercept + level, 1e-12);
    CHECK_NEAR(column(part, "sigma")[0], exp(column(p, "sigma.(Intercept)")[0]), 1e-12);
    free_fixture(f);
}

static void unseen_levels_follow_the_option(void)
{
    fixture *f = fit_model(200, LIST("y ~ g * x + re(id, lambda=1)"), NULL);
    const char *csv = "g,x,id\na,12,0\nb,12,0\nc,12,0\nd,12,0\nnew,12,0\na,12,99\n";
    const double *mu = column(predict(f, csv, LIST("unseen", "average")), "mu");
    CHECK_NEAR(mu[4], (2 * mu[0] + mu[1] + mu[2] + mu[3]) / 5, 1e-12);
    CHECK_NEAR(mu[5], column(predict(f, "g,x\na,12\n", LIST("exclude", "re(id)")), "mu")[0], 1e-12);
    const double *empty = column(predict(f, csv, LIST("unseen", "empty")), "mu");
    CHECK(isnan(empty[4]) && empty[5] == mu[5]);

    lss_error err;
    lss_table *result = NULL;
    lss_predictor *predictor = make_predictor(f->model, NULL);
    CHECK(lss_predictor_predict(predictor, parse_rows(f, csv), &result, &err) == LSS_ERROR_DATA);
    CHECK_CONTAINS(err.message, "new");
    lss_predictor_free(predictor);
    free_fixture(f);
}

static void a_gap_gives_an_empty_row_beside_the_kept_columns(void)
{
    fixture *f = fit_model(50, LIST("y ~ x"), NULL);
    const lss_table *p = predict(f, "name,x\nann,\nbo,12\n", LIST("keep", "name, x"));
    CHECK(lss_table_rows(p) == 2 && lss_table_columns(p) == 4);
    CHECK(strcmp(lss_table_text(p, 0, 0), "ann") == 0 && column(p, "x")[1] == 12);
    CHECK(isnan(column(p, "sigma")[0]) && isfinite(column(p, "sigma")[1]));
    CHECK(lss_table_rows(predict(f, "x\n", NULL)) == 0);
    free_fixture(f);
}

static void extrapolation_is_warned_of_once(void)
{
    fixture *f = fit_model(100, LIST("y ~ s(x)"), NULL);
    predict(f, NULL, NULL);
    CHECK(f->n_warnings == 0);
    lss_predictor *predictor = make_predictor(f->model, NULL);
    for (int piece = 0; piece < 2; piece++) {
        lss_table *result = NULL;
        CHECK(lss_predictor_predict(predictor, parse_rows(f, "x\n15\n25\n0\n"), &result, NULL) ==
              LSS_OK);
        own(f, result);
    }
    CHECK(f->n_warnings == 1);
    CHECK_CONTAINS(f->warning, "line 3: x is 25");
    lss_predictor_free(predictor);
    free_fixture(f);
}

static void a_row_depends_on_neither_other_rows_nor_threads(void)
{
    fixture *f = fit_model(1000, LIST("y ~ s(x) + g", "sigma ~ z"), LIST("family", "GA"));
    const char *const *options = LIST("interval", "0.9", "quantiles", "0.2");
    lss_context_set_threads(f->context, 3);
    const lss_table *whole = predict(f, NULL, options);
    lss_context_set_threads(f->context, 1);
    CHECK(same_bits(whole, 0, predict(f, NULL, options)));
    CHECK(same_bits(whole, 777, apply(f, lss_predictor_predict, some_rows(f, 777, 3), options)));

    lss_predictor *predictor = make_predictor(f->model, NULL);
    REQUIRE(lss_predictor_inputs(predictor) == 3);
    CHECK(strcmp(lss_predictor_input_name(predictor, 1), "g") == 0);
    double numbers[] = {column(f->data, "x")[2], 0, column(f->data, "z")[2]}, theta[2];
    const char *const texts[] = {NULL, "c", NULL};
    CHECK(lss_predictor_row(predictor, numbers, texts, theta, NULL) == LSS_OK);
    CHECK(theta[0] == column(whole, "mu")[2] && theta[1] == column(whole, "sigma")[2]);
    numbers[0] = NAN;
    CHECK(lss_predictor_row(predictor, numbers, texts, theta, NULL) == LSS_OK && isnan(theta[0]));
    lss_predictor_free(predictor);
    free_fixture(f);
}

static void a_bad_option_is_explained_and_changes_nothing(void)
{
    static const char *const cases[][3] = {
        {"quantile", "0.5", "quantiles"}, {"quantiles", "0.5,1", "between 0 and 1"},
        {"interval", "95", "0.95"},       {"exclude", "log(z)", "Did you mean 'log(x)'"},
        {"unseen", "skip", "average"},    {"draws", "0", "draws"}};
    fixture *f = fit_model(50, LIST("y ~ log(x)"), NULL);
    lss_predictor *predictor = make_predictor(f->model, LIST("quantiles", "0.1,0.1", "sd", "true"));
    lss_error err;
    for (size_t j = 0; j < sizeof cases / sizeof *cases; j++) {
        CHECK(lss_predictor_set(predictor, cases[j][0], cases[j][1], &err) == LSS_ERROR_USAGE);
        CHECK_CONTAINS(err.message, cases[j][2]);
    }
    REQUIRE_OK(lss_predictor_set(predictor, "sd", NULL, &err), err);
    lss_table *result = NULL;
    REQUIRE_OK(lss_predictor_predict(predictor, f->data, &result, &err), err);
    CHECK(lss_table_columns(own(f, result)) == 3 && strcmp(lss_table_name(result, 2), "q0.1") == 0);
    REQUIRE_OK(lss_predictor_set(predictor, "keep", "mu", &err), err);
    CHECK(lss_predictor_predict(predictor, parse_rows(f, "x,mu\n1,2\n"), &result, &err) != LSS_OK);
    CHECK_CONTAINS(err.message, "two columns 'mu'");
    lss_predictor_free(predictor);
    free_fixture(f);
}

CU_TestInfo tests[] = {
    TEST(a_normal_line_has_the_textbook_intervals),
    TEST(intervals_of_counts_stay_in_range),
    TEST(a_falling_link_keeps_the_bounds_in_order),
    TEST(terms_add_up_and_can_be_left_out),
    TEST(unseen_levels_follow_the_option),
    TEST(a_gap_gives_an_empty_row_beside_the_kept_columns),
    TEST(extrapolation_is_warned_of_once),
    TEST(a_row_depends_on_neither_other_rows_nor_threads),
    TEST(a_bad_option_is_explained_and_changes_nothing),
    CU_TEST_INFO_NULL,
};

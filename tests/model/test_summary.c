#include "api/model/summary.h"
#include "tests/model/fixture.h"

#include <gsl/gsl_fit.h>
#include <math.h>
#include <string.h>

static const char *summary_of(fixture *f, lss_summary_format format)
{
    lss_error err;
    char *text = NULL;
    REQUIRE_OK(lss_model_summary(f->model, format, &text, &err), err);
    const char *copy = lss_arena_text(&f->arena, text);
    lss_text_free(text);
    REQUIRE(copy);
    return copy;
}

static cJSON *parse(const char *text)
{
    lss_error err;
    cJSON *document = NULL;
    REQUIRE_OK(lss_json_parse(text, strlen(text), &document, &err), err);
    return document;
}

static lss_table *coefficients_of(fixture *f)
{
    lss_error err;
    lss_table *table = NULL;
    REQUIRE_OK(lss_model_coefficients(f->model, 0.95, &table, &err), err);
    return own(f, table);
}

static void coefficients_are_those_of_least_squares(void)
{
    enum { N = 80 };
    fixture *f = fit_model(N, LIST("y ~ x"), NULL);
    double want[2], variance[2], covariance = 0, squares = 0;
    gsl_fit_linear(column(f->data, "x"), 1, column(f->data, "y"), 1, N, &want[0], &want[1],
                   &variance[0], &covariance, &variance[1], &squares);
    const lss_table *table = coefficients_of(f);
    for (size_t j = 0; j < 2; j++) {
        const double se = sqrt(variance[j] * (N - 2) / N); /* Maximum likelihood divides by n. */
        CHECK_NEAR(column(table, "estimate")[j], want[j], 1e-7);
        CHECK_NEAR(column(table, "se")[j], se, 1e-6);
        CHECK_NEAR(column(table, "upper")[j], want[j] + Z_975 * se, 1e-5);
    }
    CHECK_NEAR(column(table, "se")[2], 1 / sqrt(2 * N), 1e-6);

    cJSON *summary = parse(summary_of(f, LSS_SUMMARY_JSON));
    const double deviance = N * (log(2 * M_PI * squares / N) + 1);
    CHECK_NEAR(lss_number_in(summary, "aic"), deviance + 6, 1e-6);
    CHECK_NEAR(lss_number_in(summary, "bic"), deviance + 3 * log(N), 1e-6);
    CHECK_NEAR(lss_number_in(lss_member(summary, "coefficients")->child, "p_value"),
               2 * normal_cdf(-fabs(want[0] / column(table, "se")[0])), 1e-6);
    cJSON_Delete(summary);
    free_fixture(f);
}

static void an_aliased_coefficient_is_empty(void)
{
    fixture *f = fit_model(50, LIST("y ~ x + I(2 * x)"), NULL);
    const lss_table *table = coefficients_of(f);
    CHECK(isfinite(column(table, "se")[1]) && isnan(column(table, "estimate")[2]));
    CHECK_CONTAINS(summary_of(f, LSS_SUMMARY_TEXT), "aliased");
    free_fixture(f);
}

static void selected_terms_show_their_structure_and_no_p_values(void)
{
    fixture *f =
        fit_model(500, LIST("y ~ x + la(g, fuse=nominal)", "sigma ~ la(g, lambda=1e6)"), NULL);
    const char *text = summary_of(f, LSS_SUMMARY_TEXT);
    CHECK_CONTAINS(text, "2 groups");
    CHECK_CONTAINS(text, "  a, b\n");
    CHECK_CONTAINS(text, "  c, d\n");
    CHECK_CONTAINS(text, "dropped out");
    CHECK(!strstr(text, "g[b]"));
    cJSON *summary = parse(summary_of(f, LSS_SUMMARY_JSON));
    const cJSON *c = NULL;
    cJSON_ArrayForEach (c, lss_member(summary, "coefficients"))
        CHECK(cJSON_IsNull(lss_member(c, "p_value")) == (lss_text_in(c, "term")[0] == 'l'));
    CHECK(lss_table_rows(coefficients_of(f)) == 9);
    cJSON_Delete(summary);
    free_fixture(f);
}

static void smooths_and_random_effects_take_one_line_each(void)
{
    fixture *f = fit_model(300, LIST("y ~ s(x) + re(id, lambda=4)"), NULL);
    const char *text = summary_of(f, LSS_SUMMARY_TEXT);
    CHECK(!strstr(text, "id["));
    CHECK_CONTAINS(text, "<0.0001");
    CHECK_CONTAINS(summary_of(f, LSS_SUMMARY_JSON), "\"sd\": 0.5");
    free_fixture(f);
}

static void details_are_aligned_and_a_failure_is_marked(void)
{
    fixture *f = fit_model(50, LIST("y ~ x"), NULL);
    cJSON_Delete(f->model->result.details);
    f->model->result.details = parse("{\"Chains\": {\"count\": 4, \"mixing\": ["
                                     "{\"name\": \"long name\", \"ess\": 1200},"
                                     "{\"name\": \"x\", \"ess\": 3.5}]}}");
    f->model->result.converged = false;
    const char *text = summary_of(f, LSS_SUMMARY_TEXT);
    CHECK_CONTAINS(text, "Chains\n  count: 4\n\n  mixing:\n"
                         "    name            ess\n"
                         "    long name  1200\n"
                         "    x             3.500\n");
    CHECK_CONTAINS(text, "NOT CONVERGED");
    free_fixture(f);
}

static void control_characters_never_reach_the_terminal(void)
{
    fixture *f = fit_model(50, LIST("y ~ x"), NULL);
    f->model->design.predictors[0].formula = "y ~ \x1b[2J\xc2\x9b\r\xff";
    CHECK_CONTAINS(summary_of(f, LSS_SUMMARY_TEXT), "y ~ \\x1b[2J\\xc2\\x9b\\x0d\\xff\n");
    CHECK_CONTAINS(summary_of(f, LSS_SUMMARY_JSON), "y ~ \\u001b[2J\\u009b\\u000d\\udcff");
    free_fixture(f);
}

static void the_chosen_point_of_the_path_is_the_model(void)
{
    fixture *f = fit_model(200, LIST("y ~ la(x + z)"), LIST("grid", "6"));
    lss_error err;
    lss_table *path = NULL;
    REQUIRE_OK(lss_model_path(f->model, &path, &err), err);
    own(f, path);
    const double *estimates = column(coefficients_of(f), "estimate");
    size_t chosen = 0;
    while (chosen < path->n_rows && column(path, "chosen")[chosen] != 1)
        chosen++;
    REQUIRE(chosen < path->n_rows);
    CHECK_NEAR(column(path, "mu.(Intercept)")[chosen], estimates[0], 1e-4);
    CHECK_NEAR(column(path, "mu.x")[chosen], estimates[1], 1e-4);
    CHECK(lss_model_samples(f->model, &path, &err) == LSS_ERROR_DATA && !path);
    CHECK_CONTAINS(err.message, "--bootstrap");
    free_fixture(f);
}

CU_TestInfo tests[] = {
    TEST(coefficients_are_those_of_least_squares),
    TEST(an_aliased_coefficient_is_empty),
    TEST(selected_terms_show_their_structure_and_no_p_values),
    TEST(smooths_and_random_effects_take_one_line_each),
    TEST(details_are_aligned_and_a_failure_is_marked),
    TEST(control_characters_never_reach_the_terminal),
    TEST(the_chosen_point_of_the_path_is_the_model),
    CU_TEST_INFO_NULL,
};

/* Tables that need no data: centiles, effects and outlines. */
#include "core/base/text.h"
#include "tests/model/fixture.h"

#include <gsl/gsl_statistics_double.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static lss_status centiles(lss_predictor *predictor, const lss_table *unused, lss_table **result,
                           lss_error *err)
{
    (void)unused;
    return lss_predictor_centiles(predictor, result, err);
}

static size_t find_term(const fixture *f, const char *start)
{
    size_t t = 0;
    while (t < lss_model_terms(f->model) &&
           strncmp(lss_model_term_label(f->model, t), start, strlen(start)) != 0)
        t++;
    return t;
}

static lss_table *effect_of(fixture *f, const char *start)
{
    lss_error err;
    lss_table *table = NULL;
    REQUIRE_OK(lss_model_effect(f->model, find_term(f, start), 0.95, &table, &err), err);
    return own(f, table);
}

static void centiles_run_along_the_raw_column_of_the_first_smooth(void)
{
    fixture *f = fit_model(200, LIST("y ~ z + g + s(I(x^(1/3)))"), NULL);
    const lss_table *table = apply(f, centiles, NULL, NULL);
    CHECK(strcmp(lss_table_name(table, 0), "x") == 0 && lss_table_rows(table) >= 20);
    CHECK(column(table, "x")[0] == 10.2 && column(table, "x")[2] == 10.6 && f->n_warnings == 0);
    CHECK_NEAR(column(table, "z")[3], gsl_stats_mean(column(f->data, "z"), 1, 200), 1e-12);
    CHECK(strcmp(lss_table_text(table, 2, 0), "a") == 0);
    CHECK_NEAR(column(table, "P50")[3], column(table, "mu")[3], 1e-12);

    table = apply(f, centiles, NULL, LIST("at", "12,15", "given", "g=c,z=1", "centiles", "97.5"));
    const lss_table *p = apply(f, lss_predictor_predict, parse_rows(f, "x,g,z\n15,c,1\n"), NULL);
    CHECK_NEAR(column(table, "P97.5")[1], column(p, "mu")[0] + Z_975 * column(p, "sigma")[0],
               1e-10);

    table =
        apply(f, centiles, NULL, LIST("along", "z", "from", "-0.3", "to", "0.3", "step", "0.1"));
    CHECK(lss_table_rows(table) == 7 && column(table, "z")[3] == 0 && column(table, "z")[6] == 0.3);
    CHECK(lss_table_rows(apply(f, centiles, NULL, LIST("points", "5"))) == 5);
    free_fixture(f);
}

static void a_grid_that_cannot_be_made_is_explained(void)
{
    static const char *const cases[][3] = {
        {"along", "g", "is text"},       {"along", "y", "no column 'y'"},
        {"from", "30", "rows"},          {"step", "1e-12", "rows"},
        {"at", "1,two", "'two'"},        {"given", "g", "COLUMN=VALUE"},
        {"given", "x=3", "runs along x"}};
    fixture *f = fit_model(50, LIST("y ~ g + x"), NULL);
    for (size_t j = 0; j < sizeof cases / sizeof *cases; j++) {
        lss_error err;
        lss_table *table = NULL;
        lss_predictor *predictor = make_predictor(f->model, LIST(cases[j][0], cases[j][1]));
        CHECK(lss_predictor_centiles(predictor, &table, &err) == LSS_ERROR_USAGE && !table);
        CHECK_CONTAINS(err.message, cases[j][2]);
        lss_predictor_free(predictor);
    }
    free_fixture(f);
}

static void an_effect_is_the_terms_prediction_on_its_grid(void)
{
    fixture *f = fit_model(300, LIST("y ~ s(x)"), NULL);
    const lss_table *curve = effect_of(f, "s(x)");
    const lss_table *p =
        apply(f, lss_predictor_predict, curve, LIST("terms", "true", "interval", "0.95"));
    CHECK(column(curve, "x")[200] == gsl_stats_max(column(f->data, "x"), 1, 300));
    CHECK(column(curve, "effect")[77] == column(p, "mu.s(x)")[77]);
    CHECK(column(curve, "effect.lower")[77] == column(p, "mu.s(x).lower")[77]);
    CHECK(f->n_warnings == 0);
    free_fixture(f);
}

static void each_kind_of_term_has_its_grid(void)
{
    fixture *f = fit_model(
        400, LIST("y ~ g + te(x, z, k=4) + s(z, by=w, k=5)", "sigma ~ la(x + z, lambda=1)"), NULL);
    const lss_table *levels = effect_of(f, "g"), *named = effect_of(f, "la(");
    CHECK(lss_table_rows(levels) == 4 && strcmp(lss_table_text(levels, 0, 2), "c") == 0);
    CHECK_NEAR(column(levels, "effect")[2] - column(levels, "effect")[0], 3, 0.5);
    CHECK(lss_table_rows(effect_of(f, "te(")) == (size_t)41 * 41);
    CHECK(lss_table_columns(effect_of(f, "s(z")) == 4);
    CHECK(lss_table_rows(named) == 2 && strcmp(lss_table_text(named, 0, 1), "z") == 0);
    lss_table *none = NULL;
    CHECK(lss_model_effect(f->model, 99, 0.95, &none, NULL) == LSS_ERROR_USAGE);
    free_fixture(f);
}

static void a_map_gives_back_its_polygons(void)
{
    char path[] = "/tmp/lss-map-XXXXXX.geojson", formula[128];
    FILE *file = fdopen(mkstemps(path, 8), "w");
    REQUIRE(file);
    fputs("{\"type\": \"FeatureCollection\", \"features\": [", file);
    for (int r = 0; r < 4; r++)
        fprintf(
            file,
            "%s{\"type\": \"Feature\", \"properties\": {\"g\": \"%c\"}, \"geometry\": {\"type\": "
            "\"Polygon\", \"coordinates\": [[[%d,0], [%d,0], [%d,1], [%d,1], [%d,0]]]}}",
            r ? "," : "", 'a' + r, r, r + 1, r + 1, r, r);
    fputs("]}", file);
    fclose(file);
    lss_format(formula, sizeof formula, "y ~ mrf(g, graph=\"%s\")", path);
    fixture *f = fit_model(100, LIST(formula), NULL);
    unlink(path);
    lss_table *outlines = NULL;
    REQUIRE(lss_model_outlines(f->model, find_term(f, "mrf"), &outlines, NULL) == LSS_OK);
    CHECK(lss_table_rows(own(f, outlines)) >= 16);
    for (size_t i = 0; i < outlines->n_rows; i++)
        CHECK_NEAR(column(outlines, "x")[i], lss_table_text(outlines, 0, i)[0] - 'a' + 0.5, 0.501);
    REQUIRE(lss_model_outlines(f->model, 0, &outlines, NULL) == LSS_OK);
    CHECK(lss_table_rows(own(f, outlines)) == 0);
    free_fixture(f);
}

CU_TestInfo tests[] = {
    TEST(centiles_run_along_the_raw_column_of_the_first_smooth),
    TEST(a_grid_that_cannot_be_made_is_explained),
    TEST(an_effect_is_the_terms_prediction_on_its_grid),
    TEST(each_kind_of_term_has_its_grid),
    TEST(a_map_gives_back_its_polygons),
    CU_TEST_INFO_NULL,
};

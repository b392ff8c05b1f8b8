/* Parsing and printing formulas. */
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/frame/program.h"
#include "tests/formula/fixture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static lss_arena arena;
static lss_error err;

static lss_formula parse(const char *text)
{
    lss_formula formula;
    REQUIRE_OK(lss_formula_parse(text, &arena, &formula, &err), err);
    return formula;
}

static const char *fault(const char *text)
{
    lss_formula formula;
    return lss_formula_parse(text, &arena, &formula, &err) == LSS_ERROR_DATA ? err.message : "";
}

static const char *respell(const char *text)
{
    const lss_expr *expr = NULL;
    REQUIRE_OK(lss_expr_parse(text, &arena, &expr, &err), err);
    return lss_expr_text(expr, &arena);
}

static double compute(const char *text)
{
    const lss_expr *expr = NULL;
    double value = NAN;
    REQUIRE_OK(lss_expr_parse(text, &arena, &expr, &err), err);
    REQUIRE_OK(lss_expr_constant(expr, &value, &err), err);
    return value;
}

static void spelling_is_standard_and_stable(void)
{
    static const char *const cases[][2] = {
        {"la( district,fuse = nominal )", "la(district, fuse=nominal)"},
        {"I(age ** ( 1 / 3 ))", "I(age^(1/3))"},
        {"a+b*c-d:e", "a + b * c - d:e"},
        {"-1+x", "-1 + x"},
        {"s(x,bs='cc',lambda=1.50)", "s(x, bs=\"cc\", lambda=1.5)"},
        {"`body mass`+`x`+`2019`+`.`", "`body mass` + x + `2019` + `.`"},
        {"f=='a\"b'&&!g", "f == \"a\\\"b\" & !g"},
        {"größe%%2", "größe %% 2"},
        {"mrf(r, graph=../maps/2003-edges.csv )", "mrf(r, graph=\"../maps/2003-edges.csv\")"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        CHECK_TEXT(respell(cases[i][0]), cases[i][1]);
        CHECK_TEXT(respell(cases[i][1]), cases[i][1]);
    }
}

static void operators_bind_as_in_r(void)
{
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"-2^2", -4},        {"2^3^2", 512},          {"2^-1", 0.5},
                 {"10 - 3 - 2", 5},   {"12/3/2", 2},           {"1 + 2*3", 7},
                 {"2*7 %% 4", 6},     {"-7 %% 3", 2},          {"7 %% -3", -2},
                 {"-7 %/% 2", -4},    {"1 + 1 > 1", 1},        {"!1 > 2", 1},
                 {"1 | 1 & 0", 1},    {"2 <= 1", 0},           {"2 != 1", 1},
                 {"1e-2 + .5", 0.51}, {"T + TRUE + false", 2}, {"3 %in% c(1, 3)", 1}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        CHECK_NEAR(compute(cases[i].text), cases[i].value, 1e-15);
}

static void functions_have_their_values(void)
{
    CHECK_NEAR(compute("log(8, base=2) + log10(100) + log2(4) + log(exp(1))"), 8, 1e-15);
    CHECK_NEAR(compute("log1p(expm1(1e-20))"), 1e-20, 1e-35);
    CHECK_NEAR(compute("sin(pi/6) + cos(pi/3) + sqrt(abs(-4))"), 3, 1e-15);
    CHECK_NEAR(compute("round(2.5) + round(3.5) + floor(-0.5) + ceiling(0.1)"), 6, 0);
    CHECK_NEAR(compute("round(1234.567, 1) - round(1234.567, -2)"), 34.6, 1e-12);
    CHECK_NEAR(compute("pmin(3, 1, 2) + pmax(3, 5) + ifelse(1 > 2, 10, 20)"), 26, 0);
    CHECK_NEAR(compute("qlogis(plogis(0.3)) * sign(-2)"), -0.3, 1e-15);
}

static void dates_follow_the_calendar(void)
{
    CHECK_NEAR(compute("yday('2024-12-31')"), 366, 0);
    CHECK_NEAR(compute("yday('1900-03-01')"), 60, 0);
    CHECK_NEAR(compute("yday('2000-03-01')"), 61, 0);
    CHECK_NEAR(compute("year(-1) + month(-1)"), 1969 + 12, 0);
    CHECK_NEAR(compute("year(0) + month(0) + yday(0)"), 1970 + 1 + 1, 0);
}

static void a_formula_has_its_sides(void)
{
    const lss_formula marker = parse("mu: log(y) ~ a:b");
    CHECK_TEXT(marker.parameter, "mu");
    CHECK_TEXT(lss_expr_text(marker.left, &arena), "log(y)");
    CHECK(lss_expr_is(marker.right, ":"));
    CHECK(parse("~ x").left == NULL);
}

static void faults_are_pointed_at(void)
{
    CHECK_CONTAINS(fault("y ~ a + * b"), "missing here\n    y ~ a + * b\n            ^");
    CHECK_CONTAINS(fault("größe ~ body mass"), "\n    größe ~ body mass\n                 ^^^^");
    CHECK_CONTAINS(fault("y ~ body mass"), "backticks");
    CHECK_CONTAINS(fault("y ~ s(x"), "a ) is missing\n    y ~ s(x\n           ^");
    CHECK_CONTAINS(fault("y ~ x)"), "closes nothing");
    CHECK_CONTAINS(fault("y ~ x +"), "ends where");
    CHECK_CONTAINS(fault("y ~ `x"), "never closed");
    CHECK_CONTAINS(fault("y = x"), "needs a ~");
    CHECK_CONTAINS(fault("y ~ x ~ z"), "one ~");
    CHECK_CONTAINS(fault("d$y ~ x"), "name the column alone");
    CHECK_CONTAINS(fault("y ~ I(1e999)"), "too large");
}

static char *repeated(const char *piece, size_t count, const char *end)
{
    lss_buffer text = {0};
    lss_buffer_format(&text, "y ~ ");
    for (size_t i = 0; i < count; i++)
        lss_buffer_append(&text, piece, strlen(piece));
    lss_buffer_format(&text, "%s", end);
    REQUIRE(!text.failed);
    char *kept = lss_arena_text(&arena, text.data);
    free(text.data);
    return kept;
}

static void long_sums_are_flat_and_deep_formulas_refused(void)
{
    CHECK(parse(repeated("x - z + ", 20000, "x")).right->n_arguments == 40001);
    CHECK_CONTAINS(fault(repeated("x + ", 20000, "$")), " + x + $\n");
    static const char *const nests[] = {"(", "-", "f(", "x^", "x*"};
    for (size_t i = 0; i < sizeof nests / sizeof *nests; i++)
        CHECK_CONTAINS(fault(repeated(nests[i], 100000, "x")), "nested more than");
    CHECK_CONTAINS(fault(repeated("x+", LSS_MAX_FORMULA_LENGTH / 2, "x")), "longer than");
}

static void note(void *user, const char *name)
{
    lss_buffer_format(user, "%s ", name ? name : "*");
}

static void only_a_dot_that_means_columns_asks_for_them_all(void)
{
    lss_buffer names = {0};
    const lss_formula first = parse("log(y) ~ s(x, by='z') + ."),
                      later = parse("sigma ~ . + la(.) + w");
    lss_formula_visit_names(&first, note, &names);
    lss_formula_visit_later_names(&later, note, &names);
    CHECK_TEXT(names.data, "y x z * * w ");
    free(names.data);
}

CU_TestInfo tests[] = {TEST(spelling_is_standard_and_stable),
                       TEST(operators_bind_as_in_r),
                       TEST(functions_have_their_values),
                       TEST(dates_follow_the_calendar),
                       TEST(a_formula_has_its_sides),
                       TEST(faults_are_pointed_at),
                       TEST(long_sums_are_flat_and_deep_formulas_refused),
                       TEST(only_a_dot_that_means_columns_asks_for_them_all),
                       CU_TEST_INFO_NULL};

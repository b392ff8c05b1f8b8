/* From formulas to terms and columns. Orders and codings are those of R's model.matrix. */
#include "core/base/text.h"
#include "tests/formula/fixture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char small[] = "y,x,z,f,g,w\n"
                            "1.5,1,2,b,u,1\n"
                            "2.5,2,7,a,v,2\n"
                            "0.5,3,1,c,u,1\n"
                            "4.5,4,8,a,u,3\n"
                            "3.5,5,2,b,v,1\n"
                            "6.5,6,8,c,v,1\n";

static void check_each(size_t count, const char *const cases[][2], const char *(*list)(size_t))
{
    use_csv(small);
    for (size_t i = 0; i < count; i++) {
        build(cases[i][0]);
        CHECK_TEXT(list(0), cases[i][1]);
    }
}

static void the_algebra_gives_the_terms_of_r(void)
{
    static const char *const cases[][2] = {
        {"y ~ x*z + f", "(Intercept) | x | z | f | x:z"},
        {"y ~ z:x + x:z + x + x", "(Intercept) | x | z:x"},
        {"y ~ (x + z + f)^2 - x:f", "(Intercept) | x | z | f | x:z | z:f"},
        {"y ~ f/x", "(Intercept) | f | f:x"},
        {"y ~ (f + g)/x", "(Intercept) | f | g | f:g:x"},
        {"y ~ f + x %in% f", "(Intercept) | f | f:x"},
        {"y ~ x*z*w - 1", "x | z | w | x:z | x:w | z:w | x:z:w"},
        {"y ~ 0 + x + 1", "(Intercept) | x"},
        {"y ~ -1 + x + z - x", "z"},
        {"y ~ x - x + x", "(Intercept) | x"},
        {"y ~ 0", ""},
    };
    check_each(sizeof cases / sizeof *cases, cases, terms_of);
}

static void factors_are_coded_as_in_r(void)
{
    static const char *const cases[][2] = {
        {"y ~ f + g", "(Intercept) | f[b] | f[c] | g[v]"},
        {"y ~ 0 + x + f + g", "x | f[a] | f[b] | f[c] | g[v]"},
        {"y ~ f*g", "(Intercept) | f[b] | f[c] | g[v] | f[b]:g[v] | f[c]:g[v]"},
        {"y ~ g + g:f", "(Intercept) | g[v] | g[u]:f[b] | g[v]:f[b] | g[u]:f[c] | g[v]:f[c]"},
        {"y ~ g:x", "(Intercept) | g[u]:x | g[v]:x"},
        {"y ~ x*g", "(Intercept) | x | g[v] | x:g[v]"},
        {"y ~ factor(z)", "(Intercept) | z[2] | z[7] | z[8]"},
        {"y ~ factor(5*z)", "(Intercept) | 5 * z[10] | 5 * z[35] | 5 * z[40]"},
        {"y ~ factor(f, ref='b')", "(Intercept) | f[a] | f[c]"},
        {"y ~ relevel(as.factor(z), 7)", "(Intercept) | z[1] | z[2] | z[8]"},
        {"y ~ ordered(f, levels=c(c, d, 'b', a))", "(Intercept) | f[b] | f[a]"},
        {"y ~ cut(x, c(0, 2, 10, Inf))", "(Intercept) | cut(x, c(0, 2, 10, Inf))[(2,10]]"},
    };
    check_each(sizeof cases / sizeof *cases, cases, names_of);
}

static void a_dot_is_the_columns_not_otherwise_in_use(void)
{
    static const char *const cases[][2] = {
        {"y ~ .", "(Intercept) | x | z | f | g | w"},
        {"log(y/z) ~ . - f; --weights=w", "(Intercept) | x | g"},
        {"y ~ . - X + offset(log(w)) + factor(z); sigma ~ g",
         "(Intercept) | f | g | offset(log(w)) | factor(z)"},
        {"y ~ (. - f - g - w)^2", "(Intercept) | x | z | x:z"},
        {"y ~ . + x:z - f - g", "(Intercept) | x | z | w | x:z"},
    };
    check_each(sizeof cases / sizeof *cases, cases, terms_of);
    build("y ~ x + la(. - f - g); sigma ~ .");
    CHECK_TEXT(names_of(0), "(Intercept) | x | z | w");
    CHECK_TEXT(names_of(1), "(Intercept) | x | z | w");
    CHECK_CONTAINS(refusal("y ~ . - ww"), "'w'");
}

static void later_formulas_model_other_parameters(void)
{
    use_csv(small);
    build("y ~ x*f + offset(z); sigma ~ . - x:f + w; nu ~ 0; --family=BCT");
    CHECK_TEXT(terms_of(1), "(Intercept) | x | f | w");
    CHECK_TEXT(terms_of(2), "");
    CHECK_TEXT(fixture.design.predictors[3].formula, "tau ~ 1");
    CHECK(fixture.design.variables.count == 4);
    build("y ~ 1; ~ x; ~ z; --family=TF");
    CHECK_TEXT(terms_of(2), "(Intercept) | z");
    CHECK_CONTAINS(refusal("y ~ x; nu ~ x"), "family NO has no parameter 'nu'; it has mu, sigma");
    CHECK_CONTAINS(refusal("y ~ x; ~ x; ~ x"), "no parameter after sigma");
    CHECK_CONTAINS(refusal("y ~ x; mu ~ z"), "mu has two formulas");
    CHECK_CONTAINS(refusal("~ x"), "needs a response");
    CHECK_CONTAINS(refusal("y ~ s(x); sigma ~ . - x"), "cannot be removed");
}

static void columns_have_the_values_of_their_expressions(void)
{
    use_csv(small);
    build(
        "y ~ x*z + g:x + I(x > 2 & f != 'a') + I(f %in% c('a', 'c')) + ifelse(x > 4, 'hi', 'lo')");
    CHECK_COLUMN("x", 1, 2, 3, 4, 5, 6);
    CHECK_COLUMN("x:z", 2, 14, 3, 32, 10, 48);
    CHECK_COLUMN("x:g[v]", 0, 2, 0, 0, 5, 6);
    CHECK_COLUMN("I(x > 2 & f != \"a\")", 0, 0, 1, 0, 1, 1);
    CHECK_COLUMN("I(f %in% c(\"a\", \"c\"))", 0, 1, 1, 1, 0, 1);
    CHECK_COLUMN("ifelse(x > 4, \"hi\", \"lo\")[lo]", 1, 1, 1, 1, 0, 0);
    build("y ~ f*g + cut(x, c(1, 3, 6), c(l, h), T, right=F)");
    CHECK_COLUMN("f[c]:g[v]", 0, 0, 0, 0, 0, 1);
    CHECK_COLUMN("cut(x, c(1, 3, 6), c(l, h), T, right=F)[h]", 0, 0, 1, 1, 1, 1);
}

static void check_moments(size_t t, double mean, double mean_square)
{
    const lss_frame *frame = &fixture.data.frame;
    double sum = 0, squares = 0;
    for (size_t i = 0; i < frame->n_rows; i++) {
        double *row = basis_row(&fixture.design.terms[t], frame->values, i);
        sum += frame->weights[i] * row[0];
        squares += frame->weights[i] * row[0] * row[0];
        free(row);
    }
    CHECK_NEAR(sum / frame->n, mean, mean_square * 1e-14);
    CHECK_NEAR(squares / frame->n, mean_square, mean_square * 1e-14);
}

static void numbers_are_standardised_inside(void)
{
    use_csv(small);
    build("y ~ x + I(1e200*z) + I(1e-150*x):I(1e-150*z); --weights=w");
    for (size_t t = 1; t <= 3; t++)
        check_moments(t, 0, 1);
    build("y ~ 0 + x");
    check_moments(0, 3.5 / sqrt(35.0 / 12), 1 + 3.5 * 3.5 / (35.0 / 12));
}

static void constant_columns_are_exactly_zero(void)
{
    use_csv(small);
    build("y ~ I(0*x + 0.1) + I(sin(x)^2 + cos(x)^2) + I(0.1*x):I(1/x) + I(0*z); --weights=z");
    for (size_t t = 1; t <= 4; t++)
        check_moments(t, 0, 0);
}

/* On equally spaced points they are the discrete Chebyshev polynomials. */
static void polynomials_are_orthonormal(void)
{
    use_csv(small);
    build("y ~ poly(x, 3) + poly(z, 2, raw=TRUE):g");
    const double a = sqrt(70), b = sqrt(84), c = sqrt(180);
    CHECK_COLUMN("poly(x, 3)[1]", -5 / a, -3 / a, -1 / a, 1 / a, 3 / a, 5 / a);
    CHECK_COLUMN("poly(x, 3)[2]", 5 / b, -1 / b, -4 / b, -4 / b, -1 / b, 5 / b);
    CHECK_COLUMN("poly(x, 3)[3]", -5 / c, 7 / c, 4 / c, -4 / c, -7 / c, 5 / c);
    CHECK_COLUMN("poly(z, 2, raw=true)[2]:g[u]", 4, 0, 1, 64, 0, 0);
    CHECK_CONTAINS(refusal("y ~ poly(z, 4)"), "poly(z, 4): the degree must be less");
    CHECK_CONTAINS(refusal("y ~ poly(z, 1.5)"), "whole number");
}

static void a_column_may_have_any_name(void)
{
    use_csv("y,T,log,PI,body mass,day\n1,5,1,9,3,2020-12-31\n2,7,4,9,2,2021-02-01\n");
    build("y ~ T + log + log(log) + I(pi*`body mass`) + `body mass` + yday(day) + factor(day)");
    for (int round = 0; round < 2; round++) {
        CHECK_COLUMN("T", 5, 7);
        CHECK_COLUMN("log(log)", 0, log(4));
        CHECK_COLUMN("I(pi * `body mass`)", 3 * M_PI, 2 * M_PI);
        CHECK_COLUMN("body mass", 3, 2);
        CHECK_COLUMN("yday(day)", 366, 32);
        CHECK_COLUMN("day[2021-02-01]", 0, 1);
        reload();
        read_rows("T,log,pi,body mass,day\n5,1,9,3,2020-12-31\n7,4,9,2,2021-02-01\n",
                  (lss_data_request){0});
    }
    CHECK_CONTAINS(refusal("y ~ year(T)"), "not dates");
}

static void mistakes_are_explained(void)
{
    static const char *const cases[][2] = {
        {"y ~ x + lgo(z)", "did you mean log()?\n    y ~ x + lgo(z)\n            ^^^^^^"},
        {"y ~ x + log(zz)", "\n    y ~ x + log(zz)\n                ^^"},
        {"y ~ log(f)", "f is text"},
        {"y ~ x^2", "I(x^2)"},
        {"y ~ 2*x", "I()"},
        {"y ~ 'x'", "backticks"},
        {"y ~ x + (1 | f)", "re(id)"},
        {"y ~ s(x):f", "by="},
        {"y ~ ns(x, 3)", "s(x)"},
        {"y ~ scale(x)", "depend on the others"},
        {"y ~ log(x, bass=2)", "did you mean base?"},
        {"y ~ sqrt(x, 2)", "too many arguments"},
        {"y ~ offset()", "needs its argument"},
        {"y ~ s(x, k=5, k=6)", "given twice"},
        {"y ~ s(x, kk=5)", "s(x, kk=5): "},
        {"y ~ factor(f, ref='d')", "reference must be a level"},
        {"y ~ factor(f, levels=c('a', 'b'))", "line 4: f is 'c', which is not among its levels"},
        {"y ~ cut(x, 3)", "increasing breaks"},
        {"y ~ cut(x, c(1, 6))", "line 2: the value is outside the breaks"},
    };
    use_csv(small);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        CHECK_CONTAINS(refusal(cases[i][0]), cases[i][1]);
}

static void use_generated(const char *header, size_t n_rows, size_t period)
{
    lss_buffer csv = {0};
    lss_buffer_format(&csv, "%s\n", header);
    for (size_t i = 0; i < n_rows; i++)
        lss_buffer_format(&csv, "%zu,%zu,p%zu\n", i % 7, i % period, i % period);
    use_csv(csv.data);
    free(csv.data);
}

static void a_factor_of_many_levels_is_sparse_and_last(void)
{
    use_generated("y,code,id", 3003, 1001);
    build("y ~ id + code");
    CHECK_TEXT(terms_of(0), "(Intercept) | code | id");
    const lss_term *term = &fixture.design.terms[2];
    CHECK(term->is_sparse && term->shape.n_dense == 0 && term->shape.n_singles == 1);
    CHECK(term->first_coefficient == 2 && term->n_coefficients == 1000);
    CHECK(fixture.design.predictors[1].basis.first == 1003);
    CHECK_CONTAINS(refusal("y ~ id:factor(code)"), "more than 20000 columns");
}

static void an_identifier_is_no_factor(void)
{
    use_generated("y,code,id", 200, 200);
    CHECK_CONTAINS(refusal("y ~ ."), "id has 200 levels in 200 rows");
    CHECK_CONTAINS(refusal("y ~ factor(code)"), "identifier");
    build("y ~ re(id)");
    use_generated("y,code,id", 50000, 25000);
    CHECK_CONTAINS(refusal("y ~ id"), "more than 20000 levels");
    CHECK_CONTAINS(refusal("y ~ factor(code)"), "more than 20000 levels");
}

static void a_dot_takes_twenty_thousand_columns(void)
{
    static const double values[] = {1, 2, 4};
    lss_table *table = NULL;
    REQUIRE_OK(lss_table_create(3, &table, &fixture.err), fixture.err);
    use_table(table);
    for (int j = 0; j <= 20000; j++) {
        char name[16];
        lss_format(name, sizeof name, "x%d", j);
        REQUIRE_OK(lss_table_add_numbers(table, name, values, &fixture.err), fixture.err);
    }
    build("x0 ~ la(.); sigma ~ .");
    CHECK(fixture.design.n_coefficients == 40002 && fixture.design.variables.count == 20000);
    CHECK(fixture.data.frame.values[19999].numbers == values);
    CHECK_CONTAINS(refusal("x0 ~ ."), "la(.)");
    CHECK_CONTAINS(refusal("x0 ~ la(.^2)"), "interactions");
}

CU_TestInfo tests[] = {TEST(the_algebra_gives_the_terms_of_r),
                       TEST(factors_are_coded_as_in_r),
                       TEST(a_dot_is_the_columns_not_otherwise_in_use),
                       TEST(later_formulas_model_other_parameters),
                       TEST(columns_have_the_values_of_their_expressions),
                       TEST(numbers_are_standardised_inside),
                       TEST(constant_columns_are_exactly_zero),
                       TEST(polynomials_are_orthonormal),
                       TEST(a_column_may_have_any_name),
                       TEST(mistakes_are_explained),
                       TEST(a_factor_of_many_levels_is_sparse_and_last),
                       TEST(an_identifier_is_no_factor),
                       TEST(a_dot_takes_twenty_thousand_columns),
                       CU_TEST_INFO_NULL};

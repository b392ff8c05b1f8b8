/* Vector functions against libm, special functions against GSL, and jets against calculus. */
#include "core/numeric/jet.h"
#include "core/numeric/vector.h"
#include "tests/support/check.h"

#include <float.h>
#include <gsl/gsl_sf.h>
#include <string.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))

enum { COUNT = 203 };

static const struct {
    void (*vector)(size_t, const double *, double *);
    double (*scalar)(double);
} twins[] = {
    {lss_vector_exp, exp},
    {lss_vector_log, log},
    {lss_vector_log1p, log1p},
};

/** From 1e-15 to 600, each value twice. */
static void fill(double *x)
{
    for (size_t i = 0; i < COUNT; i++)
        x[i] = 1e-15 * pow(1.5, floor((double)i / 2));
}

static void vector_functions_match_their_scalar_twins(void)
{
    double x[COUNT], out[COUNT];
    fill(x);
    for (size_t f = 0; f < LENGTH(twins); f++) {
        twins[f].vector(COUNT, x, out);
        for (size_t i = 0; i < COUNT; i++)
            CHECK_NEAR(out[i], twins[f].scalar(x[i]), 2 * DBL_EPSILON * fabs(out[i]));
    }
}

static void a_result_does_not_depend_on_its_place_or_the_count(void)
{
    double x[COUNT], whole[COUNT], part[COUNT];
    fill(x);
    for (size_t f = 0; f < LENGTH(twins); f++) {
        twins[f].vector(COUNT, x, whole);
        for (size_t count = 0; count <= 9; count++) {
            memcpy(part, x, sizeof x);
            twins[f].vector(count, part + 161, part + 161);
            for (size_t i = 0; i < COUNT; i++)
                CHECK(part[i] == (i >= 161 && i < 161 + count ? whole[i] : x[i]));
        }
    }
}

static void vector_functions_keep_infinities_and_nan(void)
{
    double out[4];
    lss_vector_exp(4, (double[]){-INFINITY, -800, 800, NAN}, out);
    CHECK(out[0] == 0 && out[1] == 0 && out[2] == INFINITY && isnan(out[3]));
    lss_vector_log(4, (double[]){0, 1, INFINITY, -1}, out);
    CHECK(out[0] == -INFINITY && out[1] == 0 && out[2] == INFINITY && isnan(out[3]));
}

static void an_extreme_value_leaves_its_neighbours_alone(void)
{
    static const double extremes[] = {NAN, -1, 0, 1e-310, 709.5, -740, 1e308};
    double x[COUNT], whole[COUNT];
    fill(x);
    for (size_t f = 0; f < LENGTH(twins); f++) {
        twins[f].vector(COUNT, x, whole);
        for (size_t i = 0; i + 3 < COUNT; i++) {
            double mixed[] = {x[i], extremes[i % LENGTH(extremes)], x[i + 2], x[i + 3]};
            twins[f].vector(4, mixed, mixed);
            CHECK(mixed[0] == whole[i] && mixed[2] == whole[i + 2] && mixed[3] == whole[i + 3]);
        }
    }
}

static void one_value_outside_is_found_in_any_place(void)
{
    static const double outside[] = {0, 1000, -INFINITY, NAN};
    double x[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        fill(x);
        x[i] = outside[i / 4 % LENGTH(outside)];
        CHECK(lss_vector_between(i, x, 0, 1000));
        CHECK(!lss_vector_between(i + 1, x, 0, 1000));
        CHECK(!lss_vector_between(COUNT, x, 0, 1000));
    }
}

static void gamma_functions_match_gsl(void)
{
    for (int i = -40; i <= 60; i++) {
        const double x = pow(1.37, i);
        const lss_taylor f = lss_log_gamma(x);
        CHECK_NEAR(f.value, gsl_sf_lngamma(x), 2e-14 * (1 + fabs(f.value)));
        CHECK_NEAR(f.first, gsl_sf_psi(x), 1e-14 * (1 + fabs(f.first)));
        CHECK_NEAR(f.second, gsl_sf_psi_1(x), 1e-14 * f.second);
        CHECK_NEAR(lss_stirling_error(x).value, log(gsl_sf_gammastar(x)), 5e-14);
    }
    CHECK(isnan(lss_digamma(0)) && isnan(lss_lgamma(-1)));
}

static void the_peak_of_t_is_a_ratio_of_gamma_functions(void)
{
    for (int i = -10; i <= 20; i++) {
        const double df = pow(1.3, i), a = df / 2;
        const lss_taylor f = lss_t_log_peak(df);
        CHECK_NEAR(f.value, -gsl_sf_lnbeta(a, 0.5) - log(df) / 2, 1e-12);
        CHECK_NEAR(f.first, (gsl_sf_psi(a + 0.5) - gsl_sf_psi(a) - 1 / df) / 2, 1e-13);
        CHECK_NEAR(f.second, (gsl_sf_psi_1(a + 0.5) - gsl_sf_psi_1(a)) / 4 + 0.5 / (df * df),
                   1e-12);
    }
    CHECK_NEAR(lss_t_log_peak(1e14).first * 1e28, 0.25, 1e-14);
}

static lss_taylor exprel(double x)
{
    return lss_exprel(x, exp(x));
}

static double exprel2_by_series(double x)
{
    double sum = 0;
    for (unsigned k = 40; k-- > 0;)
        sum += pow(x, k) / gsl_sf_fact(k + 2);
    return sum;
}

static void check_smooth(lss_taylor (*f)(double), double x, double value)
{
    const double h = 1e-5;
    CHECK_NEAR(f(x).value, value, 1e-14 * value);
    CHECK_NEAR(f(x).first, (f(x + h).value - f(x - h).value) / (2 * h), 1e-8);
    CHECK_NEAR(f(x).second, (f(x + h).first - f(x - h).first) / (2 * h), 1e-8);
}

/* The points include those where a series gives way to the formula. */
static void removable_singularities_are_smooth(void)
{
    static const double points[] = {-0.5, -0.25, -0.04, -1e-9, 0, 1e-5, 0.04, 0.25, 3};
    for (size_t i = 0; i < LENGTH(points); i++) {
        const double x = points[i];
        check_smooth(exprel, x, gsl_sf_exprel(x));
        check_smooth(lss_exprel2, x, exprel2_by_series(x));
        check_smooth(lss_logrel, x, x == 0 ? 1 : log1p(x) / x);
    }
}

static void powers_of_an_exponential_have_gamma_moments(void)
{
    static const double powers[] = {-0.4, -0.009, 0.004, 0.02, 3};
    for (size_t i = 0; i < LENGTH(powers); i++) {
        const double q = powers[i], mean = tgamma(1 + q);
        const lss_power_moments moments = lss_exponential_power_moments(q);
        CHECK_NEAR(moments.log_mean_rate, log(mean) / q, 1e-12);
        CHECK_NEAR(moments.scaled_variance, (tgamma(1 + 2 * q) - mean * mean) / (q * q), 1e-10);
    }
    CHECK_NEAR(lss_exponential_power_moments(0).scaled_variance, M_PI * M_PI / 6, 1e-15);
}

static void sums_on_the_log_scale_survive_extremes(void)
{
    CHECK_NEAR(lss_log_add_exp(1000, 1000), 1000 + M_LN2, 1e-12);
    CHECK(lss_log_add_exp(-INFINITY, -INFINITY) == -INFINITY);
    CHECK(lss_log_add_exp(-INFINITY, 2) == 2);
    CHECK_NEAR(lss_log1m_exp(-1e-30), log(1e-30), 1e-13);
    CHECK_NEAR(lss_log1m_exp(-100), -exp(-100), 1e-57);
}

static void check_same_jet(lss_jet got, lss_jet want)
{
    CHECK_NEAR(got.value, want.value, 1e-12);
    for (size_t k = 0; k < LSS_JET_VARIABLES; k++)
        CHECK_NEAR(got.first[k], want.first[k], 1e-12);
    for (size_t pair = 0; pair < LSS_JET_PAIRS; pair++)
        CHECK_NEAR(got.second[pair], want.second[pair], 1e-12);
}

static void jets_obey_calculus(void)
{
    const lss_jet x = lss_jet_variable(0, 2), y = lss_jet_variable(1, 0.5),
                  z = lss_jet_variable(2, 3);
    const lss_jet u = lss_jet_mul(lss_jet_mul(lss_jet_square(x), y), lss_jet_inverse(z));
    check_same_jet(u, (lss_jet){2. / 3,
                                {2. / 3, 4. / 3, -2. / 9},
                                {1. / 3, 4. / 3, 0, -2. / 9, -4. / 9, 4. / 27}});
    check_same_jet(lss_jet_log(lss_jet_exp(u)), u);
    check_same_jet(lss_jet_asinh(lss_jet_sinh(u)), u);
    check_same_jet(lss_jet_sqrt(lss_jet_square(u)), u);
    check_same_jet(lss_jet_exp(lss_jet_log_cosh(u)), lss_jet_sub(lss_jet_exp(u), lss_jet_sinh(u)));
    const lss_jet product = lss_jet_mul(lss_jet_variable(0, u.value), lss_jet_variable(1, z.value));
    check_same_jet(lss_jet_apply2(product, u, z), lss_jet_mul(u, z));
}

CU_TestInfo tests[] = {
    TEST(vector_functions_match_their_scalar_twins),
    TEST(a_result_does_not_depend_on_its_place_or_the_count),
    TEST(vector_functions_keep_infinities_and_nan),
    TEST(an_extreme_value_leaves_its_neighbours_alone),
    TEST(one_value_outside_is_found_in_any_place),
    TEST(gamma_functions_match_gsl),
    TEST(the_peak_of_t_is_a_ratio_of_gamma_functions),
    TEST(removable_singularities_are_smooth),
    TEST(powers_of_an_exponential_have_gamma_moments),
    TEST(sums_on_the_log_scale_survive_extremes),
    TEST(jets_obey_calculus),
    CU_TEST_INFO_NULL,
};

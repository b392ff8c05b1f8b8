#include "terms/smooth/bspline.h"
#include "tests/terms/fixture.h"

#include <math.h>

/* The recursion of Cox and de Boor for the B-spline of a degree on the knots 0, 1, 2, ... */
static double cardinal(int degree, double t)
{
    if (degree == 0)
        return t >= 0 && t < 1;
    return (t * cardinal(degree - 1, t) + (degree + 1 - t) * cardinal(degree - 1, t - 1)) / degree;
}

static double roughness(const fixture *fx, size_t quadratic)
{
    return lss_sparse_quadratic(&fx->term->quadratics[quadratic].matrix, fx->beta);
}

/* The sum of squared second differences of `count` amplitudes that lie `step` apart. */
static double bends(const double *a, size_t count, size_t step)
{
    double sum = 0;
    for (size_t j = 2; j < count; j++)
        sum += pow(a[j * step] - 2 * a[(j - 1) * step] + a[(j - 2) * step], 2);
    return sum;
}

static void basis_follows_the_recursion(void)
{
    const lss_axis axis = {-2, 5, 10, false};
    for (int i = 0; i <= 140; i++) {
        const double x = -2 + i / 20.0;
        double b[4];
        uint32_t first = 0;
        lss_bspline_evaluate(&axis, 1, &x, &first, b);
        REQUIRE(first <= 6);
        for (uint32_t j = 0; j < 4; j++)
            CHECK_NEAR(b[j], cardinal(3, x + 2 + 3 - (first + j)), 1e-14);
    }
}

static void any_number_has_a_column_in_range(void)
{
    const double x[] = {-INFINITY, -1e308, NAN, 1e308, INFINITY};
    for (int cyclic = 0; cyclic < 2; cyclic++) {
        const lss_axis axis = {0, 1, 10, cyclic};
        double b[4 * 5];
        uint32_t first[5];
        lss_bspline_evaluate(&axis, 5, x, first, b);
        for (size_t i = 0; i < 5; i++)
            CHECK(first[i] <= 6);
    }
}

static void curve_is_centred_and_penalised_by_its_differences(void)
{
    const fixture *fx = build("s(x)");
    CHECK(fx->term->n_basis == 20 && fx->term->n_coefficients == 19);
    CHECK_NEAR(mean_of(fx, fx->effect), 0, 1e-14);
    CHECK_NEAR(roughness(fx, 0), bends(fx->a, 20, 1), 1e-11);
    CHECK(isnan(fx->term->quadratics[0].lambda));
    CU_ASSERT_STRING_EQUAL(fx->term->labels[2].name, "s(x)[3]");
}

static void curve_goes_on_along_its_tangents(void)
{
    const fixture *fx = build("s(x, k=8)");
    const lss_variable *x = &fx->design.variables.items[fx->term->variables[0]];
    for (int side = -1; side <= 1; side += 2) {
        const double end = side < 0 ? x->min : x->max, value = effect_at(fx, end, 0);
        const double slope = (value - effect_at(fx, end - side * 1e-7, 0)) / 1e-7;
        CHECK_NEAR(effect_at(fx, end + side * 3, 0), value + 3 * slope, 1e-5);
    }
}

static void cyclic_curve_repeats_smoothly(void)
{
    const fixture *fx = build("s(x, bs=\"cc\", k=7, range=c(0, 12))");
    CHECK(fx->term->n_coefficients == 6);
    CHECK_NEAR(mean_of(fx, fx->effect), 0, 1e-14);
    CHECK_NEAR(effect_at(fx, 3, 0), effect_at(fx, 27, 0), 1e-13);
    CHECK_NEAR(effect_at(fx, 11, 0), effect_at(fx, -1, 0), 1e-13);
    CHECK_NEAR(effect_at(fx, 1e-4, 0) + effect_at(fx, 12 - 1e-4, 0), 2 * effect_at(fx, 0, 0), 1e-7);
    CHECK_NEAR(roughness(fx, 0), bends(fx->a, 9, 1), 1e-12);
}

static void varying_coefficient_carries_the_slope(void)
{
    fixture *fx = build("s(x, by=z, k=6)");
    for (size_t j = 0; j < 6; j++)
        fx->beta[j] = 2;
    update(fx);
    for (size_t i = 0; i < N_ROWS; i++)
        CHECK_NEAR(fx->effect[i], 2 * fx->z[i], 1e-12);
}

static void each_level_has_a_centred_curve_and_a_lambda(void)
{
    const fixture *fx = build("s(x, by=f, k=6)");
    REQUIRE(fx->term->n_quadratics == 4);
    double sums[4] = {0};
    for (size_t i = 0; i < N_ROWS; i++)
        sums[fx->f[i]] += fx->w[i] * fx->effect[i];
    for (size_t l = 0; l < 4; l++) {
        CHECK_NEAR(sums[l], 0, 1e-11);
        CHECK_NEAR(roughness(fx, l), bends(fx->a + 6 * l, 6, 1), 1e-12);
    }
    CU_ASSERT_STRING_EQUAL(fx->term->labels[7].name, "s(x):f[b][2]");
}

static void curves_by_level_bring_the_main_effect_once(void)
{
    const char *const formulas[] = {"s(x, by=f)", "f + s(x, by=f)", "s(x, by=f) + re(f)",
                                    "la(f + z) + s(x, by=f)"};
    for (size_t j = 0; j < 4; j++)
        CHECK(build(formulas[j])->design.predictors[0].terms.end == 3);
    CHECK(build("s(x, by=f) + s(z, by=f)")->design.predictors[0].terms.end == 4);
}

static void orders_are_those_of_adjacent_amplitudes(void)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        const fixture *fx = build(sign > 0 ? "s(x, by=f, k=6, monotone=increasing)"
                                           : "pbm(x, by=f, k=6, mono=\"down\")");
        REQUIRE(fx->term->penalty.n_orders == 20);
        for (size_t e = 0; e < 20; e++) {
            const lss_order order = fx->term->penalty.orders[e];
            const double *a = fx->a + e / 5 * 6 + e % 5;
            CHECK_NEAR((order.upper == LSS_ZERO ? 0 : fx->beta[order.upper]) -
                           (order.lower == LSS_ZERO ? 0 : fx->beta[order.lower]),
                       sign * (a[1] - a[0]), 1e-14);
        }
    }
}

static void surface_is_the_product_of_its_margins(void)
{
    fixture *fx = build("te(x, z, k=c(5, 7), range=c(0, 10, 20, 60))");
    double want = 0;
    for (int j = 0; j < 5; j++)
        for (int k = 0; k < 7; k++)
            want += fx->a[7 * j + k] * cardinal(3, 6.5 / 5 + 3 - j) * cardinal(3, 2.7 + 3 - k);
    CHECK_NEAR(effect_at(fx, 6.5, 47), want, 1e-13);
    CHECK_NEAR(mean_of(fx, fx->effect), 0, 1e-14);
}

static void surface_has_a_penalty_per_margin(void)
{
    for (int j = 0; j < 2; j++) {
        const fixture *fx = build(j ? "ti(x, z, k=c(5, 7))" : "te(x, z, k=c(5, 7))");
        double along_x = 0, along_z = 0;
        for (size_t k = 0; k < 7; k++)
            along_x += bends(fx->a + k, 5, 7);
        for (size_t k = 0; k < 5; k++)
            along_z += bends(fx->a + 7 * k, 7, 1);
        CHECK_NEAR(roughness(fx, 0), along_x, 1e-10);
        CHECK_NEAR(roughness(fx, 1), along_z, 1e-10);
    }
}

static void interaction_has_no_main_effects(void)
{
    const fixture *fx = build("ti(x, z, k=5, bs=c(\"cc\", \"ps\"))");
    CHECK(fx->term->n_coefficients == 16);
    double over_x[N_ROWS], over_z[N_ROWS];
    for (size_t i = 0; i < N_ROWS; i++) {
        over_x[i] = effect_at(fx, fx->x[i], 44);
        over_z[i] = effect_at(fx, 3, fx->z[i]);
    }
    CHECK_NEAR(mean_of(fx, over_x), 0, 1e-14);
    CHECK_NEAR(mean_of(fx, over_z), 0, 1e-14);
}

static void few_values_shrink_the_basis(void)
{
    fixture *fx = build("s(g)");
    CHECK(fx->term->n_basis == 6 && warned(fx, "only 6 distinct values"));
    fx = build("s(two)");
    CHECK(fx->term->n_coefficients == 1 && fx->term->n_quadratics == 0 && warned(fx, "linearly"));
    CHECK_NEAR(effect_at(fx, 0.25, 0), 0.75 * fx->effect[0] + 0.25 * fx->effect[1], 1e-14);
    CHECK(fx->effect[0] != fx->effect[1]);
    fx = build("s(one)");
    CHECK(fx->term->n_coefficients == 0 && warned(fx, "constant"));
}

static void selection_separates_the_slope_from_the_bends(void)
{
    fixture *fx = build("s(x, k=11, select=true)");
    const double slope =
        covariance_of(fx, fx->effect, fx->x) / sqrt(covariance_of(fx, fx->x, fx->x));
    CHECK_NEAR(mean_of(fx, fx->effect), 0, 1e-13);
    const double bent = covariance_of(fx, fx->effect, fx->effect) - slope * slope;
    const double rough = bends(fx->a, 11, 1);
    CHECK_NEAR(penalty_value(fx, 0.3), 0.3 * fabs(slope) + 0.7 * sqrt(bent + rough / 4), 1e-11);
    fx = build("s(x, k=11, select=true, norm=differences)");
    CHECK_NEAR(penalty_value(fx, 0.3), 0.3 * fabs(slope) + 0.7 * sqrt(rough), 1e-11);
    CHECK_CONTAINS(description(fx), "curved");
    for (size_t j = 1; j < 10; j++)
        fx->beta[j] = 0;
    update(fx);
    CHECK_CONTAINS(description(fx), "linear");
    fx->beta[0] = 0;
    update(fx);
    CHECK_CONTAINS(description(fx), "absent");
}

static void sparse_selection_weighs_size_and_roughness(void)
{
    const fixture *fx = build("s(x, k=9, select=sparse, smoothness=3)");
    CHECK_NEAR(penalty_value(fx, 0),
               sqrt(covariance_of(fx, fx->effect, fx->effect) + 3 * bends(fx->a, 9, 1)), 1e-12);
}

static void other_packages_spellings_mean_the_same(void)
{
    const char *const pairs[][2] = {{"pb(x, inter=7, order=3)", "s(x, k=10, m=3)"},
                                    {"s(x, bs=\"ps\", m=c(2, 1))", "s(x, m=1)"},
                                    {"pbc(x)", "s(x, bs=cp)"},
                                    {"s(x, z)", "te(x, z, k=8)"},
                                    {"s(x, bs=\"cr\")", "s(x)"}};
    for (size_t j = 0; j < sizeof pairs / sizeof *pairs; j++) {
        const fixture *fx = build(pairs[j][0]);
        const double effect = fx->effect[5], penalty = roughness(fx, 0);
        fx = build(pairs[j][1]);
        CHECK(fx->effect[5] == effect && roughness(fx, 0) == penalty);
    }
    CHECK(warned(build("s(x, bs=\"tp\")"), "P-splines stand in"));
    CHECK(build("te(x, z, sp=c(2, 3))")->term->quadratics[1].lambda == 3);
    CHECK(build("s(x, df=4.5)")->term->target_df == 4.5);
}

CU_TestInfo tests[] = {
    TEST(basis_follows_the_recursion),
    TEST(any_number_has_a_column_in_range),
    TEST(curve_is_centred_and_penalised_by_its_differences),
    TEST(curve_goes_on_along_its_tangents),
    TEST(cyclic_curve_repeats_smoothly),
    TEST(varying_coefficient_carries_the_slope),
    TEST(each_level_has_a_centred_curve_and_a_lambda),
    TEST(curves_by_level_bring_the_main_effect_once),
    TEST(orders_are_those_of_adjacent_amplitudes),
    TEST(surface_is_the_product_of_its_margins),
    TEST(surface_has_a_penalty_per_margin),
    TEST(interaction_has_no_main_effects),
    TEST(few_values_shrink_the_basis),
    TEST(selection_separates_the_slope_from_the_bends),
    TEST(sparse_selection_weighs_size_and_roughness),
    TEST(other_packages_spellings_mean_the_same),
    CU_TEST_INFO_NULL,
};

/* Terms with an amplitude per level: random effects, maps and fused factors. */
#include "tests/terms/fixture.h"

#include <math.h>

static const char *const path_graph = "from,to\nb,a\nb,c\nc,d\n";

static void random_effects_have_a_ridge(void)
{
    const fixture *fx = build("re(f, lambda=3)");
    double square = 0;
    for (size_t l = 0; l < 4; l++)
        square += fx->a[l] * fx->a[l];
    CHECK_NEAR(lss_sparse_quadratic(&fx->term->quadratics[0].matrix, fx->beta), square, 1e-14);
    CHECK(fx->term->quadratics[0].lambda == 3 && !fx->term->is_sparse);
    CHECK(fx->effect[9] == fx->a[fx->f[9]]);
    CHECK(build("random(id)")->term->is_sparse);
}

static void random_slopes_multiply_their_variable(void)
{
    const char *const spellings[] = {"re(f, by=x)", "s(f, x, bs=\"re\")", "s(x, f, bs=\"re\")"};
    for (size_t j = 0; j < 3; j++) {
        const fixture *fx = build(spellings[j]);
        CHECK(fx->effect[9] == fx->a[fx->f[9]] * fx->x[9]);
        CU_ASSERT_STRING_EQUAL(fx->term->labels[1].name, "f[b]:x");
    }
}

static void an_unseen_level_has_no_effect(void)
{
    const fixture *fx = build("re(f)");
    const uint32_t level = LSS_UNSEEN;
    lss_values values[4] = {{0}};
    values[fx->term->variables[0]].levels = &level;
    CHECK(effect_on(fx->term, fx->a, values, 0) == 0);
}

static void a_field_is_penalised_by_its_neighbours_differences(void)
{
    write_graph("from,to\nb,a\nb,c\nc,d\ne,d\ne,a\n");
    const fixture *fx = build("mrf(f, graph=GRAPH)");
    REQUIRE(fx->term->n_basis == 5 && fx->term->n_coefficients == 4);
    double want = 0, centre = 0;
    for (size_t r = 0; r < 5; r++) {
        want += pow(fx->a[r] - fx->a[(r + 1) % 5], 2);
        centre += fx->term->centre[r] * fx->a[r];
    }
    CHECK_NEAR(lss_sparse_quadratic(&fx->term->quadratics[0].matrix, fx->beta), want, 1e-13);
    CHECK_NEAR(centre, mean_of(fx, fx->effect), 1e-14);
    CHECK(build("0 + mrf(f, graph=GRAPH)")->term->n_coefficients == 5);
}

static void a_part_without_data_is_blank(void)
{
    write_graph("from,to\na,b\nc,d\np,q\n");
    fixture *fx = build("s(f, bs=\"mrf\", graph=GRAPH)");
    CHECK(fx->term->n_coefficients == 3 && fx->term->n_labels == 4);
    CHECK(fx->term->quadratics[0].rank == 2 && numerical_rank(fx, 0) == 2);
    CHECK(warned(fx, "region p is not connected"));
    const uint32_t level = 5;
    lss_values values[4] = {{0}};
    values[fx->term->variables[0]].levels = &level;
    fx->a[level] = 1;
    CHECK(effect_on(fx->term, fx->a, values, 0) == 0);
}

static void a_region_off_the_map_is_named(void)
{
    write_graph("from,to\na,b\nb,d\n");
    CHECK_CONTAINS(attempt("mrf(f, graph=GRAPH)")->err.message, "'c'");
    CHECK_CONTAINS(attempt("la(f, fuse=graph, graph=GRAPH)")->err.message, "'c'");
}

/* The sum of sqrt((n_l + n_m) / n) |a_l - a_m| over the pairs of f at most `reach` apart. */
static double differences(const fixture *fx, size_t reach)
{
    double sum = 0;
    for (size_t l = 0; l < 4; l++)
        for (size_t m = l + 1; m < 4 && m <= l + reach; m++)
            sum += sqrt((fx->f_counts[l] + fx->f_counts[m]) / fx->n) * fabs(fx->a[l] - fx->a[m]);
    return sum;
}

static void fusion_has_the_weights_of_its_definition(void)
{
    const fixture *fx = build("la(f, fuse=nominal)");
    CHECK(fx->a[0] == 0 && fx->term->penalty.adaptive == LSS_ADAPTIVE_ML);
    CHECK_NEAR(penalty_value(fx, 0), 2.0 / 4 * differences(fx, 3), 1e-14);
    CU_ASSERT_STRING_EQUAL(fx->term->labels[0].name, "f[b]");
    fx = build("la(f, fuse=1, rescale=true, adaptive=false)");
    CHECK_NEAR(penalty_value(fx, 0), 2.0 / 4 / 3 * differences(fx, 3), 1e-14);
    CHECK(fx->term->penalty.adaptive == LSS_ADAPTIVE_NONE);
    fx = build("la(f, fuse=2)");
    CHECK_NEAR(penalty_value(fx, 0), differences(fx, 1), 1e-14);
}

static void fusion_over_a_path_is_ordinal(void)
{
    write_graph(path_graph);
    const fixture *fx = build("la(f, fuse=graph, graph=GRAPH)");
    CHECK_NEAR(penalty_value(fx, 0), differences(fx, 1), 1e-14);
}

static void a_modifier_fuses_slopes_and_selects_them(void)
{
    const fixture *fx = build("la(f, by=x, fuse=ordinal, alpha=0.2)");
    double sizes = 0;
    for (size_t l = 0; l < 4; l++)
        sizes += sqrt(fx->f_counts[l] / fx->n) * fabs(fx->a[l]);
    const double deviation = sqrt(covariance_of(fx, fx->x, fx->x));
    CHECK_NEAR(penalty_value(fx, 0.2),
               4.0 / 7 * deviation * (0.2 * sizes + 0.8 * differences(fx, 1)), 1e-13);
    CHECK(fx->effect[9] == fx->a[fx->f[9]] * fx->x[9]);
}

static void grouped_differences_have_one_norm(void)
{
    const fixture *fx = build("la(g, fuse=ordinal, group=true)");
    double square = 0;
    for (size_t l = 1; l < 6; l++)
        square += pow(fx->a[l] - fx->a[l - 1], 2);
    CHECK_NEAR(penalty_value(fx, 0), sqrt(5 * square), 1e-13);
}

static void several_fused_factors_are_several_terms(void)
{
    const fixture *fx = build("la(f + g, fuse=nominal)");
    REQUIRE(fx->design.predictors[0].terms.end == 3);
    CU_ASSERT_STRING_EQUAL(fx->design.terms[1].label, "la(f, fuse=nominal)");
    CU_ASSERT_STRING_EQUAL(fx->design.terms[2].label, "la(g, fuse=nominal)");
}

static void the_summary_lists_merged_levels(void)
{
    fixture *fx = build("la(f, fuse=nominal)");
    fx->a[2] = 0;
    fx->a[3] = fx->a[1];
    CU_ASSERT_STRING_EQUAL(description(fx), "{\"groups\":[[\"a\",\"c\"],[\"b\",\"d\"]]}");
}

CU_TestInfo tests[] = {
    TEST(random_effects_have_a_ridge),
    TEST(random_slopes_multiply_their_variable),
    TEST(an_unseen_level_has_no_effect),
    TEST(a_field_is_penalised_by_its_neighbours_differences),
    TEST(a_part_without_data_is_blank),
    TEST(a_region_off_the_map_is_named),
    TEST(fusion_has_the_weights_of_its_definition),
    TEST(fusion_over_a_path_is_ordinal),
    TEST(a_modifier_fuses_slopes_and_selects_them),
    TEST(grouped_differences_have_one_norm),
    TEST(several_fused_factors_are_several_terms),
    TEST(the_summary_lists_merged_levels),
    CU_TEST_INFO_NULL,
};

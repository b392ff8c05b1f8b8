#include "tests/terms/fixture.h"

#include <math.h>

static double deviation_of(const fixture *fx, const double *values)
{
    return sqrt(covariance_of(fx, values, values));
}

/* The user's coefficient with label j. */
static double slope(const fixture *fx, size_t j)
{
    return fx->term->labels[j].scale * fx->a[fx->term->labels[j].column];
}

/* The coefficients of standardised x, z and u. */
static void standardise(const fixture *fx, double *b)
{
    const double *columns[] = {fx->x, fx->z, fx->u};
    for (size_t j = 0; j < 3; j++)
        b[j] = slope(fx, j) * deviation_of(fx, columns[j]);
}

static void the_lasso_is_on_standardised_columns(void)
{
    const fixture *fx = build("la(x + f + x:z, group=false)");
    double product[N_ROWS], want = fabs(slope(fx, 0)) * deviation_of(fx, fx->x);
    for (size_t l = 1; l < 4; l++) {
        const double share = fx->f_counts[l] / fx->n;
        want += fabs(slope(fx, l)) * sqrt(share * (1 - share));
    }
    for (size_t i = 0; i < N_ROWS; i++)
        product[i] = fx->x[i] * fx->z[i];
    CHECK_NEAR(penalty_value(fx, 0), want + fabs(slope(fx, 4)) * deviation_of(fx, product), 1e-12);
    CHECK(fx->term->penalty.adaptive == LSS_ADAPTIVE_NONE && fx->term->penalty.n_alphas == 0);
}

static void a_group_is_penalised_by_the_spread_of_its_effect(void)
{
    const char *const terms[] = {"la(f)", "la(f:u)", "la(factor(two))"};
    for (size_t j = 0; j < 3; j++) {
        const fixture *fx = build(terms[j]);
        CHECK_NEAR(penalty_value(fx, 0),
                   sqrt((double)fx->term->n_coefficients) * deviation_of(fx, fx->effect), 1e-13);
    }
}

static void a_constant_column_has_no_effect(void)
{
    const fixture *fx = build("pfl(x + one + z, weights=pcor)");
    CHECK(fx->term->n_labels == 3 && slope(fx, 1) == 0 && warned(fx, "one is constant"));
    CHECK(fx->term->penalty.n_contrasts == 3 + 1);
}

static void a_sequence_fuses_adjacent_columns(void)
{
    const fixture *fx = build("la(x + z + u, fuse=sequence)");
    double b[3];
    standardise(fx, b);
    CHECK_NEAR(penalty_value(fx, 0.3),
               0.3 * (fabs(b[0]) + fabs(b[1]) + fabs(b[2])) +
                   0.7 * (fabs(b[1] - b[0]) + fabs(b[2] - b[1])),
               1e-13);
    CHECK(fx->term->penalty.n_alphas == 1 && fx->term->penalty.alphas[0] == 0.5);
}

/* Pair j is that of the two columns other than j. */
static void check_pairs(const fixture *fx, const double *rho)
{
    double b[3], want = 0;
    standardise(fx, b);
    for (size_t j = 0; j < 3; j++) {
        const double difference = b[(j + 1) % 3] - copysign(1, rho[j]) * b[(j + 2) % 3];
        want += 0.3 * fabs(b[j]) + 0.7 * fabs(difference) / (1 - fabs(rho[j]));
    }
    CHECK_NEAR(penalty_value(fx, 0.3), want, 1e-12);
}

/* The correlation of pair j, and the estimate of its variance. */
static double correlation(const fixture *fx, size_t j, double *variance)
{
    const double *columns[] = {fx->x, fx->z, fx->u};
    const double *a = columns[(j + 1) % 3], *b = columns[(j + 2) % 3];
    const double mean_a = mean_of(fx, a), mean_b = mean_of(fx, b);
    const double scale = deviation_of(fx, a) * deviation_of(fx, b);
    double products[N_ROWS];
    for (size_t i = 0; i < N_ROWS; i++)
        products[i] = (a[i] - mean_a) * (b[i] - mean_b) / scale;
    *variance = covariance_of(fx, products, products) / (fx->n - 1);
    return mean_of(fx, products);
}

static void pairs_are_weighted_by_correlation(void)
{
    double rho[3] = {0}, variance = 0;
    check_pairs(build("pfl(x + z + u)"), rho);
    const fixture *fx = build("pfl(x + z + u, weights=cor)");
    for (size_t j = 0; j < 3; j++)
        rho[j] = correlation(fx, j, &variance);
    CHECK(rho[2] < 0 && rho[1] > 0);
    check_pairs(fx, rho);
}

static void partial_correlations_are_those_of_the_shrunken_matrix(void)
{
    const fixture *fx = build("pfl(x + z + u, weights=pcor)");
    double r[3], partial[3], variances = 0, squares = 0;
    for (size_t j = 0; j < 3; j++) {
        double variance = 0;
        r[j] = correlation(fx, j, &variance);
        variances += variance;
        squares += r[j] * r[j];
    }
    for (size_t j = 0; j < 3; j++)
        r[j] *= 1 - variances / squares;
    for (size_t j = 0; j < 3; j++) {
        const double a = r[(j + 1) % 3], b = r[(j + 2) % 3];
        partial[j] = (r[j] - a * b) / sqrt((1 - a * a) * (1 - b * b));
    }
    check_pairs(fx, partial);
}

static void options_reach_the_penalty(void)
{
    const struct {
        const char *term;
        lss_outer outer;
        double shape;
    } cases[] = {{"la(x, penalty=ridge)", LSS_OUTER_RIDGE, 0},
                 {"la(x, penalty=scad)", LSS_OUTER_SCAD, 3.7},
                 {"la(f, fuse=2, penalty=\"MCP\")", LSS_OUTER_MCP, 3},
                 {"pfl(x + z, penalty=bridge, power=1/4)", LSS_OUTER_BRIDGE, 0.25},
                 {"s(x, select=TRUE, penalty=l0)", LSS_OUTER_L0, 50}};
    for (size_t j = 0; j < sizeof cases / sizeof *cases; j++) {
        const lss_penalty *penalty = &build(cases[j].term)->term->penalty;
        CHECK(penalty->outer == cases[j].outer && penalty->shape == cases[j].shape);
        CHECK(isnan(penalty->lambda));
    }
    const lss_penalty *penalty =
        &build("la(x, penalty=enet, alpha=c(0.2, 0.8), adaptive=pcr, lambda=4)")->term->penalty;
    CHECK(penalty->n_alphas == 2 && penalty->alphas[1] == 0.8);
    CHECK(penalty->adaptive == LSS_ADAPTIVE_PCR && penalty->lambda == 4);
    CHECK(build("pfl(x + z, weights=ml)")->term->penalty.adaptive == LSS_ADAPTIVE_ML);
}

static void the_summary_lists_clusters_and_selected_columns(void)
{
    fixture *fx = build("pfl(x + z + f)");
    const double beta[] = {0.3, 0, 0.7, -0.3, 0.7};
    for (size_t j = 0; j < 5; j++)
        fx->beta[j] = beta[j];
    update(fx);
    CU_ASSERT_STRING_EQUAL(description(fx), "{\"selected\":[\"x\",\"f[b]\",\"f[c]\",\"f[d]\"],"
                                            "\"groups\":[[\"x\",\"f[c]\"],[\"f[b]\",\"f[d]\"]]}");
}

CU_TestInfo tests[] = {
    TEST(the_lasso_is_on_standardised_columns),
    TEST(a_group_is_penalised_by_the_spread_of_its_effect),
    TEST(a_constant_column_has_no_effect),
    TEST(a_sequence_fuses_adjacent_columns),
    TEST(pairs_are_weighted_by_correlation),
    TEST(partial_correlations_are_those_of_the_shrunken_matrix),
    TEST(options_reach_the_penalty),
    TEST(the_summary_lists_clusters_and_selected_columns),
    CU_TEST_INFO_NULL,
};

/* Distribution functions and their inverses. The tables come from mpmath, at 50 digits or more. */
#include "core/numeric/special.h"
#include "tests/support/check.h"

#include <math.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))

static void check_tails(lss_tails got, double lower, double upper)
{
    CHECK_NEAR(got.lower, lower, 1e-11 * fabs(lower));
    CHECK_NEAR(got.upper, upper, 1e-11 * fabs(upper));
}

static void normal_tails_reach_beyond_underflow(void)
{
    check_tails(lss_normal_tails(0), -M_LN2, -M_LN2);
    check_tails(lss_normal_tails(-10), -53.231285150512471, -7.6198530241605261e-24);
    check_tails(lss_normal_tails(100), 0, -5005.5242086942051);
    CHECK(lss_normal_tails(-INFINITY).lower == -INFINITY);
}

static void gamma_tails_match_high_precision_values(void)
{
    static const double table[][4] = {
        {0.01, 1e-200, -4.5994798780420218, -0.01010797921687228},
        {0.5, 0.3, -0.57728247453250311, -0.82421754438792213},
        {3, 900, 0, -887.08613543351505},
        {40, 2, -84.544804381486536, -1.9171583415942735e-37},
        {1000, 1010, -0.46572647773408021, -0.98799874514176252},
        {21000, 20990, -0.74780735627515051, -0.64132052761939309},
        {21000, 23000, -3.5393839898310501e-41, -93.142036114924432},
        {1e5, 99000, -7.1855927407897026, -0.00075770690856572591},
    };
    for (size_t i = 0; i < LENGTH(table); i++)
        check_tails(lss_gamma_tails(table[i][0], table[i][1]), table[i][2], table[i][3]);
}

static void beta_tails_match_high_precision_values(void)
{
    static const double table[][5] = {
        {0.5, 0.5, 0.25, -1.0986122886681097, -0.40546510810816438},
        {0.001, 7, 0.01, -0.0022151142979809567, -6.1135586277209525},
        {200, 90, 0.02, -608.72862990095423, -4.2905706488249483e-265},
        {200, 90, 0.7, -0.44144332956907669, -1.0303207604455526},
        {3, 900, 0.5, -1.2045068375629092e-266, -612.30156451667794},
    };
    for (size_t i = 0; i < LENGTH(table); i++)
        check_tails(lss_beta_tails(table[i][0], table[i][1], table[i][2]), table[i][3],
                    table[i][4]);
}

/* One rounding of x is already 1e-9 of a standard deviation, and the skewness is worth 1e-7. */
static void beta_tails_hold_at_huge_shapes(void)
{
    CHECK_NEAR(lss_beta_tails(2e12, 6e13, 0.0322581).upper, -2.866475812329658, 5e-9);
    CHECK_NEAR(lss_beta_tails(3e13, 2e12, 0.9374999).lower, -4.633474219759956, 5e-9);
    CHECK_NEAR(lss_beta_tails(1e14, 3e14, 0.25).lower, -0.6931471652046499, 5e-9);
    CHECK_NEAR(lss_beta_tails(1e24, 1e24, 0.5).lower, -M_LN2, 1e-14);
}

static void t_tails_match_high_precision_values(void)
{
    static const double table[][4] = {
        {0.5, -3, -1.6947013017194774, -0.20291708982021335},
        {4, -1e30, -275.21159887061737, -2.9999999999999998e-120},
        {30, -0.2, -0.86413699626440037, -0.54716994714895432},
        {500, -12, -66.557258372831745, -1.2432256392309225e-29},
    };
    for (size_t i = 0; i < LENGTH(table); i++) {
        check_tails(lss_t_tails(table[i][0], table[i][1]), table[i][2], table[i][3]);
        check_tails(lss_t_tails(table[i][0], -table[i][1]), table[i][3], table[i][2]);
    }
}

static void huge_shapes_give_the_normal(void)
{
    for (int z = -6; z <= 6; z++) {
        const lss_tails normal = lss_normal_tails(z);
        check_tails(lss_t_tails(1e15, z), normal.lower, normal.upper);
        check_tails(lss_log_gamma_tails(1e30, z * 1e-15), normal.lower, normal.upper);
    }
}

static void tails_outside_the_support_are_certain(void)
{
    CHECK(lss_gamma_tails(2, 0).lower == -INFINITY);
    CHECK(lss_gamma_tails(2, INFINITY).upper == -INFINITY);
    CHECK(lss_beta_tails(2, 3, -1).upper == 0);
    CHECK(lss_beta_tails(2, 3, 1).lower == 0);
    CHECK(isnan(lss_gamma_tails(-1, 1).lower));
    CHECK(isnan(lss_t_tails(3, NAN).lower));
}

static void normal_scores_invert_tails_that_underflow(void)
{
    static const double scores[] = {-1e12, -1e4, -38, -5, 0.3, 37, 40, 1e6};
    for (size_t i = 0; i < LENGTH(scores); i++)
        CHECK_NEAR(lss_normal_score(lss_normal_tails(scores[i])), scores[i],
                   1e-13 * fabs(scores[i]));
}

static double gamma_quantile(double shape, double p)
{
    return shape * exp(lss_log_gamma_quantile(shape, lss_tails_at(p)));
}

static void quantiles_invert_the_tails(void)
{
    static const double shapes[] = {0.2, 1, 7.5, 300, 1e5};
    static const double levels[] = {1e-20, 1e-4, 0.3, 0.5, 0.9};
    for (size_t i = 0; i < LENGTH(shapes); i++) {
        for (size_t j = 0; j < LENGTH(levels); j++) {
            const double a = shapes[i], p = levels[j];
            CHECK_NEAR(lss_gamma_tails(a, gamma_quantile(a, p)).lower, log(p), 1e-9);
            CHECK_NEAR(lss_beta_tails(a, 3, lss_beta_quantile(a, 3, p)).lower, log(p), 1e-9);
            CHECK_NEAR(lss_t_tails(a, lss_t_quantile(a, p)).lower, log(p), 1e-9);
        }
    }
    CHECK_NEAR(lss_t_quantile(1, 0.75), 1, 1e-14);
    CHECK_NEAR(gamma_quantile(1, 0.5), M_LN2, 1e-14);
}

CU_TestInfo tests[] = {
    TEST(normal_tails_reach_beyond_underflow),
    TEST(gamma_tails_match_high_precision_values),
    TEST(beta_tails_match_high_precision_values),
    TEST(beta_tails_hold_at_huge_shapes),
    TEST(t_tails_match_high_precision_values),
    TEST(huge_shapes_give_the_normal),
    TEST(tails_outside_the_support_are_certain),
    TEST(normal_scores_invert_tails_that_underflow),
    TEST(quantiles_invert_the_tails),
    CU_TEST_INFO_NULL,
};

/* The continuous families at the ends of their parameters' ranges, where optimizers take them. */
#include "tests/continuous/point.h"
#include "tests/support/check.h"

#include <float.h>

static const double levels[] = {1e-6, 0.1, 0.55, 0.999};

static void check_close(double got, double want, double tolerance)
{
    CHECK_NEAR(got, want, tolerance * (1 + fabs(want)));
}

static void check_same_distribution(member got, member want, double tolerance)
{
    for (size_t i = 0; i < LENGTH(levels); i++) {
        const double y = quantile_at(want, levels[i]);
        const point a = point_at(got, y), b = point_at(want, y);
        check_close(quantile_at(got, levels[i]), y, tolerance);
        check_close(a.log_density, b.log_density, tolerance);
        check_close(a.tails.lower, b.tails.lower, tolerance);
        check_close(a.tails.upper, b.tails.upper, tolerance);
        check_close(a.mean, b.mean, tolerance);
        check_close(a.variance / b.variance, 1, tolerance);
    }
}

static void special_cases_are_simpler_families(void)
{
    static const member pairs[][2] = {
        {{&lss_family_pe, {1, 2, 2}}, {&lss_family_no, {1, 2}}},
        {{&lss_family_shasho, {1, 2, 0, 1}}, {&lss_family_no, {1, 2}}},
        {{&lss_family_sst, {1, 2, 1, 4}}, {&lss_family_tf, {1, M_SQRT2, 4}}},
        {{&lss_family_ga, {3, 1}}, {&lss_family_exp, {3}}},
        {{&lss_family_wei, {3, 1}}, {&lss_family_exp, {3}}},
        {{&lss_family_gg, {3, 0.4, 1}}, {&lss_family_ga, {3, 0.4}}},
        {{&lss_family_gg, {3, 0.4, 2.5}}, {&lss_family_wei, {3, 2.5}}},
        {{&lss_family_gg, {1, 0.4, 0}}, {&lss_family_logno, {0, 0.4}}},
        {{&lss_family_bccg, {1, 0.4, 0}}, {&lss_family_logno, {0, 0.4}}},
        {{&lss_family_bccg, {20, 0.05, 1}}, {&lss_family_no, {20, 1}}},
        {{&lss_family_bcpe, {3, 0.6, 1.5, 2}}, {&lss_family_bccg, {3, 0.6, 1.5}}},
        {{&lss_family_gev, {1, 2, 0}}, {&lss_family_rg, {1, 2}}},
        {{&lss_family_gpareto, {3, 0}}, {&lss_family_exp, {3}}},
    };
    for (size_t i = 0; i < LENGTH(pairs); i++)
        check_same_distribution(pairs[i][0], pairs[i][1], 1e-9);
}

static void limits_are_simpler_families(void)
{
    static const member pairs[][2] = {
        {{&lss_family_tf, {1, 2, 1e14}}, {&lss_family_no, {1, 2}}},
        {{&lss_family_jsu, {1, 2, 0.7, 1e9}}, {&lss_family_no, {1, 2}}},
        {{&lss_family_sst, {1, 2, 1, 1e14}}, {&lss_family_no, {1, 2}}},
        {{&lss_family_bct, {3, 0.6, 1.5, 1e14}}, {&lss_family_bccg, {3, 0.6, 1.5}}},
        {{&lss_family_gg, {1, 0.4, -1e-12}}, {&lss_family_logno, {0, 0.4}}},
        {{&lss_family_bccg, {1, 0.4, 1e-12}}, {&lss_family_logno, {0, 0.4}}},
        {{&lss_family_gev, {1, 2, 1e-12}}, {&lss_family_rg, {1, 2}}},
        {{&lss_family_gpareto, {3, -1e-12}}, {&lss_family_exp, {3}}},
        {{&lss_family_tweedie, {3, 0.25, 2 - 1e-11}}, {&lss_family_ga, {3, 0.5}}},
    };
    for (size_t i = 0; i < LENGTH(pairs); i++)
        check_same_distribution(pairs[i][0], pairs[i][1], 1e-8);
}

/* With z near 1.5, a normal has the score z^2 - 1 and the curvature 1 - 3 z^2 in units of sigma. */
static void a_vanishing_sigma_gives_the_normal_derivatives(void)
{
    static const member members[] = {{&lss_family_ga, {2, 1e-8}},
                                     {&lss_family_ig, {2, 1e-8}},
                                     {&lss_family_gg, {2, 1e-8, 0.5}},
                                     {&lss_family_be, {0.3, 1e-8}},
                                     {&lss_family_bccg, {2, 1e-8, 1}}};
    for (size_t i = 0; i < LENGTH(members); i++) {
        const member m = members[i];
        const double sd = sqrt(point_at(m, m.theta[MU]).variance), z = 1.5, sigma = m.theta[SIGMA];
        const point at = point_at(m, m.theta[MU] + z * sd);
        check_close(at.log_density, -z * z / 2 - log(sd) - LSS_LOG_SQRT_2PI, 1e-7);
        check_close(at.score[SIGMA] * sigma, z * z - 1, 1e-6);
        check_close(at.hessian[SIGMA_SIGMA] * sigma * sigma, 1 - 3 * z * z, 1e-6);
        check_close(information_of(m, SIGMA) * sigma * sigma, 2, 1e-6);
        check_close(at.tails.upper, lss_normal_tails(z).upper, 1e-4);
    }
}

/* log f = limit + slope / df + ..., and the slope can be read off at a moderate df. */
/* With mu = 1 the variance is phi. Powers of 2 keep y exactly one sd above the mean. */
static void a_tweedie_with_countless_jumps_is_normal(void)
{
    for (int bits = 30; bits <= 52; bits += 2) {
        const double sd = ldexp(1, -bits);
        const member m = {&lss_family_tweedie, {1, sd * sd, 1.5}};
        const point at_mean = point_at(m, 1), above = point_at(m, 1 + sd);
        CHECK_NEAR(at_mean.log_density, -log(sd * sqrt(2 * M_PI)), 1e-6);
        CHECK_NEAR(above.log_density, at_mean.log_density - 0.5, 1e-6);
        CHECK_NEAR(at_mean.score[1] * sd * sd, -0.5, 1e-4);
        CHECK_NEAR(above.tails.upper, log(erfc(M_SQRT1_2) / 2), 1e-6 + 4 * DBL_EPSILON / sd);
    }
}

static void derivatives_in_huge_degrees_of_freedom_keep_their_accuracy(void)
{
    static const member members[] = {{&lss_family_tf, {1, 2, 0}},
                                     {&lss_family_sst, {1, 2, 1.4, 0}},
                                     {&lss_family_bct, {2, 0.4, 1.2, 0}}};
    for (size_t i = 0; i < LENGTH(members); i++) {
        member m = members[i];
        const size_t k = m.family->n_parameters - 1;
        m.theta[k] = 1e6;
        const double moderate = point_at(m, 3.5).log_density, df = 1e14;
        m.theta[k] = df;
        const point at = point_at(m, 3.5);
        const double slope = (moderate - at.log_density) * 1e6;
        check_close(at.score[k] * df * df, -slope, 1e-4);
        check_close(at.hessian[lss_pair(k, k)] * df * df * df, 2 * slope, 1e-4);
    }
}

static void derivatives_are_continuous_through_a_zero_shape(void)
{
    static const member members[] = {
        {&lss_family_bccg, {2, 0.4}},         {&lss_family_bct, {2, 0.4, 0, 8}},
        {&lss_family_bcpe, {2, 0.4, 0, 1.5}}, {&lss_family_gg, {2, 0.4}},
        {&lss_family_gev, {2, 0.4}},          {&lss_family_gpareto, {2}}};
    for (size_t i = 0; i < LENGTH(members); i++) {
        member m = members[i];
        const size_t n = m.family->n_parameters, k = n == 2 ? 1 : NU;
        const point zero = point_at(m, 3);
        for (int side = -1; side <= 1; side += 2) {
            m.theta[k] = side * 1e-11;
            const point near = point_at(m, 3);
            for (size_t l = 0; l < n; l++)
                check_close(near.score[l], zero.score[l], 1e-9);
            for (size_t pair = 0; pair < lss_pair(n, 0); pair++)
                check_close(near.hessian[pair], zero.hessian[pair], 1e-9);
        }
    }
}

static void a_cusp_is_finite_and_concave(void)
{
    static const member members[] = {{&lss_family_pe, {2, 1, 0.7}},
                                     {&lss_family_pe, {2, 1, 1.5}},
                                     {&lss_family_bcpe, {2, 0.3, 0.5, 1.2}}};
    for (size_t i = 0; i < LENGTH(members); i++) {
        const point at = point_at(members[i], 2);
        CHECK(isfinite(at.log_density) && isfinite(at.score[MU]) && at.hessian[MU_MU] < 0);
        CHECK(point_at(members[i], 2 + 1e-9).hessian[MU_MU] < 0);
        for (size_t pair = 0; pair < LENGTH(at.hessian); pair++)
            CHECK(isfinite(at.hessian[pair]));
    }
}

/* Each parameter is multiplied by the factor to its own power. */
static void rescaling_the_response_rescales_the_results(void)
{
    static const struct {
        member m;
        double powers[4];
    } cases[] = {
        {{&lss_family_no, {2, 1}}, {1, 1}},       {{&lss_family_jsu, {2, 1, 0.5, 2}}, {1, 1}},
        {{&lss_family_gev, {2, 1, 0.2}}, {1, 1}}, {{&lss_family_ga, {2, 0.5}}, {1}},
        {{&lss_family_ig, {2, 0.5}}, {1, -0.5}},  {{&lss_family_wei, {2, 40}}, {1}},
        {{&lss_family_gg, {2, 0.05, 40}}, {1}},   {{&lss_family_bct, {2, 0.1, -40, 5}}, {1}},
        {{&lss_family_gpareto, {2, 0.3}}, {1}},   {{&lss_family_tweedie, {2, 0.5, 1.5}}, {1, 0.5}},
    };
    for (size_t i = 0; i < 2 * LENGTH(cases); i++) {
        const double factor = i % 2 ? 1e9 : 1e-9, y = 2.1;
        member m = cases[i / 2].m;
        const point plain = point_at(m, y);
        for (size_t k = 0; k < LENGTH(m.theta); k++)
            m.theta[k] *= pow(factor, cases[i / 2].powers[k]);
        const point scaled = point_at(m, y * factor);
        check_close(scaled.log_density + log(factor), plain.log_density, 1e-11);
        check_close(scaled.score[0] * factor, plain.score[0], 1e-11);
        check_close(scaled.hessian[0] * factor * factor, plain.hessian[0], 1e-11);
        check_close(scaled.tails.upper, plain.tails.upper, 1e-11);
    }
}

/* The tails are beyond the range of a double, and their logs must still have the hazard as slope.
 */
static void far_tails_agree_with_the_density(void)
{
    static const struct {
        member m;
        double y;
    } cases[] = {
        {{&lss_family_no, {0, 1}}, 60},
        {{&lss_family_gu, {0, 1}}, -900},
        {{&lss_family_tf, {0, 1, 30}}, 1e20},
        {{&lss_family_pe, {0, 1, 1.3}}, -500},
        {{&lss_family_sst, {0, 1, 2, 40}}, -1e12},
        {{&lss_family_ga, {1, 0.1}}, 1e-5},
        {{&lss_family_ig, {1, 1}}, 1e7},
        {{&lss_family_ig, {1, 1}}, 1e-4},
        {{&lss_family_wei, {1, 9}}, 1e-50},
        {{&lss_family_gg, {1, 0.2, -1}}, 0.01},
        {{&lss_family_bccg, {1, 0.5, 2}}, 1e-200},
        {{&lss_family_bct, {1, 0.5, -2, 4}}, 1e200},
        {{&lss_family_be, {0.5, 0.05}}, 1e-4},
        {{&lss_family_tweedie, {1, 1, 1.4}}, 2000},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const double y = cases[i].y, h = 1e-6 * fabs(y);
        const point at = point_at(cases[i].m, y);
        const lss_tails above = point_at(cases[i].m, y + h).tails,
                        below = point_at(cases[i].m, y - h).tails;
        const double tail = fmin(at.tails.lower, at.tails.upper);
        const double rise =
            tail == at.tails.lower ? above.lower - below.lower : below.upper - above.upper;
        CHECK(tail < -700);
        CHECK_NEAR(log(rise / (2 * h)), at.log_density - tail, 1e-5);
    }
}

CU_TestInfo tests[] = {
    TEST(special_cases_are_simpler_families),
    TEST(limits_are_simpler_families),
    TEST(a_vanishing_sigma_gives_the_normal_derivatives),
    TEST(a_tweedie_with_countless_jumps_is_normal),
    TEST(derivatives_in_huge_degrees_of_freedom_keep_their_accuracy),
    TEST(derivatives_are_continuous_through_a_zero_shape),
    TEST(a_cusp_is_finite_and_concave),
    TEST(rescaling_the_response_rescales_the_results),
    TEST(far_tails_agree_with_the_density),
    CU_TEST_INFO_NULL,
};

/* The continuous families against independent values. Their internal consistency is the business of
 * the conformance suite. */
#include "families/catalogue.h"
#include "tests/continuous/point.h"
#include "tests/support/check.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

static void check_value(member m, double y, double density, double probability)
{
    const point at = point_at(m, y);
    CHECK_NEAR(at.log_density, log(density), 1e-12);
    CHECK_NEAR(at.tails.lower, log(probability), 1e-12);
    CHECK_NEAR(quantile_at(m, probability), y, 1e-10);
}

static void classical_families_match_gsl(void)
{
    const double y = 0.7, s = 1.3;
    check_value((member){&lss_family_no, {0, s}}, y, gsl_ran_gaussian_pdf(y, s),
                gsl_cdf_gaussian_P(y, s));
    check_value((member){&lss_family_lo, {0, s}}, y, gsl_ran_logistic_pdf(y, s),
                gsl_cdf_logistic_P(y, s));
    check_value((member){&lss_family_rg, {0, s}}, y, gsl_ran_gumbel1_pdf(y, 1 / s, 1),
                gsl_cdf_gumbel1_P(y, 1 / s, 1));
    check_value((member){&lss_family_gu, {0, s}}, y, gsl_ran_gumbel1_pdf(-y, 1 / s, 1),
                gsl_cdf_gumbel1_Q(-y, 1 / s, 1));
    check_value((member){&lss_family_tf, {0, 1, 3.5}}, y, gsl_ran_tdist_pdf(y, 3.5),
                gsl_cdf_tdist_P(y, 3.5));
    check_value((member){&lss_family_pe, {0, s * M_SQRT2, 1}}, y, gsl_ran_laplace_pdf(y, s),
                gsl_cdf_laplace_P(y, s));
    check_value((member){&lss_family_logno, {1, s}}, y, gsl_ran_lognormal_pdf(y, 1, s),
                gsl_cdf_lognormal_P(y, 1, s));
    check_value((member){&lss_family_ga, {2, 0.5}}, y, gsl_ran_gamma_pdf(y, 4, 0.5),
                gsl_cdf_gamma_P(y, 4, 0.5));
    check_value((member){&lss_family_wei, {2, s}}, y, gsl_ran_weibull_pdf(y, 2, s),
                gsl_cdf_weibull_P(y, 2, s));
    check_value((member){&lss_family_be, {0.4, 0.25}}, y, gsl_ran_beta_pdf(y, 6, 9),
                gsl_cdf_beta_P(y, 6, 9));
    check_value((member){&lss_family_gpareto, {1, 0.25}}, y, gsl_ran_pareto_pdf(y + 4, 4, 4),
                gsl_cdf_pareto_P(y + 4, 4, 4));
    check_value((member){&lss_family_gev, {4, 1, 0.25}}, 5, gsl_ran_gumbel2_pdf(5, 4, 256),
                gsl_cdf_gumbel2_P(5, 4, 256));
}

/* The truncation has one series near the centre and another in the tail; these reach both. */
static void box_cox_t_is_a_truncated_t(void)
{
    static const double sigmas[] = {0.05, 0.2, 0.9, 6}, dfs[] = {0.7, 4, 25, 300};
    for (size_t i = 0; i < LENGTH(sigmas) * LENGTH(dfs); i++) {
        const double sigma = sigmas[i / LENGTH(dfs)], df = dfs[i % LENGTH(dfs)], y = 1.1, nu = -1.5;
        const double z = (pow(y, nu) - 1) / (nu * sigma),
                     mass = gsl_cdf_tdist_P(-1 / (sigma * nu), df);
        check_value((member){&lss_family_bct, {1, sigma, nu, df}}, y,
                    pow(y, nu - 1) / sigma * gsl_ran_tdist_pdf(z, df) / mass,
                    gsl_cdf_tdist_P(z, df) / mass);
    }
}

static void box_cox_moments_diverge_when_they_should(void)
{
    const point inverse = point_at((member){&lss_family_bccg, {1, 0.2, -1}}, 1);
    CHECK(inverse.mean == INFINITY && inverse.variance == INFINITY);
    const point steeper = point_at((member){&lss_family_bccg, {1, 0.2, -1.5}}, 1);
    CHECK(isfinite(steeper.mean) && steeper.variance == INFINITY);
    CHECK(point_at((member){&lss_family_bct, {1, 0.2, 0, 3}}, 1).mean == INFINITY);
    /* The pole is 100 deviations away: E (1 - sigma z)^-1 = 1 + sigma^2 + 3 sigma^4 + ... */
    CHECK_NEAR(point_at((member){&lss_family_bccg, {1, 0.01, -1}}, 1).mean, 1 + 1e-4 + 3e-8, 1e-10);
    const point heavy = point_at((member){&lss_family_bct, {1, 0.2, 0.5, 3}}, 1);
    CHECK(isfinite(heavy.mean) && heavy.variance == INFINITY);
    /* At nu = 1 it is a normal, here truncated one standard deviation below its mode. */
    const double hazard = gsl_ran_ugaussian_pdf(1) / gsl_cdf_ugaussian_P(1);
    const point cut = point_at((member){&lss_family_bccg, {1, 1, 1}}, 1);
    CHECK_NEAR(cut.mean, 1 + hazard, 1e-10);
    CHECK_NEAR(cut.variance, 1 - hazard - hazard * hazard, 1e-10);
}

static void sinh_arcsinh_variance_is_continuous_in_large_tau(void)
{
    const double below = point_at((member){&lss_family_shasho, {0, 1, 2, 1e4}}, 0).variance;
    const double above = point_at((member){&lss_family_shasho, {0, 1, 2, 1e4 + 1e-4}}, 0).variance;
    CHECK_NEAR(above / below, 1, 1e-5);
}

/* The high rates are summed with a stride. */
static void tweedie_is_a_poisson_sum_of_gamma_jumps(void)
{
    static const double cases[][4] = {{2, 1, 1.5, 3},
                                      {100, 200, 1.6, 900},
                                      {3, 1, 1.02, 2.4},
                                      {3, 0.5, 1.98, 1},
                                      {50, 0.1, 1.2, 46}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const double mu = cases[i][0], phi = cases[i][1], p = cases[i][2], y = cases[i][3];
        const double rate = pow(mu, 2 - p) / (phi * (2 - p)), shape = (2 - p) / (p - 1);
        const double scale = phi * (p - 1) * pow(mu, p - 1);
        double density = 0, probability = exp(-rate);
        for (unsigned j = 1; j < 600; j++) {
            density += gsl_ran_poisson_pdf(j, rate) * gsl_ran_gamma_pdf(y, j * shape, scale);
            probability += gsl_ran_poisson_pdf(j, rate) * gsl_cdf_gamma_P(y, j * shape, scale);
        }
        const member m = {&lss_family_tweedie, {mu, phi, p}};
        check_value(m, y, density, probability);
        CHECK_NEAR(point_at(m, 0).log_density, -rate, 1e-12 * rate);
        CHECK(quantile_at(m, exp(-rate) / 2) == 0);
    }
}

/** The mean squared score, by the trapezoidal rule over normal scores. */
static double mean_squared_score(member m, size_t k)
{
    double sum = 0;
    for (int i = -60; i < 60; i++) {
        const double z = (i + 0.5) / 10, y = quantile_at(m, gsl_cdf_ugaussian_P(z));
        sum += lss_square(point_at(m, y).score[k]) * gsl_ran_ugaussian_pdf(z) / 10;
    }
    return sum;
}

static void information_is_the_mean_squared_score(void)
{
    static const struct {
        member m;
        double tolerance; /**< On the log scale; wide where the information is approximate. */
    } cases[] = {
        {{&lss_family_no, {1, 2}}, 1e-4},
        {{&lss_family_lo, {1, 2}}, 1e-4},
        {{&lss_family_gu, {1, 2}}, 1e-4},
        {{&lss_family_tf, {1, 2, 5}}, 1e-4},
        {{&lss_family_tf, {1, 2, 2e4}}, 1e-3},
        {{&lss_family_pe, {1, 2, 3}}, 1e-3},
        {{&lss_family_exp, {2}}, 1e-4},
        {{&lss_family_logno, {1, 2}}, 1e-4},
        {{&lss_family_ga, {2, 0.8}}, 1e-4},
        {{&lss_family_ig, {2, 0.8}}, 1e-4},
        {{&lss_family_wei, {2, 3}}, 1e-4},
        {{&lss_family_gg, {2, 0.5, -1.3}}, 1e-4},
        {{&lss_family_gg, {2, 0.5, 0}}, 1e-4},
        {{&lss_family_be, {0.3, 0.3}}, 1e-4},
        {{&lss_family_gev, {1, 2, 0.2}}, 1e-4},
        {{&lss_family_gev, {1, 2, 0}}, 0.02},
        {{&lss_family_gpareto, {2, 0.2}}, 1e-4},
        {{&lss_family_bccg, {2, 0.1, -1}}, 0.2},
        {{&lss_family_bct, {2, 0.1, -1, 12}}, 0.3},
        {{&lss_family_bcpe, {2, 0.1, 0.5, 1.6}}, 0.3},
        {{&lss_family_tweedie, {100, 200, 1.6}}, 0.7},
        {{&lss_family_tweedie, {2, 1, 1.5}}, 0.7},
        {{&lss_family_tweedie, {20, 0.1, 1.3}}, 0.7},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        for (size_t k = 0; k < cases[i].m.family->n_parameters; k++)
            CHECK_NEAR(log(information_of(cases[i].m, k)), log(mean_squared_score(cases[i].m, k)),
                       cases[i].tolerance);
}

static void check_start(const lss_family *family, const double *y, size_t count)
{
    double weights[LSS_BLOCK];
    for (size_t i = 0; i < count; i++)
        weights[i] = 1;
    member m = {.family = family};
    const lss_rows rows = {
        .count = count, .y = y, .n_parameters = family->n_parameters, .state = family->state};
    family->start(&rows, weights, m.theta);
    for (size_t k = 0; k < family->n_parameters; k++)
        CHECK(m.theta[k] > family->parameters[k].lower && m.theta[k] < family->parameters[k].upper);
    CHECK(point_at(m, y[0]).log_density > -1e4);
    CHECK(point_at(m, y[count - 1]).log_density > -1e4);
}

static void starting_values_survive_outliers_and_constants(void)
{
    for (size_t f = 0; lss_continuous_families[f]; f++) {
        double y[LSS_BLOCK];
        for (size_t i = 0; i < LSS_BLOCK; i++)
            y[i] = 1e-6 * (2 + sin((double)i));
        y[LSS_BLOCK - 1] = 0.9;
        check_start(lss_continuous_families[f], y, LSS_BLOCK);
        check_start(lss_continuous_families[f], (double[]){0.5, 0.5, 0.5}, 3);
    }
}

CU_TestInfo tests[] = {
    TEST(classical_families_match_gsl),
    TEST(box_cox_t_is_a_truncated_t),
    TEST(box_cox_moments_diverge_when_they_should),
    TEST(sinh_arcsinh_variance_is_continuous_in_large_tau),
    TEST(tweedie_is_a_poisson_sum_of_gamma_jumps),
    TEST(information_is_the_mean_squared_score),
    TEST(starting_values_survive_outliers_and_constants),
    CU_TEST_INFO_NULL,
};

/* The families of categories, vectors and hazards, against differences and definitions. */
#include "core/family/distribution.h"
#include "core/numeric/random.h"
#include "families/structured/structured.h"
#include "tests/support/check.h"

#include <math.h>

enum { MOST = 65, MOST_PAIRS = MOST * (MOST + 1) / 2, MOST_COLUMNS = 10 };

/* One row of a family, at random parameters. */
typedef struct {
    lss_family family;
    lss_rows rows;
    lss_random random;
    double theta[MOST], y[MOST_COLUMNS];
    const double *theta_places[MOST], *y_places[MOST_COLUMNS];
    double log_density, score[MOST], hessian[MOST_PAIRS];
} point;

static void set_up(point *p, const lss_family *family, size_t n_outcomes, uint64_t seed)
{
    static const char *const names[] = {"a", "b", "c", "d", "e", "f", "g", "h", "i", "j"};
    lss_arena arena = {0};
    lss_error err;
    lss_distribution distribution = lss_distribution_plain(family);
    if (family->specialise)
        REQUIRE_OK(lss_distribution_specialise(&distribution, (lss_outcomes){n_outcomes, names},
                                               &arena, &err),
                   err);
    *p = (point){.family = distribution.family, .random = lss_random_stream(seed, 0)};
    for (size_t k = 0; k < p->family.n_parameters; k++) {
        const double eta = lss_random_normal(&p->random) / 3;
        p->theta[k] = p->family.parameters[k].lower == 0 ? exp(eta) : eta;
        p->theta_places[k] = &p->theta[k];
    }
    for (size_t j = 0; j < MOST_COLUMNS; j++)
        p->y_places[j] = &p->y[j];
    p->rows = (lss_rows){
        1, p->y, p->theta_places, NULL, p->family.n_parameters, n_outcomes, p->y_places, NULL};
    p->family.parameters = NULL;
    lss_arena_free(&arena);
}

static void differentiate(point *p)
{
    double *score[MOST], *hessian[MOST_PAIRS];
    for (size_t k = 0; k < MOST; k++)
        score[k] = &p->score[k];
    for (size_t k = 0; k < MOST_PAIRS; k++)
        hessian[k] = &p->hessian[k];
    p->family.derivatives(&p->rows, &(lss_derivatives){&p->log_density, score, hessian});
}

static double log_density(const point *p)
{
    double value = NAN;
    p->family.log_density(&p->rows, &value);
    return value;
}

static void check_derivatives(point *p)
{
    const double step = 1e-5;
    differentiate(p);
    const point centre = *p;
    CHECK_NEAR(centre.log_density, log_density(p), 1e-12);
    for (size_t k = 0; k < p->family.n_parameters; k++) {
        p->theta[k] = centre.theta[k] + step;
        differentiate(p);
        const point above = *p;
        p->theta[k] = centre.theta[k] - step;
        differentiate(p);
        p->theta[k] = centre.theta[k];
        CHECK_NEAR(centre.score[k], (above.log_density - p->log_density) / (2 * step), 1e-6);
        for (size_t l = 0; l < p->family.n_parameters; l++)
            CHECK_NEAR(centre.hessian[lss_pair(k, l)], (above.score[l] - p->score[l]) / (2 * step),
                       1e-5);
    }
}

static double information(const point *p, size_t k)
{
    double value = NAN;
    p->family.information(&p->rows, k, &value);
    return value;
}

static void check_categories(const lss_family *family, size_t count)
{
    point p;
    double total = 0, squared_score[MOST] = {0};
    set_up(&p, family, count, count);
    for (size_t y = 0; y < count; y++) {
        p.y[0] = (double)y;
        check_derivatives(&p);
        differentiate(&p);
        total += exp(p.log_density);
        for (size_t k = 0; k + 1 < count; k++)
            squared_score[k] += exp(p.log_density) * p.score[k] * p.score[k];
    }
    CHECK_NEAR(total, 1, 1e-14);
    for (size_t k = 0; k + 1 < count; k++)
        CHECK_NEAR(information(&p, k), squared_score[k], 1e-12);
}

static void categories_sum_to_one_and_have_exact_derivatives(void)
{
    for (size_t count = 2; count <= 6; count++) {
        check_categories(&lss_family_multinomial, count);
        check_categories(&lss_family_ordinal, count);
    }
}

static void a_remote_category_keeps_its_log_probability(void)
{
    point p;
    set_up(&p, &lss_family_multinomial, 3, 1);
    p.theta[0] = 900;
    CHECK_NEAR(log_density(&p), -900, 1e-9);
    set_up(&p, &lss_family_ordinal, 3, 1);
    p.theta[0] = -900;
    p.theta[1] = log(2);
    p.y[0] = 1;
    CHECK_NEAR(log_density(&p), -900 - log(2), 1e-9);
}

static void mvn_has_exact_derivatives_in_up_to_ten_dimensions(void)
{
    for (size_t d = 2; d <= MOST_COLUMNS; d++) {
        point p;
        set_up(&p, &lss_family_mvn, d, d);
        CHECK(p.family.n_parameters == d * (d + 3) / 2);
        p.family.draw(&p.rows, &p.random.generator, p.y);
        check_derivatives(&p);
    }
}

static double covariance(const point *p, size_t j, size_t l)
{
    double mean = NAN, value = NAN;
    p->family.comoments(&p->rows, j, l, &mean, &value);
    return value;
}

static void the_bivariate_density_is_the_textbook_one(void)
{
    point p;
    set_up(&p, &lss_family_mvn, 2, 3);
    p.y[0] = 0.7;
    p.y[1] = -1.1;
    const double sd1 = sqrt(covariance(&p, 0, 0)), sd2 = sqrt(covariance(&p, 1, 1));
    const double rho = covariance(&p, 0, 1) / (sd1 * sd2), rest = 1 - rho * rho;
    const double a = (p.y[0] - p.theta[0]) / sd1, b = (p.y[1] - p.theta[1]) / sd2;
    CHECK_NEAR(log_density(&p),
               -log(2 * M_PI * sd1 * sd2 * sqrt(rest)) -
                   (a * a - 2 * rho * a * b + b * b) / (2 * rest),
               1e-13);
}

static void mvn_draws_have_the_stated_covariance_and_information(void)
{
    enum { D = 4, N_DRAWS = 40000 };
    point p;
    double products[D] = {0}, curvature[MOST] = {0};
    set_up(&p, &lss_family_mvn, D, 5);
    for (int i = 0; i < N_DRAWS; i++) {
        p.family.draw(&p.rows, &p.random.generator, p.y);
        differentiate(&p);
        for (size_t j = 0; j < D; j++)
            products[j] += (p.y[j] - p.theta[j]) * (p.y[D - 1] - p.theta[D - 1]) / N_DRAWS;
        for (size_t k = 0; k < p.family.n_parameters; k++)
            curvature[k] -= p.hessian[lss_pair(k, k)] / N_DRAWS;
    }
    for (size_t j = 0; j < D; j++)
        CHECK_NEAR(products[j], covariance(&p, j, D - 1),
                   0.03 * sqrt(covariance(&p, j, j) * covariance(&p, D - 1, D - 1)));
    for (size_t k = 0; k < p.family.n_parameters; k++)
        CHECK_NEAR(curvature[k] / information(&p, k), 1, 0.04);
}

static void every_kind_of_hazard_row_has_exact_derivatives(void)
{
    /* An event, a node of the integral and a measurement. */
    static const double rows[3][5] = {{1, 0, 0, 0, 0.3}, {0, 0.8, 0, 0, 0.3}, {0, 0, 1, 0.6, 0.3}};
    for (size_t kind = 0; kind < 5; kind++) {
        point p;
        set_up(&p, kind < 3 ? &lss_family_jm : &lss_family_cox, kind < 3 ? 5 : 2, kind);
        for (size_t j = 0; j < 5; j++)
            p.y[j] = rows[kind % 3][j];
        check_derivatives(&p);
    }
}

/* The mean of exp(alpha mu) and of (y - mu)^2 over a normal mu, by the trapezoidal rule. */
static void a_location_variance_averages_the_log_likelihood(void)
{
    enum { MU = 2 };
    for (int is_measured = 0; is_measured < 2; is_measured++) {
        point p;
        set_up(&p, &lss_family_jm, 5, 9);
        p.y[is_measured ? LSS_MEASURED : LSS_EXPOSURE] = 1;
        const double mu = p.theta[MU];
        double mean = 0;
        for (int i = -100; i <= 100; i++) {
            p.theta[MU] = mu + 2 * (i / 10.0);
            mean += log_density(&p) * exp(-i * i / 200.0) / sqrt(200 * M_PI);
        }
        p.theta[MU] = mu;
        p.y[LSS_LOCATION_VARIANCE] = 4;
        CHECK_NEAR(log_density(&p), mean, 1e-10);
    }
}

CU_TestInfo tests[] = {TEST(categories_sum_to_one_and_have_exact_derivatives),
                       TEST(a_remote_category_keeps_its_log_probability),
                       TEST(mvn_has_exact_derivatives_in_up_to_ten_dimensions),
                       TEST(the_bivariate_density_is_the_textbook_one),
                       TEST(mvn_draws_have_the_stated_covariance_and_information),
                       TEST(every_kind_of_hazard_row_has_exact_derivatives),
                       TEST(a_location_variance_averages_the_log_likelihood),
                       CU_TEST_INFO_NULL};

/* The choice of the quadratic penalties' lambdas, and the inference that follows it. With sigma
 * held at 1 the working model is the true one, so every criterion has a closed form. */
#include "tests/engine/simulation.h"

#include "core/base/text.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t p;
    double rss, penalty, df, log_determinant;
    double *beta, *inverse;
} ridge;

/* Penalised least squares by dense algebra. */
static ridge solve_plainly(simulation *s, const double *x, const double *lambdas)
{
    const size_t p = s->design.n_coefficients;
    ridge r = {.p = p, .beta = LSS_NEW(&s->arena, double, p)};
    double *a = r.inverse = LSS_NEW(&s->arena, double, (p * p));
    for (size_t i = 0; i < s->n; i++)
        for (size_t j = 0; j < p; j++) {
            r.beta[j] += x[i * p + j] * s->y[i];
            for (size_t k = 0; k < p && x[i * p + j] != 0; k++)
                a[j * p + k] += x[i * p + j] * x[i * p + k];
        }
    const double *gram = LSS_COPY(&s->arena, double, a, (p * p));
    for (const lss_term *t = s->design.terms; t < s->design.terms + s->design.n_terms; t++)
        for (size_t q = 0; q < t->n_quadratics; q++)
            lss_sparse_scatter(&t->quadratics[q].matrix, lambdas[t->first_quadratic + q],
                               a + t->first_coefficient * (p + 1), p);
    const double *right = LSS_COPY(&s->arena, double, r.beta, p);
    REQUIRE(LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', (int)p, 1, a, (int)p, r.beta, (int)p) == 0);
    for (size_t j = 0; j < p; j++)
        r.log_determinant += 2 * log(a[j * p + j]);
    REQUIRE(LAPACKE_dpotri(LAPACK_COL_MAJOR, 'L', (int)p, a, (int)p) == 0);
    for (size_t j = 0; j < p; j++) {
        r.penalty += r.beta[j] * right[j];
        for (size_t k = 0; k < p; k++) {
            a[j * p + k] = k < j ? a[k * p + j] : a[j * p + k];
            r.df += a[j * p + k] * gram[j * p + k];
            r.penalty -= r.beta[j] * gram[j * p + k] * r.beta[k];
        }
    }
    for (size_t i = 0; i < s->n; i++) {
        double residual = s->y[i];
        for (size_t j = 0; j < p; j++)
            residual -= x[i * p + j] * r.beta[j];
        r.rss += residual * residual;
    }
    return r;
}

/* log |S| over its range, from its eigenvalues. */
static double log_pseudo_determinant(simulation *s, const lss_term *t, const double *lambdas,
                                     size_t nullity)
{
    const size_t p = t->n_coefficients;
    double *matrix = LSS_NEW(&s->arena, double, (p * p)), *values = LSS_NEW(&s->arena, double, p);
    double sum = 0;
    for (size_t q = 0; q < t->n_quadratics; q++)
        lss_sparse_scatter(&t->quadratics[q].matrix, lambdas[t->first_quadratic + q], matrix, p);
    REQUIRE(LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', (int)p, matrix, (int)p, values) == 0);
    for (size_t j = nullity; j < p; j++)
        sum += log(values[j]);
    return sum;
}

/* The model is te(x1, x3) + re(id): a dense term with two lambdas, and a sparse one. */
static double criterion(simulation *s, const double *x, const char *name, const double *lambdas)
{
    const ridge r = solve_plainly(s, x, lambdas);
    const double n = (double)s->n;
    if (strcmp(name, "reml") == 0)
        return r.rss + r.penalty + r.log_determinant -
               log_pseudo_determinant(s, &s->design.terms[1], lambdas, 3) -
               log_pseudo_determinant(s, &s->design.terms[2], lambdas, 0);
    if (strcmp(name, "gcv") == 0)
        return n * log(n * r.rss / ((n - r.df) * (n - r.df)));
    if (strcmp(name, "aicc") == 0)
        return r.rss + 2 * r.df + 2 * r.df * (r.df + 1) / (n - r.df - 1);
    return r.rss + r.df * (strcmp(name, "bic") == 0 ? log(n) : strcmp(name, "aic") == 0 ? 2 : 3);
}

static void no_other_lambda_has_a_lower_criterion(void)
{
    const char *const *formulas = LIST("y ~ te(x1, x3, k=6) + re(id)", "sigma ~ 0");
    for (const char *const *name = LIST("bic", "aic", "aicc", "gaic:3", "gcv", "reml"); *name;
         name++) {
        simulation *s = simulate(700, 2);
        for (size_t i = 0; i < s->n; i++)
            s->y[i] *= 2;
        simulation_pose(s, formulas, NULL);
        REQUIRE(s->design.n_quadratics == 3 && s->design.terms[2].is_sparse);
        lss_model *model = simulation_fit(s, formulas, LIST("criterion", *name));
        const lss_term_result *terms = model->result.terms;
        double lambdas[] = {terms[1].lambdas[0], terms[1].lambdas[1], terms[2].lambdas[0]};
        const double *x = simulation_matrix(s, 0), chosen = criterion(s, x, *name, lambdas);
        CHECK(lss_model_converged(model));
        CHECK_NEAR(lss_model_df(model), solve_plainly(s, x, lambdas).df, 1e-5);
        static const double changes[] = {1e-3, 0.8, 1.25, 50};
        for (size_t trial = 0; trial < 12; trial++) {
            lambdas[trial % 3] *= changes[trial / 3];
            CHECK(lambdas[trial % 3] > 1e9 || criterion(s, x, *name, lambdas) > chosen - 2e-3);
            lambdas[trial % 3] /= changes[trial / 3];
        }
        lss_model_free(model);
        simulation_free(s);
    }
}

/* Smooths of nearly the same variable, so that each lambda matters to the others, among terms that
 * have none to choose. */
static void each_of_many_lambdas_is_best_while_all_other_terms_follow(void)
{
    const char *const *formulas =
        LIST("y ~ s(x1, k=8) + factor(f) + s(I(x1 + x3^2 / 5), k=6) + s(x3, k=5, lambda=3) + "
             "re(g) + s(I(x1 * x2), k=7) + s(x2, k=5)",
             "sigma ~ 0");
    for (const char *const *name = LIST("bic", "aicc"); *name; name++) {
        simulation *s = simulate(500, 3);
        simulation_pose(s, formulas, NULL);
        lss_model *model = simulation_fit(s, formulas, LIST("criterion", *name));
        CHECK(lss_model_converged(model));
        double lambdas[6] = {0};
        REQUIRE(s->design.n_quadratics == 6);
        for (size_t t = 0; t < s->design.n_terms; t++)
            if (s->design.terms[t].n_quadratics > 0)
                lambdas[s->design.terms[t].first_quadratic] = model->result.terms[t].lambdas[0];
        const double *x = simulation_matrix(s, 0), chosen = criterion(s, x, *name, lambdas);
        static const double changes[] = {1e-3, 0.8, 1.25, 50};
        for (size_t trial = 0; trial < 24; trial++) {
            double *lambda = &lambdas[trial % 6];
            if (*lambda == 3)
                continue;
            *lambda *= changes[trial / 6];
            CHECK(*lambda > 1e9 || criterion(s, x, *name, lambdas) > chosen - 2e-3);
            *lambda /= changes[trial / 6];
        }
        lss_model_free(model);
        simulation_free(s);
    }
}

static void df_is_met(void)
{
    simulation *s = simulate(600, 3);
    lss_model *model = simulation_fit(
        s, LIST("y ~ s(x1, df=6.5) + s(x2) + re(id, df=40)", "sigma ~ s(x2, df=2)"), NULL);
    CHECK_NEAR(model->result.terms[1].df, 6.5, 1e-4);
    CHECK_NEAR(model->result.terms[3].df, 40, 1e-3);
    CHECK_NEAR(model->result.terms[5].df, 2, 1e-4);
    lss_model_free(model);
    simulation_free(s);
}

static double covariance_of(const lss_covariance *c, size_t a, size_t b)
{
    double sum = 0;
    for (size_t i = 0; i < c->count; i++)
        for (size_t j = 0; j < c->count && c->columns[i] == a; j++)
            sum += c->columns[j] == b ? c->matrix[i * c->count + j] : 0;
    for (const lss_entry *e = c->rest.entries; e < c->rest.entries + c->rest.count; e++)
        sum += (e->row == a && e->column == b) || (e->row == b && e->column == a) ? e->value : 0;
    return sum;
}

/* Each amplitude's variance, and its covariance with the intercept, are those of L V L', where L is
 * the whole linear map from coefficients to centred amplitudes. */
static void check_covariance(simulation *s, const char *formula)
{
    const double lambdas[] = {3, 5};
    simulation_pose(s, LIST(formula, "sigma ~ 0"), NULL);
    lss_model *model = simulation_fit(s, LIST(formula, "sigma ~ 0"), NULL);
    const ridge r = solve_plainly(s, simulation_matrix(s, 0), lambdas);
    const size_t p = r.p, m = s->design.n_basis;
    double *l = LSS_NEW(&s->arena, double, (p * m)), *lv = LSS_NEW(&s->arena, double, (p * m));
    double *unit = LSS_NEW(&s->arena, double, p);
    for (size_t j = 0; j < p; j++) {
        unit[j] = 1;
        lss_amplitudes_of(&s->design, unit, l + j * m);
        unit[j] = 0;
        lss_amplitudes_of(&s->design, r.inverse + j * p, lv + j * m);
        lss_amplitudes_centre(&s->design, l + j * m);
        lss_amplitudes_centre(&s->design, lv + j * m);
    }
    for (size_t a = 0; a < m; a++) {
        double variance = 0, with_intercept = 0;
        for (size_t j = 0; j < p; j++) {
            variance += lv[j * m + a] * l[j * m + a];
            with_intercept += lv[j * m + a] * l[j * m];
        }
        CHECK_NEAR(covariance_of(&model->result.covariance, a, a), variance, 1e-9);
        CHECK_NEAR(covariance_of(&model->result.covariance, a, 0), with_intercept, 1e-9);
    }
    lss_model_free(model);
    simulation_free(s);
}

static void covariance_is_the_inverse_of_the_penalised_information(void)
{
    char path[] = "chain-XXXXXX", formula[200];
    FILE *file = fdopen(mkstemp(path), "w");
    REQUIRE(file);
    CHECK(fputs("from,to\n", file) >= 0);
    for (int region = 1; region < 200; region++)
        CHECK(fprintf(file, "%d,%d\n", region, region + 1) > 0);
    CHECK(fclose(file) == 0);
    lss_format(formula, sizeof formula, "y ~ s(x1, lambda=3) + mrf(id, graph=\"%s\", lambda=5)",
               path);
    check_covariance(simulate(500, 4), formula);
    CHECK(remove(path) == 0);
    check_covariance(simulate(500, 5), "y ~ s(x1, lambda=3) + factor(f) + re(id, lambda=5)");
}

/* A straight line has rank 1, and its test is the square of its z. */
static void a_smooth_that_is_a_line_gets_the_test_of_a_slope(void)
{
    simulation *s = simulate(400, 6);
    lss_model *line = simulation_fit(s, LIST("y ~ x3"), NULL);
    lss_model *smooth = simulation_fit(s, LIST("y ~ s(x3, lambda=1e10)"), NULL);
    const double z =
        line->result.amplitudes[1] / sqrt(covariance_of(&line->result.covariance, 1, 1));
    CHECK_NEAR(smooth->result.terms[1].statistic, z * z, 5e-3);
    CHECK_NEAR(smooth->result.terms[1].p_value, erfc(fabs(z) / M_SQRT2), 5e-3);
    lss_model_free(line);
    lss_model_free(smooth);
    simulation_free(s);
}

static void real_effects_are_found_and_noise_is_not(void)
{
    size_t rejected = 0;
    for (uint64_t seed = 1; seed <= 10; seed++) {
        simulation *s = simulate(1200, seed);
        lss_model *model = simulation_fit(s, LIST("y ~ s(x1) + s(x3) + re(id) + re(site)"), NULL);
        const lss_term_result *terms = model->result.terms;
        CHECK(terms[1].p_value < 1e-10 && terms[3].p_value < 0.01);
        rejected += (size_t) !(terms[2].p_value > 0.05) + (size_t) !(terms[4].p_value > 0.05);
        lss_model_free(model);
        simulation_free(s);
    }
    CHECK(rejected <= 3);
}

/* These rows are enough for the first cycles to run on a sample. */
static void a_start_on_a_sample_reaches_the_same_optimum(void)
{
    simulation *s = simulate(50000, 7);
    const char *const *formulas = LIST("y ~ s(x1, lambda=10) + factor(f)", "sigma ~ x2");
    lss_model *backfit = simulation_fit(s, formulas, NULL);
    lss_model *bfgs = simulation_fit(s, formulas, LIST("optimizer", "bfgs"));
    CHECK_NEAR(lss_model_loglik(backfit), lss_model_loglik(bfgs), 1e-4);
    lss_model_free(backfit);
    lss_model_free(bfgs);
    simulation_free(s);
}

CU_TestInfo tests[] = {
    TEST(no_other_lambda_has_a_lower_criterion),
    TEST(each_of_many_lambdas_is_best_while_all_other_terms_follow),
    TEST(df_is_met),
    TEST(covariance_is_the_inverse_of_the_penalised_information),
    TEST(a_smooth_that_is_a_line_gets_the_test_of_a_slope),
    TEST(real_effects_are_found_and_noise_is_not),
    TEST(a_start_on_a_sample_reaches_the_same_optimum),
    CU_TEST_INFO_NULL,
};

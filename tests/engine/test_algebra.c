/* The row pass and the system against their plain twins: dense loops, and LAPACK on the whole. */
#include "tests/engine/simulation.h"

#include "core/rowpass/pass.h"
#include "core/system/system.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

typedef struct {
    simulation *s;
    size_t p;
    lss_fit fit;
    lss_system system;
    lss_sums sums;
    double *gradient, *plain_gradient, *plain_hessian, plain_loglik;
} algebra;

/* The normal log-likelihood and its derivatives in mu and log sigma, from their formulas. */
static void sum_plainly(algebra *a)
{
    const double *x = simulation_matrix(a->s, 0), *z = simulation_matrix(a->s, 1);
    const size_t p = a->p;
    for (size_t i = 0; i < a->s->n; i++, x += p, z += p) {
        double mu = 0, log_sigma = 0;
        for (size_t j = 0; j < p; j++) {
            mu += x[j] * a->fit.beta[j];
            log_sigma += z[j] * a->fit.beta[j];
        }
        const double w = a->s->problem.weights[i], sigma = exp(log_sigma);
        const double r = (a->s->y[i] - mu) / sigma;
        a->plain_loglik -= w * (log_sigma + r * r / 2 + log(2 * M_PI) / 2);
        for (size_t j = 0; j < p; j++) {
            a->plain_gradient[j] += w * (x[j] * r / sigma + z[j] * (r * r - 1));
            for (size_t k = 0; k < p && (x[j] != 0 || z[j] != 0); k++)
                a->plain_hessian[j * p + k] +=
                    w * (x[j] * x[k] / (sigma * sigma) + 2 * z[j] * z[k] * r * r +
                         2 * (x[j] * z[k] + z[j] * x[k]) * r / sigma);
        }
    }
}

/* Every kind of strip, in both parameters, at random coefficients. */
static algebra sweep_a_mixed_model(int threads)
{
    algebra a = {.s = simulate(1100, 1)};
    simulation *s = a.s;
    simulation_pose(s,
                    LIST("y ~ poly(x3, 7) + factor(f) + re(id) + s(x1, k=6) + factor(g):x2 + "
                         "ti(x1, x2, k=5) + re(site) + re(id, by=x1)",
                         "sigma ~ poly(x1, 7) + re(id) + factor(g) + s(x2, k=6)"),
                    LIST("weights", "w"));
    lss_error err;
    lss_pass pass;
    const size_t p = a.p = s->design.n_coefficients;
    double *amplitudes = LSS_NEW(&s->arena, double, s->design.n_basis);
    double *score = LSS_NEW(&s->arena, double, s->design.n_basis);
    a.gradient = LSS_NEW(&s->arena, double, p);
    a.plain_gradient = LSS_NEW(&s->arena, double, p);
    a.plain_hessian = LSS_NEW(&s->arena, double, (p * p));
    REQUIRE_OK(lss_fit_init(&a.fit, &s->problem, &s->arena, &err), err);
    REQUIRE_OK(lss_pass_init(&pass, &s->design, &s->data, threads, &s->arena, &err), err);
    for (size_t j = 0; j < p; j++)
        a.fit.beta[j] = 0.05 * lss_random_normal(&s->random);
    lss_amplitudes_of(&s->design, a.fit.beta, amplitudes);

    lss_system *system = LSS_NEW(&s->arena, lss_system, 1);
    REQUIRE_OK(lss_system_init_for(system, &pass, (lss_range){0, 2}, LSS_WEIGHTING_OBSERVED,
                                   &s->arena, &err),
               err);
    lss_gram *const grams[] = {&system->gram};
    a.sums = lss_pass_sweep(
        &pass, &(lss_pass_request){amplitudes, s->problem.weights, {0, 2}, score, 1, grams, false});
    lss_gradient_of(&s->design, score, a.gradient);
    lss_hessian_assemble(&system->hessian);
    a.system = *system;
    return a;
}

static void release(algebra *a)
{
    lss_system_free(&a->system);
    simulation_free(a->s);
}

static void row_pass_gives_the_plain_sums(void)
{
    algebra a = sweep_a_mixed_model(2);
    sum_plainly(&a);
    REQUIRE(a.system.hessian.n_sparse > 600);
    CHECK_NEAR(a.sums.loglik, a.plain_loglik, 1e-8);
    double *unit = LSS_NEW(&a.s->arena, double, a.p), *column = LSS_NEW(&a.s->arena, double, a.p);
    double worst = 0;
    for (size_t j = 0; j < a.p; j++) {
        CHECK_NEAR(a.gradient[j], a.plain_gradient[j], 1e-8);
        memcpy(column, a.plain_hessian + j * a.p, a.p * sizeof *column);
        unit[j] = 1;
        lss_hessian_multiply(&a.system.hessian, -1, unit, column);
        unit[j] = 0;
        for (size_t k = 0; k < a.p; k++)
            worst = fabs(column[k]) <= worst ? worst : fabs(column[k]);
    }
    CHECK_NEAR(worst, 0, 1e-8);
    release(&a);
}

/* The normal mean's part of it is then copied, not summed. */
static void the_observed_information_is_the_same_beside_the_expected(void)
{
    simulation *s = simulate(1100, 2);
    simulation_pose(s, LIST("y ~ x3 + factor(f) + s(x1, k=6)", "sigma ~ factor(g) + s(x2, k=6)"),
                    LIST("weights", "w"));
    lss_error err;
    lss_pass pass;
    lss_gram alone, beside, expected;
    const lss_range all = {0, 2};
    double *amplitudes = LSS_NEW(&s->arena, double, s->design.n_basis);
    double *score = LSS_NEW(&s->arena, double, s->design.n_basis);
    for (size_t j = 0; j < s->design.n_basis; j++)
        amplitudes[j] = 0.2 * lss_random_normal(&s->random);
    REQUIRE_OK(lss_pass_init(&pass, &s->design, &s->data, 2, &s->arena, &err), err);
    lss_gram *const grams[] = {&alone, &beside, &expected};
    for (size_t g = 0; g < 3; g++)
        REQUIRE_OK(lss_pass_make_gram(&pass, grams[g], g < 2 ? all : (lss_range){0, 1},
                                      g < 2 ? LSS_WEIGHTING_OBSERVED : LSS_WEIGHTING_EXPECTED,
                                      &s->arena, &err),
                   err);
    const double *w = s->problem.weights;
    lss_pass_sweep(&pass, &(lss_pass_request){amplitudes, w, all, score, 1, grams, false});
    lss_pass_sweep(&pass, &(lss_pass_request){amplitudes, w, all, score, 2, grams + 1, false});
    REQUIRE(alone.values[0] > 0);
    for (size_t e = 0; e < alone.size; e++)
        CHECK_NEAR(beside.values[e], alone.values[e], 1e-9);
    simulation_free(s);
}

static void sums_have_the_same_bits_on_any_number_of_threads(void)
{
    algebra one = sweep_a_mixed_model(1), two = sweep_a_mixed_model(2);
    CHECK(one.sums.loglik == two.sums.loglik);
    size_t differences = 0;
    for (size_t j = 0; j < one.p; j++)
        differences += one.gradient[j] != two.gradient[j];
    for (size_t j = 0; j < one.system.gram.size; j++)
        differences += one.system.gram.values[j] != two.system.gram.values[j];
    CHECK(differences == 0);
    release(&one);
    release(&two);
}

/* Damping makes the matrix positive definite, although the coefficients are far from optimal. */
static void eliminating_sparse_terms_agrees_with_the_whole_inverse(void)
{
    algebra a = sweep_a_mixed_model(1);
    const lss_design *design = &a.s->design;
    const size_t p = a.p;
    sum_plainly(&a);
    lss_error err;
    bool positive = false;
    for (size_t q = 0; q < design->n_quadratics; q++)
        a.fit.smoothing[q] = 300 + 10 * (double)q;
    REQUIRE_OK(lss_system_reduce(&a.system, a.fit.smoothing, 3, &positive, &err), err);
    REQUIRE(positive && lss_system_factor(&a.system, (lss_treatment){0}, NULL));
    REQUIRE_OK(lss_system_invert(&a.system, &err), err);

    double *v = a.plain_hessian, *x = LSS_NEW(&a.s->arena, double, p), log_determinant = 0;
    for (size_t j = 0; j < p; j++) {
        v[j * p + j] += a.system.ridge[a.system.hessian.place[j]];
        x[j] = 1;
        lss_fit_multiply_smoothing(&a.fit, design, (lss_range){0, design->n_terms}, 1, x,
                                   v + j * p);
        x[j] = 0;
    }
    REQUIRE(LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', (int)p, v, (int)p) == 0);
    for (size_t j = 0; j < p; j++)
        log_determinant += 2 * log(v[j * p + j]);
    CHECK_NEAR(lss_system_log_determinant(&a.system), log_determinant, 1e-8);

    lss_system_solve(&a.system, a.gradient, x);
    REQUIRE(LAPACKE_dpotrs(LAPACK_COL_MAJOR, 'L', (int)p, 1, v, (int)p, a.gradient, (int)p) == 0);
    for (size_t j = 0; j < p; j++)
        CHECK_NEAR(x[j], a.gradient[j], 1e-10);

    REQUIRE(LAPACKE_dpotri(LAPACK_COL_MAJOR, 'L', (int)p, v, (int)p) == 0);
    const lss_hessian *h = &a.system.hessian;
    for (size_t e = 0; e < h->sparse.count; e++) {
        const lss_entry cell = h->sparse.entries[e];
        const size_t i = h->coefficient[h->n_dense + cell.row];
        const size_t j = h->coefficient[h->n_dense + cell.column];
        lss_system_sparse_row(&a.system, cell.row, x);
        CHECK_NEAR(lss_system_sparse_entry(&a.system, cell.row, x, cell.column),
                   v[i < j ? i * p + j : j * p + i], 1e-13);
    }
    release(&a);
}

CU_TestInfo tests[] = {
    TEST(row_pass_gives_the_plain_sums),
    TEST(the_observed_information_is_the_same_beside_the_expected),
    TEST(sums_have_the_same_bits_on_any_number_of_threads),
    TEST(eliminating_sparse_terms_agrees_with_the_whole_inverse),
    CU_TEST_INFO_NULL,
};

#include "tests/solver/problem.h"
#include "tests/support/check.h"

#include <math.h>
#include <string.h>

static double value_at(lss_outer outer, double shape, double t)
{
    const lss_contrast contrast = {0, LSS_ZERO, 4, false, LSS_SHARE_ALL};
    const lss_penalty penalty = {
        .n_contrasts = 1, .contrasts = &contrast, .outer = outer, .shape = shape};
    const lss_applied applied = {
        .penalty = &penalty, .count = 1, .lambda = 5, .alpha = 0.25, .n = 10};
    return lss_applied_value(&applied, &t);
}

static void values_follow_the_definitions(void)
{
    CHECK_NEAR(value_at(LSS_OUTER_LASSO, 0, -3), 60, 1e-12);
    CHECK_NEAR(value_at(LSS_OUTER_RIDGE, 0, -3), 90, 1e-12);
    CHECK_NEAR(value_at(LSS_OUTER_ENET, 0, -3), 20 * (0.75 + 0.75 * 4.5), 1e-12);
    CHECK_NEAR(value_at(LSS_OUTER_SCAD, 3.7, 1), 20, 1e-12);
    CHECK_NEAR(value_at(LSS_OUTER_SCAD, 3.7, 3), 10 * (2 * 3.7 * 2 * 3 - 9 - 4) / 5.4, 1e-12);
    CHECK_NEAR(value_at(LSS_OUTER_SCAD, 3.7, 9), 10 * 4 * 4.7 / 2, 1e-12);
    CHECK_NEAR(value_at(LSS_OUTER_MCP, 3, 3), 10 * (6 - 1.5), 1e-12);
    CHECK_NEAR(value_at(LSS_OUTER_MCP, 3, 9), 10 * 3 * 4 / 2.0, 1e-12);
    CHECK_NEAR(value_at(LSS_OUTER_BRIDGE, 0.5, 9), 60, 1e-12);
    CHECK_NEAR(value_at(LSS_OUTER_L0, 2, 1), 20 * (2 / (1 + exp(-2)) - 1), 1e-12);
}

static void structure_follows_ties_and_their_signs(void)
{
    const lss_contrast contrasts[] = {
        {2, 0, 1, true, LSS_SHARE_ALL},         {1, 0, 0, false, LSS_SHARE_ALL},
        {3, LSS_ZERO, 1, false, LSS_SHARE_ALL}, {4, 5, 1, true, LSS_SHARE_ALL},
        {4, 5, 1, false, LSS_SHARE_ALL},
    };
    const lss_order order = {6, 2};
    const lss_penalty penalty = {
        .n_contrasts = 5, .contrasts = contrasts, .n_orders = 1, .orders = &order};
    const lss_applied applied = {.penalty = &penalty, .first = 1, .count = 7, .lambda = 1};
    const double beta[] = {9, 2, 2, -2, 0, 0, 0, -2}, signs[] = {0, 1, 1, -1, 1, 1, 1, -1};
    const uint32_t clusters[] = {0, 1, 2, 1, LSS_ZERO, LSS_ZERO, LSS_ZERO, 1};
    uint32_t cluster[8] = {0};
    double sign[8] = {0};
    lss_structure structure = {1, cluster, sign};
    lss_applied_structure(&applied, beta, &structure);
    CHECK(structure.n_free == 3);
    for (size_t j = 0; j < 8; j++)
        CHECK(cluster[j] == clusters[j] && sign[j] == signs[j]);
}

static void draw_point(problem *p)
{
    for (size_t j = 0; j < p->size; j++)
        p->beta[j] = draw_normal(p);
}

static double shifted_value(problem *p, size_t i, double by_i, size_t j, double by_j, double c)
{
    double beta[MAX_SIZE];
    memcpy(beta, p->beta, sizeof beta);
    beta[i] += by_i;
    beta[j] += by_j;
    return lss_applied_smoothed_value(&p->applied[0], beta, c);
}

static void the_lqa_matrix_gives_the_smoothed_gradient(void)
{
    const double c = 0.01, h = 1e-6;
    for (uint64_t seed = 0; seed < 70; seed++) {
        problem p;
        problem_start(&p, seed);
        problem_add_term(&p, (term_kind)(seed % MONOTONE), (lss_outer)(seed % 7));
        draw_point(&p);
        lss_applied_add_lqa(&p.applied[0], p.beta, c, p.hessian, p.size);
        for (size_t i = 0; i < p.size; i++) {
            double product = 0;
            for (size_t j = 0; j < p.size; j++)
                product += p.hessian[i + j * p.size] * p.beta[j];
            const double rise =
                shifted_value(&p, i, h, i, 0, c) - shifted_value(&p, i, -h, i, 0, c);
            CHECK_NEAR(product, rise / (2 * h), 1e-7);
        }
    }
}

static void curvature_is_the_second_derivative(void)
{
    const double h = 1e-4;
    for (uint64_t seed = 0; seed < 30; seed++) {
        problem p;
        problem_start(&p, seed);
        problem_add_term(&p, seed % 2 ? GROUPS : SIGNED, (lss_outer)(seed % 3));
        draw_point(&p);
        lss_applied_add_curvature(&p.applied[0], p.beta, p.hessian, p.size);
        for (size_t i = 0; i < p.size; i++)
            for (size_t j = 0; j < p.size; j++) {
                const double bend =
                    shifted_value(&p, i, h, j, h, 0) - shifted_value(&p, i, h, j, -h, 0) -
                    shifted_value(&p, i, -h, j, h, 0) + shifted_value(&p, i, -h, j, -h, 0);
                CHECK_NEAR(p.hessian[i + j * p.size], bend / (4 * h * h), 1e-5);
            }
    }
}

/* Moves the model's origin to the fit without the term, and returns lambda_max there. */
static double find_lambda_max(problem *p)
{
    p->applied[0].lambda = INFINITY;
    problem_solve(p);
    for (size_t i = 0; i < p->size; i++)
        for (size_t j = 0; j < p->size; j++)
            p->gradient[i] -= p->hessian[i + j * p->size] * (p->beta[j] - p->origin[j]);
    memcpy(p->origin, p->beta, sizeof p->origin);
    double lambda = NAN;
    lss_error err;
    REQUIRE_OK(lss_applied_lambda_max(&p->applied[0], p->gradient, &lambda, &err), err);
    return lambda;
}

static double value_of_solution(problem *p, double lambda)
{
    p->applied[0].lambda = lambda;
    problem_solve(p);
    return lss_applied_value(&p->applied[0], p->beta);
}

static void lambda_max_is_the_least_that_removes_the_term(void)
{
    const lss_outer outers[] = {LSS_OUTER_LASSO, LSS_OUTER_ENET, LSS_OUTER_SCAD, LSS_OUTER_MCP};
    for (uint64_t seed = 0; seed < 1000; seed++) {
        problem p;
        problem_start(&p, seed);
        lss_applied *applied = problem_add_term(&p, (term_kind)(seed % MONOTONE), outers[seed % 4]);
        if (applied->penalty->outer == LSS_OUTER_LASSO && seed % 3 == 0) {
            for (size_t i = 0; i < MAX_ITEMS; i++)
                p.terms[0].factors[i] = i == 0 ? 0 : exp(draw_normal(&p));
            applied->factors = p.terms[0].factors;
            applied->alpha = 0;
        }
        problem_draw_model(&p, 30, 0.01);
        const double lambda = find_lambda_max(&p);
        CHECK(value_of_solution(&p, lambda) == 0);
        CHECK(value_of_solution(&p, lambda * (1 - 1e-7)) > 0);
    }
}

static void lambda_max_removes_a_jumping_term_and_nearly_a_ridge(void)
{
    for (uint64_t seed = 0; seed < 60; seed++) {
        const lss_outer outers[] = {LSS_OUTER_BRIDGE, LSS_OUTER_L0, LSS_OUTER_RIDGE};
        problem p;
        problem_start(&p, seed);
        problem_add_term(&p, (term_kind)(seed % MONOTONE), outers[seed % 3]);
        problem_draw_model(&p, 30, 0.01);
        const double lambda = find_lambda_max(&p), value = value_of_solution(&p, lambda);
        CHECK(outers[seed % 3] == LSS_OUTER_RIDGE || value == 0);
        for (size_t j = N_FREE; j < p.size; j++)
            CHECK_NEAR(p.beta[j], 0, 0.01);
        CHECK(value_of_solution(&p, lambda / 100) > 0);
    }
}

CU_TestInfo tests[] = {
    TEST(values_follow_the_definitions),
    TEST(structure_follows_ties_and_their_signs),
    TEST(the_lqa_matrix_gives_the_smoothed_gradient),
    TEST(curvature_is_the_second_derivative),
    TEST(lambda_max_is_the_least_that_removes_the_term),
    TEST(lambda_max_removes_a_jumping_term_and_nearly_a_ridge),
    CU_TEST_INFO_NULL,
};

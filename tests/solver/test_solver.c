#include "tests/solver/problem.h"
#include "tests/support/check.h"

#include <math.h>
#include <string.h>

enum { N_SEEDS = 1000 };

static void check_random_problems(lss_outer outer, double tolerance)
{
    for (uint64_t seed = 0; seed < N_SEEDS; seed++) {
        problem p;
        problem_draw(&p, seed, outer);
        problem_solve(&p);
        CHECK_NEAR(problem_violation(&p), 0, tolerance);
        CHECK(problem_objective(&p, p.beta) <= problem_objective(&p, p.origin));
    }
}

static void convex_penalties_meet_the_optimality_conditions(void)
{
    check_random_problems(LSS_OUTER_LASSO, 1e-9);
    check_random_problems(LSS_OUTER_RIDGE, 1e-9);
    check_random_problems(LSS_OUTER_ENET, 1e-9);
}

static void concave_penalties_reach_a_stationary_point_downhill(void)
{
    for (lss_outer outer = LSS_OUTER_SCAD; outer <= LSS_OUTER_L0; outer++)
        check_random_problems(outer, 1e-8);
}

static void a_bridge_above_power_one_is_solved(void)
{
    for (uint64_t seed = 0; seed < 100; seed++) {
        problem p;
        problem_start(&p, seed);
        problem_add_term(&p, seed % 2 ? PLAIN : GROUPS, LSS_OUTER_BRIDGE);
        p.terms[0].penalty.shape = 1.5;
        problem_draw_model(&p, 30, 0.01);
        problem_solve(&p);
        CHECK_NEAR(problem_violation(&p), 0, 1e-8);
    }
}

static void fewer_rows_than_coefficients_are_solved(void)
{
    for (uint64_t seed = 0; seed < N_SEEDS; seed++) {
        problem p;
        problem_draw(&p, seed, LSS_OUTER_LASSO);
        problem_draw_model(&p, 3 + draw_below(&p, 5), seed % 2 ? 1e-10 : 1e-15);
        problem_solve(&p);
        CHECK_NEAR(problem_violation(&p), 0, 1e-9);
    }
}

static void zero_and_infinite_weights_free_and_hold(void)
{
    const double extremes[] = {0, INFINITY, 1e12, 1e-12, 1, 1, 1, 1};
    for (uint64_t seed = 0; seed < N_SEEDS; seed++) {
        problem p;
        problem_draw(&p, seed, seed % 2 ? LSS_OUTER_LASSO : LSS_OUTER_ENET);
        for (size_t k = 0; k < p.n_terms; k++) {
            for (size_t i = 0; i < MAX_ITEMS; i++)
                p.terms[k].factors[i] = extremes[draw_below(&p, 8)];
            p.applied[k].factors = p.terms[k].factors;
            p.applied[k].lambda *= k == 0 ? extremes[draw_below(&p, 2)] : 1;
            p.applied[k].alpha = seed % 2 ? (double)draw_below(&p, 3) / 2 : p.applied[k].alpha;
        }
        problem_solve(&p);
        CHECK_NEAR(problem_violation(&p), 0, 1e-9);
        CHECK(isfinite(problem_objective(&p, p.beta)));
    }
}

/* Changes the unit of a term's coefficients, which leaves the problem the same. */
static void rescale(problem *p, lss_applied *applied, double unit)
{
    for (size_t j = applied->first; j < applied->first + applied->count; j++) {
        for (size_t i = 0; i < p->size; i++) {
            p->hessian[i + j * p->size] *= unit;
            p->hessian[j + i * p->size] *= unit;
        }
        p->gradient[j] *= unit;
        p->origin[j] /= unit;
    }
    applied->lambda *= unit;
}

static void the_units_of_the_terms_do_not_matter(void)
{
    const double units[MAX_TERMS] = {1e9, 1e-9, 1};
    for (uint64_t seed = 0; seed < N_SEEDS; seed++) {
        problem p, q;
        problem_draw(&p, seed, LSS_OUTER_LASSO);
        problem_draw(&q, seed, LSS_OUTER_LASSO);
        for (size_t k = 0; k < MAX_TERMS; k++)
            rescale(&q, &q.applied[k], units[k]);
        problem_solve(&p);
        problem_solve(&q);
        for (size_t k = 0; k < MAX_TERMS; k++)
            for (size_t i = 0, j = p.applied[k].first; i < p.applied[k].count; i++, j++) {
                CHECK_NEAR(q.beta[j] * units[k], p.beta[j], 1e-9);
                CHECK((q.beta[j] == 0) == (p.beta[j] == 0));
            }
    }
}

static void a_warm_path_gives_the_cold_solutions(void)
{
    for (uint64_t seed = 0; seed < 100; seed++) {
        problem p;
        lss_solver *solver;
        lss_error err;
        problem_draw(&p, seed, seed % 2 ? LSS_OUTER_LASSO : LSS_OUTER_ENET);
        REQUIRE_OK(lss_solver_create(p.size, p.n_terms, p.applied, &solver, &err), err);
        double warm[MAX_SIZE], pull[MAX_SIZE];
        memcpy(warm, p.origin, sizeof warm);
        for (int step = 0; step < 20; step++) {
            for (size_t k = 0; k < p.n_terms; k++)
                p.applied[k].lambda = 3 * pow(0.7, step);
            memcpy(pull, p.gradient, sizeof pull);
            for (size_t i = 0; i < p.size; i++)
                for (size_t j = 0; j < p.size; j++)
                    pull[i] -= p.hessian[i + j * p.size] * (warm[j] - p.origin[j]);
            const lss_quadratic_model model = {p.hessian, pull, warm, step > 0};
            bool optimal = false;
            CHECK(lss_solver_minimise(solver, &model, warm, &optimal, &err) == LSS_OK && optimal);
            problem_solve(&p);
            for (size_t j = 0; j < p.size; j++)
                CHECK_NEAR(warm[j], p.beta[j], 1e-9);
        }
        lss_solver_free(solver);
    }
}

static void lqa_approaches_the_exact_solution(void)
{
    for (uint64_t seed = 0; seed < 60; seed++) {
        problem p;
        lss_solver *solver;
        lss_error err;
        problem_draw(&p, seed, (lss_outer)(seed % 3));
        REQUIRE_OK(lss_solver_create(p.size, p.n_terms, p.applied, &solver, &err), err);
        const lss_quadratic_model model = {p.hessian, p.gradient, p.origin, false};
        double smooth[MAX_SIZE];
        bool settled = false, optimal = false;
        CHECK(lss_solver_minimise_lqa(solver, &model, 1e-8, smooth, &settled, &err) == LSS_OK);
        CHECK(lss_solver_minimise(solver, &model, p.beta, &optimal, &err) == LSS_OK);
        lss_solver_free(solver);
        CHECK(settled && optimal);
        CHECK_NEAR(problem_violation(&p), 0, 1e-9);
        for (size_t j = 0; j < p.size; j++)
            CHECK_NEAR(smooth[j], p.beta[j], 0.01);
    }
}

/* The minimum of (t - z)^2 / 2 + p(t) at lambda 1, from t = 0. */
static double thresholded(lss_outer outer, double shape, double z)
{
    problem p;
    problem_start(&p, 0);
    const lss_contrast contrast = {0, LSS_ZERO, 1, false, LSS_SHARE_ALL};
    const lss_penalty penalty = {
        .n_contrasts = 1, .contrasts = &contrast, .outer = outer, .shape = shape};
    p.size = p.n_terms = 1;
    p.applied[0] = (lss_applied){.penalty = &penalty, .count = 1, .lambda = 1, .n = 1};
    p.hessian[0] = 1;
    p.gradient[0] = z;
    problem_solve(&p);
    return p.beta[0];
}

static void one_coefficient_follows_the_thresholding_rules(void)
{
    CHECK(thresholded(LSS_OUTER_LASSO, 0, 0.99) == 0);
    CHECK_NEAR(thresholded(LSS_OUTER_LASSO, 0, -2.5), -1.5, 1e-14);
    CHECK_NEAR(thresholded(LSS_OUTER_SCAD, 3.7, 1.5), 0.5, 1e-9);
    CHECK_NEAR(thresholded(LSS_OUTER_SCAD, 3.7, 3), (2.7 * 3 - 3.7) / 1.7, 1e-9);
    CHECK_NEAR(thresholded(LSS_OUTER_SCAD, 3.7, 4), 4, 1e-9);
    CHECK_NEAR(thresholded(LSS_OUTER_MCP, 3, 2), 1.5, 1e-9);
}

static void bridge_and_l0_jump_when_the_global_minimum_does(void)
{
    /* Power 1/2 jumps at z = 3/2, and then t - z + 1 / (2 sqrt t) = 0. L0 jumps at sqrt 2. */
    CHECK(thresholded(LSS_OUTER_BRIDGE, 0.5, 1.49) == 0);
    const double t = thresholded(LSS_OUTER_BRIDGE, 0.5, 1.51);
    CHECK(t > 1);
    CHECK_NEAR(t + 0.5 / sqrt(t), 1.51, 1e-9);
    CHECK(thresholded(LSS_OUTER_L0, 50, 1.41) == 0);
    CHECK_NEAR(thresholded(LSS_OUTER_L0, 50, 1.42), 1.42, 1e-9);
}

static void a_model_that_is_not_finite_is_an_error(void)
{
    problem p;
    lss_solver *solver;
    lss_error err;
    bool optimal = true;
    problem_draw(&p, 1, LSS_OUTER_LASSO);
    p.gradient[3] = NAN;
    REQUIRE_OK(lss_solver_create(p.size, p.n_terms, p.applied, &solver, &err), err);
    const lss_quadratic_model model = {p.hessian, p.gradient, p.origin, false};
    CHECK(lss_solver_minimise(solver, &model, p.beta, &optimal, &err) == LSS_ERROR_NUMERIC);
    CHECK(!optimal);
    lss_solver_free(solver);
}

CU_TestInfo tests[] = {
    TEST(convex_penalties_meet_the_optimality_conditions),
    TEST(concave_penalties_reach_a_stationary_point_downhill),
    TEST(a_bridge_above_power_one_is_solved),
    TEST(fewer_rows_than_coefficients_are_solved),
    TEST(zero_and_infinite_weights_free_and_hold),
    TEST(the_units_of_the_terms_do_not_matter),
    TEST(a_warm_path_gives_the_cold_solutions),
    TEST(lqa_approaches_the_exact_solution),
    TEST(one_coefficient_follows_the_thresholding_rules),
    TEST(bridge_and_l0_jump_when_the_global_minimum_does),
    TEST(a_model_that_is_not_finite_is_an_error),
    CU_TEST_INFO_NULL,
};

/* Coordinate descent and LARS on a quadratic model, each on its own. */
#include "optimizers/cd/cd.h"
#include "optimizers/lars/lars.h"
#include "tests/solver/problem.h"
#include "tests/support/check.h"

#include <string.h>

/* Applies the method again and again. Returns how often it claimed a solution. */
static int apply(problem *p, lss_separable_method *method, int n_calls)
{
    const lss_applied *applied[MAX_SIZE];
    double lambda[MAX_SIZE] = {0}, pull[MAX_SIZE];
    for (size_t j = 0; j < N_FREE; j++)
        applied[j] = &p->applied[0];
    for (size_t k = 0; k < p->n_terms; k++)
        for (size_t i = 0, j = p->applied[k].first; i < p->applied[k].count; i++, j++) {
            applied[j] = &p->applied[k];
            lambda[j] = p->applied[k].lambda * p->terms[k].contrasts[i].weight;
        }
    memcpy(p->beta, p->origin, sizeof p->beta);
    memcpy(pull, p->gradient, sizeof pull);
    lss_separable separable = {p->size, p->hessian, applied, lambda, p->beta, pull, 0};
    int n_solved = 0;
    for (int call = 0; call < n_calls; call++) {
        lss_arena arena = {0};
        bool solved = false;
        method(&separable, &arena, &solved);
        lss_arena_free(&arena);
        n_solved += solved;
    }
    return n_solved;
}

static void draw_separable(problem *p, uint64_t seed, lss_outer outer)
{
    problem_start(p, seed);
    for (size_t k = 0; k < MAX_TERMS; k++)
        problem_add_term(p, PLAIN, outer);
    problem_draw_model(p, 3 * p->size, 0.05);
}

static void lars_is_exact_in_one_pass_from_any_start(void)
{
    for (uint64_t seed = 0; seed < 600; seed++) {
        problem p;
        draw_separable(&p, seed, (lss_outer)(seed % 3));
        CHECK(apply(&p, lss_lars_follow, 1) == 1);
        CHECK_NEAR(problem_violation(&p), 0, 1e-12);
    }
}

static void coordinate_descent_converges_to_a_stationary_point(void)
{
    for (uint64_t seed = 0; seed < 200; seed++) {
        problem p;
        draw_separable(&p, seed, (lss_outer)(seed % (LSS_OUTER_MCP + 1)));
        CHECK(apply(&p, lss_cd_descend, 200) > 0);
        CHECK_NEAR(problem_violation(&p), 0, 1e-9);
    }
}

CU_TestInfo tests[] = {
    TEST(lars_is_exact_in_one_pass_from_any_start),
    TEST(coordinate_descent_converges_to_a_stationary_point),
    CU_TEST_INFO_NULL,
};

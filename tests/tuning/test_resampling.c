/* Folds, and the pooling of their losses. */
#include "optimizers/resampling/splits.h"
#include "tests/engine/simulation.h"

#include <math.h>

enum { N = 203, K = 5 };

static lss_splits split(simulation *s, const char *formula, const char *const *options)
{
    lss_splits splits;
    lss_error err;
    simulation_pose(s, LIST(formula), options);
    REQUIRE_OK(lss_splits_init(&splits, &s->problem, &err), err);
    REQUIRE(splits.count == K);
    return splits;
}

static double held_out(const simulation *s, const lss_splits *splits, size_t fold, size_t row)
{
    return s->problem.weights[row] - splits->items[fold].training.weights[row];
}

static void every_copy_of_a_weighted_row_is_held_out_once(void)
{
    simulation *s = simulate(N, 1);
    lss_splits splits = split(s, "y ~ x1", LIST("criterion", "cv:5", "weights", "w"));
    for (size_t i = 0; i < N; i++) {
        double sum = 0;
        for (size_t fold = 0; fold < K; fold++)
            sum += held_out(s, &splits, fold, i);
        CHECK_NEAR(sum, s->problem.weights[i], 1e-12);
    }
    for (size_t fold = 0; fold < K; fold++) {
        const lss_split *own = &splits.items[fold];
        CHECK_NEAR(own->test.frame.n, s->problem.n / K, 0.99);
        CHECK_NEAR(own->test.frame.n + own->training.n, s->problem.n, 1e-9);
    }
    lss_splits_free(&splits);
    simulation_free(s);
}

static void each_fold_gets_its_share_of_a_rare_class(void)
{
    simulation *s = simulate(N, 2);
    for (size_t i = 0; i < N; i++)
        s->y[i] = i < 10;
    lss_splits splits = split(s, "y ~ x1", LIST("criterion", "cv:5", "family", "binomial"));
    for (size_t fold = 0; fold < K; fold++) {
        double successes = 0;
        for (size_t i = 0; i < N; i++)
            successes += held_out(s, &splits, fold, i) * s->y[i];
        CHECK_NEAR(successes, 2, 0);
    }
    lss_splits_free(&splits);
    simulation_free(s);
}

static void a_group_stays_in_one_fold(void)
{
    simulation *s = simulate(N, 3);
    for (size_t i = 0; i < N; i++)
        s->x2[i] = (double)(i % 11);
    lss_splits splits = split(s, "y ~ x1", LIST("criterion", "cv:5", "cv-group", "x2"));
    for (size_t fold = 0; fold < K; fold++)
        for (size_t i = 11; i < N; i++)
            CHECK_NEAR(held_out(s, &splits, fold, i), held_out(s, &splits, fold, i - 11), 0);
    lss_splits_free(&splits);
    simulation_free(s);
}

/* Four losses of 1, 2, 3 and 6 have variance 14/3, so their sum has variance 56/3. */
static void the_standard_error_is_that_of_a_sum(void)
{
    const lss_loss folds[] = {{1, 1, 1}, {2, 4, 1}, {3, 9, 1}, {6, 36, 1}}, file = {12, 50, 4};
    CHECK_NEAR(lss_pool_losses(4, folds).total, 12, 0);
    CHECK_NEAR(lss_pool_losses(4, folds).standard_error, sqrt(56.0 / 3), 1e-12);
    CHECK_NEAR(lss_pool_losses(1, &file).standard_error, sqrt(56.0 / 3), 1e-12);
}

CU_TestInfo tests[] = {
    TEST(every_copy_of_a_weighted_row_is_held_out_once),
    TEST(each_fold_gets_its_share_of_a_rare_class),
    TEST(a_group_stays_in_one_fold),
    TEST(the_standard_error_is_that_of_a_sum),
    CU_TEST_INFO_NULL,
};

/* The search, on criteria whose minima are known. */
#include "optimizers/tuning/search.h"
#include "tests/support/check.h"

#include <math.h>

typedef struct {
    double centre[2], flat_within;
    double hopeless_from, top;
    size_t n_knobs, n_points;
} bowl;

static lss_status judge(void *user, const double *position, lss_verdict *verdict, lss_error *err)
{
    (void)err;
    bowl *b = user;
    double sum = 0;
    for (size_t i = 0; i < b->n_knobs; i++)
        sum += 1000 * pow(fmax(fabs(position[i] - b->centre[i]) - b->flat_within, 0), 2);
    *verdict = (lss_verdict){sum, b->hopeless_from > 0 && position[0] > b->hopeless_from};
    b->n_points++;
    return LSS_OK;
}

static lss_status find_top(void *user, const double *position, size_t knob, double *top,
                           lss_error *err)
{
    (void)position, (void)knob, (void)err;
    *top = ((const bowl *)user)->top;
    return LSS_OK;
}

static void run(bowl *b, size_t grid, double *best)
{
    const lss_search search = {.n_knobs = b->n_knobs,
                               .grid = grid,
                               .deepest = 3,
                               .user = b,
                               .judge = judge,
                               .top = find_top};
    lss_error err;
    REQUIRE_OK(lss_search_run(&search, best, &err), err);
}

static void it_finds_minima_beyond_both_ends_of_the_ranges(void)
{
    bowl b = {.n_knobs = 2, .centre = {1.437, -0.213}, .top = -0.4};
    double best[2];
    run(&b, 0, best);
    CHECK_NEAR(best[0], 1.437, 1e-3);
    CHECK_NEAR(best[1], -0.213, 1e-3);
    CHECK(b.n_points < 900);
}

static void ties_go_to_the_largest_lambda(void)
{
    bowl b = {.n_knobs = 1, .centre = {0.5}, .flat_within = 0.2};
    double best = 0;
    run(&b, 0, &best);
    CHECK_NEAR(best, 0.3, 1e-3);
}

static void a_grid_visits_every_point_once(void)
{
    bowl b = {.n_knobs = 2, .centre = {0.26, 0.7}};
    double best[2];
    run(&b, 5, best);
    CHECK(b.n_points == 25);
    CHECK_NEAR(best[0], 0.25, 1e-15);
    CHECK_NEAR(best[1], 0.75, 1e-15);
}

static void two_hopeless_points_end_a_path(void)
{
    bowl b = {.n_knobs = 1, .hopeless_from = 0.35};
    double best = 0;
    run(&b, 11, &best);
    CHECK(b.n_points == 6);
}

CU_TestInfo tests[] = {
    TEST(it_finds_minima_beyond_both_ends_of_the_ranges),
    TEST(ties_go_to_the_largest_lambda),
    TEST(a_grid_visits_every_point_once),
    TEST(two_hopeless_points_end_a_path),
    CU_TEST_INFO_NULL,
};

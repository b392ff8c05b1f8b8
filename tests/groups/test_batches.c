/* Fits by group and the choice of a family, as a C program meets them. What they compute is
 * tested in tests/cli. */
#include "tests/support/check.h"

#include <lss/lss.h>

#include <pthread.h>
#include <string.h>

enum { N_ROWS = 6 };

typedef struct setting {
    lss_context *context;
    lss_spec *spec;
    lss_table *table;
    lss_error err;
    pthread_t caller;
    size_t n_calls, n_calls_elsewhere;
} setting;

/* Poisson counts with means 2 and 5, and a group whose counts cannot be. */
static void set_up(setting *s)
{
    static const double y[N_ROWS] = {1, 4, -1, 3, 6, -2};
    static const char *const names[N_ROWS] = {"a", "b", "c", "a", "b", "c"};
    *s = (setting){.caller = pthread_self()};
    REQUIRE_OK(lss_context_create(&s->context, &s->err), s->err);
    lss_context_set_threads(s->context, 3);
    REQUIRE_OK(lss_spec_create(&s->spec, &s->err), s->err);
    REQUIRE_OK(lss_spec_add_formula(s->spec, "y ~ 1", &s->err), s->err);
    REQUIRE_OK(lss_spec_set(s->spec, "family", "PO", &s->err), s->err);
    REQUIRE_OK(lss_table_create(N_ROWS, &s->table, &s->err), s->err);
    REQUIRE_OK(lss_table_add_numbers(s->table, "y", y, &s->err), s->err);
    REQUIRE_OK(lss_table_add_text(s->table, "name", names, &s->err), s->err);
}

static void tear_down(setting *s)
{
    lss_table_free(s->table);
    lss_spec_free(s->spec);
    lss_context_free(s->context);
}

static void count_call(void *user, const char *message)
{
    (void)message;
    setting *s = user;
    s->n_calls++;
    s->n_calls_elsewhere += !pthread_equal(pthread_self(), s->caller);
}

static int cancel(void *user, const char *stage, double fraction)
{
    (void)fraction;
    count_call(user, stage);
    return 1;
}

static void a_cancelled_batch_leaves_nothing(void)
{
    setting s;
    lss_groups *groups = NULL;
    lss_table *ranking = NULL;
    lss_model *best = NULL;
    set_up(&s);
    lss_context_set_progress(s.context, cancel, &s);
    CHECK(lss_groups_fit(s.context, s.spec, s.table, "name", &groups, &s.err) == LSS_CANCELLED);
    CHECK_CONTAINS(s.err.message, "cancelled");
    CHECK(lss_model_choose(s.context, s.spec, s.table, NULL, &ranking, &best, NULL) ==
          LSS_CANCELLED);
    CHECK(!groups && !ranking && !best);
    CHECK(s.n_calls == 2 && s.n_calls_elsewhere == 0);
    tear_down(&s);
}

static void a_failed_group_is_reported_once_on_the_calling_thread(void)
{
    setting s;
    lss_groups *groups = NULL;
    const lss_model *model = NULL;
    set_up(&s);
    lss_context_set_log(s.context, count_call, &s);
    REQUIRE(lss_groups_fit(s.context, s.spec, s.table, "name", &groups, NULL) == LSS_OK);
    CHECK(s.n_calls == 1 && s.n_calls_elsewhere == 0);
    CHECK(lss_groups_count(groups) == 3 && strcmp(lss_groups_name(groups, 2), "c") == 0);
    CHECK(lss_groups_model(groups, "c", &model, &s.err) == LSS_ERROR_DATA);
    CHECK_CONTAINS(s.err.message, "row 3");
    CHECK(lss_groups_model(groups, NULL, &model, &s.err) == LSS_ERROR_USAGE);
    lss_groups_free(groups);
    tear_down(&s);
}

static lss_status coefficients(void *user, const lss_model *model, lss_table **table,
                               lss_error *err)
{
    (void)user;
    return lss_model_coefficients(model, 0.95, table, err);
}

static void the_grouping_column_gives_way_to_one_of_its_name(void)
{
    setting s;
    lss_groups *groups = NULL;
    lss_table *stacked = NULL;
    set_up(&s);
    REQUIRE_OK(lss_groups_fit(s.context, s.spec, s.table, "name", &groups, &s.err), s.err);
    REQUIRE_OK(lss_groups_tabulate(groups, coefficients, NULL, &stacked, &s.err), s.err);
    REQUIRE(lss_table_rows(stacked) == 2);
    CHECK(strcmp(lss_table_name(stacked, 0), "group") == 0);
    CHECK(strcmp(lss_table_text(stacked, 0, 1), "b") == 0);
    lss_table_free(stacked);
    lss_groups_free(groups);
    tear_down(&s);
}

static void a_router_serves_several_kinds_of_result(void)
{
    setting s;
    lss_groups *groups = NULL;
    lss_router *router = NULL;
    lss_table *means = NULL, *draws = NULL;
    set_up(&s);
    REQUIRE_OK(lss_groups_fit(s.context, s.spec, s.table, "name", &groups, &s.err), s.err);
    REQUIRE_OK(lss_router_create(groups, &router, &s.err), s.err);
    REQUIRE_OK(lss_router_predict(router, s.table, &means, &s.err), s.err);
    REQUIRE_OK(lss_router_simulate(router, s.table, &draws, &s.err), s.err);
    CHECK_NEAR(lss_table_numbers(means, 0)[3], 2, 1e-8);
    CHECK_NEAR(lss_table_numbers(means, 0)[4], 5, 1e-8);
    CHECK(lss_table_columns(draws) == 1 && strcmp(lss_table_name(draws, 0), "sim1") == 0);
    lss_table_free(draws);
    lss_table_free(means);
    lss_router_free(router);
    lss_groups_free(groups);
    tear_down(&s);
}

CU_TestInfo tests[] = {
    TEST(a_cancelled_batch_leaves_nothing),
    TEST(a_failed_group_is_reported_once_on_the_calling_thread),
    TEST(the_grouping_column_gives_way_to_one_of_its_name),
    TEST(a_router_serves_several_kinds_of_result),
    CU_TEST_INFO_NULL,
};

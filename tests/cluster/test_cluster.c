#include "api/model/model.h"
#include "core/cluster/texts.h"
#include "tests/cluster/ranks.h"
#include "tests/support/check.h"

#include <math.h>
#include <string.h>

enum { N_ROWS = 900 };

/* The last rank has no rows. */
static const size_t FIRST_ROWS[N_RANKS + 1] = {0, 250, N_ROWS, N_ROWS};

typedef struct {
    double x[N_ROWS], y[N_ROWS];
    const char *g[N_ROWS];
    const char *formulas[N_RANKS];
    size_t reports_left; /* Before rank 1 cancels; 0 for never. */
    lss_model *models[N_RANKS];
} study;

static study make_study(const char *formula)
{
    study s = {.formulas = {formula, formula, formula}};
    for (size_t i = 0; i < N_ROWS; i++) {
        s.x[i] = (double)i / N_ROWS;
        s.g[i] = i % 2 ? "c" : i < 600 ? "b" : "a";
        s.y[i] = sin(6 * s.x[i]) + (double)(i % 2) + sin((double)(i * i)) / 2;
    }
    return s;
}

static lss_status fit_rows(const lss_context *context, const study *s, size_t first, size_t end,
                           const char *formula, lss_model **model, lss_error *err)
{
    lss_table *table = NULL;
    lss_spec *spec = NULL;
    const bool is_ready = lss_table_create(end - first, &table, err) == LSS_OK &&
                          lss_table_add_numbers(table, "x", s->x + first, err) == LSS_OK &&
                          lss_table_add_numbers(table, "y", s->y + first, err) == LSS_OK &&
                          lss_table_add_text(table, "g", s->g + first, err) == LSS_OK &&
                          lss_spec_create(&spec, err) == LSS_OK &&
                          lss_spec_add_formula(spec, formula, err) == LSS_OK;
    const lss_status status =
        is_ready ? lss_model_fit(context, spec, table, model, err) : err->status;
    lss_spec_free(spec);
    lss_table_free(table);
    return status;
}

static int count_down(void *user, const char *stage, double fraction)
{
    (void)stage, (void)fraction;
    return --((study *)user)->reports_left == 0;
}

static lss_status fit_share(test_rank *rank, void *user)
{
    study *s = user;
    const size_t r = rank->number;
    if (r == 1 && s->reports_left > 0)
        lss_context_set_progress(rank->context, count_down, s);
    const lss_status status = fit_rows(rank->context, s, FIRST_ROWS[r], FIRST_ROWS[r + 1],
                                       s->formulas[r], &s->models[r], &rank->err);
    return lss_cluster_agree(rank->cluster, status, &rank->err);
}

static void check_all_stop(lss_status (*work)(test_rank *, void *), void *user, lss_status status,
                           const char *message)
{
    test_rank ranks[N_RANKS];
    run_ranks(ranks, work, user);
    for (size_t r = 0; r < N_RANKS; r++) {
        CHECK(ranks[r].status == status);
        CHECK_CONTAINS(ranks[r].err.message, message);
    }
    free_ranks(ranks);
}

static void every_rank_gets_the_model_of_all_rows_with_the_same_bits(void)
{
    study s = make_study("y ~ s(x) + g");
    test_rank ranks[N_RANKS];
    run_ranks(ranks, fit_share, &s);
    lss_error err;
    lss_model *whole = NULL;
    lss_context_set_cluster(ranks[0].context, NULL);
    REQUIRE_OK(fit_rows(ranks[0].context, &s, 0, N_ROWS, s.formulas[0], &whole, &err), err);
    for (size_t r = 0; r < N_RANKS; r++) {
        REQUIRE_OK(ranks[r].status, ranks[r].err);
        REQUIRE(whole && s.models[r] && s.models[0]);
        const lss_result *result = &s.models[r]->result;
        REQUIRE(s.models[r]->design.n_basis == whole->design.n_basis);
        CHECK_NEAR(result->n, N_ROWS, 0);
        CHECK_NEAR(result->loglik, whole->result.loglik, 1e-8);
        for (size_t j = 0; j < whole->design.n_basis; j++) {
            CHECK_NEAR(result->amplitudes[j], whole->result.amplitudes[j], 1e-8);
            CHECK_NEAR(result->amplitudes[j], s.models[0]->result.amplitudes[j], 0);
        }
    }
    for (size_t r = 0; r < N_RANKS; r++)
        lss_model_free(s.models[r]);
    lss_model_free(whole);
    free_ranks(ranks);
}

static void one_rank_cancels_all(void)
{
    for (size_t reports = 1; reports <= 4; reports++) {
        study s = make_study("y ~ s(x) + la(g, fuse=nominal)");
        s.reports_left = reports;
        check_all_stop(fit_share, &s, LSS_CANCELLED, "cancelled");
    }
}

static void a_bad_row_on_one_rank_stops_all(void)
{
    study s = make_study("y ~ g + s(x)");
    s.x[259] = INFINITY;
    check_all_stop(fit_share, &s, LSS_ERROR_DATA, "row 10: x is Inf");
}

static void a_failure_outside_the_fit_stops_those_inside(void)
{
    study s = make_study("y ~ x");
    s.formulas[2] = "y ~ (x";
    test_rank ranks[N_RANKS];
    run_ranks(ranks, fit_share, &s);
    CHECK(ranks[0].status != LSS_OK && ranks[0].status == ranks[2].status);
    CHECK_CONTAINS(ranks[0].err.message, ranks[2].err.message);
    free_ranks(ranks);
}

static void ranks_must_have_the_same_formulas(void)
{
    study s = make_study("y ~ x");
    s.formulas[1] = "y ~ g";
    check_all_stop(fit_share, &s, LSS_ERROR_DATA, "different formulas");
}

static lss_status sum_unequal_counts(test_rank *rank, void *unused)
{
    (void)unused;
    double values[N_RANKS] = {0};
    return lss_cluster_sum(rank->cluster, rank->number + 1, values, &rank->err);
}

static void ranks_that_are_out_of_step_stop(void)
{
    check_all_stop(sum_unequal_counts, NULL, LSS_ERROR_DATA, "different results");
}

/* Fails if any result is wrong. */
static lss_status exchange_known_values(test_rank *rank, void *unused)
{
    static const char *const texts[] = {"pear", "fig", "apple", "fig"};
    (void)unused;
    const double own = (double)rank->number + 1;
    lss_arena arena = {0};
    lss_dictionary all = {0};
    double first[] = {own, 10 * own}, second[] = {-own}, largest = own;
    lss_cluster_pack(rank->cluster, 2, first);
    lss_cluster_pack(rank->cluster, 1, second);
    lss_cluster_sum_packed(rank->cluster, &largest, NULL);
    lss_cluster_unpack(rank->cluster, 2, first);
    lss_cluster_unpack(rank->cluster, 1, second);
    lss_cluster_unite(rank->cluster, rank->number, texts + rank->number, &arena, &all, NULL);
    const double total = lss_cluster_total(rank->cluster, own);
    const double least = lss_cluster_min(rank->cluster, own);
    const bool is_right = first[0] == 6 && first[1] == 60 && second[0] == -6 && largest == 3 &&
                          total == 6 && least == 1 && all.count == 2 &&
                          strcmp(all.texts[0], "fig") == 0 && strcmp(all.texts[1], "apple") == 0;
    lss_arena_free(&arena);
    return is_right ? LSS_OK : LSS_ERROR_NUMERIC;
}

static void packed_arrays_take_one_sum_and_texts_are_united(void)
{
    test_rank ranks[N_RANKS];
    run_ranks(ranks, exchange_known_values, NULL);
    for (size_t r = 0; r < N_RANKS; r++)
        CHECK(ranks[r].status == LSS_OK && ranks[r].n_sums == 1 && ranks[r].n_summed == 3);
    free_ranks(ranks);
}

CU_TestInfo tests[] = {
    TEST(packed_arrays_take_one_sum_and_texts_are_united),
    TEST(ranks_that_are_out_of_step_stop),
    TEST(every_rank_gets_the_model_of_all_rows_with_the_same_bits),
    TEST(one_rank_cancels_all),
    TEST(a_bad_row_on_one_rank_stops_all),
    TEST(a_failure_outside_the_fit_stops_those_inside),
    TEST(ranks_must_have_the_same_formulas),
    CU_TEST_INFO_NULL,
};

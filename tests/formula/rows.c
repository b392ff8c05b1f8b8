/* Gaps, weights, responses, and rows other than the training rows. */
#include "core/design/inputs.h"
#include "tests/formula/fixture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CHECK_VALUES(values, ...)                                                                  \
    check_values(values, sizeof((double[]){__VA_ARGS__}) / sizeof(double),                         \
                 (double[]){__VA_ARGS__}, __LINE__)

static void check_values(const double *got, size_t count, const double *want, unsigned line)
{
    REQUIRE(got && fixture.data.frame.n_rows == count);
    for (size_t i = 0; i < count; i++)
        check_near(got[i], want[i], 0, "a value", __FILE__, line);
}

static const lss_data_request covariates_only = {0}, with_response = {.response = true};

static const char *read_refusal(const char *csv, lss_data_request request)
{
    return try_read(csv, request) == LSS_ERROR_DATA ? fixture.err.message : "(not refused)";
}

static void gaps_drop_rows_only_in_used_columns(void)
{
    use_csv("y,x,f,other,w\n1,1,b,,2\n,2,a,1,1\n3,,a,1,1\n4,4,,1,1\n5,5,c,1,\n6,6,d,1,0\n7,7,e,1,0."
            "5\n");
    build("y ~ x + f; --weights=w");
    CHECK_VALUES(fixture.data.response.columns[0], 1, 7);
    CHECK_VALUES(fixture.data.frame.weights, 2, 0.5);
    CHECK(fixture.data.n_dropped == 4 && lss_data_row(&fixture.data, 1) == 6);
    CHECK_TEXT(names_of(0), "(Intercept) | x | f[e]");
    CHECK_NEAR(fixture.design.variables.items[0].mean, (2 * 1 + 0.5 * 7) / 2.5, 1e-15);
    CHECK_NEAR(fixture.design.variables.items[1].counts[1], 0.5, 0);
    use_csv("y,x,z,w\n1,,1,0\n2,,,-1\n");
    CHECK_CONTAINS(refusal("y ~ z + x"), "x has the most (2 of 2)");
    CHECK_CONTAINS(refusal("y ~ 1; --weights=w"), "line 3: w is -1, but a weight");
    CHECK_CONTAINS(refusal("y ~ 1; --weights=v"), "'v'");
}

static void whole_columns_are_borrowed(void)
{
    use_csv("y,x\n1,2\n3,4\n");
    build("y ~ x");
    CHECK(fixture.data.rows == NULL);
    CHECK(fixture.data.response.columns[0] == fixture.table->columns[0].numbers);
    CHECK(fixture.data.frame.values[0].numbers == fixture.table->columns[1].numbers);
}

static void expressions_span_blocks(void)
{
    enum { N = 3 * LSS_BLOCK + 5 };
    static double x[N];
    for (size_t i = 0; i < N; i++)
        x[i] = i % 100 == 7 ? NAN : (double)i;
    lss_table *table = NULL;
    REQUIRE_OK(lss_table_create(N, &table, &fixture.err), fixture.err);
    use_table(table);
    REQUIRE_OK(lss_table_add_numbers(table, "x", x, &fixture.err), fixture.err);
    build("x ~ ifelse(x %% 2 == 0, x, 1 - x*(x + 1))");
    CHECK(fixture.data.n_dropped == 8);
    for (size_t i = 0; i < fixture.data.frame.n_rows; i++) {
        const double v = x[lss_data_row(&fixture.data, i)];
        CHECK_NEAR(fixture.data.frame.values[0].numbers[i], fmod(v, 2) == 0 ? v : 1 - v * (v + 1),
                   0);
    }
}

static void an_undefined_value_names_its_line(void)
{
    use_csv("y,x\n1,\n2,1\n3,0\n4,0\n");
    CHECK_TEXT(refusal("y ~ log(x)"), "data.csv, line 4: log(x) is -Inf, but it must be a finite "
                                      "number (2 such rows). There x is 0.");
    CHECK_CONTAINS(refusal("y ~ I(sqrt(x - 1) > 0)"), "is undefined");
    CHECK_CONTAINS(refusal("log(x) ~ 1"), "line 4");
    build("y ~ ifelse(x > 0, log(x), 0)");
}

static void a_doubtful_column_is_an_error_only_where_it_matters(void)
{
    use_csv("y,x\n1,1\n2,2\n3,3\n4,4\n5,5\n6,6\n7,7\n8,8\n9,9\n10,1O\n11,11\n");
    REQUIRE(fixture.table->columns[1].doubt && fixture.table->columns[1].sound_as_factor);
    CHECK_CONTAINS(refusal("y ~ x"), "line 11");
    CHECK_CONTAINS(refusal("y ~ log(x)"), "line 11");
    build("y ~ 1");
    build("y ~ factor(x)");
}

static void value_labels_keep_their_order(void)
{
    use_csv("y,f\n1,low\n2,high\n3,mid\n");
    static const char *const labels[] = {"none", "low", "mid", "high"};
    static const uint32_t codes[] = {1, 3, 2};
    fixture.table->columns[1] = (lss_column){"f",          LSS_COLUMN_TEXT, .codes = codes,
                                             .n_texts = 4, .texts = labels, .ordered = true};
    build("y ~ f");
    CHECK_TEXT(names_of(0), "(Intercept) | f[mid] | f[high]");
}

static void a_response_outside_the_support_is_named(void)
{
    use_csv("rentm,x\n2,\n1,1\n0,2\n-1,3\n");
    CHECK_CONTAINS(
        refusal("rentm ~ x; --family=GA"),
        "data.csv, line 4: rentm is 0, but family GA needs a positive response (2 such rows).");
    CHECK_CONTAINS(refusal("cbind(rentm, x) ~ 1"), "one column");
}

static void two_levels_are_read_alike_when_scoring(void)
{
    use_csv("ill,three\nyes,a\nno,b\nyes,c\n");
    CHECK_CONTAINS(refusal("ill ~ 1"), "ill is text");
    CHECK_CONTAINS(refusal("three ~ 1; --family=BI"), "3 levels");
    build("ill ~ 1; --family=BI");
    CHECK_VALUES(fixture.data.response.columns[0], 1, 0, 1);
    CHECK_VALUES(fixture.data.response.trials, 1, 1, 1);
    reload();
    read_rows("ill\nyes\nyes\n", with_response);
    CHECK_VALUES(fixture.data.response.columns[0], 1, 1);
    CHECK_CONTAINS(read_refusal("ill\nyes\nmaybe\n", with_response), "line 3: ill is 'maybe'");
    read_rows("trials\n5\n", (lss_data_request){.trials = true});
    CHECK_VALUES(fixture.data.response.trials, 5);
}

static void trials_come_from_counts_or_their_column(void)
{
    const lss_data_request trials = {.trials = true};
    use_csv("k,n,x\n1,4,1\n3,3,2\n");
    CHECK_CONTAINS(refusal("cbind(n, k - n) ~ 1; --family=BI"), "line 2: k - n is -3");
    build("cbind(k, n - k) ~ x; --family=BI");
    CHECK_VALUES(fixture.data.response.trials, 4, 3);
    reload();
    read_rows("k,n,x\n0,9,1\n", trials);
    CHECK_VALUES(fixture.data.response.trials, 9);
    CHECK(fixture.data.response.n_columns == 0);
    read_rows("trials,x\n7,1\n", trials);
    CHECK_VALUES(fixture.data.response.trials, 7);
    read_rows("x\n1\n", trials);
    CHECK_VALUES(fixture.data.response.trials, 1);
    CHECK_CONTAINS(read_refusal("trials,x\n1.5,1\n", trials), "must be a count");
}

static void a_status_censors_in_any_coding(void)
{
    static const char *const models[] = {"Surv(t, a) ~ 1", "Surv(t, event=b) ~ 1", "Surv(t, c) ~ 1",
                                         "Surv(t, d == 'dead') ~ 1"};
    use_csv("t,a,b,c,d,e\n5,1,2,TRUE,dead,0\n6,0,1,FALSE,alive,2\n");
    for (size_t i = 0; i < sizeof models / sizeof *models; i++) {
        build(models[i]);
        CHECK_VALUES(fixture.data.response.columns[0], 5, 6);
        CHECK_VALUES(fixture.data.response.upper, 5, INFINITY);
    }
    CHECK_CONTAINS(refusal("Surv(t, e) ~ 1"), "line 3: e is 2");
    CHECK_CONTAINS(refusal("Surv(t) ~ 1"), "Surv(time, status)");
    build("Surv(t, b, type=left) ~ 1");
    reload();
    read_rows("t,b\n3,1\n", with_response);
    CHECK_VALUES(fixture.data.response.columns[0], -INFINITY);
    CHECK_VALUES(fixture.data.response.upper, 3);
}

static void a_gap_in_an_interval_is_an_open_end(void)
{
    use_csv("low,high\n1,2\n,3\n4,\n,\n5,5\n");
    build("Surv(low, high, type=interval) ~ 1");
    CHECK_VALUES(fixture.data.response.columns[0], 1, -INFINITY, 4, 5);
    CHECK_VALUES(fixture.data.response.upper, 2, 3, INFINITY, 5);
    CHECK_CONTAINS(refusal("Surv(high, low, type='interval2') ~ 1"),
                   "line 2: the interval is empty");
    CHECK_CONTAINS(refusal("Surv(log(low - 2), high, type=interval) ~ 1"), "undefined");
}

static void levels_match_between_numbers_and_text(void)
{
    use_csv("y,f,g\n1,7,07\n2,10,a\n3,2,8\n");
    build("y ~ factor(f) + factor(g)");
    CHECK_TEXT(names_of(0), "(Intercept) | f[7] | f[10] | g[8] | g[a]");
    read_rows("f,g\n07,7\n10.0,8\nx,8\n", (lss_data_request){.unseen = LSS_UNSEEN_KEEP});
    const lss_values *values = fixture.data.frame.values;
    CHECK(values[0].levels[0] == 1 && values[0].levels[1] == 2 &&
          values[0].levels[2] == LSS_UNSEEN);
    CHECK(values[1].levels[0] == 0 && values[1].levels[1] == 1);
}

static void unseen_levels_follow_the_request(void)
{
    static const char rows[] = "f,id,x\nsouth,9,1\nnorht,1,2\nnorth,1,3\n";
    use_csv("y,f,id,x\n1,north,1,1\n2,south,2,2\n3,south,2,4\n");
    build("y ~ f + re(id) + x");
    CHECK_CONTAINS(
        read_refusal(rows, covariates_only),
        "line 3: f is 'norht', a level that the model has not seen (did you mean 'north'?)");
    read_rows(rows, (lss_data_request){.unseen = LSS_UNSEEN_KEEP});
    CHECK_COLUMN("f[south]", 1, 0, 0);
    read_rows(rows, (lss_data_request){.unseen = LSS_UNSEEN_DROP});
    CHECK_COLUMN("x", 1, 3);
    CHECK(fixture.data.frame.values[1].levels[0] == LSS_UNSEEN);
    const bool excluded[] = {false, true, true, false, false};
    read_rows("x\n5\n", (lss_data_request){.excluded = excluded});
    CHECK_COLUMN("x", 5);
    CHECK_CONTAINS(read_refusal("f,id\nnorth,1\n", covariates_only), "'x'");
    CHECK_CONTAINS(read_refusal("f,id,x\nnorth,1,a\n", covariates_only), "line 2: x is 'a'");
}

static void a_single_row_is_read_as_a_table_is(void)
{
    use_csv("y,age,f,k,w\n1,1,a,3,1\n2,8,b,7,1\n3,27,b,20,2\n");
    build("y ~ I(age^(1/3)) + f + factor(k) + I(f == 'b'); --weights=w");
    reload();
    lss_inputs in;
    lss_error *err = &fixture.err;
    REQUIRE_OK(lss_inputs_init(&in, &fixture.design, &fixture.design.arena, err), *err);
    REQUIRE(in.n_covariates == 3 && in.count == 5);
    CHECK_TEXT(in.names[4], "w");
    CHECK(in.summaries[0].max == 27 && in.summaries[0].typical == 63.0 / 4 &&
          in.summaries[2].typical == 7);
    CHECK_TEXT(in.summaries[1].typical_text, "b");

    double numbers[] = {64, 0, 7};
    const char *texts[] = {NULL, "b", NULL};
    bool complete = false;
    REQUIRE_OK(lss_inputs_evaluate(&in, numbers, texts, &covariates_only, &complete, err), *err);
    CHECK_NEAR(in.values[0].numbers[0], 4, 1e-15);
    CHECK(complete && in.values[1].levels[0] == 1 && in.values[2].levels[0] == 1 &&
          in.values[3].numbers[0] == 1);
    texts[2] = "8";
    CHECK(lss_inputs_evaluate(&in, numbers, texts, &covariates_only, &complete, err) ==
          LSS_ERROR_DATA);
    CHECK_CONTAINS(err->message, "k is '8'");
    numbers[0] = NAN;
    CHECK(lss_inputs_evaluate(&in, numbers, texts, &covariates_only, &complete, err) == LSS_OK &&
          !complete);
    texts[0] = "-1";
    CHECK(lss_inputs_evaluate(&in, numbers, texts, &covariates_only, &complete, err) ==
          LSS_ERROR_DATA);
    CHECK_CONTAINS(err->message, "undefined");
}

CU_TestInfo tests[] = {TEST(gaps_drop_rows_only_in_used_columns),
                       TEST(whole_columns_are_borrowed),
                       TEST(expressions_span_blocks),
                       TEST(an_undefined_value_names_its_line),
                       TEST(a_doubtful_column_is_an_error_only_where_it_matters),
                       TEST(value_labels_keep_their_order),
                       TEST(a_response_outside_the_support_is_named),
                       TEST(two_levels_are_read_alike_when_scoring),
                       TEST(trials_come_from_counts_or_their_column),
                       TEST(a_status_censors_in_any_coding),
                       TEST(a_gap_in_an_interval_is_an_open_end),
                       TEST(levels_match_between_numbers_and_text),
                       TEST(unseen_levels_follow_the_request),
                       TEST(a_single_row_is_read_as_a_table_is),
                       CU_TEST_INFO_NULL};

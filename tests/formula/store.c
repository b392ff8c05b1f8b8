/* Saving and loading designs. */
#include "tests/formula/fixture.h"

#include <stdlib.h>
#include <string.h>

static const char rows[] =
    "y,x,z,f,w\n1,0.1,2,b,1\n0,0.7,7,a,2\n1,1.3,1,c,1\n0,2.9,8,a,3\n1,3.1,2,b,1\n";
static const char model[] =
    "factor(y) ~ poly(x, 2)*f + log(z):x + cut(x, c(0, 1, Inf)) + offset(z);"
    "--family=BI; --weights=w";

/* A sum of all entries of the basis, each with its own factor. */
static double digest(void)
{
    double sum = 0;
    for (size_t t = 0; t < fixture.design.n_terms; t++) {
        const lss_term *term = &fixture.design.terms[t];
        for (size_t i = 0; i < fixture.data.frame.n_rows; i++) {
            double *row = basis_row(term, fixture.data.frame.values, i);
            for (size_t j = 0; j < term->n_basis; j++)
                sum += row[j] / (double)(1 + i + 7 * (term->first_basis + j));
            free(row);
        }
    }
    return sum;
}

static void a_loaded_design_is_the_same_to_the_last_bit(void)
{
    use_csv(rows);
    build(model);
    const double before = digest();
    char *names = strdup(names_of(0)), *first = saved_design();
    reload();
    char *second = saved_design();
    CHECK(strcmp(first, second) == 0);
    CHECK_TEXT(names_of(0), names);
    read_rows(rows, (lss_data_request){.response = true});
    CHECK_NEAR(digest(), before, 0);
    CHECK_NEAR(fixture.data.frame.n, 8, 0);
    free(names);
    free(first);
    free(second);
}

/* Every letter and digit of the file is changed in turn. */
static void a_damaged_design_is_refused_or_can_be_evaluated(void)
{
    use_csv(rows);
    build(model);
    char *json = saved_design();
    size_t n_refused = 0, n_evaluated = 0;
    for (char *c = json; *c; c++) {
        const char original = *c;
        const bool is_digit = original >= '0' && original <= '9';
        if (!is_digit && (original < 'a' || original > 'z'))
            continue;
        *c = (char)(is_digit ? '0' + (original - '0' + 1) % 10 : original == 'f' ? 'x' : 'f');
        const lss_data_request request = {.response = true, .unseen = LSS_UNSEEN_KEEP};
        lss_status status = try_load(json);
        if (status == LSS_OK)
            status = lss_design_read(&fixture.design, fixture.table, &request, &fixture.data,
                                     &fixture.err);
        if (status == LSS_OK)
            (void)digest();
        CHECK(status == LSS_OK || (status == fixture.err.status && fixture.err.message[0]));
        ++*(status == LSS_OK ? &n_evaluated : &n_refused);
        *c = original;
    }
    CHECK(n_refused > 500 && n_evaluated > 100);
    free(json);
}

static void an_unknown_term_asks_for_a_newer_release(void)
{
    use_csv(rows);
    build("y ~ x");
    char *json = saved_design(), *kind = strstr(json, "linear");
    REQUIRE(kind);
    *kind = 'p';
    CHECK(try_load(json) == LSS_ERROR_DATA);
    CHECK_CONTAINS(fixture.err.message, "newer");
    free(json);
}

CU_TestInfo tests[] = {TEST(a_loaded_design_is_the_same_to_the_last_bit),
                       TEST(a_damaged_design_is_refused_or_can_be_evaluated),
                       TEST(an_unknown_term_asks_for_a_newer_release), CU_TEST_INFO_NULL};

/* One design at a time, built from CSV text, with its columns on the user's scale. */
#ifndef LSS_TESTS_FORMULA_FIXTURE_H
#define LSS_TESTS_FORMULA_FIXTURE_H

#include "core/design/design.h"
#include "tests/support/check.h"

typedef struct fixture_state {
    lss_context *context;
    lss_table *table, *new_table;
    lss_design design;
    lss_data data;
    lss_warnings warnings;
    lss_error err;
} fixture_state;

extern fixture_state fixture;

/** Ends the design before, and makes this CSV the training table. */
void use_csv(const char *csv);
/** The same for a table, which the fixture then owns. */
void use_table(lss_table *table);

/** `model` is formulas and options such as "--family=BI", separated by semicolons. */
lss_status try_build(const char *model);
void build(const char *model);

/** The message of a build that must fail because of its data or formula. */
const char *refusal(const char *model);

/** Replaces the fixture's data by the design's reading of this CSV. */
lss_status try_read(const char *csv, lss_data_request request);
void read_rows(const char *csv, lss_data_request request);

/** The design as JSON, to be released with free. */
char *saved_design(void);
/** Replaces the design. */
lss_status try_load(const char *json);
void reload(void);

/** A parameter's term labels, or the names of its coefficients, separated by " | ". */
const char *terms_of(size_t parameter);
const char *names_of(size_t parameter);

/** A row of a term's basis in full, to be released with free. */
double *basis_row(const lss_term *term, const lss_values *values, size_t row);

/** The column of the coefficient with this name, with centring and scaling undone. */
double column_value(const char *name, size_t row);

#define CHECK_TEXT(got, want) check_text(got, want, __FILE__, __LINE__)
void check_text(const char *got, const char *want, const char *file, unsigned line);

/** Checks the whole column. */
#define CHECK_COLUMN(name, ...)                                                                    \
    do {                                                                                           \
        const double wanted[] = {__VA_ARGS__};                                                     \
        REQUIRE(fixture.data.frame.n_rows == sizeof wanted / sizeof *wanted);                      \
        for (size_t row = 0; row < sizeof wanted / sizeof *wanted; row++)                          \
            CHECK_NEAR(column_value(name, row), wanted[row], 1e-12);                               \
    } while (0)

#endif

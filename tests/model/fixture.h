/* A simulated table, and short ways to fit and apply models to it. */
#ifndef LSS_TESTS_MODEL_FIXTURE_H
#define LSS_TESTS_MODEL_FIXTURE_H

#include "api/model/model.h"
#include "tests/support/check.h"

#include <lss/lss.h>

#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})

#define Z_975 1.959963984540054

typedef struct fixture {
    lss_context *context;
    /** x on (10, 20); z, standard normal; g, with the levels a, b, c and d in the ratio 2:1:1:1;
     *  id, with 12 levels; w, 1 or 2; and the responses y = 1 + x / 2 + 3 [g is c or d] + noise,
     *  and count, which is Poisson. */
    lss_table *data;
    lss_model *model;
    size_t n_warnings; /**< Since the fit. */
    char warning[1024];
    lss_arena arena;
    lss_table *tables[64]; /**< Freed with the fixture. */
    size_t n_tables;
} fixture;

/** `options` has a name and a value in turn, or is NULL. */
fixture *fit_model(size_t n_rows, const char *const *formulas, const char *const *options);
void free_fixture(fixture *f);

/** Hands a table to the fixture. */
lss_table *own(fixture *f, lss_table *table);

/** A table from the text of a CSV file. */
lss_table *parse_rows(fixture *f, const char *csv);

/** `count` rows of the fixture's data. */
lss_table *some_rows(fixture *f, size_t first, size_t count);

lss_predictor *make_predictor(const lss_model *model, const char *const *options);

typedef lss_status operation(lss_predictor *, const lss_table *, lss_table **, lss_error *);

/** The result of an operation that must succeed. */
lss_table *apply(fixture *f, operation *run, const lss_table *rows, const char *const *options);

const double *column(const lss_table *table, const char *name);

/** Whether `part` has the bits of `whole` from row `first` on, in every numeric column. */
bool same_bits(const lss_table *whole, size_t first, const lss_table *part);

/** Gives the model `count` draws, each equal to its estimate, and returns their amplitudes. */
double *add_draws(lss_model *model, lss_draws_kind kind, size_t count);

double normal_cdf(double z);

#endif

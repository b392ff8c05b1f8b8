/* Seeded tables, and designs on them, for the tests of the engine. */
#ifndef LSS_TESTS_ENGINE_SIMULATION_H
#define LSS_TESTS_ENGINE_SIMULATION_H

#include "api/context.h"
#include "api/model/model.h"
#include "core/numeric/random.h"
#include "core/optimizer/fit.h"
#include "tests/support/check.h"

#include <lss/lss.h>

#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})

typedef struct simulation {
    lss_arena arena;
    lss_context *context;
    lss_random random;
    size_t n;
    /** x1, x2 and x3, uniform on (0, 1); f with 5 levels, g with 3, id and site with 200 each;
     *  w, from 1 to 3; and y = sin(6 x1) + x2 + [f > 2] + id's effect + noise that grows with x2.
     */
    lss_table *table;
    double *y, *x1, *x2;
    lss_options options;
    lss_design design;
    lss_data data;
    lss_monitor monitor;
    lss_problem problem;
} simulation;

simulation *simulate(size_t n, uint64_t seed);
void simulation_free(simulation *s);

/** Builds the design, data and problem. `options` has a name and a value in turn, or is NULL. */
void simulation_pose(simulation *s, const char *const *formulas, const char *const *options);

/** The design matrix of one parameter, in its coefficients: a row after a row. */
double *simulation_matrix(simulation *s, size_t parameter);

/** A model of the table. The caller frees it. */
lss_model *simulation_fit(const simulation *s, const char *const *formulas,
                          const char *const *options);

bool has_warning(const lss_model *model, const char *part);

#endif

/* One term on a simulated table, with these columns:
 *
 *     y, x, z   numbers: x is skewed on (0, 10), and z falls with x
 *     u         a number that has little to do with the others
 *     w         the weights, from 1 to 3
 *     f         the levels a to d, of unequal size
 *     g         the numbers 1 to 6
 *     two, one  two values, and a constant
 *     id        the numbers 0 to 199
 *
 * A word GRAPH in a term stands for the file that `write_graph` made. */
#ifndef LSS_TESTS_TERMS_FIXTURE_H
#define LSS_TESTS_TERMS_FIXTURE_H

#include "core/design/design.h"
#include "tests/support/check.h"

enum { N_ROWS = 300, MOST = 600 };

typedef struct fixture {
    double y[N_ROWS], x[N_ROWS], z[N_ROWS], u[N_ROWS], w[N_ROWS], g[N_ROWS];
    double two[N_ROWS], one[N_ROWS], id[N_ROWS];
    size_t f[N_ROWS];
    double n, f_counts[4];
    lss_table *table;
    lss_registry families;
    lss_warnings warnings;
    lss_design design;
    lss_data data;
    lss_arena arena;
    lss_status status;
    lss_error err;
    const lss_term *term;  /**< The last penalised one. */
    double beta[MOST];     /**< Random coefficients, ... */
    double a[MOST];        /**< their amplitudes, ... */
    double effect[N_ROWS]; /**< and the effect of those. */
} fixture;

void write_graph(const char *text);

/** Builds "y ~ terms" in place of the last fixture. `build` requires that it works. */
fixture *attempt(const char *terms);
fixture *build(const char *terms);

/** Recomputes the amplitudes and the effect from beta. */
void update(fixture *fx);

/** B a on one row. */
double effect_on(const lss_term *term, const double *amplitudes, const lss_values *values,
                 size_t row);

/** The effect where the term's first variables, which are numbers, have these values. */
double effect_at(const fixture *fx, double first, double second);

double mean_of(const fixture *fx, const double *values);
double covariance_of(const fixture *fx, const double *a, const double *b);

/** J(beta) of the lasso-type penalty, with p(t) = |t|. */
double penalty_value(const fixture *fx, double alpha);

/** The rank of a quadratic's matrix, from its eigenvalues. */
size_t numerical_rank(const fixture *fx, size_t quadratic);

/** What `describe` says about the amplitudes, as JSON without white space. */
const char *description(fixture *fx);

bool warned(const fixture *fx, const char *part);

#endif

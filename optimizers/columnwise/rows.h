/* The likelihood of every row, from stored columns. */
#ifndef LSS_OPTIMIZERS_ROWS_H
#define LSS_OPTIMIZERS_ROWS_H

#include "core/family/likelihood.h"
#include "core/optimizer/problem.h"
#include "optimizers/columnwise/columns.h"

typedef struct lss_row_sums {
    double loglik;    /**< -INFINITY if a row is impossible or a derivative is not finite. */
    double magnitude; /**< The sum of |loglik|, which sets its rounding error. */
    double pearson;
} lss_row_sums;

/** Vectors have n_rows entries for each parameter in turn, and include the frequency weights. */
typedef struct lss_row_state {
    const lss_problem *problem;
    const lss_matrix *matrix;
    double *eta, *score, *weight;
    lss_row_sums sums;
    lss_likelihood *workers;
    lss_row_sums *block_sums;
} lss_row_state;

lss_status lss_row_state_init(lss_row_state *rows, const lss_problem *problem,
                              const lss_matrix *matrix, lss_arena *arena, lss_error *err);

/** Evaluates at beta, which is 0 outside the selection. */
void lss_row_state_evaluate(lss_row_state *rows, lss_selection selection, const double *beta);

#endif

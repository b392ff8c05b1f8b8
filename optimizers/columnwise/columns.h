/* The design matrix X = BZ, stored by column: one per coefficient, dense or sparse. */
#ifndef LSS_OPTIMIZERS_COLUMNS_H
#define LSS_OPTIMIZERS_COLUMNS_H

#include "core/design/design.h"

typedef struct lss_stored_column {
    size_t parameter;
    size_t count;
    uint32_t *rows; /**< Never falling, and repeats add up; NULL if the column is dense. */
    double *values;
} lss_stored_column;

typedef struct lss_matrix {
    size_t n_rows;
    int threads;
    lss_stored_column *columns;
    double *offsets; /**< n_rows per parameter. */
} lss_matrix;

/** Memory: 8 bytes per entry of a dense column, and 12 per non-zero entry of a sparse one. */
lss_status lss_matrix_init(lss_matrix *matrix, const lss_design *design, const lss_frame *frame,
                           int threads, lss_arena *arena, lss_error *err);

/** Writes these rows of column j. */
void lss_matrix_read(const lss_matrix *matrix, size_t j, lss_range rows, double *out);

/** Some of the columns. */
typedef struct lss_selection {
    size_t count;
    const size_t *columns;
} lss_selection;

/* Below, a vector over the rows has n_rows entries for each parameter in turn, and a column meets
 * only those of its own parameter. Results do not depend on the number of threads. */

/** eta += X beta on these rows, for the selected columns. Runs on the calling thread. */
void lss_matrix_add_product(const lss_matrix *matrix, lss_selection selection, const double *beta,
                            lss_range rows, double *eta);

/** Sets products[j] to x_j'v for each selected column j. */
void lss_matrix_correlate(const lss_matrix *matrix, lss_selection selection, const double *v,
                          double *products);

/** x_j'W x_j, as if no row of a sparse column were repeated. */
double lss_matrix_square(const lss_matrix *matrix, size_t j, const double *weights);

/** The doubles of scratch that lss_matrix_cross needs. */
size_t lss_matrix_cross_scratch(const lss_matrix *matrix);

/** Fills the rows and columns from number `first` of X'WX, for the selected X. */
void lss_matrix_cross(const lss_matrix *matrix, lss_selection selection, size_t first,
                      const double *weights, double *gram, size_t stride, double *scratch);

#endif

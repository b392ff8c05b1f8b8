/* Once the mean can pass through the rows, the scale can fall to 0 and the likelihood has no
 * maximum, whatever lambda is. The sign of it is an information in the first parameter that
 * explodes, while there are as many coefficients as rows or while one row holds much of it. */
#ifndef LSS_OPTIMIZERS_COLLAPSE_H
#define LSS_OPTIMIZERS_COLLAPSE_H

#include "core/optimizer/optimizer.h"
#include "optimizers/columnwise/rows.h"

typedef struct lss_collapse {
    double information; /**< At the start of the descent. */
    size_t n_rows;      /**< With a weight. */
} lss_collapse;

lss_collapse lss_collapse_watch(const lss_row_state *rows);

/** Whether a lambda of 0 frees more columns than there are rows, so that there is no one minimum.
 */
bool lss_collapse_is_certain(const lss_collapse *watch, const lss_design *design,
                             const lss_fit *fit);

/** A point on a path is given up sooner than a final fit. */
bool lss_collapse_is_under_way(const lss_collapse *watch, const lss_row_state *rows,
                               const double *beta, lss_goal goal);

#endif

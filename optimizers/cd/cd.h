/* Coordinate descent on stored columns, for lasso-type penalties with many columns. */
#ifndef LSS_OPTIMIZERS_CD_H
#define LSS_OPTIMIZERS_CD_H

#include "core/optimizer/optimizer.h"
#include "optimizers/columnwise/step.h"

extern const lss_optimizer lss_cd_optimizer;

/** Sweeps until what is left of the step is small. Cost: O(size) per change. */
lss_separable_method lss_cd_descend;

#endif

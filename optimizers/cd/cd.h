/* Coordinate descent on stored columns, for lasso-type penalties with many columns. */
#ifndef LSS_OPTIMIZERS_CD_H
#define LSS_OPTIMIZERS_CD_H

#include "core/optimizer/optimizer.h"

extern const lss_optimizer lss_cd_optimizer;

#endif

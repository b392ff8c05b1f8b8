/* Least angle regression on stored columns, for lasso-type penalties with many columns. */
#ifndef LSS_OPTIMIZERS_LARS_H
#define LSS_OPTIMIZERS_LARS_H

#include "core/optimizer/optimizer.h"

extern const lss_optimizer lss_lars_optimizer;

#endif

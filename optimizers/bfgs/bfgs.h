#ifndef LSS_OPTIMIZERS_BFGS_H
#define LSS_OPTIMIZERS_BFGS_H

#include "core/optimizer/optimizer.h"

extern const lss_optimizer lss_bfgs_optimizer;

#endif

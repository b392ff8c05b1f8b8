#ifndef LSS_OPTIMIZERS_BACKFIT_H
#define LSS_OPTIMIZERS_BACKFIT_H

#include "core/optimizer/optimizer.h"

extern const lss_optimizer lss_backfit_optimizer;

#endif

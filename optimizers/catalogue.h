#ifndef LSS_OPTIMIZERS_CATALOGUE_H
#define LSS_OPTIMIZERS_CATALOGUE_H

#include "core/optimizer/optimizer.h"

/* Each list is ended by NULL. The first optimizer is the default, unless another is preferred. */
extern const lss_optimizer *const lss_builtin_optimizers[];
extern const lss_sampler *const lss_builtin_samplers[];

#endif

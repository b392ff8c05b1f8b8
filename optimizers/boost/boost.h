/* Component-wise gradient boosting over all parameters and terms (Mayr et al. 2012). */
#ifndef LSS_OPTIMIZERS_BOOST_H
#define LSS_OPTIMIZERS_BOOST_H

#include "core/optimizer/optimizer.h"

extern const lss_optimizer lss_boost_optimizer;

#endif

/* Sampling with the program jags, under the priors and diagnostics of the sampler mcmc. */
#ifndef LSS_OUTSIDE_JAGS_H
#define LSS_OUTSIDE_JAGS_H

#include "core/optimizer/optimizer.h"

extern const lss_sampler lss_jags_sampler;

#endif

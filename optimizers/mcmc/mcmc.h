/* Markov chain Monte Carlo for any family with a density. See docs/mcmc.md. */
#ifndef LSS_OPTIMIZERS_MCMC_H
#define LSS_OPTIMIZERS_MCMC_H

#include "core/optimizer/optimizer.h"

extern const lss_sampler lss_mcmc_sampler;

#endif

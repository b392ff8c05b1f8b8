#include "optimizers/catalogue.h"

#include "optimizers/backfit/backfit.h"
#include "optimizers/bfgs/bfgs.h"
#include "optimizers/boost/boost.h"
#include "optimizers/cd/cd.h"
#include "optimizers/lars/lars.h"
#include "optimizers/mcmc/mcmc.h"
#include "optimizers/outside/jags.h"

const lss_optimizer *const lss_builtin_optimizers[] = {
    &lss_backfit_optimizer, &lss_cd_optimizer,   &lss_lars_optimizer,
    &lss_boost_optimizer,   &lss_bfgs_optimizer, NULL,
};

const lss_sampler *const lss_builtin_samplers[] = {
    &lss_mcmc_sampler,
    &lss_jags_sampler,
    NULL,
};

#include "families/catalogue.h"
#include "families/discrete/discrete.h"
#include "families/loss/loss.h"

const lss_family *const lss_discrete_families[] = {
    &lss_family_po,
    &lss_family_geom,
    &lss_family_nbi,
    &lss_family_nbii,
    &lss_family_pig,
    &lss_family_zip,
    &lss_family_zap,
    &lss_family_zinbi,
    &lss_family_zanbi,
    &lss_family_bi,
    &lss_family_bb,
    &lss_family_quasipoisson,
    &lss_family_quasibinomial,
    &lss_family_quasi,
    &lss_family_exploss,
    NULL,
};

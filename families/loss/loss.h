/* Losses that are fitted like a likelihood, but have no distribution. */
#ifndef LSS_FAMILIES_LOSS_H
#define LSS_FAMILIES_LOSS_H

#include <lss/family.h>

extern const lss_family lss_family_quasipoisson, lss_family_quasi, lss_family_quasibinomial,
    lss_family_exploss;

#endif

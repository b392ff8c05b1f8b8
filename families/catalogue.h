#ifndef LSS_FAMILIES_CATALOGUE_H
#define LSS_FAMILIES_CATALOGUE_H

#include <lss/family.h>

/* The built-in families; each list is ended by NULL. */
extern const lss_family *const lss_continuous_families[];
extern const lss_family *const lss_discrete_families[];
extern const lss_family *const lss_structured_families[];

/** For the family that is fitted most; see core/family/direct.h. */
extern const struct lss_direct lss_direct_normal;

#endif

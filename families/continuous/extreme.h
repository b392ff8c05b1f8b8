/* What the generalised extreme value and Pareto distributions share: both are simple in the
 * reduced variable h = log(1 + xi z) / xi, which is z at xi = 0. */
#ifndef LSS_FAMILIES_EXTREME_H
#define LSS_FAMILIES_EXTREME_H

#include "families/continuous/location_scale.h"

/** The information is infinite from xi = -1/2 down, so it is taken at no less than this. */
#define LSS_LEAST_REGULAR_XI (-0.4)

/** h, for 1 + xi z > 0. */
static inline lss_jet lss_reduced_jet(lss_jet z, lss_jet xi)
{
    const lss_jet u = lss_jet_mul(xi, z);
    return lss_jet_mul(z, lss_jet_apply(lss_logrel(u.value), u));
}

/** h, infinite beyond the end of the support. */
static inline double lss_reduced(double z, double xi)
{
    if (xi == 0 || xi * z == 0)
        return z;
    return xi * z <= -1 ? copysign(INFINITY, z) : log1p(xi * z) / xi;
}

/** z from h. */
static inline double lss_unreduced(double h, double xi)
{
    return xi == 0 || xi * h == 0 ? h : expm1(xi * h) / xi;
}

#endif

/* Links: eta = g(theta), where theta = shift + width * h(eta) for a standard inverse link h. */
#ifndef LSS_CORE_LINK_H
#define LSS_CORE_LINK_H

#include "core/base/arena.h"

#include <lss/family.h>

typedef struct lss_link {
    const struct lss_link_kind *kind;
    const char *name; /**< As lss_link_parse reads it. */
    double shift, width;
    bool is_identity, is_log; /**< Without a shift. */
    /** The inverse holds theta in [floor, ceiling], strictly inside the range of the link. */
    double floor, ceiling;
    /** Outside this open interval theta is held back, or too close to an end to resolve eta. */
    double exact_lower, exact_upper;
} lss_link;

/** Reads identity, log, logit, probit, cloglog, inverse, sqrt, softplus or shiftedlog[:SHIFT].
 *  logit, probit and cloglog span the parameter's range if it is finite, and otherwise (0, 1).
 *  The default shift is the parameter's lower end. */
lss_status lss_link_parse(lss_link *link, const char *text, const lss_parameter *parameter,
                          lss_arena *arena, lss_error *err);

/** Not finite for a theta that the link cannot reach. */
double lss_link_apply(const lss_link *link, double theta);

/** theta = g^-1(eta), and its derivatives as below unless `slope` is NULL. `theta` may be `eta`. */
void lss_link_invert(const lss_link *link, size_t count, const double *eta, double *theta,
                     double *slope, double *bend);

/** Sets theta = g^-1(eta). Returns whether every theta is exact and in the parameter's range. */
bool lss_link_invert_within(const lss_link *link, const lss_parameter *parameter, size_t count,
                            const double *eta, double *theta);

/** The first derivative of theta in eta, and the second unless `bend` is NULL. They are those at
 *  theta as it is stored, so they cancel the poles of a family's derivatives despite rounding. */
void lss_link_differentiate(const lss_link *link, size_t count, const double *theta, double *slope,
                            double *bend);

#endif

/* Links: eta = g(theta). */
#ifndef LSS_CORE_LINK_H
#define LSS_CORE_LINK_H

#include <stddef.h>

typedef struct lss_link {
    const struct lss_link_kind *kind;
    double shift; /**< Of the shifted log. */
    const char *name;
} lss_link;

double lss_link_apply(const lss_link *link, double theta);

/** theta = g^-1(eta), with its first and second derivatives in eta unless they are NULL. */
void lss_link_invert(const lss_link *link, size_t count, const double *eta, double *theta,
                     double *slope, double *bend);

#endif

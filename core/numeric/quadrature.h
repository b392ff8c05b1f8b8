/* Integrals and long sums of functions that die away from a starting point. */
#ifndef LSS_CORE_QUADRATURE_H
#define LSS_CORE_QUADRATURE_H

#include <stdbool.h>

typedef struct lss_integrand {
    double (*function)(void *context, double x);
    void *context;
    /** Sum over the whole numbers instead. The limits then lie halfway between two of them. */
    bool discrete;
    double tolerance; /**< Relative to the integral of the absolute value. */
    bool monotone;    /**< It only falls, so one small value shows that the end is reached. */
} lss_integrand;

/** The integral over the interval between `from` and `to`, which may lie on either side and be
 *  infinite. `scale` is roughly the distance over which the function first changes. Panels of
 *  growing width are laid until one adds nothing, and the worst are then halved. It allocates
 *  nothing. Cost: about 150 evaluations for a smooth function, and never more than 60,000. */
double lss_integrate_outward(const lss_integrand *integrand, double from, double to, double scale);

#endif

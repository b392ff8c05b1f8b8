/* Random effects that are integrated out, rather than estimated.
 *
 * A joint model has a few measurements for each subject's effects b. At the joint mode, b absorbs
 * part of the marker's noise and bends towards the subject's event, so sigma is too small and alpha
 * too large, however many subjects there are. So b is given a normal distribution N(m, V) instead,
 * and the mean of the penalised log-likelihood over it is maximised, which with its entropy is a
 * lower bound of the marginal likelihood (the Gaussian variational approximation).
 *
 * That mean depends on V only through each row's variance of the marker's location, v = z'Vz, which
 * the family takes as a column of the response. For a given v, m and all other coefficients are an
 * ordinary mode. For a given mode, V^-1 is the subject's information plus the penalty. */
#ifndef LSS_API_MARGINAL_H
#define LSS_API_MARGINAL_H

#include "core/optimizer/optimizer.h"

/** Alternates the two steps, and leaves v in the problem's response. It does nothing to a model
 *  without such effects. Cost: a fit, and about ten more from a warm start. */
lss_status lss_marginal_begin(const lss_problem *problem, const lss_optimizer *optimizer,
                              lss_error *err);

/** Sets v to 0 again, which a sampler needs, and gives the result its plain log-likelihood. A fit
 *  in which the marker has lost all its noise is marked as not converged. */
lss_status lss_marginal_end(const lss_problem *problem, lss_result *result, lss_error *err);

#endif

/* The Box-Cox families. With r = log(y / mu),
 *
 *     z = ((y / mu)^nu - 1) / (nu sigma) = r exprel(nu r) / sigma
 *
 * follows a symmetric distribution (the family's state), truncated to the values that a positive y
 * can give: z > -c if nu > 0 and z < c if nu < 0, with c = 1 / (sigma |nu|). So
 *
 *     log f(y) = nu r - log(sigma y) + g(z) - log P(Z < c). */
#ifndef LSS_FAMILIES_BOX_COX_H
#define LSS_FAMILIES_BOX_COX_H

#include "families/continuous/symmetric.h"

static inline const lss_definition *lss_box_cox_definition(const lss_rows *rows)
{
    return &((const lss_symmetric *)rows->state)->standard->definition;
}

/** 0 for BCCG, which has none. */
static inline double lss_box_cox_tau(const lss_rows *rows, size_t i)
{
    return rows->n_parameters > TAU ? rows->theta[TAU][i] : 0;
}

/* box_cox_density.c */
void lss_box_cox_log_density(const lss_rows *rows, double *out);
void lss_box_cox_derivatives(const lss_rows *rows, const lss_derivatives *out);
void lss_box_cox_information(const lss_rows *rows, size_t k, double *out);

/* box_cox_distribution.c */
void lss_box_cox_log_cdf(const lss_rows *rows, double *lower, double *upper);
void lss_box_cox_quantile(const lss_rows *rows, const double *p, double *out);
void lss_box_cox_draw(const lss_rows *rows, lss_generator *generator, double *out);
void lss_box_cox_moments(const lss_rows *rows, double *mean, double *variance);

#endif

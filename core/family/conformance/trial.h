/* The inside of the conformance suite: one check of one family at one set of parameters. */
#ifndef LSS_CORE_TRIAL_H
#define LSS_CORE_TRIAL_H

#include "core/family/conformance/conformance.h"
#include "core/family/distribution.h"
#include "core/family/law.h"

enum { LSS_N_PROBES = 7, LSS_MAX_CHECKED_PARAMETERS = 16 };

typedef struct lss_trial {
    const lss_family *family;
    lss_law law;
    double p[LSS_N_PROBES], y[LSS_N_PROBES]; /**< Probabilities, and the quantiles at them. */
    size_t number;                           /**< Of this set of parameters. */
    lss_finding *finding;
} lss_trial;

/** Fails the check unless `holds`, with a message that then gives the parameters. */
void lss_trial_require(lss_trial *trial, bool holds, const char *format, ...) LSS_PRINTF(3, 4);

/** Requires |got - want| <= tolerance of the quantity `what`, at y unless that is NaN. */
void lss_trial_compare(lss_trial *trial, const char *what, double y, double got, double want,
                       double tolerance);

/* In check_derivatives.c. */
void lss_check_blocks(lss_trial *trial);
void lss_check_score(lss_trial *trial);
void lss_check_hessian(lss_trial *trial);
void lss_check_information(lss_trial *trial);

/* In check_distribution.c. */
void lss_check_density(lss_trial *trial);
void lss_check_cdf(lss_trial *trial);
void lss_check_quantile(lss_trial *trial);
void lss_check_draws(lss_trial *trial);
void lss_check_moments(lss_trial *trial);
void lss_check_crps(lss_trial *trial);
void lss_check_start(lss_trial *trial);

#endif

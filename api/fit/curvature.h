/* The curvature of the objective at a fit, and what inference takes from it. */
#ifndef LSS_API_CURVATURE_H
#define LSS_API_CURVATURE_H

#include "core/optimizer/optimizer.h"
#include "core/rowpass/pass.h"
#include "core/system/system.h"

/** The joint observed information plus the penalties, factored within the fit's zeros and ties. */
typedef struct lss_curvature {
    lss_arena arena;
    const lss_problem *problem;
    const lss_fit *fit;
    const double *beta, *smoothing; /**< The mode and the lambdas that inference is based on. */
    lss_pass pass;
    lss_system system;
    lss_system *blocks; /**< Each parameter's IWLS system. */
    lss_sums sums;
    double *amplitudes; /**< Before centring. */
    double *gradient;   /**< Of the log-likelihood. */
    bool mended;        /**< The information was not positive definite. */
} lss_curvature;

/** Fills the rest from `problem` and `fit`. Free it after a failure too. Cost: one row pass. */
lss_status lss_curvature_measure(lss_curvature *curvature, lss_error *err);

/** Reduces and factors the system for these lambdas, mending it if it must. */
lss_status lss_curvature_factor(lss_curvature *curvature, const double *smoothing, bool *positive,
                                lss_error *err);

/** Puts the expected information in place of the observed, for each parameter whose optimum rests
 *  on a kink of the density. True if there is one: the system must then be factored again. */
bool lss_curvature_smooth_kinks(lss_curvature *curvature);

void lss_curvature_free(lss_curvature *curvature);

/** Moves `beta` and `smoothing` to REML's, where another criterion chose the lambdas, and factors
 * the system there. */
lss_status lss_curvature_widen(lss_curvature *curvature, lss_error *err);

/** Fills each smooth term's test. The system is inverted before, and spent afterwards. */
lss_status lss_test_terms(lss_curvature *curvature, double scale, lss_result *result,
                          lss_error *err);

/** Z V Z' times `scale`, plus an allowance for the gap between `beta` and the fit, for the
 * amplitudes as the model keeps them. The system is inverted. */
lss_status lss_covariance_fill(const lss_curvature *curvature, double scale, lss_result *result,
                               lss_error *err);

#endif

/* Choosing the response's distribution. */
#ifndef LSS_CHOOSE_H
#define LSS_CHOOSE_H

#include <lss/fit.h>

/** Fits `spec` in parallel with each of `families` (names separated by commas), or for NULL with
 *  each that suits the response. A family ignores the formulas of parameters that it lacks.
 *
 *  `ranking` has a row per family, best first, with the columns rank, family, bic, delta,
 *  loglik, df, status and note. The third follows the option "criterion": aic, aicc, gaic,
 *  or cv, the held-out deviance. Only a fit whose status is "ok", and not "degenerate" or
 *  "failed", has a rank. `best` gets the first model; the call fails if there is none. */
LSS_API lss_status lss_model_choose(const lss_context *context, const lss_spec *spec,
                                    const lss_table *table, const char *families,
                                    lss_table **ranking, lss_model **best, lss_error *err);

#endif

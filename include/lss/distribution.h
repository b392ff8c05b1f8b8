/* The families of a context, apart from any model. */
#ifndef LSS_DISTRIBUTION_H
#define LSS_DISTRIBUTION_H

#include <lss/context.h>
#include <lss/status.h>
#include <lss/table.h>

/** One row per family: name, aliases, support, parameters, links, description. With a name, only
 *  that family's row. */
LSS_API lss_status lss_family_list(const lss_context *context, const char *name, lss_table **table,
                                   lss_error *err);

/** Runs the conformance suite. One row per check: check, result ("passed", "failed" or
 *  "skipped"), detail. */
LSS_API lss_status lss_family_check(const lss_context *context, const char *name, lss_table **table,
                                    lss_error *err);

/** For a table with a column per parameter (and `trials`), gives logpdf and cdf at its column y,
 *  and quantile at its column p. */
LSS_API lss_status lss_family_evaluate(const lss_context *context, const char *name,
                                       const lss_table *data, lss_table **result, lss_error *err);

#endif

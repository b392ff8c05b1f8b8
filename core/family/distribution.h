/* A family made whole: with its links, censoring and truncation, and with every operation that
 * its table leaves out derived numerically. */
#ifndef LSS_CORE_DISTRIBUTION_H
#define LSS_CORE_DISTRIBUTION_H

#include "core/base/json.h"
#include "core/base/options.h"
#include "core/family/link.h"
#include "core/family/registry.h"

/** The observed response of all rows. */
typedef struct lss_response {
    size_t n_columns;
    const double *const *columns; /**< columns[0] is y. */
    const double *trials;         /**< Or NULL. */
    /** NULL without censoring. Otherwise y < Y <= upper, either of which may be infinite; a row
     *  with y == upper is observed exactly. */
    const double *upper;
} lss_response;

/** The categories or columns of a response. */
typedef struct lss_outcomes {
    size_t count;
    const char *const *names;
} lss_outcomes;

typedef struct lss_distribution {
    lss_family family;
    const lss_registry *registry;          /**< Where it was found; searched for advice. */
    lss_link *links;                       /**< One per parameter. */
    double censor_lower, censor_upper;     /**< Values beyond are recorded at the limit. */
    double truncate_lower, truncate_upper; /**< Values beyond are never seen. */
    lss_outcomes outcomes;                 /**< What `family` was specialised for; or none. */
    size_t n_leading;                      /**< As in lss_shape. */
} lss_distribution;

/** The families whose response is not one number. */
enum { LSS_STRUCTURED = LSS_CATEGORIES | LSS_VECTOR | LSS_HAZARD };

/** Categories are in order if the family has a distribution function for them. */
static inline bool lss_has_ordered_categories(const lss_family *family)
{
    return (family->flags & LSS_CATEGORIES) && family->log_cdf;
}

/** Gives a family with the hook `specialise` its parameters for these outcomes, which it copies. */
lss_status lss_distribution_specialise(lss_distribution *distribution, lss_outcomes outcomes,
                                       lss_arena *arena, lss_error *err);

/** Neither censored nor truncated, and without links: enough for all but the likelihood. */
lss_distribution lss_distribution_plain(const lss_family *family);

/** From the options "family", "link", "censor", "truncate" and "variance-power". */
lss_status lss_distribution_init(lss_distribution *distribution, const lss_registry *registry,
                                 const lss_options *options, lss_arena *arena, lss_error *err);
/** The same for a family that needs the outcomes of its response. */
lss_status lss_distribution_init_for(lss_distribution *distribution, const lss_registry *registry,
                                     const lss_options *options, lss_outcomes outcomes,
                                     lss_arena *arena, lss_error *err);
void lss_distribution_save(const lss_distribution *distribution, lss_json_writer *out,
                           cJSON *object);
void lss_distribution_load(lss_distribution *distribution, const lss_registry *registry,
                           lss_json_reader *in, const cJSON *object);

/** What is known of a latent value: low < Y <= high, or exactly Y = low = high. */
typedef struct lss_event {
    double low, high;
} lss_event;

/** The values that truncation lets through. */
lss_event lss_distribution_window(const lss_distribution *distribution);

/** What a response (y, upper) says, given the limits of censoring and truncation. */
lss_event lss_distribution_event(const lss_distribution *distribution, double y, double upper);

/** Whether truncation lets the value y through. */
bool lss_distribution_shows(const lss_distribution *distribution, double y);

bool lss_distribution_is_censored(const lss_distribution *distribution);
bool lss_distribution_is_truncated(const lss_distribution *distribution);

/** The rows whose response is impossible. If there are any, `why` completes "y is 0, but ..." and
 *  `advice` names a family that allows the first of them, or is empty. */
typedef struct lss_misfit {
    size_t count, first;
    char why[160], advice[160];
} lss_misfit;

lss_misfit lss_distribution_check(const lss_distribution *distribution, size_t n_rows,
                                  const lss_response *response);

/** Constant predictors at which every row has a finite log-likelihood. `weights` may be NULL. */
lss_status lss_distribution_start(const lss_distribution *distribution, size_t n_rows,
                                  const lss_response *response, const double *weights, double *eta,
                                  lss_error *err);

/* The law of the recorded response, on a block of at most LSS_BLOCK rows; as in lss_family, whose
 * `state` these fill in. None allocates. A row with a parameter out of range, or a NaN, gives
 * NaN. Only the log density is for a family with LSS_LOSS. */
void lss_distribution_log_density(const lss_distribution *distribution, const lss_rows *rows,
                                  double *out);
void lss_distribution_log_cdf(const lss_distribution *distribution, const lss_rows *rows,
                              double *lower, double *upper);
/** log P(Y < y) and log P(Y >= y), which differ from the above at a point mass. */
void lss_distribution_log_cdf_before(const lss_distribution *distribution, const lss_rows *rows,
                                     double *lower, double *upper);
void lss_distribution_quantile(const lss_distribution *distribution, const lss_rows *rows,
                               const double *p, double *out);
void lss_distribution_draw(const lss_distribution *distribution, const lss_rows *rows,
                           lss_generator *generator, double *out);
void lss_distribution_moments(const lss_distribution *distribution, const lss_rows *rows,
                              double *mean, double *variance);
/** The continuous ranked probability score at y. */
void lss_distribution_crps(const lss_distribution *distribution, const lss_rows *rows, double *out);

#endif

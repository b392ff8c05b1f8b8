/* The family interface, for plug-ins and built-in families alike.
 *
 * Only the parameters, the support and the log density are required; the host derives whatever
 * else is NULL numerically. Callbacks work on blocks of rows, may run on several threads at once,
 * and cannot fail. Parameters are on their own scale and inside their ranges: links are the host's
 * business. Every struct here only ever grows at its end. */
#ifndef LSS_FAMILY_H
#define LSS_FAMILY_H

#include <lss/status.h>

#include <stddef.h>
#include <stdint.h>

enum {
    LSS_FAMILY_ABI = 1,
    LSS_BLOCK = 256 /**< No callback but `start` sees more rows at once. */
};

/** A block of rows. */
typedef struct lss_rows {
    size_t count;
    const double *y;            /**< The response, or its first column; NULL where not needed. */
    const double *const *theta; /**< theta[k][i] is parameter k in row i. */
    const double *trials;       /**< For a family with LSS_TRIALS. */
    size_t n_parameters;
    size_t n_columns;             /**< Of the response. */
    const double *const *columns; /**< columns[0] is y. */
    const void *state;            /**< The family's own `state`. */
} lss_rows;

/** Where `derivatives` writes. Each array has an entry per row. */
typedef struct lss_derivatives {
    double *log_density;
    double *const *score;   /**< score[k] = d log f / d theta_k. */
    double *const *hessian; /**< hessian[lss_pair(k, l)]; NULL when it is not wanted. */
} lss_derivatives;

/** The place of (k, l) in a packed symmetric matrix: (0,0), (1,0), (1,1), (2,0), ... */
static inline size_t lss_pair(size_t k, size_t l)
{
    return k >= l ? k * (k + 1) / 2 + l : l * (l + 1) / 2 + k;
}

/** The host's random numbers. Pass the generator itself as the first argument. */
typedef struct lss_generator lss_generator;
struct lss_generator {
    double (*uniform)(lss_generator *self); /**< On (0, 1). */
    double (*normal)(lss_generator *self);
    double (*gamma)(lss_generator *self, double shape); /**< With scale 1. */
    double (*poisson)(lss_generator *self, double mean);
    double (*binomial)(lss_generator *self, double trials, double probability);
};

typedef struct lss_parameter {
    const char *name;
    const char *link;    /**< The default link, such as "identity", "log" or "logit". */
    double lower, upper; /**< The open range of values. */
    /** The simpler family that is left when the parameter runs to that end, or NULL. */
    const char *at_lower, *at_upper;
} lss_parameter;

enum lss_family_flag {
    LSS_DISCRETE = 1 << 0,      /**< Whole numbers from lower to upper, both included. */
    LSS_MASS_AT_LOWER = 1 << 1, /**< A continuous family with a point mass at that end. */
    LSS_MASS_AT_UPPER = 1 << 2,
    LSS_TRIALS = 1 << 3,     /**< Successes out of rows->trials. */
    LSS_SCORE_ONLY = 1 << 4, /**< `derivatives` fills no Hessian, and is never asked to. */
    LSS_LOSS = 1 << 5,       /**< `log_density` is minus a loss: there is no distribution. */
    LSS_QUASI = 1 << 6,      /**< A quasi-likelihood, whose dispersion is Pearson's estimate. */
    /** `state` points to a double, which the option "variance-power" replaces. */
    LSS_VARIANCE_POWER = 1 << 7,
    /** The callbacks describe a latent variable, whose negative values are recorded as 0. */
    LSS_CENSORED_AT_ZERO = 1 << 8,
    /** The response is a category, which y numbers from 0. Needs `specialise` and LSS_DISCRETE. */
    LSS_CATEGORIES = 1 << 9,
    /** The response is cbind(y1, y2, ...). Needs `specialise`. `draw` fills column after column. */
    LSS_VECTOR = 1 << 10,
    /** The response is Surv(...), and a row is an instant of a subject's follow-up, with the
     *  columns below. The first two parameters are the baseline, a smooth of time unless it has a
     *  formula, and the part that the first formula's terms go to. They share one intercept. */
    LSS_HAZARD = 1 << 11,
    /** With LSS_HAZARD: some rows are measurements of a marker, whose location is the third
     *  parameter. */
    LSS_MARKER = 1 << 12
};

/** The columns of a family with LSS_HAZARD. With h the hazard at the row's time, a row adds
 *  event log h - exposure h to the log-likelihood. The others come with LSS_MARKER. */
enum lss_hazard_column {
    LSS_EVENT,    /**< 1 or 0. */
    LSS_EXPOSURE, /**< The length of time that the row stands for. */
    LSS_MEASURED, /**< 1 in a row that adds the log density of a measurement instead, else 0. */
    LSS_MEASUREMENT,
    /** The variance of a normal error in the marker's location. The row's log-likelihood is the
     *  mean over that error; a family that takes it as 0 gets the joint mode of its effects. */
    LSS_LOCATION_VARIANCE
};

/** The categories or columns of a response, for a family whose parameters depend on them. */
typedef struct lss_shape lss_shape;
struct lss_shape {
    size_t count; /**< At least 2. */
    const char *const *names;
    /** Appends a parameter, with a copy of its name. */
    void (*add)(lss_shape *self, const lss_parameter *parameter);
    /** How many of the first parameters take the first formula's terms, unless they have their own
     *  formula. It starts as 1. */
    size_t n_leading;
};

typedef struct lss_family {
    uint32_t abi;  /**< LSS_FAMILY_ABI. */
    uint32_t size; /**< sizeof(lss_family). */
    const char *name;
    const char *aliases; /**< Separated by commas, or NULL. */
    const char *description;
    size_t n_parameters;
    const lss_parameter *parameters;
    double lower, upper; /**< The support; open unless a flag says otherwise. */
    uint32_t flags;
    const void *state; /**< Passed on in lss_rows, so that kin can share callbacks. */

    /** -INFINITY where y is impossible under the row's parameters. */
    void (*log_density)(const lss_rows *rows, double *out);
    /** The log density with its first and second derivatives, which share most of their work. */
    void (*derivatives)(const lss_rows *rows, const lss_derivatives *out);
    /** E(-d2 log f / d theta_k2), or a positive approximation: the weight of IWLS. */
    void (*information)(const lss_rows *rows, size_t k, double *out);
    /** log P(Y <= y) and log P(Y > y), each accurate far into its tail. */
    void (*log_cdf)(const lss_rows *rows, double *lower, double *upper);
    /** The least y with P(Y <= y) >= p, for p in (0, 1). */
    void (*quantile)(const lss_rows *rows, const double *p, double *out);
    void (*draw)(const lss_rows *rows, lss_generator *generator, double *out);
    /** INFINITY where a moment diverges, and NAN where it is undefined. */
    void (*moments)(const lss_rows *rows, double *mean, double *variance);
    /** One value per parameter from the whole response (rows->theta is NULL) and its weights. */
    void (*start)(const lss_rows *rows, const double *weights, double *theta);
    /** The continuous ranked probability score: the integral of (F(x) - [x >= y])^2 over x. */
    void (*crps)(const lss_rows *rows, double *out);

    /** Adds the parameters for one response. They replace `parameters`, which are only listed. */
    void (*specialise)(lss_shape *shape);
    /** For LSS_VECTOR: the mean of column j, and its covariance with column l. */
    void (*comoments)(const lss_rows *rows, size_t j, size_t l, double *mean, double *covariance);
    /** For LSS_VECTOR: the normal score of column j in its distribution given the columns before.
     */
    void (*innovation)(const lss_rows *rows, size_t j, double *out);
} lss_family;

/** The first two fields of a table. */
#define LSS_FAMILY_HEADER .abi = LSS_FAMILY_ABI, .size = sizeof(lss_family)

/** A plug-in's one entry point: its families, ended by NULL. */
LSS_API const lss_family *const *lss_plugin_families(void);

#endif

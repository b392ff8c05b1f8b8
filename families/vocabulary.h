/* What the files of all built-in families share. */
#ifndef LSS_FAMILIES_VOCABULARY_H
#define LSS_FAMILIES_VOCABULARY_H

#include "core/numeric/special.h"
#include "core/numeric/vector.h"

#include <lss/family.h>

#include <float.h>
#include <math.h>

/* The parameters, and the places of their pairs in a Hessian. */
enum { MU, SIGMA, NU, TAU };
enum { MU_MU, MU_SIGMA, SIGMA_SIGMA, MU_NU, SIGMA_NU, NU_NU, MU_TAU, SIGMA_TAU, NU_TAU, TAU_TAU };

/* The default link and the range of a parameter. */
#define LSS_REAL .link = "identity", .lower = -INFINITY, .upper = INFINITY
#define LSS_POSITIVE .link = "log", .lower = 0, .upper = INFINITY
#define LSS_PROPORTION .link = "logit", .lower = 0, .upper = 1

#define LSS_UNUSED __attribute__((unused))

/** Two fields of a family's table, from an array. */
#define LSS_PARAMETERS(array) .n_parameters = sizeof(array) / sizeof *(array), .parameters = (array)

static inline double lss_square(double x)
{
    return x * x;
}

/** log(y), taken as -INFINITY below 0, where a distribution function may be asked for. */
static inline double lss_log_or_floor(double y)
{
    return y <= 0 ? -INFINITY : log(y);
}

/** Keeps a draw that has underflowed inside a positive support. */
static inline double lss_above_zero(double y)
{
    return y < DBL_MIN ? DBL_MIN : y;
}

static inline void lss_store_tails(lss_tails tails, double *lower, double *upper)
{
    *lower = tails.lower;
    *upper = tails.upper;
}

/** log(X / shape) for a gamma variable X, which itself underflows when the shape is small. */
static inline double lss_draw_log_gamma(lss_generator *generator, double shape)
{
    if (shape >= 1)
        return log(generator->gamma(generator, shape) / shape);
    const double larger = generator->gamma(generator, shape + 1);
    return log(larger / shape) + log(generator->uniform(generator)) / shape;
}

/** Weighted moments of the response, for starting values. */
typedef struct lss_sample {
    double mean;
    double sd; /**< Positive even for a constant response, so that a fit can start. */
} lss_sample;

/** The mean as a start for a positive parameter; a censored response may have no positive value. */
static inline double lss_positive_mean(lss_sample sample)
{
    return sample.mean > 0 ? sample.mean : sample.sd;
}

/** Of transform(y), or of y if `transform` is NULL. Values that are not finite are left out. */
lss_sample lss_sample_of(const lss_rows *rows, const double *weights, double (*transform)(double));

/** The same with outliers pulled in, for families whose tails may be heavy. */
lss_sample lss_robust_sample_of(const lss_rows *rows, const double *weights,
                                double (*transform)(double));

#endif

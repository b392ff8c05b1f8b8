/* Point masses at the ends of another family's support:
 *
 *     P(Y = lower) = p0,   P(Y = upper) = p1,   and otherwise (1 - p0 - p1) f(y),
 *
 * where the base f has no mass of its own at those ends. The family has the parameters of the
 * base, then one for each mass (the lower first), and an lss_masses as its `state`. Each callback
 * needs the base to have the same one. */
#ifndef LSS_FAMILIES_MASS_H
#define LSS_FAMILIES_MASS_H

#include <lss/family.h>

#include <stdbool.h>

enum { LSS_MAX_BASE_PARAMETERS = 4 };

typedef struct lss_masses {
    const lss_family *base;
    size_t count; /**< 1 or 2. */
    double at[2]; /**< Where they lie, in rising order. */
    /** Each parameter is the odds of its mass against the base. Otherwise there is one mass, and
     *  the parameter is its probability. */
    bool odds;
} lss_masses;

void lss_masses_log_density(const lss_rows *rows, double *out);
void lss_masses_derivatives(const lss_rows *rows, const lss_derivatives *out);
/** For a parameter of the base, given whether the row lies on a mass, where it has none. */
void lss_masses_information(const lss_rows *rows, size_t k, double *out);
void lss_masses_log_cdf(const lss_rows *rows, double *lower, double *upper);
void lss_masses_moments(const lss_rows *rows, double *mean, double *variance);
void lss_masses_start(const lss_rows *rows, const double *weights, double *theta);
void lss_masses_quantile(const lss_rows *rows, const double *p, double *out);
void lss_masses_draw(const lss_rows *rows, lss_generator *generator, double *out);

/** Fields of a family's table. `information`, `quantile` and `draw` depend on the base. */
#define LSS_MIXTURE(masses)                                                                        \
    .state = (masses), .log_cdf = lss_masses_log_cdf, .moments = lss_masses_moments,               \
    .start = lss_masses_start
#define LSS_MASSES_WITHOUT_INFORMATION(masses)                                                     \
    LSS_MIXTURE(masses), .log_density = lss_masses_log_density,                                    \
                         .derivatives = lss_masses_derivatives
#define LSS_MASSES(masses)                                                                         \
    LSS_MASSES_WITHOUT_INFORMATION(masses), .information = lss_masses_information

/* Zero inflation: the base is a count with zeros of its own, so P(Y = 0) = p + (1 - p) f(0). The
 * mixture's other callbacks above hold as they are. */
void lss_inflated_log_density(const lss_rows *rows, double *out);
void lss_inflated_derivatives(const lss_rows *rows, const lss_derivatives *out);
void lss_inflated_information(const lss_rows *rows, size_t k, double *out);

#define LSS_INFLATED(masses)                                                                       \
    LSS_MIXTURE(masses), .log_density = lss_inflated_log_density,                                  \
                         .derivatives = lss_inflated_derivatives, .draw = lss_masses_draw

/* A count conditioned on being positive, f(y) / (1 - f(0)): the base for a mass at 0 that is not
 * an inflation. Its `state` is the family of the count. */
void lss_positive_log_density(const lss_rows *rows, double *out);
void lss_positive_derivatives(const lss_rows *rows, const lss_derivatives *out);
void lss_positive_information(const lss_rows *rows, size_t k, double *out);
void lss_positive_log_cdf(const lss_rows *rows, double *lower, double *upper);
void lss_positive_moments(const lss_rows *rows, double *mean, double *variance);
void lss_positive_start(const lss_rows *rows, const double *weights, double *theta);

#define LSS_POSITIVE_PART(count)                                                                   \
    .state = (count), .lower = 1, .upper = INFINITY, .flags = LSS_DISCRETE,                        \
    .log_density = lss_positive_log_density, .derivatives = lss_positive_derivatives,              \
    .information = lss_positive_information, .log_cdf = lss_positive_log_cdf,                      \
    .moments = lss_positive_moments, .start = lss_positive_start

#endif

/* Scalar special functions. They are thread-safe, and return NaN outside their domains.
 * special.c has the gamma function and its kin; tails.c and quantiles.c have the distributions. */
#ifndef LSS_CORE_SPECIAL_H
#define LSS_CORE_SPECIAL_H

#define LSS_LOG_SQRT_2PI 0.91893853320467274178
#define LSS_EULER 0.57721566490153286061

/** log P(X <= x) and log P(X > x), each accurate far into its tail. */
typedef struct lss_tails {
    double lower, upper;
} lss_tails;

/** A function of one variable at a point, with two derivatives. */
typedef struct lss_taylor {
    double value, first, second;
} lss_taylor;

double lss_lgamma(double x);
double lss_digamma(double x);
double lss_trigamma(double x);
/** The three above at once. */
lss_taylor lss_log_gamma(double x);
/** What Stirling's formula leaves: log Gamma(x) - (x - 1/2) log x + x - log sqrt(2 pi), about
 *  1/(12 x). Differences of gamma functions at large arguments are accurate in terms of it. */
lss_taylor lss_stirling_error(double x);
/** The log density of Student's t at 0, as a function of df. */
lss_taylor lss_t_log_peak(double df);

/** The moments of E^q for a standard exponential E and q > -1, scaled to have limits at q = 0. */
typedef struct lss_power_moments {
    double log_mean_rate;   /**< log Gamma(1 + q) / q. */
    double scaled_variance; /**< (Gamma(1 + 2 q) - Gamma(1 + q)^2) / q^2, for q > -1/2. */
} lss_power_moments;
lss_power_moments lss_exponential_power_moments(double q);

/** log(exp(a) + exp(b)). */
double lss_log_add_exp(double a, double b);
/** log(1 - exp(x)) for x <= 0. */
double lss_log1m_exp(double x);
/** exp(x) - 1 - x. */
double lss_exp_excess(double x);
/** (exp(x) - 1) / x, given exp(x). This and the next two are smooth through x = 0. */
lss_taylor lss_exprel(double x, double exp_x);
/** (exp(x) - 1 - x) / x^2. */
lss_taylor lss_exprel2(double x);
/** log(1 + x) / x. */
lss_taylor lss_logrel(double x);

/** The tails at the p-quantile. */
lss_tails lss_tails_at(double p);
lss_tails lss_tails_from_lower(double lower);
lss_tails lss_tails_from_upper(double upper);
/** P(X > x) = exp(-H), from log H. */
lss_tails lss_tails_from_log_hazard(double log_hazard);
/** The tails of -X at -x. */
lss_tails lss_tails_mirrored(lss_tails tails);
/** The tails at x of a distribution that is symmetric about 0, from log P(|X| > |x|). */
lss_tails lss_tails_symmetric(double x, double outside);

/** P(Z > z) / density(z) for a standard normal Z and z >= 0. */
double lss_mills_ratio(double z);
lss_tails lss_normal_tails(double z);
lss_tails lss_gamma_tails(double shape, double x);
lss_tails lss_beta_tails(double a, double b, double x);
lss_tails lss_t_tails(double df, double t);

double lss_normal_quantile(double p);
/** The z with these tails: finite even where the probability underflows. */
double lss_normal_score(lss_tails tails);
double lss_beta_quantile(double a, double b, double p);
double lss_t_quantile(double df, double p);

/* The distribution of r = log(X / shape) for a gamma variable X. On this scale nothing is lost
 * when the shape is huge, or when X underflows. */
double lss_log_gamma_log_density(double shape, double r);
lss_tails lss_log_gamma_tails(double shape, double r);
double lss_log_gamma_quantile(double shape, lss_tails tails);

/* Likewise the distribution of log(X / (1 - X)) for a beta variable X. */
double lss_logit_beta_log_density(double a, double b, double logit);
lss_tails lss_logit_beta_tails(double a, double b, double logit);

/** The point with the given tails, for a continuous distribution on the whole line. */
typedef struct lss_inversion {
    lss_tails (*tails)(const void *parameters, double x);
    double (*log_density)(const void *parameters, double x);
    const void *parameters;
    double guess, spread; /**< Where to start, and roughly the standard deviation. */
} lss_inversion;
double lss_invert_tails(const lss_inversion *problem, lss_tails target);

#endif

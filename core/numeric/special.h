/* Scalar special functions. They are thread-safe, and return NaN outside their domains. */
#ifndef LSS_CORE_SPECIAL_H
#define LSS_CORE_SPECIAL_H

/** log P(X <= x) and log P(X > x), each accurate far into its tail. */
typedef struct lss_tails {
    double lower, upper;
} lss_tails;

double lss_lgamma(double x);
double lss_digamma(double x);
double lss_trigamma(double x);

/** log(exp(a) + exp(b)). */
double lss_log_add_exp(double a, double b);
/** log(1 - exp(x)) for x <= 0. */
double lss_log1m_exp(double x);

lss_tails lss_normal_tails(double z);
lss_tails lss_gamma_tails(double shape, double x);
lss_tails lss_beta_tails(double a, double b, double x);
lss_tails lss_t_tails(double df, double t);

double lss_normal_quantile(double p);
/** The z with these tails: finite even where the probability underflows. */
double lss_normal_score(lss_tails tails);
double lss_gamma_quantile(double shape, double p);
double lss_beta_quantile(double a, double b, double p);
double lss_t_quantile(double df, double p);

#endif

/* GA, the gamma distribution with mean mu and shape a = 1 / sigma^2. With r = y / mu,
 *
 *     log f = -a (r - 1 - log r) - log(sigma y sqrt(2 pi)) - stirling_error(a),
 *
 * a form in which nothing cancels as sigma goes to 0. */
#include "families/continuous/continuous.h"

typedef struct block {
    double deviance[LSS_BLOCK]; /**< r - 1 - log r. */
    lss_taylor stirling[LSS_BLOCK];
} block;

static void stirling_errors(const lss_rows *rows, lss_taylor *out)
{
    const double *sigma = rows->theta[SIGMA];
    for (size_t i = 0; i < rows->count; i++)
        out[i] = i > 0 && sigma[i] == sigma[i - 1] ? out[i - 1]
                                                   : lss_stirling_error(1 / lss_square(sigma[i]));
}

static void evaluate(const lss_rows *rows, block *work, double *log_f)
{
    const double *y = rows->y, *mu = rows->theta[MU], *sigma = rows->theta[SIGMA];
    for (size_t i = 0; i < rows->count; i++) {
        work->deviance[i] = y[i] / mu[i];
        log_f[i] = sigma[i] * y[i];
    }
    lss_vector_log(rows->count, work->deviance, work->deviance);
    lss_vector_log(rows->count, log_f, log_f);
    stirling_errors(rows, work->stirling);
    for (size_t i = 0; i < rows->count; i++) {
        const double log_r = work->deviance[i];
        work->deviance[i] = fabs(log_r) < 1e-3 ? lss_exp_excess(log_r) : y[i] / mu[i] - 1 - log_r;
        log_f[i] = -work->deviance[i] / lss_square(sigma[i]) - log_f[i] - LSS_LOG_SQRT_2PI -
                   work->stirling[i].value;
    }
}

static void log_density(const lss_rows *rows, double *out)
{
    block work;
    evaluate(rows, &work, out);
}

static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    block work;
    evaluate(rows, &work, out->log_density);
    for (size_t i = 0; i < rows->count; i++) {
        const double per_mu = 1 / rows->theta[MU][i], per_sigma = 1 / rows->theta[SIGMA][i];
        const double a = per_sigma * per_sigma, error = (rows->y[i] - rows->theta[MU][i]) * per_mu;
        const double misfit = a * (work.deviance[i] + work.stirling[i].first);
        out->score[MU][i] = a * error * per_mu;
        out->score[SIGMA][i] = (2 * misfit - 1) * per_sigma;
        if (!out->hessian)
            continue;
        out->hessian[MU_MU][i] = -a * (1 + 2 * error) * per_mu * per_mu;
        out->hessian[MU_SIGMA][i] = -2 * out->score[MU][i] * per_sigma;
        out->hessian[SIGMA_SIGMA][i] = (1 - 6 * misfit - 4 * a * a * work.stirling[i].second) * a;
    }
}

static void information(const lss_rows *rows, size_t k, double *out)
{
    const double *mu = rows->theta[MU], *sigma = rows->theta[SIGMA];
    if (k == MU) {
        for (size_t i = 0; i < rows->count; i++)
            out[i] = 1 / lss_square(sigma[i] * mu[i]);
        return;
    }
    lss_taylor stirling[LSS_BLOCK];
    stirling_errors(rows, stirling);
    for (size_t i = 0; i < rows->count; i++) {
        const double a = 1 / lss_square(sigma[i]);
        out[i] = (2 + 4 * a * a * stirling[i].second) * a;
    }
}

static void log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double a = 1 / lss_square(rows->theta[SIGMA][i]);
        const double log_r = lss_log_or_floor(rows->y[i] / rows->theta[MU][i]);
        lss_store_tails(lss_log_gamma_tails(a, log_r), lower + i, upper + i);
    }
}

static void quantile(const lss_rows *rows, const double *p, double *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double a = 1 / lss_square(rows->theta[SIGMA][i]);
        out[i] = rows->theta[MU][i] * exp(lss_log_gamma_quantile(a, lss_tails_at(p[i])));
    }
}

static void draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double a = 1 / lss_square(rows->theta[SIGMA][i]);
        out[i] = lss_above_zero(rows->theta[MU][i] * generator->gamma(generator, a) / a);
    }
}

static void moments(const lss_rows *rows, double *mean, double *variance)
{
    for (size_t i = 0; i < rows->count; i++) {
        mean[i] = rows->theta[MU][i];
        variance[i] = lss_square(rows->theta[SIGMA][i] * mean[i]);
    }
}

/* The shape is Thom's approximation to its maximum likelihood estimate. */
static void start(const lss_rows *rows, const double *weights, double *theta)
{
    const lss_sample sample = lss_sample_of(rows, weights, NULL);
    const double gap = log(sample.mean) - lss_sample_of(rows, weights, log).mean;
    theta[MU] = lss_positive_mean(sample);
    theta[SIGMA] = gap > 1e-8 ? sqrt(4 * gap / (1 + sqrt(1 + 4 * gap / 3))) : sample.sd / theta[MU];
}

static const lss_parameter parameters[] = {{"mu", LSS_POSITIVE}, {"sigma", LSS_POSITIVE}};

const lss_family lss_family_ga = {
    LSS_FAMILY_HEADER,
    .name = "GA",
    .aliases = "gamma",
    .description = "Gamma with mean mu and coefficient of variation sigma",
    LSS_PARAMETERS(parameters),
    .lower = 0,
    .upper = INFINITY,
    .log_density = log_density,
    .derivatives = derivatives,
    .information = information,
    .log_cdf = log_cdf,
    .quantile = quantile,
    .draw = draw,
    .moments = moments,
    .start = start,
};

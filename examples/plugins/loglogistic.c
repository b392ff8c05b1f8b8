/* A family with all that the host would otherwise derive numerically.
 * The log-logistic distribution: z = log(y / mu) / sigma is standard logistic. */
#include <lss/family.h>
#include <math.h>

enum { MU, SIGMA };

static const double PI = 3.14159265358979323846;

static double standardise(const lss_rows *rows, size_t i)
{
    return log(rows->y[i] / rows->theta[MU][i]) / rows->theta[SIGMA][i];
}

/* log(1 + exp(z)), without overflow. */
static double softplus(double z)
{
    return fmax(z, 0) + log1p(exp(-fabs(z)));
}

static void log_density(const lss_rows *rows, double *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double z = standardise(rows, i);
        out[i] = z - 2 * softplus(z) - log(rows->theta[SIGMA][i] * rows->y[i]);
    }
}

static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    log_density(rows, out->log_density);
    for (size_t i = 0; i < rows->count; i++) {
        const double mu = rows->theta[MU][i], sigma = rows->theta[SIGMA][i];
        const double z = standardise(rows, i), t = tanh(z / 2), t_slope = (1 - t * t) / 2;
        out->score[MU][i] = t / (mu * sigma);
        out->score[SIGMA][i] = (z * t - 1) / sigma;
        if (!out->hessian)
            continue;
        out->hessian[lss_pair(MU, MU)][i] = -(t_slope / sigma + t) / (mu * mu * sigma);
        out->hessian[lss_pair(MU, SIGMA)][i] = -(z * t_slope + t) / (mu * sigma * sigma);
        out->hessian[lss_pair(SIGMA, SIGMA)][i] = (1 - z * (2 * t + z * t_slope)) / (sigma * sigma);
    }
}

static void information(const lss_rows *rows, size_t k, double *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double mu = rows->theta[MU][i], sigma = rows->theta[SIGMA][i];
        out[i] = (k == MU ? 1 / (3 * mu * mu) : (3 + PI * PI) / 9) / (sigma * sigma);
    }
}

static void log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double z = standardise(rows, i);
        lower[i] = -softplus(-z);
        upper[i] = -softplus(z);
    }
}

static void quantile(const lss_rows *rows, const double *p, double *out)
{
    for (size_t i = 0; i < rows->count; i++)
        out[i] = rows->theta[MU][i] * pow(p[i] / (1 - p[i]), rows->theta[SIGMA][i]);
}

static void draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    double p[LSS_BLOCK] = {0};
    for (size_t i = 0; i < rows->count; i++)
        p[i] = generator->uniform(generator);
    quantile(rows, p, out);
}

/* E (Y / mu)^k, where x = k sigma. */
static double moment(double x)
{
    return x < 1 ? PI * x / sin(PI * x) : INFINITY;
}

static void moments(const lss_rows *rows, double *mean, double *variance)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double mu = rows->theta[MU][i], sigma = rows->theta[SIGMA][i];
        mean[i] = mu * moment(sigma);
        variance[i] = sigma < 0.5 ? mu * mu * moment(2 * sigma) - mean[i] * mean[i] : INFINITY;
    }
}

/* From the mean and the standard deviation of log(y). */
static void start(const lss_rows *rows, const double *weights, double *theta)
{
    double total = 0, sum = 0, squares = 0;
    for (size_t i = 0; i < rows->count; i++) {
        total += weights[i];
        sum += weights[i] * log(rows->y[i]);
    }
    for (size_t i = 0; i < rows->count; i++)
        squares += weights[i] * pow(log(rows->y[i]) - sum / total, 2);
    theta[MU] = exp(sum / total);
    theta[SIGMA] = squares > 0 ? sqrt(3 * squares / total) / PI : 1;
}

static const lss_parameter parameters[] = {
    {.name = "mu", .link = "log", .lower = 0, .upper = INFINITY},
    {.name = "sigma", .link = "log", .lower = 0, .upper = INFINITY},
};

static const lss_family loglogistic = {
    LSS_FAMILY_HEADER,
    .name = "loglogistic",
    .aliases = "fisk",
    .description = "Log-logistic with median mu, and scale sigma on the log scale",
    .n_parameters = 2,
    .parameters = parameters,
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

const lss_family *const *lss_plugin_families(void)
{
    static const lss_family *const families[] = {&loglogistic, NULL};
    return families;
}

/* A plug-in as it was written for release 0.1. It must keep working without a change.
 * Rayleigh's distribution: F(y) = 1 - exp(-y^2 / (2 sigma^2)). */
#include <lss/family.h>
#include <math.h>

static void log_density(const lss_rows *rows, double *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double sigma = rows->theta[0][i], z = rows->y[i] / sigma;
        out[i] = log(z / sigma) - z * z / 2;
    }
}

static void log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double z = fmax(rows->y[i], 0) / rows->theta[0][i];
        upper[i] = -z * z / 2;
        lower[i] = log(-expm1(upper[i]));
    }
}

static const lss_parameter parameters[] = {
    {.name = "sigma", .link = "log", .lower = 0, .upper = INFINITY},
};

static const lss_family rayleigh = {
    LSS_FAMILY_HEADER, .name = "rayleigh", .n_parameters = 1,          .parameters = parameters,
    .lower = 0,        .upper = INFINITY,  .log_density = log_density, .log_cdf = log_cdf,
};

const lss_family *const *lss_plugin_families(void)
{
    static const lss_family *const families[] = {&rayleigh, NULL};
    return families;
}

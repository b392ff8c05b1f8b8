/* The Gumbel distributions: GU for minima, with F(z) = 1 - exp(-exp(z)), and its mirror image RG
 * for maxima, with F(z) = exp(-exp(-z)). */
#include "families/continuous/location_scale.h"

/** g(z) = sign z - exp(sign z). */
static void log_density(double sign, const lss_rows *rows, lss_jet *out)
{
    double e[LSS_BLOCK];
    for (size_t i = 0; i < rows->count; i++)
        e[i] = sign * rows->y[i];
    lss_vector_exp(rows->count, e, e);
    for (size_t i = 0; i < rows->count; i++)
        out[i] = lss_jet_of(Z, (lss_taylor){sign * rows->y[i] - e[i], sign * (1 - e[i]), -e[i]});
}

static double information(const double *shape LSS_UNUSED, size_t k)
{
    return k == MU ? 1 : LSS_GUMBEL_SCALE_INFORMATION;
}

static void minimum_log_density(const lss_rows *rows, lss_jet *out)
{
    log_density(1, rows, out);
}

static lss_tails minimum_tails(const double *shape LSS_UNUSED, double z)
{
    return lss_tails_from_log_hazard(z);
}

static double minimum_quantile(const double *shape LSS_UNUSED, double p)
{
    return log(-log1p(-p));
}

static lss_moments minimum_moments(const double *shape LSS_UNUSED)
{
    return (lss_moments){-LSS_EULER, M_PI * M_PI / 6};
}

static void maximum_log_density(const lss_rows *rows, lss_jet *out)
{
    log_density(-1, rows, out);
}

static lss_tails maximum_tails(const double *shape LSS_UNUSED, double z)
{
    return lss_tails_mirrored(lss_tails_from_log_hazard(-z));
}

static double maximum_quantile(const double *shape LSS_UNUSED, double p)
{
    return -log(-log(p));
}

static lss_moments maximum_moments(const double *shape LSS_UNUSED)
{
    return (lss_moments){LSS_EULER, M_PI * M_PI / 6};
}

static const lss_standard minimum = {.definition = {minimum_log_density, information, minimum_tails,
                                                    minimum_quantile, NULL, minimum_moments}};
static const lss_standard maximum = {.definition = {maximum_log_density, information, maximum_tails,
                                                    maximum_quantile, NULL, maximum_moments}};

static const lss_parameter parameters[] = {{"mu", LSS_REAL}, {"sigma", LSS_POSITIVE}};

const lss_family lss_family_gu = {
    LSS_FAMILY_HEADER,
    .name = "GU",
    .description = "Gumbel for minima with location mu and scale sigma",
    LSS_PARAMETERS(parameters),
    LSS_LOCATION_SCALE(minimum),
};

const lss_family lss_family_rg = {
    LSS_FAMILY_HEADER,          .name = "RG",
    .aliases = "gumbel",        .description = "Gumbel for maxima with location mu and scale sigma",
    LSS_PARAMETERS(parameters), LSS_LOCATION_SCALE(maximum),
};

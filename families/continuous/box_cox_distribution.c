/* Tails, quantiles, draws and moments of the Box-Cox families, in the notation of box_cox.h.
 * Changing the signs of r and nu together mirrors the distribution, so the formulas take nu >= 0,
 * which puts the edge of the truncation on the left. */
#include "families/continuous/box_cox.h"

typedef struct row {
    const lss_definition *definition;
    size_t n_shapes;
    double mu, sigma, nu, tau; /**< With nu made positive. */
    double sign;               /**< Of the family's nu. */
    double c;
} row;

static row row_of(const lss_rows *rows, size_t i)
{
    const double sigma = rows->theta[SIGMA][i], nu = rows->theta[NU][i];
    return (row){.definition = lss_box_cox_definition(rows),
                 .n_shapes = rows->n_parameters - TAU,
                 .mu = rows->theta[MU][i],
                 .sigma = sigma,
                 .nu = fabs(nu),
                 .tau = lss_box_cox_tau(rows, i),
                 .sign = nu < 0 ? -1 : 1,
                 .c = 1 / (sigma * fabs(nu))};
}

static double z_from_r(const row *b, double r)
{
    const double u = b->nu * r;
    return (u == 0 ? r : expm1(u) / b->nu) / b->sigma;
}

static double r_from_z(const row *b, double z)
{
    const double u = b->nu * b->sigma * z;
    return b->nu == 0 || u == 0 ? b->sigma * z : log1p(u) / b->nu;
}

/** The log of the area under the standard density from -c to c (exp(u) - 1), where that is so
 *  short a way that a difference of tails would cancel. */
static double log_sliver(const row *b, double u)
{
    const double middle = b->c * (exp(u) / 2 - 1);
    return u + log(b->c) +
           lss_definition_log_density_at(b->definition, b->n_shapes, &b->tau, middle);
}

static lss_tails tails_of_r(const row *b, double r)
{
    if (isinf(r))
        return r < 0 ? lss_tails_at(0) : lss_tails_at(1);
    const lss_tails whole = b->definition->tails(&b->tau, z_from_r(b, r));
    const lss_tails edge = b->definition->tails(&b->tau, -b->c);
    if (edge.lower == -INFINITY)
        return whole;
    if (whole.upper - edge.upper < -M_LN2)
        return lss_tails_from_upper(whole.upper - edge.upper);
    const double gap = edge.lower - whole.lower;
    const double between =
        gap > -1e-5 ? log_sliver(b, b->nu * r) : whole.lower + lss_log1m_exp(gap);
    return lss_tails_from_lower(between - edge.upper);
}

void lss_box_cox_log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    for (size_t i = 0; i < rows->count; i++) {
        const row b = row_of(rows, i);
        const lss_tails tails = tails_of_r(&b, b.sign * lss_log_or_floor(rows->y[i] / b.mu));
        lss_store_tails(b.sign > 0 ? tails : lss_tails_mirrored(tails), lower + i, upper + i);
    }
}

/** The r with probability p below it and q above. */
static double quantile_of_r(const row *b, double p, double q)
{
    const double cut = exp(b->definition->tails(&b->tau, -b->c).lower), between = p * (1 - cut);
    if (between < 1e-5 * cut) {
        double u = log(between) - log_sliver(b, -50) - 50;
        u += log(between) - log_sliver(b, u);
        return u / b->nu;
    }
    return r_from_z(b, cut + between < 0.5 ? b->definition->quantile(&b->tau, cut + between)
                                           : -b->definition->quantile(&b->tau, q * (1 - cut)));
}

void lss_box_cox_quantile(const lss_rows *rows, const double *p, double *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const row b = row_of(rows, i);
        out[i] = b.mu * exp(b.sign > 0 ? quantile_of_r(&b, p[i], 1 - p[i])
                                       : -quantile_of_r(&b, 1 - p[i], p[i]));
    }
}

void lss_box_cox_draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const row b = row_of(rows, i);
        double z;
        do
            z = lss_definition_draw_one(b.definition, &b.tau, generator);
        while (z < -b.c);
        out[i] = fmin(lss_above_zero(b.mu * exp(b.sign * r_from_z(&b, z))), DBL_MAX);
    }
}

/* The moments have no closed form. Each side of r = 0 is integrated by the trapezoidal rule in t,
 * where |r| = sigma exp(sinh t), which reaches from 1e-12 sigma to 1e11 sigma. */
enum { NODES = LSS_BLOCK, NODES_PER_UNIT = 32 };

/* With -k <= nu < 0, moment k diverges in theory, often through values that would not be seen once
 * in 1e100 draws. Where the integrand first sinks to this share of the integral, it ends there. */
static const double NEGLIGIBLE = 1e-9;

/** Adds the integrals of (y / mu - 1)^k for k = 0, 1, 2 over y > mu (side 1) or y < mu (side -1).
 */
static void integrate_side(const row *b, double side, double integrals[3])
{
    double r[NODES], z[NODES], tau[NODES], log_step[NODES];
    lss_jet g[NODES];
    const double nu = b->sign * b->nu;
    size_t count = 0;
    for (; count < NODES; count++) {
        const double t = ((double)count - NODES / 2.0) / NODES_PER_UNIT;
        r[count] = side * b->sigma * exp(sinh(t));
        if (nu * r[count] > 300)
            break;
        z[count] = z_from_r(b, b->sign * r[count]);
        tau[count] = b->tau;
        log_step[count] = sinh(t) + log(cosh(t));
    }
    const double *shapes = tau;
    b->definition->log_density(
        &(lss_rows){.count = count, .y = z, .theta = &shapes, .n_parameters = b->n_shapes}, g);
    for (int k = 0; k <= 2; k++) {
        const double growth = nu + (side > 0 ? k : 0);
        double sum = 0, lowest = INFINITY, up_to_lowest = 0;
        for (size_t j = 0; j < count; j++) {
            const double log_integrand = growth * r[j] + g[j].value;
            sum += pow(-side * expm1(-fabs(r[j])), k) * exp(log_integrand + log_step[j]);
            up_to_lowest = log_integrand < lowest ? sum : up_to_lowest;
            lowest = fmin(lowest, log_integrand);
        }
        /* An integrand that is not falling at the far end diverges. */
        if (side > 0 && k > 0 && count > 1 &&
            growth * (r[count - 1] - r[count - 2]) + (g[count - 1].value - g[count - 2].value) >= 0)
            sum = exp(lowest) < NEGLIGIBLE * up_to_lowest ? up_to_lowest : INFINITY;
        integrals[k] += sum;
    }
}

void lss_box_cox_moments(const lss_rows *rows, double *mean, double *variance)
{
    const lss_rows shape = lss_standard_rows(rows, SIGMA, NULL, NULL);
    lss_moments unit = {0};
    for (size_t i = 0; i < rows->count; i++) {
        const row b = row_of(rows, i);
        if (!lss_row_repeats(&shape, i)) {
            double integrals[3] = {0};
            integrate_side(&b, -1, integrals);
            integrate_side(&b, 1, integrals);
            const double excess = integrals[1] / integrals[0], square = integrals[2] / integrals[0];
            unit = (lss_moments){1 + excess, isinf(square) ? INFINITY : square - excess * excess};
        }
        mean[i] = b.mu * unit.mean;
        variance[i] = b.mu * b.mu * unit.variance;
    }
}

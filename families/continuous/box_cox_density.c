/* The log density of the Box-Cox families and its derivatives, in the notation of box_cox.h. */
#include "families/continuous/box_cox.h"

/** P(Z < c), and the derivatives of its log in tau and in l = log c = -log sigma - log |nu|. */
typedef struct truncation {
    double mass, l, l_l, tau, l_tau, tau_tau;
} truncation;

typedef struct block {
    double r[LSS_BLOCK], power[LSS_BLOCK]; /**< log(y / mu) and (y / mu)^nu. */
    double z[LSS_BLOCK], z_nu[LSS_BLOCK], z_nu_nu[LSS_BLOCK];
    lss_jet g[LSS_SYMMETRIC_BLOCK]; /**< At z and at c, in turn. */
    double c[LSS_BLOCK];
    truncation cut[LSS_BLOCK];
} block;

static void transform(const lss_rows *rows, block *work)
{
    const double *mu = rows->theta[MU], *sigma = rows->theta[SIGMA], *nu = rows->theta[NU];
    for (size_t i = 0; i < rows->count; i++)
        work->r[i] = rows->y[i] / mu[i];
    lss_vector_log(rows->count, work->r, work->r);
    for (size_t i = 0; i < rows->count; i++)
        work->power[i] = nu[i] * work->r[i];
    lss_vector_exp(rows->count, work->power, work->power);
    for (size_t i = 0; i < rows->count; i++) {
        const double r = work->r[i], scaled = r / sigma[i];
        const lss_taylor e = lss_exprel(nu[i] * r, work->power[i]);
        work->z[i] = scaled * e.value;
        work->z_nu[i] = scaled * r * e.first;
        work->z_nu_nu[i] = scaled * r * r * e.second;
    }
}

/** From g and the density at c. */
static truncation truncation_at(const lss_symmetric *symmetric, double tau, double c,
                                const lss_jet *g, double density)
{
    const double size = c * density, g_tau = g->first[SHAPE];
    if (!(size > LSS_NEGLIGIBLE))
        return (truncation){.mass = c > 1 ? 1 : 0.5};
    bool beyond;
    const lss_taylor area = symmetric->area(tau, c, size, &beyond);
    const double sign = beyond ? -1 : 1, mass = (beyond ? 1 : 0.5) + sign * size * area.value;
    const double d_l = size / mass, d_tau = sign * d_l * (area.first + g_tau * area.value);
    const double curved = area.second + 2 * g_tau * area.first +
                          (g_tau * g_tau + g->second[SHAPE_SHAPE]) * area.value;
    return (truncation){.mass = mass,
                        .l = d_l,
                        .l_l = d_l * (1 + c * g->first[Z] - d_l),
                        .tau = d_tau,
                        .l_tau = d_l * (g_tau - d_tau),
                        .tau_tau = sign * d_l * curved - d_tau * d_tau};
}

/* Each row's z and c go side by side, so that they share the work on its tau. */
static void evaluate_standard(const lss_rows *rows, block *work)
{
    double points[LSS_SYMMETRIC_BLOCK], tau[LSS_SYMMETRIC_BLOCK];
    for (size_t i = 0; i < rows->count; i++) {
        work->c[i] = 1 / (rows->theta[SIGMA][i] * fabs(rows->theta[NU][i]) + 1e-100);
        points[2 * i] = work->z[i];
        points[2 * i + 1] = work->c[i];
        tau[2 * i] = tau[2 * i + 1] = lss_box_cox_tau(rows, i);
    }
    const double *shapes = tau;
    const lss_rows pairs = {
        .count = 2 * rows->count, .y = points, .theta = &shapes, .n_parameters = 1};
    lss_box_cox_definition(rows)->log_density(&pairs, work->g);
}

static void truncate_at_zero(const lss_rows *rows, block *work)
{
    double density[LSS_BLOCK];
    for (size_t i = 0; i < rows->count; i++)
        density[i] = work->g[2 * i + 1].value;
    lss_vector_exp(rows->count, density, density);
    for (size_t i = 0; i < rows->count; i++) {
        const double tau = lss_box_cox_tau(rows, i), c = work->c[i];
        if (i > 0 && c == work->c[i - 1] && tau == lss_box_cox_tau(rows, i - 1))
            work->cut[i] = work->cut[i - 1];
        else
            work->cut[i] = truncation_at(rows->state, tau, c, &work->g[2 * i + 1], density[i]);
    }
}

static void evaluate(const lss_rows *rows, block *work, double *log_f)
{
    transform(rows, work);
    evaluate_standard(rows, work);
    truncate_at_zero(rows, work);
    for (size_t i = 0; i < rows->count; i++)
        log_f[i] = rows->theta[SIGMA][i] * rows->y[i] * work->cut[i].mass;
    lss_vector_log(rows->count, log_f, log_f);
    for (size_t i = 0; i < rows->count; i++)
        log_f[i] = rows->theta[NU][i] * work->r[i] - log_f[i] + work->g[2 * i].value;
}

void lss_box_cox_log_density(const lss_rows *rows, double *out)
{
    block work;
    evaluate(rows, &work, out);
}

/* The chain rule through z and c. A suffix names the variables of a derivative. */
static void differentiate_row(const lss_rows *rows, const block *work, size_t i,
                              const lss_derivatives *out)
{
    const double per_mu = 1 / rows->theta[MU][i], per_sigma = 1 / rows->theta[SIGMA][i];
    const double nu = rows->theta[NU][i], r = work->r[i], c = work->c[i];
    const double per_nu = copysign(c * rows->theta[SIGMA][i], nu);
    const lss_jet *g = &work->g[2 * i];
    const truncation *cut = &work->cut[i];
    const double z_mu = -work->power[i] * per_sigma * per_mu, z_sigma = -work->z[i] * per_sigma;
    const double z_nu = work->z_nu[i], g_z = g->first[Z], g_zz = g->second[Z_Z];

    out->score[MU][i] = g_z * z_mu - nu * per_mu;
    out->score[SIGMA][i] = g_z * z_sigma + (cut->l - 1) * per_sigma;
    out->score[NU][i] = g_z * z_nu + r + cut->l * per_nu;
    if (rows->n_parameters > TAU)
        out->score[TAU][i] = g->first[SHAPE] - cut->tau;
    double *const *h = out->hessian;
    if (!h)
        return;
    const double g_z_sigma = g_zz * z_sigma - g_z * per_sigma;
    h[MU_MU][i] = (g_zz * z_mu - g_z * (nu + 1) * per_mu) * z_mu + nu * per_mu * per_mu;
    h[MU_SIGMA][i] = g_z_sigma * z_mu;
    h[SIGMA_SIGMA][i] =
        (g_z_sigma - g_z * per_sigma) * z_sigma + (1 - cut->l - cut->l_l) * per_sigma * per_sigma;
    h[MU_NU][i] = (g_zz * z_nu + g_z * r) * z_mu - per_mu;
    h[SIGMA_NU][i] = g_z_sigma * z_nu - cut->l_l * per_sigma * per_nu;
    h[NU_NU][i] =
        g_zz * z_nu * z_nu + g_z * work->z_nu_nu[i] - (cut->l + cut->l_l) * per_nu * per_nu;
    if (rows->n_parameters <= TAU)
        return;
    const double g_z_tau = g->second[Z_SHAPE];
    h[MU_TAU][i] = g_z_tau * z_mu;
    h[SIGMA_TAU][i] = g_z_tau * z_sigma + cut->l_tau * per_sigma;
    h[NU_TAU][i] = g_z_tau * z_nu + cut->l_tau * per_nu;
    h[TAU_TAU][i] = g->second[SHAPE_SHAPE] - cut->tau_tau;
}

void lss_box_cox_derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    block work;
    evaluate(rows, &work, out->log_density);
    for (size_t i = 0; i < rows->count; i++)
        differentiate_row(rows, &work, i, out);
}

/* As in gamlss, this ignores the truncation, and for nu takes the leading term in sigma. */
void lss_box_cox_information(const lss_rows *rows, size_t k, double *out)
{
    const double *mu = rows->theta[MU], *sigma = rows->theta[SIGMA], *nu = rows->theta[NU];
    const lss_rows standard = lss_standard_rows(rows, TAU, lss_box_cox_definition(rows), NULL);
    lss_definition_information(&standard, k == TAU ? NU : SIGMA, out);
    if (k == MU) {
        double location[LSS_BLOCK];
        lss_definition_information(&standard, MU, location);
        for (size_t i = 0; i < rows->count; i++)
            out[i] = (location[i] + out[i] * lss_square(sigma[i] * nu[i])) /
                     lss_square(sigma[i] * mu[i]);
    }
    for (size_t i = 0; i < rows->count && k == SIGMA; i++)
        out[i] /= lss_square(sigma[i]);
    for (size_t i = 0; i < rows->count && k == NU; i++)
        out[i] = (3 * out[i] + 1) / 4 * lss_square(sigma[i]);
}

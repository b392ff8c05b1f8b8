/* Losses for y successes in n trials, with success probability mu. */
#include "families/discrete/discrete.h"
#include "families/loss/loss.h"

static const lss_parameter parameters[] = {{.name = "mu", LSS_PROPORTION}};

/* Minus half the binomial deviance. Neither y nor n need be whole. */
static void quasi_log_density(const lss_rows *rows, double *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double y = rows->y[i], n = rows->trials[i], mu = rows->theta[MU][i];
        out[i] = (y > 0 ? y * log(n * mu / y) : 0) +
                 (y < n ? (n - y) * (log1p(-mu) - log1p(-y / n)) : 0);
    }
}

static void quasi_derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    quasi_log_density(rows, out->log_density);
    lss_binomial_slopes(rows, out);
}

const lss_family lss_family_quasibinomial = {
    LSS_FAMILY_HEADER,
    .name = "quasibinomial",
    .description = "Quasi-likelihood of a proportion mu, with a variance proportional to the "
                   "binomial's",
    LSS_PARAMETERS(parameters),
    .lower = 0,
    .upper = INFINITY,
    .flags = LSS_LOSS | LSS_QUASI | LSS_TRIALS | LSS_MASS_AT_LOWER | LSS_MASS_AT_UPPER,
    .log_density = quasi_log_density,
    .derivatives = quasi_derivatives,
    .information = lss_binomial_information,
    .start = lss_start_at_share,
};

/* The exponential loss of AdaBoost: exp(-eta / 2) for a success and exp(eta / 2) for a failure,
 * where eta is the logit of mu. */
typedef struct {
    double successes, failures;
} losses;

static losses exponential_losses(const lss_rows *rows, size_t i)
{
    const double mu = rows->theta[MU][i], root_odds = sqrt(mu / (1 - mu));
    return (losses){rows->y[i] / root_odds, (rows->trials[i] - rows->y[i]) * root_odds};
}

static void exponential_log_density(const lss_rows *rows, double *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const losses loss = exponential_losses(rows, i);
        out[i] = -loss.successes - loss.failures;
    }
}

static void exponential_derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const losses loss = exponential_losses(rows, i);
        const double mu = rows->theta[MU][i], slope = mu * (1 - mu);
        const double in_eta = (loss.successes - loss.failures) / 2;
        out->log_density[i] = -loss.successes - loss.failures;
        out->score[MU][i] = in_eta / slope;
        if (out->hessian)
            out->hessian[MU_MU][i] =
                (out->log_density[i] / 4 - in_eta * (1 - 2 * mu)) / (slope * slope);
    }
}

/* The curvature in eta, which is a quarter of the loss. */
static void exponential_information(const lss_rows *rows, size_t k, double *out)
{
    const double *mu = rows->theta[k];
    exponential_log_density(rows, out);
    for (size_t i = 0; i < rows->count; i++)
        out[i] /= -4 * lss_square(mu[i] * (1 - mu[i]));
}

const lss_family lss_family_exploss = {
    LSS_FAMILY_HEADER,
    .name = "exploss",
    .description = "Exponential loss for classification, with success probability mu",
    LSS_PARAMETERS(parameters),
    .lower = 0,
    .upper = INFINITY,
    .flags = LSS_LOSS | LSS_DISCRETE | LSS_TRIALS,
    .log_density = exponential_log_density,
    .derivatives = exponential_derivatives,
    .information = exponential_information,
    .start = lss_start_at_share,
};

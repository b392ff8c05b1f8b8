#include "optimizers/mcmc/schedule.h"

#include <math.h>

enum {
    DEFAULT_CHAINS = 4,
    DEFAULT_LENGTH = 1000, /* After the burn-in. */
    MOST_CHAINS = 1000,
    MOST_ITERATIONS = 1000000000
};

/* Counts of the numbers in all draws together. Each takes about 20 bytes of a model file. */
static const double MODERATE = 2e6, MOST = 4e7;

/* Unless told otherwise, thinning keeps the model moderate, but leaves enough for intervals. */
static size_t default_thin(double n_draws, double width)
{
    const double enough = 400;
    return (size_t)fmax(1, fmin(ceil(n_draws * width / MODERATE), floor(n_draws / enough)));
}

lss_status lss_schedule_read(lss_schedule *s, const lss_problem *problem, lss_error *err)
{
    lss_option_reader in = {problem->options, err, LSS_OK};
    s->chains = lss_read_count(&in, "chains", DEFAULT_CHAINS, 1, MOST_CHAINS);
    const size_t given = lss_read_count(&in, "iterations", 0, 1, MOST_ITERATIONS);
    s->burnin =
        lss_read_count(&in, "burnin", given ? given / 6 : DEFAULT_LENGTH / 5, 0, MOST_ITERATIONS);
    s->iterations = given ? given : s->burnin + DEFAULT_LENGTH;
    if (in.status == LSS_OK && s->burnin >= s->iterations)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "a burnin of %zu leaves none of the %zu iterations, which include it; "
                        "raise iterations",
                        s->burnin, s->iterations);

    const size_t length = s->iterations - s->burnin;
    const double width = (double)(problem->design->n_basis + problem->design->n_quadratics);
    const size_t thin = default_thin((double)(s->chains * length), width);
    s->thin = lss_read_count(&in, "thin", thin < length ? thin : length, 1, length);
    s->kept = length / s->thin;
    if (in.status == LSS_OK && (double)(s->chains * s->kept) * width > MOST)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "%zu draws of %.0f numbers each are more than the %.0f numbers that a "
                        "model can hold; raise thin, or run fewer chains",
                        s->chains * s->kept, width, MOST);
    return in.status;
}

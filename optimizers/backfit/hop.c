/* A density with a cusp, such as the power exponential with a power below 1, has a local maximum
 * wherever the location passes through some rows. They lie a fraction of a standard error apart, so
 * the fit hops about that far in seeded directions, climbs again, and keeps the best. */
#include "optimizers/backfit/state.h"

#include "core/numeric/random.h"
#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

enum { HOPS = 12 };

/* In standard errors of each coefficient. */
static const double HOP_SIZE = 0.5;

static double objective(const lss_backfit *b)
{
    const lss_design *design = b->problem->design;
    const lss_range terms = {0, design->n_terms};
    const double *beta = b->fit->beta;
    memset(b->slope, 0, design->n_coefficients * sizeof *b->slope);
    lss_fit_multiply_smoothing(b->fit, design, terms, 0.5, beta, b->slope);
    return lss_dot(design->n_coefficients, beta, b->slope) - b->fit->loglik +
           lss_fit_lasso_penalty(b->fit, b->problem, terms, beta);
}

/* Moves the first parameter's plain coefficients, each by its conditional standard error. */
static void displace(const lss_backfit *b, lss_random *random)
{
    const lss_hessian *h = &b->blocks[0].hessian;
    for (size_t t = h->terms.first; t < h->terms.end; t++) {
        const lss_term *term = &h->design->terms[t];
        const bool plain = term->n_quadratics + term->penalty.n_orders == 0 &&
                           !lss_penalty_has_lambda(&term->penalty);
        for (size_t j = term->first_coefficient;
             j < term->first_coefficient + term->n_coefficients && plain; j++)
            if (!b->fit->aliased[j] && h->diagonal[h->place[j]] > 0)
                b->fit->beta[j] +=
                    HOP_SIZE * lss_random_normal(random) / sqrt(h->diagonal[h->place[j]]);
    }
}

static void restore(lss_backfit *b, const lss_fit *best)
{
    const size_t iterations = b->fit->iterations;
    lss_fit_copy(b->fit, best, b->problem->design);
    b->fit->iterations = iterations;
    b->held = (lss_errand){0};
    b->has_joint = false;
    b->since_blocks = INFINITY;
}

lss_status lss_backfit_hop(lss_backfit *b, lss_error *err)
{
    if (!b->fit->converged || !lss_system_sees_kink(&b->joint, &b->blocks[0]))
        return LSS_OK;
    lss_arena scratch = {0};
    lss_fit best;
    lss_random random = lss_random_stream(b->problem->seed, 0);
    double lowest = INFINITY;
    lss_status status = lss_fit_init(&best, b->problem, &scratch, err);
    for (int hop = 0; hop <= HOPS && (status == LSS_OK || status == LSS_ERROR_NUMERIC); hop++) {
        if (status == LSS_OK && b->fit->converged && objective(b) < lowest) {
            lowest = objective(b);
            lss_fit_copy(&best, b->fit, b->problem->design);
        }
        restore(b, &best);
        if (hop < HOPS)
            displace(b, &random);
        status = hop < HOPS
                     ? lss_backfit_newton(b, (lss_goal){0},
                                          b->fit->iterations + b->problem->max_iterations, err)
                     : lss_backfit_ensure(b, lss_backfit_errand(b, false, false), err);
    }
    lss_arena_free(&scratch);
    return status;
}

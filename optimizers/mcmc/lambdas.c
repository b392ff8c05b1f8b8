#include "optimizers/mcmc/lambdas.h"

#include "core/solver/outer.h"

/* The greatest latent precision, relative to the information. It holds t at 0 for all purposes, and
 * leaves digits for the factorisation. */
static const double STIFFEST = 1e9;

lss_status lss_lambdas_init(lss_lambdas *lambdas, const lss_prior *prior, lss_arena *arena,
                            lss_error *err)
{
    const size_t n_quadratics = prior->design->n_quadratics;
    *lambdas = (lss_lambdas){.prior = prior};
    lambdas->values = LSS_NEW(arena, double, n_quadratics + prior->knobs.count);
    lambdas->latent = LSS_NEW(arena, double, prior->n_items);
    lambdas->norms = LSS_NEW(arena, double, prior->n_items);
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t q = 0; q < n_quadratics; q++)
        lambdas->values[q] = prior->mode->smoothing[q];
    for (size_t h = 0; h < prior->n_sampled; h++) {
        const lss_hyperparameter *which = &prior->sampled[h];
        const double at_mode = which->place < n_quadratics
                                   ? prior->mode->smoothing[which->place]
                                   : prior->mode->penalties[which->term].lambda;
        lambdas->values[which->place] = at_mode > 0 && isfinite(at_mode) ? at_mode : 1;
    }
    return LSS_OK;
}

static double prior_rate(const lss_prior *prior, double unit)
{
    return prior->scale * unit * unit;
}

double lss_lambdas_log_prior(const lss_lambdas *lambdas, const lss_hyperparameter *which,
                             double lambda)
{
    const lss_prior *prior = lambdas->prior;
    const lss_term_prior *own = &prior->terms[which->term];
    const size_t first = prior->design->terms[which->term].first_quadratic;
    return prior->shape * log(lambda) - prior_rate(prior, own->unit) * lambda +
           lss_determinant_log(&own->determinant, lambdas->values + first, which->place - first,
                               lambda) /
               2;
}

/* The log density of x = log(lambda): power x - linear lambda - square lambda^2, plus the log prior
 * of a quadratic penalty's lambda, if `which` is one. */
typedef struct {
    double power, linear, square;
    const lss_lambdas *lambdas;
    const lss_hyperparameter *which;
} conditional;

static double log_density(const conditional *c, double x)
{
    const double lambda = exp(x);
    return c->power * x - (c->linear + c->square * lambda) * lambda +
           (c->which ? lss_lambdas_log_prior(c->lambdas, c->which, lambda) : 0);
}

/* Neal's slice sampler, with stepping out and shrinkage. */
static double slice(const conditional *c, double lambda, lss_random *random)
{
    enum { MOST_STEPS = 64, MOST_TRIES = 200 };
    const double x = log(lambda), level = log_density(c, x) + log(lss_random_uniform(random));
    double left = x - lss_random_uniform(random), right = left + 1;
    const size_t leftwards = lss_random_below(random, MOST_STEPS);
    for (size_t i = 0; i < leftwards && log_density(c, left) > level; i++)
        left--;
    for (size_t i = leftwards + 1; i < MOST_STEPS && log_density(c, right) > level; i++)
        right++;
    for (size_t i = 0; i < MOST_TRIES; i++) {
        const double y = left + (right - left) * lss_random_uniform(random);
        if (log_density(c, y) >= level)
            return exp(y);
        *(y < x ? &left : &right) = y;
    }
    return lambda;
}

static double draw_smoothing(const lss_lambdas *lambdas, const lss_hyperparameter *which,
                             const double *beta, lss_random *random)
{
    const lss_prior *prior = lambdas->prior;
    const lss_term_prior *own = &prior->terms[which->term];
    const lss_term *term = &prior->design->terms[which->term];
    const lss_quadratic *s = &term->quadratics[which->place - term->first_quadratic];
    const double penalty =
        fmax(lss_sparse_quadratic(&s->matrix, beta + term->first_coefficient), 0) / 2;
    if (own->overlapping)
        return slice(&(conditional){.linear = penalty, .lambdas = lambdas, .which = which},
                     lambdas->values[which->place], random);
    return lss_random_gamma(random, prior->shape + (double)s->rank / 2) /
           (prior_rate(prior, own->unit) + penalty);
}

/* The penalty of item i at lambda = 1. */
static lss_majoriser item_at_one(const lss_prior *prior, size_t t, size_t i)
{
    lss_applied applied = prior->mode->penalties[t];
    const size_t n_contrasts = applied.penalty->n_contrasts;
    applied.lambda = 1;
    return lss_outer_majoriser(&applied,
                               i < n_contrasts ? lss_contrast_lambda(&applied, i)
                                               : lss_group_lambda(&applied, i - n_contrasts),
                               0);
}

/* A sampled lambda rescales the whole prior, which gives its normalising constant. So an elastic
 * net's ridge grows as lambda^2, and is the penalty's own at the mode's lambda: this one. */
static double pivot_of(const lss_prior *prior, size_t t)
{
    const double lambda = prior->mode->penalties[t].lambda;
    return lambda > 0 && isfinite(lambda) ? lambda : 1 / prior->terms[t].unit;
}

static bool is_ridge(const lss_prior *prior, size_t t)
{
    return prior->design->terms[t].penalty.outer == LSS_OUTER_RIDGE;
}

static void add_term(conditional *c, const lss_lambdas *lambdas, size_t t)
{
    const lss_prior *prior = lambdas->prior;
    const lss_term_prior *own = &prior->terms[t];
    double slopes = 0, ridges = 0;
    for (size_t i = 0; i < own->n_items; i++) {
        const lss_majoriser item = item_at_one(prior, t, i);
        const double norm = lambdas->norms[own->first_item + i];
        if (isfinite(item.slope + item.ridge)) {
            slopes += item.slope * norm;
            ridges += item.ridge * norm * norm / 2;
        }
    }
    c->power += (double)own->rank / (is_ridge(prior, t) ? 2 : 1);
    c->linear += is_ridge(prior, t) ? ridges : slopes;
    c->square += is_ridge(prior, t) ? 0 : ridges / pivot_of(prior, t);
}

/* With the latent precisions integrated out. Adaptive weights cancel one power of the unit. */
static double draw_knob(const lss_lambdas *lambdas, const lss_hyperparameter *which,
                        lss_random *random)
{
    const lss_prior *prior = lambdas->prior;
    const double unit = prior->terms[which->term].unit;
    const bool adaptive = prior->design->terms[which->term].penalty.adaptive != LSS_ADAPTIVE_NONE;
    conditional c = {.power = 2 * prior->shape, .square = prior_rate(prior, adaptive ? 1 : unit)};
    if (is_ridge(prior, which->term))
        c = (conditional){.power = prior->shape,
                          .linear = prior_rate(prior, adaptive ? sqrt(unit) : unit)};
    for (size_t t = which->term; t < prior->design->n_terms; t++)
        if (prior->knobs.of_term[t] == prior->knobs.of_term[which->term])
            add_term(&c, lambdas, t);
    return slice(&c, lambdas->values[which->place], random);
}

/* The inverse Gaussian with mean rate / norm and shape rate^2, by the method of Michael, Schucany
 * and Haas, arranged so that it holds down to a norm of 0. */
static double draw_precision(double rate, double norm, lss_random *random)
{
    if (rate == 0 || rate == INFINITY)
        return rate;
    const double z = lss_random_normal(random), half = z * z / (2 * rate);
    const double root = norm + half + sqrt(half * (half + 2 * norm));
    const bool smaller = lss_random_uniform(random) * (root + norm) <= root;
    return smaller ? rate / root : rate * root / (norm * norm);
}

static void draw_latent(lss_lambdas *lambdas, size_t t, lss_random *random)
{
    const lss_prior *prior = lambdas->prior;
    const lss_term_prior *own = &prior->terms[t];
    const size_t knob = prior->knobs.of_term[t];
    const double lambda = knob == LSS_NO_KNOB ? prior->mode->penalties[t].lambda
                                              : lambdas->values[prior->design->n_quadratics + knob];
    const double growth =
        knob == LSS_NO_KNOB || is_ridge(prior, t) ? 1 : lambda / pivot_of(prior, t);
    const double stiffest = STIFFEST * prior->n / (own->unit * own->unit);
    for (size_t i = 0; i < own->n_items; i++) {
        const lss_majoriser item = item_at_one(prior, t, i);
        const double norm = lambdas->norms[own->first_item + i];
        const double precision =
            draw_precision(lambda * item.slope, norm, random) + lambda * growth * item.ridge;
        lambdas->latent[own->first_item + i] = precision < stiffest ? precision : stiffest;
    }
}

void lss_lambdas_draw(lss_lambdas *lambdas, const double *beta, lss_random *random)
{
    const lss_prior *prior = lambdas->prior;
    for (size_t t = 0; t < prior->design->n_terms; t++)
        lss_applied_norms(&prior->mode->penalties[t], beta,
                          lambdas->norms + prior->terms[t].first_item);
    for (size_t h = 0; h < prior->n_sampled; h++) {
        const lss_hyperparameter *which = &prior->sampled[h];
        lambdas->values[which->place] = which->place < prior->design->n_quadratics
                                            ? draw_smoothing(lambdas, which, beta, random)
                                            : draw_knob(lambdas, which, random);
    }
    for (size_t t = 0; t < prior->design->n_terms; t++)
        draw_latent(lambdas, t, random);
}

static double penalise(const lss_sparse *form, double weight, const double *beta, double *gradient)
{
    double sum = 0;
    for (size_t e = 0; e < form->count; e++) {
        const lss_entry entry = form->entries[e];
        const double pull = weight * entry.value * beta[entry.column];
        gradient[entry.row] -= pull;
        sum += pull * beta[entry.row];
    }
    return sum / 2;
}

double lss_lambdas_penalise(const lss_lambdas *lambdas, lss_range terms, const double *beta,
                            double *gradient)
{
    double sum = 0;
    for (size_t t = terms.first; t < terms.end; t++) {
        const lss_term *term = &lambdas->prior->design->terms[t];
        const lss_term_prior *own = &lambdas->prior->terms[t];
        const size_t first = term->first_coefficient;
        for (size_t q = 0; q < term->n_quadratics; q++)
            sum += penalise(&term->quadratics[q].matrix, lambdas->values[term->first_quadratic + q],
                            beta + first, gradient + first);
        for (size_t i = 0; i < own->n_items; i++)
            sum += penalise(&own->forms[i], lambdas->latent[own->first_item + i], beta + first,
                            gradient + first);
    }
    return sum;
}

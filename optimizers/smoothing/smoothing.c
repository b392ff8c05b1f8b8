#include "optimizers/smoothing/smoothing.h"

#include "optimizers/smoothing/state.h"

static bool is_free(const lss_term *term, size_t q)
{
    return isnan(term->quadratics[q].lambda) && term->quadratics[q].rank > 0;
}

lss_status lss_smoother_create(const lss_problem *problem, lss_arena *arena, lss_smoother **result,
                               lss_error *err)
{
    const lss_design *design = problem->design;
    lss_smoother *s = *result = LSS_NEW(arena, lss_smoother, 1);
    if (!s)
        return LSS_OUT_OF_MEMORY(err);
    s->problem = problem;
    s->reml = problem->criterion.kind == LSS_REML;
    s->dials = LSS_NEW(arena, lss_smoothing_dial, design->n_quadratics);
    s->determinants = LSS_NEW(arena, lss_determinant, design->n_terms);
    s->term_df = LSS_NEW(arena, double, design->n_terms);
    double **vectors[] = {&s->beta, &s->gradient, &s->pull, &s->step, &s->bent_step};
    for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++)
        *vectors[v] = LSS_NEW(arena, double, design->n_coefficients);

    lss_status status = lss_arena_status(arena, err);
    for (size_t t = 0; t < design->n_terms && status == LSS_OK; t++) {
        const lss_term *term = &design->terms[t];
        for (size_t q = 0; q < term->n_quadratics && status == LSS_OK; q++) {
            s->has_work |= is_free(term, q);
            if (is_free(term, q) && !term->is_sparse)
                status =
                    lss_root_init(&s->dials[term->first_quadratic + q].root, term, q, arena, err);
        }
        if (status == LSS_OK && s->reml && term->n_quadratics > 0)
            status = lss_determinant_init(&s->determinants[t], term, arena, err);
    }
    return status;
}

bool lss_smoother_has_work(const lss_smoother *smoother)
{
    return smoother->has_work;
}

void lss_smoother_release(lss_smoother *smoother)
{
    for (size_t q = 0; q < smoother->problem->design->n_quadratics; q++) {
        smoother->dials[q].reach = LSS_HIGHEST_LOG - LSS_LOWEST_LOG;
        smoother->dials[q].last_move = 0;
    }
}

void lss_smoother_restrain(lss_smoother *smoother, size_t first, double multiple)
{
    const lss_design *design = smoother->problem->design;
    for (size_t q = 0; q < design->n_quadratics; q++) {
        smoother->dials[q].floor = q >= design->predictors[first].quadratics.first ? multiple : 0;
        smoother->dials[q].balance = 0;
    }
}

void lss_smoother_start(lss_smoother *smoother, const lss_system *system, lss_fit *fit)
{
    const lss_hessian *h = &system->hessian;
    for (size_t t = h->terms.first; t < h->terms.end; t++) {
        const lss_term *term = &h->design->terms[t];
        for (size_t q = 0; q < term->n_quadratics; q++) {
            lss_smoothing_dial *d = &smoother->dials[term->first_quadratic + q];
            d->balance = fmax(d->balance, lss_hessian_balance(h, term, q));
            if (isnan(fit->smoothing[term->first_quadratic + q]))
                fit->smoothing[term->first_quadratic + q] = d->balance * fmax(d->floor, 1);
        }
    }
}

static double excess_df(void *user, double x)
{
    lss_smoother *s = user;
    for (size_t q = s->term->first_quadratic; q < s->term->first_quadratic + s->term->n_quadratics;
         q++)
        s->fit->smoothing[q] = s->dials[q].balance * exp(x);
    if (!lss_smoother_factor(s))
        return -x;
    lss_smoother_df(s);
    return s->term_df[s->term - s->problem->design->terms] - s->term->target_df;
}

/* Moves all the term's lambdas together, in proportion to their balances. */
static double meet_target(lss_smoother *s)
{
    const size_t first = s->term->first_quadratic;
    const double x = log(s->fit->smoothing[first] / s->dials[first].balance);
    const double excess = excess_df(s, x);
    const double root =
        lss_line_root(&(lss_line){excess_df, s, LSS_LOWEST_LOG, LSS_HIGHEST_LOG}, x, 1e-7);
    return 10 * fabs(excess - excess_df(s, root));
}

static void meet_targets(lss_smoother *s, lss_range terms)
{
    for (size_t t = terms.first; t < terms.end && s->status == LSS_OK; t++) {
        s->term = &s->problem->design->terms[t];
        if (s->term->target_df > 0 && s->term->n_quadratics > 0 && is_free(s->term, 0)) {
            lss_smoother_find_minimum(s);
            s->gain += meet_target(s);
        }
    }
}

static void choose_sparse(lss_smoother *s, lss_range terms)
{
    bool at_minimum = false;
    for (size_t t = terms.first; t < terms.end; t++) {
        s->term = &s->problem->design->terms[t];
        for (s->q = 0; s->q < s->term->n_quadratics && s->status == LSS_OK; s->q++) {
            if (!s->term->is_sparse || !lss_lambda_is_chosen(s->term, s->q))
                continue;
            if (!at_minimum)
                lss_smoother_find_minimum(s);
            at_minimum = true;
            lss_smoother_choose_sparse(s);
        }
    }
}

lss_status lss_smoother_sweep(lss_smoother *s, lss_system *system, lss_fit *fit, bool settle,
                              double *gain, lss_error *err)
{
    s->system = system;
    s->fit = fit;
    s->settle = settle;
    s->gain = 0;
    s->status = LSS_OK;
    s->err = err;
    meet_targets(s, system->hessian.terms);
    lss_smoother_choose_dense(s);
    choose_sparse(s, system->hessian.terms);
    *gain += s->gain;
    return s->status;
}

/* The family gives derivatives in theta, and the chain rule carries them to eta:
 *
 *     score_k = l_k theta_k',   curvature_kl = -l_kl theta_k' theta_l' - [k = l] l_k theta_k''.
 *
 * Whatever the family leaves out, and the share of censoring and truncation, is added by
 * differences, row by row. */
#include "core/family/likelihood.h"

#include "core/family/differences.h"
#include "core/family/direct.h"
#include "core/numeric/kernel.h"
#include "core/numeric/vector.h"

#include <math.h>
#include <string.h>

struct lss_likelihood_scratch {
    double **slope, **bend;    /**< Of each inverse link. */
    double **score, **hessian; /**< In theta. */
    double ones[LSS_BLOCK], y[LSS_BLOCK];
    const double *columns[LSS_MAX_PARAMETERS];
    bool impossible[LSS_BLOCK];
    lss_event events[LSS_BLOCK];
};

/* One call of lss_likelihood_evaluate. */
typedef struct {
    lss_likelihood *likelihood;
    const lss_family *family;
    lss_rows rows;
    lss_demand demand;
    lss_derivatives in_theta; /**< `score` and `hessian` are NULL unless they are needed. */
    bool censored, truncated;
    bool strained; /**< Some theta is out of range, or does not reflect its eta. */
} block;

static double **new_arrays(lss_arena *arena, size_t count)
{
    double **arrays = LSS_NEW(arena, double *, count);
    double *values = lss_arena_aligned(arena, count * LSS_BLOCK);
    for (size_t k = 0; arrays && values && k < count; k++)
        arrays[k] = values + k * LSS_BLOCK;
    return arrays;
}

/* The derivatives of the identity are constant, and those of exp are theta itself. */
static void share_slopes(const lss_likelihood *likelihood, size_t k)
{
    struct lss_likelihood_scratch *s = likelihood->scratch;
    const lss_link *link = &likelihood->distribution->links[k];
    for (size_t i = 0; i < LSS_BLOCK && link->is_identity; i++)
        s->slope[k][i] = 1;
    if (link->is_log)
        s->slope[k] = s->bend[k] = likelihood->theta[k];
}

/* A family is known by its density, since a mixture of it keeps its name. */
static const lss_direct *find_direct(const lss_distribution *distribution)
{
    const lss_family *family = &distribution->family;
    const lss_direct *direct = distribution->registry ? distribution->registry->direct : NULL;
    bool applies = direct && family->log_density == direct->family->log_density &&
                   !lss_distribution_is_censored(distribution) &&
                   !lss_distribution_is_truncated(distribution);
    for (size_t k = 0; k < family->n_parameters && applies; k++)
        applies = strcmp(distribution->links[k].name, direct->family->parameters[k].link) == 0;
    return applies ? direct : NULL;
}

lss_status lss_likelihood_init(lss_likelihood *likelihood, const lss_distribution *distribution,
                               lss_arena *arena, lss_error *err)
{
    const size_t n = distribution->family.n_parameters, n_pairs = lss_pair(n, 0);
    struct lss_likelihood_scratch *scratch = LSS_NEW(arena, struct lss_likelihood_scratch, 1);
    if (!scratch)
        return LSS_OUT_OF_MEMORY(err);
    *likelihood = (lss_likelihood){
        .distribution = distribution,
        .eta = new_arrays(arena, n),
        .theta = new_arrays(arena, n),
        .loglik = lss_arena_aligned(arena, LSS_BLOCK),
        .score = new_arrays(arena, n),
        .weight = new_arrays(arena, n),
        .curvature = new_arrays(arena, n_pairs),
        .direct = find_direct(distribution),
        .scratch = scratch,
    };
    scratch->slope = new_arrays(arena, n);
    scratch->bend = new_arrays(arena, n);
    scratch->score = new_arrays(arena, n);
    scratch->hessian = new_arrays(arena, n_pairs);
    for (size_t i = 0; i < LSS_BLOCK; i++)
        scratch->ones[i] = 1;
    for (size_t k = 0; k < n && !arena->failed; k++)
        share_slopes(likelihood, k);
    return lss_arena_status(arena, err);
}

static void select_rows(block *b, const lss_response *response, size_t first, size_t count)
{
    struct lss_likelihood_scratch *scratch = b->likelihood->scratch;
    for (size_t j = 0; j < response->n_columns; j++)
        scratch->columns[j] = response->columns[j] + first;
    b->rows = (lss_rows){
        .count = count,
        .y = scratch->columns[0],
        .theta = (const double *const *)b->likelihood->theta,
        .trials = response->trials ? response->trials + first : scratch->ones,
        .n_parameters = b->family->n_parameters,
        .n_columns = response->n_columns,
        .columns = scratch->columns,
        .state = b->family->state,
    };
    if (!b->censored)
        return;
    /* The family sees a harmless value in place of a censored one. */
    const double *y = b->rows.y, *upper = response->upper ? response->upper + first : y;
    const double harmless = lss_family_inner_value(b->family);
    for (size_t i = 0; i < count; i++) {
        const lss_event event = lss_distribution_event(b->likelihood->distribution, y[i], upper[i]);
        scratch->events[i] = event;
        scratch->y[i] = event.low == event.high ? y[i] : harmless;
    }
    b->rows.y = scratch->columns[0] = scratch->y;
}

/* Marks the rows with a parameter out of range, and gives the family one inside it instead. */
static void replace_impossible(const block *b)
{
    bool *impossible = b->likelihood->scratch->impossible;
    memset(impossible, 0, b->rows.count * sizeof *impossible);
    for (size_t k = 0; k < b->family->n_parameters; k++) {
        const lss_parameter *range = &b->family->parameters[k];
        double *theta = b->likelihood->theta[k];
        for (size_t i = 0; i < b->rows.count; i++)
            if (!(theta[i] > range->lower && theta[i] < range->upper)) {
                impossible[i] = true;
                theta[i] = lss_inner_value(range->lower, range->upper);
            }
    }
}

static void invert_links(block *b)
{
    const lss_likelihood *likelihood = b->likelihood;
    for (size_t k = 0; k < b->family->n_parameters; k++)
        b->strained |=
            !lss_link_invert_within(&likelihood->distribution->links[k], &b->family->parameters[k],
                                    b->rows.count, likelihood->eta[k], likelihood->theta[k]);
    if (b->strained)
        replace_impossible(b);
}

static double log_probability_of(lss_law *law, const void *event)
{
    return lss_law_log_between(law, ((const lss_event *)event)->low,
                               ((const lss_event *)event)->high);
}

static double log_normaliser_of(lss_law *law, const void *window)
{
    return -log_probability_of(law, window);
}

static void clear_row(const block *b, const lss_derivatives *out, size_t i)
{
    if (out->log_density)
        out->log_density[i] = 0;
    for (size_t k = b->demand.first; k < b->demand.end; k++) {
        if (out->score)
            out->score[k][i] = 0;
        for (size_t l = b->demand.first; out->hessian && l <= k; l++)
            out->hessian[lss_pair(k, l)][i] = 0;
    }
}

static bool is_censored(const block *b, size_t i)
{
    const lss_event *event = &b->likelihood->scratch->events[i];
    return b->censored && event->low != event->high;
}

/* Fills what the family's callbacks can, and returns the arrays that are still to be filled. */
static lss_derivatives call_family(const block *b)
{
    lss_derivatives given = b->in_theta, missing = {0};
    if (!given.score || !b->family->derivatives) {
        b->family->log_density(&b->rows, given.log_density);
        return (lss_derivatives){NULL, given.score, given.hessian};
    }
    if (b->family->flags & LSS_SCORE_ONLY) {
        missing.hessian = given.hessian;
        given.hessian = NULL;
    }
    b->family->derivatives(&b->rows, &given);
    return missing;
}

static void evaluate_in_theta(const block *b)
{
    const lss_derivatives missing = call_family(b);
    const bool incomplete = missing.score || missing.hessian;
    if (!incomplete && !b->censored && !b->truncated)
        return;
    const lss_event window = lss_distribution_window(b->likelihood->distribution);
    const size_t first = b->demand.first, end = b->demand.end;
    for (size_t i = 0; i < b->rows.count; i++) {
        lss_law law;
        if (is_censored(b, i) || incomplete || b->truncated)
            lss_law_init(&law, b->family, &b->rows, i);
        if (is_censored(b, i)) {
            const lss_row_function event = {log_probability_of, &b->likelihood->scratch->events[i]};
            clear_row(b, &b->in_theta, i);
            lss_add_differences(&law, event, first, end, &b->in_theta, i);
        } else if (incomplete) {
            clear_row(b, &missing, i);
            lss_add_differences(&law, lss_log_density_at(&b->rows.y[i]), first, end, &missing, i);
        }
        if (b->truncated) {
            const lss_row_function normaliser = {log_normaliser_of, &window};
            lss_add_differences(&law, normaliser, first, end, &b->in_theta, i);
        }
    }
}

/* A derivative that does not exist, at a cusp or in an impossible row, counts as 0. */
static inline double finite_or_zero(double value)
{
    return fabs(value) < INFINITY ? value : 0;
}

LSS_KERNEL static void chain_score(size_t count, const double *score, const double *slope,
                                   double *restrict out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = finite_or_zero(score[i] * slope[i]);
}

LSS_KERNEL static void chain_curvature(size_t count, const double *hessian, const double *score,
                                       const double *slope, const double *bend,
                                       double *restrict out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = finite_or_zero(-hessian[i] * slope[i] * slope[i] - score[i] * bend[i]);
}

LSS_KERNEL static void chain_mixed(size_t count, const double *hessian, const double *slope_k,
                                   const double *slope_l, double *restrict out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = finite_or_zero(-hessian[i] * slope_k[i] * slope_l[i]);
}

LSS_KERNEL static void chain_information(size_t count, const double *slope, double *restrict weight)
{
    for (size_t i = 0; i < count; i++) {
        const double value = weight[i] * slope[i] * slope[i];
        weight[i] = value > 0 ? finite_or_zero(value) : 0;
    }
}

/* The curvature and the squared score both have the information as their mean. */
static void find_weight(const block *b, size_t k)
{
    const lss_likelihood *likelihood = b->likelihood;
    const double *score = likelihood->score[k], *curvature = likelihood->curvature[lss_pair(k, k)];
    double *weight = likelihood->weight[k];
    const bool informed = b->family->information && !b->truncated;
    if (informed) {
        b->family->information(&b->rows, k, weight);
        chain_information(b->rows.count, likelihood->scratch->slope[k], weight);
    }
    if (informed && !b->censored)
        return;
    for (size_t i = 0; i < b->rows.count; i++)
        if (!informed || is_censored(b, i))
            weight[i] = finite_or_zero((fmax(curvature[i], 0) + score[i] * score[i]) / 2);
}

static void carry_to_eta(const block *b, size_t k)
{
    const lss_likelihood *likelihood = b->likelihood;
    const struct lss_likelihood_scratch *s = likelihood->scratch;
    const size_t count = b->rows.count;
    const lss_link *link = &likelihood->distribution->links[k];
    if (!link->is_identity && !link->is_log)
        lss_link_differentiate(link, count, likelihood->theta[k], s->slope[k],
                               b->in_theta.hessian ? s->bend[k] : NULL);
    chain_score(count, s->score[k], s->slope[k], likelihood->score[k]);
    if (b->in_theta.hessian)
        chain_curvature(count, s->hessian[lss_pair(k, k)], s->score[k], s->slope[k], s->bend[k],
                        likelihood->curvature[lss_pair(k, k)]);
    for (size_t l = b->demand.first; (b->demand.want & LSS_WANT_CURVATURE) && l < k; l++)
        chain_mixed(count, s->hessian[lss_pair(k, l)], s->slope[k], s->slope[l],
                    likelihood->curvature[lss_pair(k, l)]);
    if (b->demand.want & LSS_WANT_WEIGHT)
        find_weight(b, k);
}

/* Where theta cannot follow eta, as at a logit of 40, the log-likelihood continues along its
 * tangent, so that it keeps agreeing with the score. It may fall without end, but not rise. */
static void continue_along_tangent(const block *b, size_t k)
{
    const lss_likelihood *likelihood = b->likelihood;
    const lss_link *link = &likelihood->distribution->links[k];
    for (size_t i = 0; i < b->rows.count; i++) {
        const double theta = likelihood->theta[k][i], score = likelihood->score[k][i];
        if (theta > link->exact_lower && theta < link->exact_upper)
            continue;
        const double excess = likelihood->eta[k][i] - lss_link_apply(link, theta);
        likelihood->loglik[i] += fmin(score * excess, fabs(score));
    }
}

static void void_impossible_rows(const block *b)
{
    const lss_likelihood *likelihood = b->likelihood;
    const lss_derivatives in_eta = {NULL, likelihood->score, likelihood->curvature};
    for (size_t i = 0; i < b->rows.count; i++) {
        if (isfinite(likelihood->loglik[i]) && !(b->strained && likelihood->scratch->impossible[i]))
            continue;
        likelihood->loglik[i] = -INFINITY;
        clear_row(b, &in_eta, i);
        for (size_t k = b->demand.first; k < b->demand.end; k++)
            likelihood->weight[k][i] = 0;
    }
}

void lss_likelihood_evaluate(lss_likelihood *likelihood, const lss_response *response, size_t first,
                             size_t count, lss_demand demand)
{
    if (likelihood->direct && !response->upper &&
        likelihood->direct->evaluate(likelihood, count, response->columns[0] + first, demand.want))
        return;
    const lss_distribution *distribution = likelihood->distribution;
    block b = {
        .likelihood = likelihood,
        .family = &distribution->family,
        .demand = demand,
        .in_theta = {.log_density = likelihood->loglik},
        .censored = response->upper || lss_distribution_is_censored(distribution),
        .truncated = lss_distribution_is_truncated(distribution),
    };
    select_rows(&b, response, first, count);
    invert_links(&b);
    if (b.strained)
        b.demand = (lss_demand){demand.want | LSS_WANT_SCORE, 0, b.family->n_parameters};
    const bool estimates_weight = !b.family->information || b.censored || b.truncated;
    if (b.demand.want)
        b.in_theta.score = likelihood->scratch->score;
    if ((demand.want & LSS_WANT_CURVATURE) || ((demand.want & LSS_WANT_WEIGHT) && estimates_weight))
        b.in_theta.hessian = likelihood->scratch->hessian;

    evaluate_in_theta(&b);
    for (size_t k = b.demand.first; b.demand.want && k < b.demand.end; k++) {
        carry_to_eta(&b, k);
        if (b.strained)
            continue_along_tangent(&b, k);
    }
    if (b.strained || !lss_vector_between(count, likelihood->loglik, -INFINITY, INFINITY))
        void_impossible_rows(&b);
}

double lss_likelihood_pearson(const lss_likelihood *likelihood, size_t count,
                              const double *frequencies)
{
    const double *score = likelihood->score[0], *weight = likelihood->weight[0];
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        if (frequencies[i] > 0 && weight[i] > 0)
            sum += frequencies[i] * score[i] * (score[i] / weight[i]);
    return sum;
}

/* Starting values. A family's own are used if every row is possible under them. Otherwise each
 * pair of parameters in turn is tried on a grid made of the response's own location and spread,
 * and of plain numbers for shapes, so that the choice follows the unit of the response. */
#include "core/family/law.h"
#include "core/family/likelihood.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { SAMPLE_SIZE = 200, N_CANDIDATES = 16, N_SWEEPS = 2 };

typedef struct {
    lss_likelihood likelihood;
    const lss_response *response;
    size_t n_rows;
    double *y; /**< With a value in the support in place of each censored one. */
    const double *weights;
    size_t n_sampled, sample[SAMPLE_SIZE + 2];
    double candidates[N_CANDIDATES];
} search;

/* Fewer impossible rows are better, and then a higher log-likelihood. */
typedef struct {
    size_t impossible;
    double loglik;
} merit;

static double stand_in(const lss_family *family, lss_event event, double trials)
{
    if (event.low == event.high)
        return event.low;
    const double choices[] = {event.low / 2 + event.high / 2, event.high, event.low};
    for (size_t j = 0; j < 3; j++) {
        const double y = family->flags & LSS_DISCRETE ? ceil(choices[j]) : choices[j];
        if (lss_family_allows(family, y, trials))
            return y;
    }
    return lss_family_inner_value(family);
}

static void ask_family(const search *s, const double *trials, double *theta)
{
    const lss_family *family = &s->likelihood.distribution->family;
    const double *columns[LSS_MAX_PARAMETERS] = {s->y};
    for (size_t j = 1; j < s->response->n_columns; j++)
        columns[j] = s->response->columns[j];
    const lss_rows rows = {.count = s->n_rows,
                           .y = s->y,
                           .trials = trials,
                           .n_parameters = family->n_parameters,
                           .n_columns = s->response->n_columns,
                           .columns = columns,
                           .state = family->state};
    family->start(&rows, s->weights, theta);
}

static void set_predictors(search *s, const double *eta, size_t count)
{
    for (size_t k = 0; k < s->likelihood.distribution->family.n_parameters; k++)
        for (size_t i = 0; i < count; i++)
            s->likelihood.eta[k][i] = eta[k];
}

static bool all_rows_possible(search *s, const double *eta)
{
    set_predictors(s, eta, LSS_BLOCK);
    for (size_t first = 0; first < s->n_rows; first += LSS_BLOCK) {
        const size_t count = s->n_rows - first < LSS_BLOCK ? s->n_rows - first : LSS_BLOCK;
        lss_likelihood_evaluate(&s->likelihood, s->response, first, count, (lss_demand){0});
        for (size_t i = 0; i < count; i++)
            if (s->weights[first + i] > 0 && !isfinite(s->likelihood.loglik[i]))
                return false;
    }
    return true;
}

static merit judge_on_sample(search *s, const double *eta)
{
    merit result = {0};
    set_predictors(s, eta, 1);
    for (size_t j = 0; j < s->n_sampled; j++) {
        lss_likelihood_evaluate(&s->likelihood, s->response, s->sample[j], 1, (lss_demand){0});
        if (isfinite(s->likelihood.loglik[0]))
            result.loglik += s->weights[s->sample[j]] * s->likelihood.loglik[0];
        else
            result.impossible++;
    }
    return result;
}

/* Evenly spaced rows, and the two extremes, which decide whether all rows are possible. */
static void prepare_search(search *s)
{
    double values[SAMPLE_SIZE + 2];
    const size_t n = s->n_rows < SAMPLE_SIZE ? s->n_rows : SAMPLE_SIZE;
    for (size_t j = 0; j < n; j++)
        s->sample[j] = j * s->n_rows / n;
    gsl_stats_minmax_index(&s->sample[n], &s->sample[n + 1], s->y, 1, s->n_rows);
    s->n_sampled = n + 2;
    for (size_t j = 0; j < s->n_sampled; j++)
        values[j] = s->y[s->sample[j]];
    const double least = values[n], most = values[n + 1], mean = gsl_stats_mean(values, 1, n);
    const double median = gsl_stats_median(values, 1, n);
    const double spread = gsl_stats_absdev_m(values, 1, n, median);
    const double candidates[N_CANDIDATES] = {median,
                                             mean,
                                             spread,
                                             spread / 4,
                                             spread * spread,
                                             1 / spread,
                                             1 / mean,
                                             least - spread,
                                             least / 2,
                                             most + spread,
                                             0,
                                             0.1,
                                             0.5,
                                             1,
                                             3,
                                             10};
    for (size_t j = 0; j < N_CANDIDATES; j++)
        s->candidates[j] = candidates[j];
}

/* Candidate j on the scale of predictor k, or NaN. The one after the last is the present value. */
static double candidate(const search *s, size_t k, size_t j, double present)
{
    const lss_distribution *distribution = s->likelihood.distribution;
    const lss_parameter *range = &distribution->family.parameters[k];
    if (j == N_CANDIDATES)
        return present;
    const double theta = s->candidates[j];
    return theta > range->lower && theta < range->upper
               ? lss_link_apply(&distribution->links[k], theta)
               : NAN;
}

static void improve_pair(search *s, size_t k, size_t l, double *eta)
{
    const double present_k = eta[k], present_l = eta[l];
    merit best = judge_on_sample(s, eta);
    double best_k = present_k, best_l = present_l;
    for (size_t a = 0; a <= N_CANDIDATES; a++)
        for (size_t b = k == l ? N_CANDIDATES : 0; b <= N_CANDIDATES; b++) {
            eta[l] = candidate(s, l, b, present_l);
            eta[k] = candidate(s, k, a, present_k);
            if (!isfinite(eta[k]) || !isfinite(eta[l]))
                continue;
            const merit tried = judge_on_sample(s, eta);
            if (tried.impossible < best.impossible ||
                (tried.impossible == best.impossible && tried.loglik > best.loglik)) {
                best = tried;
                best_k = eta[k];
                best_l = eta[l];
            }
        }
    eta[k] = best_k;
    eta[l] = best_l;
}

static bool find_start(search *s, const double *trials, double *eta)
{
    const lss_distribution *distribution = s->likelihood.distribution;
    const lss_family *family = &distribution->family;
    const size_t n = family->n_parameters;
    bool complete = family->start;
    if (family->start)
        ask_family(s, trials, eta);
    for (size_t k = 0; k < n; k++) {
        const lss_link *link = &distribution->links[k];
        const lss_parameter *range = &family->parameters[k];
        const bool in_range = family->start && eta[k] > range->lower && eta[k] < range->upper;
        eta[k] = in_range ? lss_link_apply(link, eta[k]) : NAN;
        if (isfinite(eta[k]))
            continue;
        complete = false;
        const double upper = link->ceiling < 1e60 ? link->ceiling : INFINITY;
        eta[k] = lss_link_apply(
            link, lss_inner_value(fmax(range->lower, link->floor), fmin(range->upper, upper)));
    }
    if (complete && all_rows_possible(s, eta))
        return true;
    prepare_search(s);
    for (int sweep = 0; sweep < N_SWEEPS; sweep++)
        for (size_t k = 0; k < n; k++)
            improve_pair(s, k, (k + 1) % n, eta);
    return all_rows_possible(s, eta);
}

lss_status lss_distribution_start(const lss_distribution *distribution, size_t n_rows,
                                  const lss_response *response, const double *weights, double *eta,
                                  lss_error *err)
{
    if (n_rows == 0)
        return LSS_FAIL(err, LSS_ERROR_DATA, "there are no rows to fit");
    const lss_family *family = &distribution->family;
    const bool needs_ones = !weights || ((family->flags & LSS_TRIALS) && !response->trials);
    lss_arena arena = {0};
    double *ones = needs_ones ? LSS_NEW(&arena, double, n_rows) : NULL;
    search s = {.response = response,
                .n_rows = n_rows,
                .y = LSS_NEW(&arena, double, n_rows),
                .weights = weights ? weights : ones};
    lss_status status = lss_likelihood_init(&s.likelihood, distribution, &arena, err);
    const double *trials = response->trials ? response->trials : ones;
    for (size_t i = 0; i < n_rows && status == LSS_OK; i++) {
        const double y = response->columns[0][i], upper = response->upper ? response->upper[i] : y;
        if (ones)
            ones[i] = 1;
        s.y[i] = stand_in(family, lss_distribution_event(distribution, y, upper),
                          trials ? trials[i] : 1);
    }
    if (status == LSS_OK && !find_start(&s, trials, eta))
        status = LSS_FAIL(err, LSS_ERROR_NUMERIC,
                          "no starting values were found at which family %s makes every row "
                          "possible; check the response and the links, or try another family",
                          family->name);
    lss_arena_free(&arena);
    return status;
}

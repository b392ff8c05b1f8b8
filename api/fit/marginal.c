#include "api/fit/marginal.h"

#include "core/design/follow_up.h"
#include "core/design/personal.h"
#include "core/family/likelihood.h"
#include "core/numeric/dense.h"
#include "core/rowpass/pass.h"
#include "optimizers/tuning/tuning.h"

#include <string.h>

/* Where there is no maximum, each refit runs to the limit of its iterations. */
enum { MOST_ROUNDS = 200, MOST_UNCONVERGED = 3 };

/* The relative change in the variances at which they have settled. */
static const double SETTLED = 2e-4;

/* Noise below this share of the marker's standard deviation is on its way to 0. */
static const double NOISELESS = 1e-3;

typedef struct {
    lss_arena arena;
    lss_problem problem;
    lss_personal personal;
    lss_fit fit;
    lss_block block;
    lss_likelihood likelihood;
    double *variances, *information; /* Per row. */
    double *amplitudes, *precision, *loadings;
} marginal;

/* The timeline made this column for the purpose. */
static double *variances_of(const lss_problem *problem)
{
    return (double *)problem->data->response.columns[LSS_LOCATION_VARIANCE];
}

static lss_status prepare(marginal *m, lss_error *err)
{
    const lss_design *design = m->problem.design;
    m->personal = lss_personal_find(
        design, (lss_range){LSS_MARKER_LOCATION, LSS_MARKER_LOCATION + 1}, &m->arena);
    const size_t q = m->personal.count;
    m->variances = variances_of(&m->problem);
    m->information = LSS_NEW(&m->arena, double, m->problem.data->frame.n_rows);
    m->amplitudes = LSS_NEW(&m->arena, double, design->n_basis);
    m->precision = LSS_NEW(&m->arena, double, (q * q));
    m->loadings = LSS_NEW(&m->arena, double, q);
    const lss_status status = lss_block_init(&m->block, design, LSS_BLOCK, &m->arena, err);
    return status == LSS_OK
               ? lss_likelihood_init(&m->likelihood, &design->distribution, &m->arena, err)
               : status;
}

static void find_information(marginal *m, const double *amplitudes)
{
    const lss_design *design = m->problem.design;
    const lss_data *data = m->problem.data;
    const lss_demand demand = {LSS_WANT_WEIGHT, LSS_MARKER_LOCATION, LSS_MARKER_LOCATION + 1};
    for (size_t first = 0; first < data->frame.n_rows; first += LSS_BLOCK) {
        const size_t count = lss_block_rows(data->frame.n_rows, first);
        lss_block_evaluate(&m->block, (lss_range){0, design->n_terms}, data->frame.values, first,
                           count);
        for (size_t k = 0; k < design->n_parameters; k++)
            lss_block_predictor(&m->block, k, amplitudes, m->likelihood.eta[k]);
        lss_likelihood_evaluate(&m->likelihood, &data->response, first, count, demand);
        for (size_t i = 0; i < count; i++)
            m->information[first + i] =
                m->problem.weights[first + i] * m->likelihood.weight[LSS_MARKER_LOCATION][i];
    }
}

static void take_loadings(marginal *m, size_t row)
{
    for (size_t j = 0; j < m->personal.count; j++)
        m->loadings[j] = lss_personal_loading(&m->personal, j, &m->problem.data->frame, row);
}

/* Sets v in one subject's rows, and returns the sum of information times the change in v. */
static double update_subject(marginal *m, lss_range rows)
{
    const size_t q = m->personal.count;
    memset(m->precision, 0, q * q * sizeof *m->precision);
    for (size_t j = 0; j < q; j++)
        m->precision[j * q + j] = m->fit.smoothing[m->personal.terms[j]->first_quadratic];
    for (size_t i = rows.first; i < rows.end; i++) {
        take_loadings(m, i);
        for (size_t j = 0; j < q; j++)
            for (size_t l = 0; l <= j; l++)
                m->precision[l * q + j] += m->information[i] * m->loadings[j] * m->loadings[l];
    }
    double change = 0;
    if (!lss_cholesky(q, m->precision))
        return 0;
    for (size_t i = rows.first; i < rows.end; i++) {
        double variance = 0;
        take_loadings(m, i);
        lss_cholesky_forward(q, m->precision, m->loadings);
        for (size_t j = 0; j < q; j++)
            variance += m->loadings[j] * m->loadings[j];
        change += m->information[i] * fabs(variance - m->variances[i]);
        m->variances[i] = variance;
    }
    return change;
}

/* Returns whether they have settled. Information times v adds up to the effects' df. */
static bool update_variances(marginal *m)
{
    const lss_data *data = m->problem.data;
    double change = 0, df = 0;
    lss_amplitudes_of(m->problem.design, m->fit.beta, m->amplitudes);
    find_information(m, m->amplitudes);
    for (lss_range rows = {0, 0}; rows.end < data->frame.n_rows; rows.first = rows.end) {
        while (rows.end < data->frame.n_rows && data->units[rows.end] == data->units[rows.first])
            rows.end++;
        change += update_subject(m, rows);
    }
    for (size_t i = 0; i < data->frame.n_rows; i++)
        df += m->information[i] * m->variances[i];
    return change <= SETTLED * (df + 1);
}

/* A measurement's information is its weight over sigma^2. */
static bool lacks_noise(const marginal *m)
{
    const lss_data *data = m->problem.data;
    const double *y = data->response.columns[LSS_MEASUREMENT];
    double n = 0, mean = 0, squares = 0, information = 0;
    for (size_t i = 0; i < data->frame.n_rows; i++) {
        const double weight = m->problem.weights[i] * data->response.columns[LSS_MEASURED][i];
        if (weight == 0)
            continue;
        const double gap = y[i] - mean;
        n += weight;
        mean += gap * weight / n;
        squares += weight * gap * (y[i] - mean);
        information += m->information[i];
    }
    return !(information / n * squares / n * NOISELESS * NOISELESS < 1);
}

static bool has_repeated_measurements(const lss_data *data)
{
    double count = 0;
    for (size_t i = 0; i < data->frame.n_rows && count < 2; i++) {
        const bool continues = i > 0 && data->units[i] == data->units[i - 1];
        count = (continues ? count : 0) + data->response.columns[LSS_MEASURED][i];
    }
    return count >= 2;
}

/* What an optimizer remembers is stale once the response has changed. */
static lss_status refit(marginal *m, const lss_optimizer *optimizer, lss_error *err)
{
    void *state = NULL;
    lss_status status = optimizer->create(&m->problem, &state, err);
    if (status == LSS_OK)
        status = optimizer->minimise(state, &m->fit, (lss_goal){true, true}, err);
    optimizer->destroy(state);
    return status;
}

static lss_status alternate(marginal *m, const lss_optimizer *optimizer, bool *settled,
                            lss_error *err)
{
    lss_status status = lss_estimate(&m->problem, optimizer, &m->fit, NULL, &m->arena, err);
    *settled = false;
    int unconverged = 0;
    for (int round = 0; round < MOST_ROUNDS && status == LSS_OK && !*settled; round++) {
        unconverged += !m->fit.converged;
        if (unconverged == MOST_UNCONVERGED)
            break;
        *settled = update_variances(m) || lacks_noise(m);
        if (!*settled)
            status = refit(m, optimizer, err);
    }
    return status;
}

lss_status lss_marginal_begin(const lss_problem *problem, const lss_optimizer *optimizer,
                              lss_error *err)
{
    if (!lss_design_has_marker(problem->design) || !optimizer->minimise)
        return LSS_OK;
    marginal m = {.problem = *problem};
    m.problem.warnings = NULL;
    bool settled = true;
    lss_status status = prepare(&m, err);
    if (status == LSS_OK && m.personal.count > 0)
        status =
            has_repeated_measurements(problem->data)
                ? alternate(&m, optimizer, &settled, err)
                : LSS_FAIL(err, LSS_ERROR_DATA,
                           "no subject has two measurements, so the marker's noise cannot be told "
                           "from %.200s; use the marker as a covariate of family cox",
                           m.personal.terms[0]->label);
    if (status == LSS_OK && !settled)
        lss_warn(problem->warnings,
                 "the marker's noise can hardly be told from the subjects' own effects, so sigma "
                 "and alpha are rough; give the marker fewer random effects");
    lss_arena_free(&m.arena);
    return status;
}

static void check_noise(marginal *m, lss_result *result)
{
    find_information(m, result->amplitudes);
    if (!lacks_noise(m))
        return;
    result->converged = false;
    lss_warn(m->problem.warnings,
             "the subjects' curves pass through their measurements, so sigma runs to 0 and the "
             "likelihood has no maximum; use a marker without noise as a covariate of family cox");
}

lss_status lss_marginal_end(const lss_problem *problem, lss_result *result, lss_error *err)
{
    if (!lss_design_has_marker(problem->design))
        return LSS_OK;
    memset(variances_of(problem), 0, problem->data->frame.n_rows * sizeof(double));
    marginal m = {.problem = *problem};
    lss_pass pass;
    lss_status status = prepare(&m, err);
    if (status == LSS_OK)
        status = lss_pass_init(&pass, problem->design, problem->data,
                               lss_monitor_threads(problem->monitor), &m.arena, err);
    const lss_pass_request request = {.amplitudes = result->amplitudes,
                                      .weights = problem->weights};
    if (status == LSS_OK)
        result->loglik = lss_pass_sweep(&pass, &request).loglik;
    if (status == LSS_OK && m.personal.count > 0)
        check_noise(&m, result);
    lss_arena_free(&m.arena);
    return status;
}

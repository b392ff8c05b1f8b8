#include "api/predict/responses/course.h"

#include "core/numeric/dense.h"

#include <string.h>

enum { MOST_STEPS = 100, MOST_HALVINGS = 40 };

/* An effect that was fitted without a penalty still needs a proper prior. */
static const double VAGUEST = 1e-8, CONVERGED = 1e-10;

static void set_personal_aside(lss_course *c, bool *excluded)
{
    const lss_design *design = &c->model->design;
    size_t kept = 0;
    for (size_t j = 0; j < c->personal.count; j++) {
        const size_t t = (size_t)(c->personal.terms[j] - design->terms);
        const lss_term_result *fitted = &c->model->result.terms[t];
        if (excluded[t])
            continue;
        excluded[t] = true;
        c->priors[kept] = fmax(fitted->n_lambdas > 0 ? fitted->lambdas[0] : 0, VAGUEST);
        c->personal.terms[kept++] = c->personal.terms[j];
    }
    c->personal.count = kept;
}

/* The personal terms are evaluated here, so of their variables only the multipliers are needed. */
static const bool *mark_multipliers(lss_course *c)
{
    const lss_design *design = &c->model->design;
    bool *needed = LSS_NEW(&c->arena, bool, design->variables.count);
    for (size_t j = 0; needed && j < c->personal.count; j++) {
        const lss_term *term = c->personal.terms[j];
        needed[term->variables[term->n_variables - 1]] |= term->has_multiplier;
    }
    return needed;
}

lss_status lss_course_init(lss_course *c, const lss_predictor *predictor, lss_error *err)
{
    const lss_model *model = predictor->model;
    const lss_design *design = &model->design;
    const bool is_posterior = lss_model_is_posterior(model);
    const size_t n_draws =
        is_posterior || (lss_model_has_draws(model) && !isnan(predictor->settings.level))
            ? model->result.draws.extras.n_rows
            : 0;
    *c = (lss_course){.model = model,
                      .version = *model,
                      .request = lss_predictor_request(predictor),
                      .n_versions = 1 + (n_draws < LSS_COURSE_DRAWS ? n_draws : LSS_COURSE_DRAWS)};
    c->version.result.draws.kind = LSS_DRAWS_NONE;
    c->predictive = is_posterior ? (lss_range){1, c->n_versions} : (lss_range){0, 1};
    c->personal = lss_personal_find(design, (lss_range){0, design->n_parameters}, &c->arena);
    const size_t q = c->personal.count;
    double **vectors[] = {&c->priors, &c->mode, &c->gradient, &c->trial};
    for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++)
        *vectors[v] = LSS_NEW(&c->arena, double, q);
    c->factor = LSS_NEW(&c->arena, double, (q * q));
    bool *excluded = LSS_COPY(&c->arena, bool, predictor->settings.excluded, design->n_terms);
    if (c->arena.failed)
        return LSS_OUT_OF_MEMORY(err);
    set_personal_aside(c, excluded);
    lss_batch_plan plan = lss_predictor_plan(predictor);
    plan.model = &c->version;
    plan.excluded = c->request.excluded = excluded;
    c->request.also_needed = mark_multipliers(c);
    const lss_status status = lss_batch_init(&c->batch, &plan, LSS_BLOCK, &c->arena, err);
    return status == LSS_OK
               ? lss_likelihood_init(&c->likelihood, &design->distribution, &c->arena, err)
               : status;
}

void lss_course_free(lss_course *c)
{
    lss_data_free(&c->data);
    lss_arena_free(&c->scratch);
    lss_arena_free(&c->arena);
}

static double *eta_of(const lss_course *c, size_t version, size_t k)
{
    return c->eta + (version * c->model->design.n_parameters + k) * c->timeline.count;
}

static double *amplitudes_of(const lss_course *c, size_t version)
{
    const lss_result *result = &c->model->result;
    if (version == 0)
        return result->amplitudes;
    const size_t draw = (version - 1) * result->draws.extras.n_rows / (c->n_versions - 1);
    return result->draws.amplitudes + draw * c->model->design.n_basis;
}

static void find_predictors(lss_course *c)
{
    const lss_design *design = &c->model->design;
    for (size_t first = 0; first < c->timeline.count; first += LSS_BLOCK) {
        lss_batch_load(&c->batch, &c->data, first, lss_block_rows(c->timeline.count, first));
        for (size_t v = c->n_versions; v-- > 0;) {
            c->version.result.amplitudes = amplitudes_of(c, v);
            for (size_t t = 0; t < design->n_terms; t++)
                if (!c->request.excluded[t])
                    lss_batch_add_effect(&c->batch, t,
                                         eta_of(c, v, design->terms[t].parameter) + first);
        }
    }
}

lss_status lss_course_load(lss_course *c, const lss_table *table, const lss_subject *subject,
                           lss_numbers times, lss_error *err)
{
    const lss_design *design = &c->model->design;
    lss_data_free(&c->data);
    lss_arena_free(&c->scratch);
    lss_status status = lss_timeline_init(
        &c->timeline, design, lss_timeline_length(design, subject) + times.count, &c->scratch, err);
    if (status != LSS_OK)
        return status;
    lss_timeline_add_subject(&c->timeline, subject);
    c->n_past = c->timeline.count;
    for (size_t j = 0; j < times.count; j++)
        lss_timeline_add_event(&c->timeline, subject, times.items[j]);
    c->eta = LSS_NEW(&c->scratch, double, c->n_versions * design->n_parameters * c->timeline.count);
    c->loglik = LSS_NEW(&c->scratch, double, c->timeline.count);
    status = lss_arena_status(&c->scratch, err);
    if (status == LSS_OK)
        status = lss_timeline_read(&c->timeline, table, &c->request, &c->data, err);
    if (status == LSS_OK)
        find_predictors(c);
    return status;
}

static double loading(const lss_course *c, size_t j, size_t instant)
{
    return lss_personal_loading(&c->personal, j, &c->data.frame, instant);
}

void lss_course_evaluate_block(lss_course *c, size_t version, const double *b, lss_range instants,
                               unsigned want)
{
    const size_t n_parameters = c->model->design.n_parameters;
    const size_t first = instants.first, count = instants.end - first;
    for (size_t k = 0; k < n_parameters; k++)
        memcpy(c->likelihood.eta[k], eta_of(c, version, k) + first, count * sizeof(double));
    for (size_t j = 0; j < c->personal.count; j++)
        for (size_t i = 0; i < count; i++)
            c->likelihood.eta[c->personal.terms[j]->parameter][i] +=
                b[j] * loading(c, j, first + i);
    lss_likelihood_evaluate(&c->likelihood, &c->data.response, first, count,
                            (lss_demand){want, 0, n_parameters});
    memcpy(c->loglik + first, c->likelihood.loglik, count * sizeof *c->loglik);
}

void lss_course_evaluate(lss_course *c, size_t version, const double *b, lss_range instants)
{
    for (size_t first = instants.first; first < instants.end; first += LSS_BLOCK)
        lss_course_evaluate_block(c, version, b, lss_block_at(instants, first), 0);
}

static double log_posterior(lss_course *c, size_t version, const double *b)
{
    double sum = 0;
    lss_course_evaluate(c, version, b, (lss_range){0, c->n_past});
    for (size_t i = 0; i < c->n_past; i++)
        sum += c->loglik[i];
    for (size_t j = 0; j < c->personal.count; j++)
        sum -= c->priors[j] * b[j] * b[j] / 2;
    return sum;
}

/* Effects of different parameters count as uninformative of each other, as in IWLS. */
static void add_block(lss_course *c, lss_range block)
{
    const size_t q = c->personal.count;
    for (size_t j = 0; j < q; j++) {
        const size_t k = c->personal.terms[j]->parameter;
        for (size_t row = block.first, i = 0; row < block.end; row++, i++) {
            const double z = loading(c, j, row);
            c->gradient[j] += z * c->likelihood.score[k][i];
            for (size_t l = 0; l <= j; l++)
                if (c->personal.terms[l]->parameter == k)
                    c->factor[l * q + j] += z * loading(c, l, row) * c->likelihood.weight[k][i];
        }
    }
}

/* Factors the precision at the mode so far, and leaves the step in `gradient`. Returns its gain. */
static double find_step(lss_course *c, size_t version)
{
    const size_t q = c->personal.count;
    memset(c->factor, 0, q * q * sizeof *c->factor);
    for (size_t j = 0; j < q; j++) {
        c->factor[j * q + j] = c->priors[j];
        c->gradient[j] = -c->priors[j] * c->mode[j];
    }
    for (size_t first = 0; first < c->n_past; first += LSS_BLOCK) {
        const lss_range block = lss_block_at((lss_range){0, c->n_past}, first);
        lss_course_evaluate_block(c, version, c->mode, block, LSS_WANT_SCORE | LSS_WANT_WEIGHT);
        add_block(c, block);
    }
    if (!lss_cholesky(q, c->factor))
        return NAN;
    double gain = 0;
    lss_cholesky_forward(q, c->factor, c->gradient);
    for (size_t j = 0; j < q; j++)
        gain += c->gradient[j] * c->gradient[j];
    lss_cholesky_backward(q, c->factor, c->gradient);
    return gain;
}

static bool step_uphill(lss_course *c, size_t version, double *height)
{
    for (int halving = 0; halving < MOST_HALVINGS; halving++) {
        for (size_t j = 0; j < c->personal.count; j++)
            c->trial[j] = c->mode[j] + ldexp(c->gradient[j], -halving);
        const double reached = log_posterior(c, version, c->trial);
        if (reached > *height) {
            *height = reached;
            memcpy(c->mode, c->trial, c->personal.count * sizeof *c->mode);
            return true;
        }
    }
    return false;
}

double lss_course_condition(lss_course *c, size_t version)
{
    const size_t q = c->personal.count;
    memset(c->mode, 0, q * sizeof *c->mode);
    double height = log_posterior(c, version, c->mode);
    if (q == 0)
        return height;
    double gain = find_step(c, version);
    for (int i = 0; i < MOST_STEPS && gain > CONVERGED && step_uphill(c, version, &height); i++)
        gain = find_step(c, version);
    for (size_t j = 0; j < q; j++)
        height += log(sqrt(c->priors[j]) / c->factor[j * q + j]);
    return isnan(gain) ? NAN : height;
}

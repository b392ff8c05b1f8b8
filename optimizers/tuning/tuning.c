#include "optimizers/tuning/tuning.h"

#include "core/optimizer/path.h"
#include "optimizers/tuning/engine.h"
#include "optimizers/tuning/knobs.h"
#include "optimizers/tuning/search.h"

#include <math.h>

const char *const lss_tuning_options[] = {"lambda", "lambda-per", "grid", "lambda-min-ratio", NULL};

static const double MOST_GRID_POINTS = 1e6;

typedef struct {
    lss_arena arena;
    lss_engine engine;
    lss_knobs knobs;
    lss_result *result;
    double ratio;
    double *largest, *lambdas, *amplitudes;
    lss_fit best;
    size_t best_point;
} tuner;

static double criterion_of(const lss_problem *problem, const lss_fit *fit)
{
    const double misfit = lss_problem_needs_dispersion(problem)
                              ? problem->n * log(fit->pearson / problem->n)
                              : -2 * fit->loglik;
    return misfit + lss_criterion_price(&problem->criterion, problem->n, fit->df);
}

static lss_status judge(void *user, const double *position, lss_verdict *verdict, lss_error *err)
{
    tuner *t = user;
    const lss_problem *problem = t->engine.problem;
    lss_fit *fit = t->engine.fit;
    for (size_t i = 0; i < t->knobs.count; i++)
        t->lambdas[i] = t->largest[i] * pow(t->ratio, position[i]);
    lss_knobs_turn(&t->knobs, t->lambdas, problem->design, fit);
    lss_status status = lss_monitor_progress(problem->monitor, "choosing lambda", -1, err);
    if (status == LSS_OK)
        status = lss_engine_minimise(&t->engine, (lss_goal){.passing = true}, err);
    if (status != LSS_OK)
        return status;

    const double criterion = criterion_of(problem, fit);
    if (t->result)
        lss_path_add(&t->result->path, t->lambdas, criterion, fit, problem->design, t->amplitudes,
                     &t->result->arena);
    verdict->too_far = !fit->converged || fit->df > problem->n / 2;
    verdict->criterion = verdict->too_far ? INFINITY : criterion;
    if (!fit->converged && isfinite(t->best.loglik))
        lss_fit_copy(fit, &t->best, problem->design);
    return t->result ? lss_arena_status(&t->result->arena, err) : LSS_OK;
}

static void keep(void *user)
{
    tuner *t = user;
    lss_fit_copy(&t->best, t->engine.fit, t->engine.problem->design);
    t->best_point = t->result ? t->result->path.points.n_rows - 1 : 0;
}

static lss_status next_knot(void *user, double *position, lss_error *err)
{
    tuner *t = user;
    const lss_engine *engine = &t->engine;
    const size_t n_terms = engine->problem->design->n_terms;
    lss_arena scratch = {0};
    bool *falling = LSS_NEW(&scratch, bool, n_terms);
    double factor = NAN;
    lss_status status = lss_arena_status(&scratch, err);
    for (size_t term = 0; term < n_terms && falling; term++)
        falling[term] = t->knobs.of_term[term] != LSS_NO_KNOB;
    if (status == LSS_OK)
        status = engine->optimizer->next_knot(engine->state, engine->fit, falling, &factor, err);
    *position += log(factor) / log(t->ratio);
    lss_arena_free(&scratch);
    return status;
}

/* Each knob's range starts at the least lambda that removes all its terms. */
static lss_status find_ranges(tuner *t, lss_error *err)
{
    const lss_design *design = t->engine.problem->design;
    lss_fit *fit = t->engine.fit;
    for (size_t i = 0; i < t->knobs.count; i++)
        t->lambdas[i] = INFINITY;
    lss_knobs_turn(&t->knobs, t->lambdas, design, fit);
    lss_status status = lss_engine_minimise(&t->engine, (lss_goal){0}, err);
    for (size_t term = 0; term < design->n_terms && status == LSS_OK; term++) {
        const size_t knob = t->knobs.of_term[term];
        double lambda = 0;
        if (knob == LSS_NO_KNOB)
            continue;
        status = lss_applied_lambda_max(&fit->penalties[term], fit->gradient, &lambda, err);
        t->largest[knob] = fmax(t->largest[knob], lambda * (1 + 1e-6));
    }
    return status;
}

static lss_status read_search(tuner *t, lss_search *search, lss_error *err)
{
    const lss_problem *problem = t->engine.problem;
    const bool wide = (double)problem->design->n_coefficients > problem->n;
    lss_option_reader in = {problem->options, err, LSS_OK};
    *search = (lss_search){.n_knobs = t->knobs.count, .user = t, .judge = judge, .keep = keep};
    search->next_knot = t->engine.optimizer->next_knot ? next_knot : NULL;
    search->grid = lss_read_count(&in, "grid", 0, 2, 10000);
    search->deepest = wide || lss_options_get(problem->options, "lambda-min-ratio") ? 1 : 3;
    t->ratio = lss_read_number(&in, "lambda-min-ratio", wide ? 1e-2 : 1e-4, 1e-12, 0.999);
    if (in.status == LSS_OK &&
        pow((double)search->grid, (double)search->n_knobs) > MOST_GRID_POINTS)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "a grid of %zu values for each of %zu lambdas has over %.0f points; leave "
                        "out grid to use the default search",
                        search->grid, search->n_knobs, MOST_GRID_POINTS);
    return in.status;
}

static lss_status search_lambdas(tuner *t, lss_error *err)
{
    const lss_problem *problem = t->engine.problem;
    lss_search search;
    t->largest = LSS_NEW(&t->arena, double, t->knobs.count);
    t->lambdas = LSS_NEW(&t->arena, double, t->knobs.count);
    t->amplitudes = LSS_NEW(&t->arena, double, problem->design->n_basis);
    lss_status status = lss_fit_init(&t->best, problem, &t->arena, err);
    if (status == LSS_OK)
        status = read_search(t, &search, err);
    if (status == LSS_OK)
        status = find_ranges(t, err);
    if (status == LSS_OK && t->result)
        lss_path_init(&t->result->path, t->knobs.count, t->knobs.names, &t->result->arena);
    if (status == LSS_OK)
        status = lss_search_run(&search, err);
    if (status != LSS_OK)
        return status;
    lss_fit_copy(t->engine.fit, &t->best, problem->design);
    if (t->result)
        *lss_path_at(&t->result->path, t->best_point, LSS_PATH_CHOSEN) = 1;
    return LSS_OK;
}

static lss_status tune(tuner *t, lss_arena *arena, lss_error *err)
{
    const lss_problem *problem = t->engine.problem;
    lss_status status = lss_knobs_init(&t->knobs, problem, t->engine.fit, &t->arena, err);
    if (status == LSS_OK)
        status = t->engine.optimizer->create(problem, &t->engine.state, err);
    if (status == LSS_OK)
        status = lss_engine_adapt(&t->engine, arena, err);
    if (status == LSS_OK && t->knobs.count > 0)
        status = search_lambdas(t, err);
    if (status == LSS_OK)
        status = lss_engine_minimise(&t->engine, (lss_goal){.smoothing = true}, err);
    if (status == LSS_OK && t->result && t->knobs.count > 0)
        t->result->criterion_value = criterion_of(problem, t->engine.fit);
    t->engine.optimizer->destroy(t->engine.state);
    lss_arena_free(&t->arena);
    return status;
}

lss_status lss_estimate(const lss_problem *problem, const lss_optimizer *optimizer, lss_fit *fit,
                        lss_result *result, lss_arena *arena, lss_error *err)
{
    lss_status status = lss_fit_init(fit, problem, arena, err);
    if (status == LSS_OK)
        status = lss_fit_start(fit, problem, err);
    if (status != LSS_OK)
        return status;
    if (optimizer->run)
        return optimizer->run(problem, fit, result, err);
    tuner t = {.engine = {problem, optimizer, NULL, fit}, .result = result};
    return tune(&t, arena, err);
}

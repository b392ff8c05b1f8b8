#include "optimizers/tuning/scouts.h"

/* Each further scout would pay for a long first step. The limits keep the whole to a few seconds,
 * because scouts cannot be cancelled. */
enum { N_SCOUTS = 2, MOST_SETTINGS = 1000, MOST_ROWS = 10000, MOST_COEFFICIENTS = 300 };

bool lss_scouts_pay(const lss_engine *engine, size_t count)
{
    const lss_frame *frame = &engine->problem.data->frame;
    return !engine->plan.refit && !engine->plan.follows_scale && count <= MOST_SETTINGS &&
           lss_frame_all_rows(frame) <= MOST_ROWS &&
           engine->problem.design->n_coefficients <= MOST_COEFFICIENTS;
}

/* The copy shares the adaptive weights. Free it whatever the result. */
static lss_status copy_engine(lss_engine *copy, const lss_engine *engine, lss_error *err)
{
    static const lss_monitor silent = {0};
    const lss_design *design = engine->problem.design;
    *copy = *engine;
    copy->arena = (lss_arena){0};
    copy->state = NULL;
    copy->problem.monitor = &silent;
    copy->problem.warnings = NULL;
    copy->targets = LSS_NEW(&copy->arena, double, design->n_terms);
    copy->lambdas = LSS_NEW(&copy->arena, double, design->n_terms);
    lss_status status = lss_fit_init(&copy->fit, &copy->problem, &copy->arena, err);
    if (status == LSS_OK)
        status = lss_fit_init(&copy->last_sound, &copy->problem, &copy->arena, err);
    if (status != LSS_OK)
        return status;
    lss_fit_copy(&copy->fit, &engine->fit, design);
    lss_fit_copy(&copy->last_sound, &engine->last_sound, design);
    return copy->plan.optimizer->create(&copy->problem, &copy->state, err);
}

static lss_status walk(const lss_engine *engine, lss_range stretch, const lss_setting *settings,
                       lss_fit *fits, lss_error *err)
{
    lss_engine scout;
    lss_status status = copy_engine(&scout, engine, err);
    for (size_t i = stretch.first; i < stretch.end && status == LSS_OK; i++) {
        status = lss_engine_solve(&scout, &settings[i], (lss_goal){.passing = true}, err);
        lss_fit_copy(&fits[i], &scout.fit, engine->problem.design);
    }
    lss_engine_free(&scout);
    return status;
}

lss_status lss_scouts_fit(const lss_engine *engine, size_t count, const lss_setting *settings,
                          lss_fit **fits, lss_arena *arena, lss_error *err)
{
    *fits = LSS_NEW(arena, lss_fit, count);
    lss_status status = lss_arena_status(arena, err);
    for (size_t i = 0; i < count && status == LSS_OK; i++)
        status = lss_fit_init(&(*fits)[i], &engine->problem, arena, err);
    if (status != LSS_OK)
        return status;

    lss_error errors[N_SCOUTS] = {0};
    /* The ranks of a cluster must meet in one order, and stop at the first failure. */
    const bool threaded =
        lss_monitor_threads(engine->problem.monitor) > 1 && !engine->problem.data->frame.cluster;
#pragma omp parallel for num_threads(N_SCOUTS) if (threaded)
    for (size_t s = 0; s < N_SCOUTS; s++) {
        const lss_range stretch = {s * count / N_SCOUTS, (s + 1) * count / N_SCOUTS};
        if (threaded || s == 0 || errors[s - 1].status == LSS_OK)
            errors[s].status = walk(engine, stretch, settings, *fits, &errors[s]);
    }
    for (size_t s = 0; s < N_SCOUTS; s++)
        if (errors[s].status != LSS_OK)
            return LSS_FAIL(err, errors[s].status, "%s", errors[s].message);
    return LSS_OK;
}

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

/* The values of the first knob that a scout takes. Among the larger lambdas the fits lie further
 * apart, so the first scout gets fewer. */
static lss_range share_of(const lss_search *search, size_t scout)
{
    const size_t middle = 2 * (search->grid + 1) / 5;
    return scout == 0 ? (lss_range){0, middle} : (lss_range){middle, search->grid};
}

/* The point that a scout comes to after so many steps. The first knob is the location's, and a
 * change of that upsets every parameter. So it moves the least often, whereas in the search's own
 * order it moves the most. */
static size_t find_point(const lss_search *search, lss_range share, size_t steps)
{
    const size_t size = search->grid;
    size_t point = 0;
    for (size_t knob = search->n_knobs; knob-- > 0; steps /= size) {
        const size_t value = knob == 0 ? share.first + steps : lss_search_grid_value(search, steps);
        point = point * size + (point % 2 && !search->one_way ? size - 1 - value : value);
    }
    return point;
}

static lss_status walk(const lss_engine *engine, const lss_search *search, lss_range share,
                       const lss_setting *settings, lss_fit *fits, lss_error *err)
{
    const size_t per_value = (size_t)lss_search_grid_size(search) / search->grid;
    lss_engine scout;
    lss_status status = copy_engine(&scout, engine, err);
    for (size_t i = 0; i < (share.end - share.first) * per_value && status == LSS_OK; i++) {
        const size_t point = find_point(search, share, i);
        status = lss_engine_solve(&scout, &settings[point], (lss_goal){.passing = true}, err);
        lss_fit_copy(&fits[point], &scout.fit, engine->problem.design);
    }
    lss_engine_free(&scout);
    return status;
}

lss_status lss_scouts_fit(const lss_engine *engine, const lss_search *search,
                          const lss_setting *settings, lss_fit **fits, lss_arena *arena,
                          lss_error *err)
{
    const size_t count = (size_t)lss_search_grid_size(search);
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
    for (size_t s = 0; s < N_SCOUTS; s++)
        if (threaded || s == 0 || errors[s - 1].status == LSS_OK)
            errors[s].status =
                walk(engine, search, share_of(search, s), settings, *fits, &errors[s]);
    for (size_t s = 0; s < N_SCOUTS; s++)
        if (errors[s].status != LSS_OK)
            return LSS_FAIL(err, errors[s].status, "%s", errors[s].message);
    return LSS_OK;
}

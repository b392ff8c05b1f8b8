/* Predictions and simulations of survival. Each row of the table is a point of view: the subject
 * has been alive up to the row's time, and what later rows say is not known yet. */
#include "api/context.h"
#include "api/predict/responses/curves.h"
#include "api/predict/responses/kind.h"
#include "api/predict/result.h"
#include "core/base/host.h"
#include "core/base/number.h"

#include <string.h>

typedef struct outlook outlook;
struct outlook {
    lss_predictor *predictor;
    lss_curves curves;
    lss_arena arena;
    size_t n_columns;
    double **columns;
    void (*store)(const outlook *self, size_t row);
};

static lss_status look_from_each_row(outlook *o, const lss_table *table, lss_error *err)
{
    lss_cohort cohort;
    lss_status status = lss_cohort_read(&o->predictor->model->design, table,
                                        &o->curves.course.request, &cohort, err);
    lss_host_enter();
    for (size_t s = 0; s < cohort.count && status == LSS_OK; s++) {
        const lss_subject *whole = &cohort.subjects[s];
        lss_subject so_far = *whole;
        for (size_t v = 0; v < whole->n_visits && status == LSS_OK; v = so_far.n_visits) {
            const double time = whole->visits[v].time;
            so_far.exit = fmax(time, whole->entry);
            so_far.n_visits = v;
            while (so_far.n_visits < whole->n_visits && whole->visits[so_far.n_visits].time == time)
                so_far.n_visits++;
            status = lss_curves_find(&o->curves, table, &so_far, err);
            for (size_t u = v; u < so_far.n_visits && status == LSS_OK; u++)
                o->store(o, whole->visits[u].row);
        }
    }
    lss_host_leave();
    lss_data_free(&cohort.data);
    return status;
}

static void add_column(outlook *o, lss_table *result, const char *name)
{
    double **columns = lss_arena_extend(&o->arena, o->columns, o->n_columns, sizeof *columns);
    if (!columns || !name)
        return;
    o->columns = columns;
    o->columns[o->n_columns++] = lss_table_new_numbers(result, name);
}

/* Runs the outlook, and hands over the result or frees it. */
static lss_status finish(outlook *o, lss_status status, const lss_table *table, lss_table **result,
                         lss_error *err)
{
    if (status == LSS_OK)
        status = lss_arena_status(&o->arena, err);
    if (status == LSS_OK)
        status = lss_result_check(*result, o->predictor->settings.keep.count, err);
    if (status == LSS_OK)
        status = look_from_each_row(o, table, err);
    lss_course_free(&o->curves.course);
    lss_arena_free(&o->arena);
    return lss_hand_over(status, result, err);
}

static const char *const SUFFIXES[LSS_N_BOUNDS] = {"", ".lower", ".upper"};

static size_t count_bounds(const lss_predictor *predictor)
{
    return isnan(predictor->settings.level) ? 1 : LSS_N_BOUNDS;
}

static void add_quantity(outlook *o, lss_table *result, const char *stem, double number)
{
    char digits[LSS_NUMBER_SIZE];
    lss_number_format(number, digits);
    for (size_t bound = 0; bound < count_bounds(o->predictor); bound++)
        add_column(o, result, lss_arena_format(&o->arena, "%s%s%s", stem, digits, SUFFIXES[bound]));
}

/* Survival and its quantiles fall as the cumulative hazard rises. */
static void store_prediction(const outlook *o, size_t row)
{
    static const size_t opposite[] = {LSS_ESTIMATE, LSS_UPPER, LSS_LOWER};
    const lss_curves *c = &o->curves;
    const lss_numbers quantiles = o->predictor->settings.quantiles;
    const size_t n_bounds = count_bounds(o->predictor);
    double **column = o->columns;
    for (size_t j = 0; j < c->times.count; j++) {
        const size_t knot = lss_curves_knot(c, c->times.items[j]);
        for (size_t bound = 0; bound < n_bounds; bound++)
            (*column++)[row] = exp(-c->cumulative[opposite[bound]][knot]);
        for (size_t bound = 0; bound < n_bounds; bound++)
            (*column++)[row] = c->times.items[j] < c->knots[0] ? NAN : c->hazard[bound][j];
    }
    for (size_t j = 0; j < quantiles.count; j++)
        for (size_t bound = 0; bound < n_bounds; bound++)
            (*column++)[row] =
                lss_curves_invert(c, c->cumulative[opposite[bound]], -log1p(-quantiles.items[j]));
}

static bool lacks(const lss_design *design, const lss_table *table, const lss_term *term,
                  const lss_variable *column)
{
    size_t position = 0;
    return column->recipe && lss_term_reads(design, term, lss_variable_input(column)) &&
           lss_table_find(table, column->label, &position, NULL) != LSS_OK;
}

static void blank(lss_table *result, size_t first, const char *parameter, size_t n_bounds)
{
    while (strcmp(result->columns[first].name, parameter) != 0)
        first++;
    for (size_t j = first; j < first + n_bounds; j++)
        for (size_t i = 0; i < result->n_rows; i++)
            ((double *)result->columns[j].numbers)[i] = NAN;
}

/* New rows need no time, and then a parameter that depends on it is left empty. They need no
 * subject either, and then are the average one's. */
static lss_status predict_parameters(lss_predictor *predictor, const lss_table *table,
                                     lss_arena *arena, lss_table **result, lss_error *err)
{
    const lss_design *design = &predictor->model->design;
    lss_predictor reduced = *predictor;
    bool *excluded = LSS_COPY(arena, bool, predictor->settings.excluded, design->n_terms);
    bool is_unknown[LSS_MAX_PARAMETERS] = {0};
    if (!excluded)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t t = 0; t < design->n_terms; t++) {
        const lss_term *term = &design->terms[t];
        const bool lacks_time = lacks(design, table, term, &design->response->parts[LSS_EXIT]) ||
                                lacks(design, table, term, &design->follow_up->clock);
        is_unknown[term->parameter] |= lacks_time && !excluded[t];
        excluded[t] |= lacks_time || ((term->kind->flags & LSS_TERM_RANDOM) &&
                                      lacks(design, table, term, &design->follow_up->id));
    }
    reduced.settings.excluded = excluded;
    const lss_status status = lss_predict_parameters(&reduced, table, NULL, result, err);
    predictor->so_far = reduced.so_far;
    for (size_t k = 0; k < design->n_parameters && status == LSS_OK; k++)
        if (is_unknown[k])
            blank(*result, predictor->settings.keep.count, lss_parameter_name(design, k),
                  count_bounds(predictor));
    return status;
}

static void warn_of_late_times(lss_predictor *predictor, lss_arena *arena)
{
    const double horizon = predictor->model->design.follow_up->horizon;
    const lss_numbers times = predictor->settings.times;
    lss_warnings warnings = {.monitor = &predictor->model->context->monitor};
    for (size_t j = 0; j < times.count && !predictor->so_far.warned_of_times; j++) {
        predictor->so_far.warned_of_times = times.items[j] > horizon;
        if (times.items[j] > horizon)
            lss_warn(&warnings,
                     "the time %g is after %g, where the follow-up of the fit ends; the "
                     "hazard is extrapolated",
                     times.items[j], horizon);
    }
    lss_arena_adopt(arena, &warnings.arena);
}

static lss_status predict(lss_predictor *predictor, const lss_table *table, lss_table **result,
                          lss_error *err)
{
    const lss_settings *settings = &predictor->settings;
    outlook o = {.predictor = predictor, .store = store_prediction};
    lss_status status = predict_parameters(predictor, table, &o.arena, result, err);
    if (status != LSS_OK || settings->times.count + settings->quantiles.count == 0) {
        lss_arena_free(&o.arena);
        return status;
    }
    warn_of_late_times(predictor, &o.arena);
    for (size_t j = 0; j < settings->times.count; j++) {
        add_quantity(&o, *result, "survival", settings->times.items[j]);
        add_quantity(&o, *result, "hazard", settings->times.items[j]);
    }
    for (size_t j = 0; j < settings->quantiles.count; j++)
        add_quantity(&o, *result, "q", settings->quantiles.items[j]);
    status = lss_curves_init(&o.curves, predictor, settings->times, settings->level, err);
    return finish(&o, status, table, result, err);
}

/* Under a posterior, a column has one draw of the parameters for all its rows. */
static void store_simulation(const outlook *o, size_t row)
{
    const lss_curves *c = &o->curves;
    const uint64_t seed = o->predictor->settings.seed;
    lss_random of_column = lss_row_stream(seed, LSS_FOR_DRAWS, 0);
    lss_random of_row =
        lss_row_stream(seed, LSS_FOR_SIMULATION, o->predictor->so_far.simulated_rows + row);
    const double end = fmax(c->course.model->design.follow_up->horizon, c->knots[0]);
    for (size_t j = 0; j < o->n_columns; j += 2) {
        const size_t m =
            lss_random_below(c->course.personal.count > 0 ? &of_row : &of_column, c->n_samples);
        const double *cumulative = c->samples + m * c->stride;
        const double time = lss_curves_invert(c, cumulative, -log(lss_random_uniform(&of_row)));
        if (isnan(cumulative[0]))
            continue;
        o->columns[j][row] = isnan(time) ? end : time;
        o->columns[j + 1][row] = !isnan(time);
    }
}

static lss_status simulate(lss_predictor *predictor, const lss_table *table, lss_table **result,
                           lss_error *err)
{
    outlook o = {.predictor = predictor, .store = store_simulation};
    lss_status status = lss_result_begin(table, predictor->settings.keep, result, err);
    for (size_t j = 1; j <= predictor->settings.n_simulations && status == LSS_OK; j++) {
        add_column(&o, *result, lss_arena_format(&o.arena, "sim%zu", j));
        add_column(&o, *result, lss_arena_format(&o.arena, "sim%zu.status", j));
    }
    if (status == LSS_OK)
        status = lss_curves_init(&o.curves, predictor, (lss_numbers){0}, NAN, err);
    status = finish(&o, status, table, result, err);
    if (status == LSS_OK)
        predictor->so_far.simulated_rows += table->n_rows;
    return status;
}

const lss_response_kind lss_kind_survival = {
    .predict = predict,
    .residuals = lss_survival_residuals,
    .score = lss_survival_score,
    .simulate = simulate,
    .refused = (const char *const[]){"mean", "sd", "above", NULL},
    .instead = "times gives the survival, and quantiles 0.5 the median time",
};

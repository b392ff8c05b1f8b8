#include "api/predict/responses/curves.h"

#include "core/numeric/dense.h"
#include "core/numeric/special.h"
#include "core/numeric/vector.h"

#include <gsl/gsl_sort_double.h>
#include <string.h>

/* Intervals up to the end of the fit's follow-up, and from there to the last time asked. */
enum { N_WITHIN = 240, N_BEYOND = 120, N_SAMPLES = LSS_COURSE_DRAWS };

lss_status lss_curves_init(lss_curves *c, const lss_predictor *predictor, lss_numbers times,
                           double level, lss_error *err)
{
    const size_t most_knots = 1 + N_WITHIN + N_BEYOND + times.count;
    const size_t n_basis = predictor->model->design.n_basis;
    *c = (lss_curves){.times = times, .level = level, .stride = most_knots + times.count};
    lss_status status = lss_course_init(&c->course, predictor, err);
    lss_arena *arena = &c->course.arena;
    c->knots = LSS_NEW(arena, double, most_knots);
    for (size_t bound = 0; bound < LSS_N_BOUNDS; bound++) {
        c->cumulative[bound] = LSS_NEW(arena, double, most_knots);
        c->hazard[bound] = LSS_NEW(arena, double, times.count);
    }
    c->samples = LSS_NEW(arena, double, N_SAMPLES * c->stride);
    c->instants = LSS_NEW(arena, double, c->stride);
    c->across = LSS_NEW(arena, double, N_SAMPLES);
    c->combination =
        (lss_combination){0, LSS_NEW(arena, size_t, n_basis), LSS_NEW(arena, double, n_basis)};
    if (status == LSS_OK && !isnan(level) && !lss_model_has_draws(predictor->model))
        status = lss_covariance_index_init(&c->covariance, predictor->model, arena, err);
    return status == LSS_OK ? lss_arena_status(arena, err) : status;
}

static void add_knots(lss_curves *c, double from, double to, size_t count)
{
    for (size_t g = 1; g <= count && from < to; g++) {
        const double share = (double)g / (double)count;
        c->knots[c->n_knots++] = g < count ? from + (to - from) * share * share : to;
    }
}

/* The instants are the midpoints between the knots, and then the times. The first midpoint after
 * 0 is taken in the root of time, for a hazard that has a pole there. */
static lss_numbers place_instants(lss_curves *c, double start)
{
    const double horizon = c->course.model->design.follow_up->horizon;
    double last = start;
    c->n_knots = 0;
    c->knots[c->n_knots++] = start;
    for (size_t j = 0; j < c->times.count; j++) {
        if (c->times.items[j] > start)
            c->knots[c->n_knots++] = c->times.items[j];
        last = fmax(last, c->times.items[j]);
    }
    add_knots(c, start, horizon, N_WITHIN);
    add_knots(c, fmax(start, horizon), last, N_BEYOND);
    gsl_sort(c->knots, 1, c->n_knots);
    for (size_t g = 0; g + 1 < c->n_knots; g++)
        c->instants[g] =
            g == 0 && start == 0 ? c->knots[1] / 4 : c->knots[g] / 2 + c->knots[g + 1] / 2;
    for (size_t j = 0; j < c->times.count; j++)
        c->instants[c->n_knots - 1 + j] = fmax(c->times.items[j], start);
    return (lss_numbers){c->n_knots - 1 + c->times.count, c->instants};
}

size_t lss_curves_knot(const lss_curves *c, double time)
{
    size_t g = 0;
    while (g + 1 < c->n_knots && c->knots[g] < time)
        g++;
    return g;
}

double lss_curves_invert(const lss_curves *c, const double *cumulative, double value)
{
    const double horizon = c->course.model->design.follow_up->horizon;
    for (size_t g = 1; g < c->n_knots && c->knots[g] <= horizon; g++)
        if (cumulative[g] >= value)
            return c->knots[g - 1] + (c->knots[g] - c->knots[g - 1]) * (value - cumulative[g - 1]) /
                                         (cumulative[g] - cumulative[g - 1]);
    return NAN;
}

/* Point m of a lattice that covers the posterior of the effects more evenly than chance would. */
static const double *place_effects(lss_course *course, size_t m, size_t count)
{
    const size_t q = course->personal.count;
    for (size_t j = 0; j < q; j++) {
        const double step = j == 0 ? 1 / (double)count : exp2((double)j / (double)q);
        course->trial[j] = lss_normal_quantile(fmod(((double)m + 0.5) * step, 1));
    }
    lss_cholesky_backward(q, course->factor, course->trial);
    for (size_t j = 0; j < q; j++)
        course->trial[j] += course->mode[j];
    return course->trial;
}

static void draw_samples(lss_curves *c, lss_range versions)
{
    lss_course *course = &c->course;
    const lss_range future = {course->n_past, course->timeline.count};
    double *hazard = course->loglik + future.first;
    const size_t n_versions = versions.end - versions.first;
    c->n_samples = course->personal.count > 0 ? N_SAMPLES : n_versions;
    double known = 0; /* NAN if the history is impossible. */
    for (size_t m = 0; m < c->n_samples; m++) {
        const size_t version = versions.first + m % n_versions;
        double *sample = c->samples + m * c->stride;
        if (course->personal.count > 0 && (m == 0 || n_versions > 1))
            known = isnan(lss_course_condition(course, version)) ? NAN : 0;
        lss_course_evaluate(course, version, place_effects(course, m, c->n_samples), future);
        lss_vector_exp(future.end - future.first, hazard, hazard);
        sample[0] = known;
        for (size_t g = 1; g < c->n_knots; g++)
            sample[g] = sample[g - 1] + hazard[g - 1] * (c->knots[g] - c->knots[g - 1]);
        for (size_t j = 0; j < c->times.count; j++)
            sample[c->n_knots + j] = known + hazard[c->n_knots - 1 + j];
    }
}

/* Copies one value of each sample. */
static double *across_samples(lss_curves *c, size_t place)
{
    for (size_t m = 0; m < c->n_samples; m++)
        c->across[m] = c->samples[m * c->stride + place];
    return c->across;
}

static void find_estimate(lss_curves *c)
{
    double *cumulative = c->cumulative[LSS_ESTIMATE];
    for (size_t g = 0; g < c->n_knots; g++) {
        double *values = across_samples(c, g);
        double least = values[0], sum = 0;
        for (size_t m = 1; m < c->n_samples; m++)
            least = values[m] < least ? values[m] : least;
        for (size_t m = 0; m < c->n_samples; m++)
            values[m] = values[m] == least ? 0 : least - values[m];
        lss_vector_exp(c->n_samples, values, values);
        for (size_t m = 0; m < c->n_samples; m++)
            sum += values[m];
        cumulative[g] = least - log(sum / (double)c->n_samples);
    }
    for (size_t j = 0; j < c->times.count; j++) {
        const size_t g = lss_curves_knot(c, c->times.items[j]);
        double sum = 0;
        for (const double *s = c->samples; s < c->samples + c->n_samples * c->stride;
             s += c->stride) {
            const double share = s[g] == cumulative[g] ? 1 : exp(cumulative[g] - s[g]);
            sum += share == 0 ? 0 : share * s[c->n_knots + j];
        }
        c->hazard[LSS_ESTIMATE][j] = sum / (double)c->n_samples;
    }
}

static void set_bounds(lss_curves *c, size_t place, lss_interval interval)
{
    double *const *bounds = place < c->n_knots ? c->cumulative : c->hazard;
    const size_t i = place < c->n_knots ? place : place - c->n_knots;
    bounds[LSS_LOWER][i] = interval.lower;
    bounds[LSS_UPPER][i] = interval.upper;
}

/* Adds `scale` times the gradient of the log hazard in row i of the batch. */
static void add_gradient(lss_curves *c, size_t i, double scale)
{
    const lss_design *design = &c->course.model->design;
    lss_combination *sum = &c->combination;
    for (size_t k = 0; k < design->n_parameters; k++) {
        const lss_combination *row =
            lss_batch_combine(&c->course.batch, k, design->predictors[k].terms, i);
        for (size_t e = 0; e < row->count; e++) {
            size_t at = 0;
            while (at < sum->count && sum->columns[at] != row->columns[e])
                at++;
            if (at == sum->count) {
                sum->columns[sum->count] = row->columns[e];
                sum->weights[sum->count++] = 0;
            }
            sum->weights[at] += scale * c->course.likelihood.score[k][i] * row->weights[e];
        }
    }
}

/* By the delta method for the logs of H and of the hazard. H is a running sum, and so is its
 * gradient. */
static void find_normal_bounds(lss_curves *c)
{
    lss_course *course = &c->course;
    const lss_range future = {course->n_past, course->timeline.count};
    const double z = lss_critical_value(c->level), *sample = c->samples;
    c->combination.count = 0;
    set_bounds(c, 0, (lss_interval){0, 0});
    for (size_t first = future.first, place = 1; first < future.end; first += LSS_BLOCK) {
        const lss_range block = lss_block_at(future, first);
        lss_batch_load(&course->batch, &course->data, first, block.end - first);
        lss_course_evaluate_block(course, 0, course->mode, block, LSS_WANT_SCORE);
        for (size_t i = 0; i < block.end - first; i++, place++) {
            const bool is_sum = place < c->n_knots;
            c->combination.count = is_sum ? c->combination.count : 0;
            add_gradient(c, i, sample[place] - (is_sum ? sample[place - 1] : 0));
            const double variance =
                lss_covariance_between(&c->covariance, &c->combination, &c->combination);
            const double ratio = variance <= 0 ? 1 : exp(z * sqrt(variance) / sample[place]);
            set_bounds(c, place, (lss_interval){sample[place] / ratio, sample[place] * ratio});
        }
    }
}

static void find_bounds(lss_curves *c)
{
    const lss_course *course = &c->course;
    if (course->n_versions == 1 && course->personal.count == 0) {
        find_normal_bounds(c);
        return;
    }
    if (course->n_versions > course->predictive.end)
        draw_samples(c, (lss_range){1, course->n_versions});
    for (size_t place = 0; place < c->n_knots + c->times.count; place++)
        set_bounds(c, place, lss_draws_interval(c->n_samples, across_samples(c, place), c->level));
}

lss_status lss_curves_find(lss_curves *c, const lss_table *table, const lss_subject *subject,
                           lss_error *err)
{
    const lss_status status =
        lss_course_load(&c->course, table, subject, place_instants(c, subject->exit), err);
    if (status != LSS_OK)
        return status;
    draw_samples(c, c->course.predictive);
    find_estimate(c);
    if (!isnan(c->level))
        find_bounds(c);
    return LSS_OK;
}

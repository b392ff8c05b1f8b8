#include "api/model/coefficients.h"

#include "core/base/host.h"
#include "core/table/dictionary.h"

#include <math.h>
#include <string.h>

static void append(lss_combination *c, size_t column, double weight)
{
    c->columns[c->count] = column;
    c->weights[c->count++] = weight;
}

/* Takes from the intercept what the centring of the other columns put into it. */
static void undo_centring(const lss_design *design, size_t parameter, lss_combination *intercept)
{
    const lss_range terms = design->predictors[parameter].terms;
    for (size_t t = terms.first; t < terms.end; t++) {
        const lss_term *term = &design->terms[t];
        for (size_t j = 0; j < term->n_labels; j++)
            if (term->labels[j].shift != 0)
                append(intercept, term->first_basis + term->labels[j].column,
                       -term->labels[j].shift);
    }
}

static bool is_intercept(const lss_design *design, size_t term)
{
    return (design->terms[term].kind->flags & LSS_TERM_INTERCEPT) &&
           term == design->predictors[design->terms[term].parameter].terms.first;
}

/* Puts the term's label before each name that is already `taken`, in the terms whose flag
 * LSS_TERM_SMOOTH is `smooth`. */
static void claim_names(const lss_design *design, bool smooth, lss_dictionary *taken,
                        lss_arena *arena, lss_coefficients *list)
{
    for (lss_coefficient *c = list->items; c < list->items + list->count && !arena->failed; c++) {
        const lss_term *term = &design->terms[c->term];
        if (((term->kind->flags & LSS_TERM_SMOOTH) != 0) != smooth)
            continue;
        lss_dictionary *names = &taken[term->parameter];
        const size_t n_before = names->count;
        if (lss_dictionary_add(names, arena, c->name, strlen(c->name)) < n_before)
            c->name = lss_arena_format(arena, "%s.%s", term->label, c->name);
    }
}

/* Both terms of re(g) + la(g) have a coefficient g[b]. The one that a summary shows keeps the name,
 * and the other becomes re(g).g[b]. */
static lss_status make_names_unique(const lss_design *design, lss_arena *arena,
                                    lss_coefficients *list, lss_error *err)
{
    lss_dictionary *taken = LSS_NEW(arena, lss_dictionary, design->n_parameters);
    claim_names(design, false, taken, arena, list);
    claim_names(design, true, taken, arena, list);
    return lss_arena_status(arena, err);
}

lss_status lss_coefficients_list(const lss_model *model, lss_arena *arena, lss_coefficients *list,
                                 lss_error *err)
{
    const lss_design *design = &model->design;
    size_t count = 0;
    for (size_t t = 0; t < design->n_terms; t++)
        count += design->terms[t].n_labels;
    /* Each label is in its own combination, and perhaps in an intercept's. */
    lss_combination room = {0, LSS_NEW(arena, size_t, 2 * count),
                            LSS_NEW(arena, double, 2 * count)};
    *list = (lss_coefficients){0, LSS_NEW(arena, lss_coefficient, count)};
    if (!room.columns || !room.weights || !list->items)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t t = 0; t < design->n_terms; t++) {
        const lss_term *term = &design->terms[t];
        for (size_t j = 0; j < term->n_labels; j++) {
            const size_t column = term->first_basis + term->labels[j].column;
            append(&room, column, term->labels[j].scale);
            if (j == 0 && is_intercept(design, t))
                undo_centring(design, term->parameter, &room);
            list->items[list->count++] = (lss_coefficient){
                .name = term->labels[j].name,
                .term = t,
                .combination = room,
                .aliased = model->result.aliased && model->result.aliased[column],
                .estimate = NAN,
                .se = NAN,
                .interval = {NAN, NAN},
            };
            room = (lss_combination){0, room.columns + room.count, room.weights + room.count};
        }
    }
    return make_names_unique(design, arena, list, err);
}

static void infer_from_draws(const lss_model *model, double level, double *values,
                             lss_coefficient *c)
{
    const size_t count = model->result.draws.extras.n_rows;
    lss_combination_draws(&c->combination, model, values);
    if (lss_model_is_posterior(model))
        c->estimate = lss_draws_mean(count, values);
    c->se = lss_draws_deviation(count, values);
    c->interval = lss_draws_interval(count, values, level);
}

/* A variance of 0 marks a coefficient that was selected out, and says nothing of its error. */
static void infer_from_covariance(const lss_covariance_index *index, double z, lss_coefficient *c)
{
    const double variance = lss_covariance_between(index, &c->combination, &c->combination);
    if (variance > 0 && isfinite(variance)) {
        c->se = sqrt(variance);
        c->interval = (lss_interval){c->estimate - z * c->se, c->estimate + z * c->se};
    }
}

lss_status lss_check_level(double level, lss_error *err)
{
    if (level > 0 && level < 1)
        return LSS_OK;
    return LSS_FAIL(err, LSS_ERROR_USAGE,
                    "the level of an interval lies between 0 and 1, as 0.95 does, but is %g",
                    level);
}

lss_status lss_coefficients_estimate(const lss_model *model, double level, lss_arena *arena,
                                     lss_coefficients *list, lss_error *err)
{
    lss_covariance_index index;
    double *values = LSS_NEW(arena, double, model->result.draws.extras.n_rows);
    if (!values)
        return LSS_OUT_OF_MEMORY(err);
    lss_status status = lss_check_level(level, err);
    if (status == LSS_OK)
        status = lss_coefficients_list(model, arena, list, err);
    if (status == LSS_OK)
        status = lss_covariance_index_init(&index, model, arena, err);
    if (status != LSS_OK)
        return status;
    lss_host_enter();
    const double z = lss_critical_value(level);
    for (size_t j = 0; j < list->count; j++) {
        lss_coefficient *c = &list->items[j];
        if (c->aliased)
            continue;
        c->estimate = lss_combination_value(&c->combination, model->result.amplitudes);
        if (lss_model_has_draws(model))
            infer_from_draws(model, level, values, c);
        else
            infer_from_covariance(&index, z, c);
    }
    lss_host_leave();
    return LSS_OK;
}

#include "api/predict/quantities.h"

#include "api/predict/delta.h"

#include <math.h>
#include <string.h>

lss_status lss_quantities_init(lss_quantities *quantities, const lss_model *model, double level,
                               lss_arena *arena, lss_error *err)
{
    *quantities = (lss_quantities){.level = level};
    if (isnan(level) || lss_model_has_draws(model))
        return LSS_OK;
    return lss_covariance_index_init(&quantities->covariance, model, arena, err);
}

static double *new_column(lss_table *table, const char *name, const char *suffix)
{
    const char *whole = name ? lss_arena_format(&table->arena, "%s%s", name, suffix) : NULL;
    return whole ? lss_table_new_numbers(table, whole) : NULL;
}

void lss_quantities_add(lss_quantities *quantities, lss_quantity quantity, const char *name,
                        lss_table *table, lss_arena *arena)
{
    quantity.value = new_column(table, name, "");
    if (!isnan(quantities->level)) {
        quantity.lower = new_column(table, name, ".lower");
        quantity.upper = new_column(table, name, ".upper");
    }
    lss_quantity *items =
        lss_arena_extend(arena, quantities->items, quantities->count, sizeof *items);
    if (items) {
        quantities->items = items;
        items[quantities->count++] = quantity;
    }
}

/* The quantity in the batch's one row under each draw. */
static double *by_draw(lss_batch *batch, const lss_quantity *quantity)
{
    const lss_model *model = batch->plan.model;
    const size_t j = quantity->index;
    double *out = batch->draw_values;
    lss_view view;
    switch (quantity->kind) {
    case LSS_QUANTITY_PARAMETER:
        return memcpy(out, batch->draw_theta[j], batch->n_draws * sizeof *out);
    case LSS_QUANTITY_PREDICTOR:
        return memcpy(out, batch->draw_eta[j], batch->n_draws * sizeof *out);
    case LSS_QUANTITY_TERM:
        lss_combination_draws(
            lss_batch_combine(batch, model->design.terms[j].parameter, (lss_range){j, j + 1}, 0),
            model, out);
        return out;
    default:
        for (size_t d = 0; d < batch->n_draws; d += LSS_BLOCK) {
            lss_view_draws(&view, batch, d, LSS_BLOCK);
            lss_quantity_of_law(quantity, &model->design.distribution, &view, out + d);
        }
        return out;
    }
}

static void estimate(lss_batch *batch, const lss_quantity *quantity, double *out)
{
    const size_t bytes = batch->count * sizeof *out;
    const bool is_mean_of_draws =
        quantity->kind == LSS_QUANTITY_TERM || quantity->kind == LSS_QUANTITY_DERIVED;
    if (is_mean_of_draws && lss_model_is_posterior(batch->plan.model)) {
        out[0] = lss_draws_mean(batch->n_draws, by_draw(batch, quantity));
        return;
    }
    lss_view view;
    switch (quantity->kind) {
    case LSS_QUANTITY_PARAMETER:
        memcpy(out, batch->theta[quantity->index], bytes);
        break;
    case LSS_QUANTITY_PREDICTOR:
        memcpy(out, batch->eta[quantity->index], bytes);
        break;
    case LSS_QUANTITY_TERM:
        memset(out, 0, bytes);
        lss_batch_add_effect(batch, quantity->index, out);
        break;
    default:
        lss_view_rows(&view, batch, batch->theta, 0, batch->count);
        lss_quantity_of_law(quantity, &batch->law, &view, out);
    }
}

void lss_quantities_fill(lss_batch *batch, const void *quantities)
{
    const lss_quantities *all = quantities;
    double values[LSS_BLOCK], lower[LSS_BLOCK], upper[LSS_BLOCK];
    if (batch->plan.intervals && batch->n_draws == 0)
        lss_delta_prepare(batch, &all->covariance);
    for (size_t j = 0; j < all->count; j++) {
        const lss_quantity *quantity = &all->items[j];
        estimate(batch, quantity, values);
        lss_batch_store(batch, values, quantity->value);
        if (!batch->plan.intervals)
            continue;
        if (batch->n_draws > 0) {
            const lss_interval interval =
                lss_draws_interval(batch->n_draws, by_draw(batch, quantity), all->level);
            lower[0] = interval.lower;
            upper[0] = interval.upper;
        } else {
            lss_delta_intervals(batch, &all->covariance, all->level, quantity, values, lower,
                                upper);
        }
        lss_batch_store(batch, lower, quantity->lower);
        lss_batch_store(batch, upper, quantity->upper);
    }
}

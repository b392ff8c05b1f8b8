/* Variables in a model file. */
#include "core/base/limits.h"
#include "core/frame/levels.h"

void lss_variable_save(const lss_variable *variable, lss_json_writer *out, cJSON *object)
{
    lss_json_add_text(out, object, "expression", variable->recipe->text);
    if (variable->is_factor) {
        lss_json_add_texts(out, object, "levels", variable->n_levels, variable->levels);
        lss_json_add_numbers(out, object, "counts", variable->n_levels, variable->counts);
        lss_json_add_flag(out, object, "unseen_is_zero", variable->unseen_is_zero);
    } else {
        lss_json_add_number(out, object, "min", variable->min);
        lss_json_add_number(out, object, "max", variable->max);
        lss_json_add_number(out, object, "mean", variable->mean);
        lss_json_add_number(out, object, "deviation", variable->deviation);
    }
}

void lss_variable_restore(lss_variable *variable, const char *text, lss_variable_use use,
                          lss_scope *scope, lss_json_reader *in, const char *key)
{
    if (!lss_json_ok(in))
        return;
    const lss_expr *expr = NULL;
    lss_status status = lss_expr_parse(text, in->arena, &expr, in->err);
    if (status == LSS_OK)
        status = lss_variable_init(variable, expr, use, scope, in->arena, in->err);
    if (status == LSS_ERROR_MEMORY)
        in->status = status;
    lss_json_require(in, status == LSS_OK, key);
}

static void load_levels(lss_variable *variable, lss_json_reader *in, const cJSON *object)
{
    size_t count = 0;
    const char **levels = lss_json_texts(in, object, "levels", &count);
    lss_json_require(in, count > 0 && count <= LSS_MAX_LEVELS, "levels");
    variable->counts = lss_json_numbers(in, object, "counts", count);
    variable->unseen_is_zero = lss_json_flag(in, object, "unseen_is_zero");
    for (size_t l = 0; l < count && lss_json_ok(in); l++)
        lss_json_require(in, variable->counts[l] >= 0, "counts");
    if (lss_json_ok(in))
        in->status = lss_levels_set(variable, count, levels, in->arena, in->err);
}

void lss_variable_load(lss_variable *variable, lss_scope *scope, lss_json_reader *in,
                       const cJSON *object)
{
    const bool is_factor = lss_json_has(object, "levels");
    lss_variable_restore(variable, lss_json_text(in, object, "expression"),
                         is_factor ? LSS_USE_FACTOR : LSS_USE_NUMBER, scope, in, "expression");
    if (is_factor) {
        load_levels(variable, in, object);
        return;
    }
    variable->min = lss_json_number(in, object, "min");
    variable->max = lss_json_number(in, object, "max");
    variable->mean = lss_json_number(in, object, "mean");
    variable->deviation = lss_json_number(in, object, "deviation");
    lss_json_require(in, variable->min <= variable->max, "max");
    lss_json_require(in, variable->deviation >= 0, "deviation");
}

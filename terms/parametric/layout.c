#include "terms/parametric/layout.h"

#include "core/base/limits.h"
#include "core/base/text.h"

#include <stdlib.h>

static lss_status size_span(lss_span *span, const lss_variables *variables, lss_error *err)
{
    span->n_cells = 0;
    span->width = span->n_basis = span->n_coefficients = 1;
    for (size_t j = 0; j < span->n_parts; j++) {
        lss_part *part = &span->parts[j];
        const lss_variable *variable = &variables->items[part->variable];
        const size_t degree = part->polynomial ? part->polynomial->degree : 1;
        part->n_levels = variable->is_factor ? variable->n_levels : 0;
        if (variable->is_factor)
            span->n_cells = (span->n_cells > 0 ? span->n_cells : 1) * part->n_levels;
        span->width *= degree;
        span->n_basis *= variable->is_factor ? part->n_levels : degree;
        span->n_coefficients *= variable->is_factor ? part->n_levels - part->has_reference : degree;
        if (span->n_basis > (span->n_parts > 1 ? LSS_MAX_FACTOR_LEVELS : LSS_MAX_LEVELS))
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "the interaction with %.200s has more than %d columns", variable->label,
                            LSS_MAX_FACTOR_LEVELS);
    }
    return LSS_OK;
}

size_t lss_columns_count_crossed(const lss_columns *columns, const lss_variables *variables)
{
    size_t count = 0;
    for (lss_span *span = columns->spans; span < columns->spans + columns->count; span++)
        if (span->n_parts > 1 && size_span(span, variables, NULL) == LSS_OK)
            count += span->n_basis;
    return count;
}

lss_status lss_columns_lay_out(lss_columns *columns, lss_term *term, const lss_variables *variables,
                               lss_error *err)
{
    lss_basis_shape shape = {0};
    term->n_labels = 0;
    for (size_t p = 0; p < columns->count; p++) {
        lss_span *span = &columns->spans[p];
        const lss_status status = size_span(span, variables, err);
        if (status != LSS_OK)
            return status;
        size_t *n_strips = span->n_cells > 0 ? &shape.n_singles : &shape.n_dense;
        span->first_basis = span->first_strip = *n_strips;
        *n_strips += span->width;
        span->first_coefficient = term->n_labels;
        term->n_labels += span->n_coefficients;
    }
    term->shape = shape;
    term->n_basis = shape.n_dense;
    for (size_t p = 0; p < columns->count; p++) {
        if (columns->spans[p].n_cells > 0) {
            columns->spans[p].first_basis = term->n_basis;
            term->n_basis += columns->spans[p].n_basis;
        }
    }
    if (term->n_basis > LSS_MAX_COLUMNS)
        return LSS_FAIL(err, LSS_ERROR_DATA, "the term has more than %d columns", LSS_MAX_COLUMNS);
    return LSS_OK;
}

static void append_part(lss_buffer *name, const lss_part *part, const lss_variable *variable)
{
    const char *joint = name->length > 0 ? ":" : "";
    if (part->polynomial)
        lss_buffer_format(name, "%spoly(%s, %zu%s)", joint, variable->label,
                          part->polynomial->degree, part->polynomial->is_raw ? ", raw=true" : "");
    else
        lss_buffer_format(name, "%s%s", joint, variable->label);
}

static const char *keep_name(lss_buffer *name, lss_arena *arena)
{
    arena->failed |= name->failed;
    const char *kept = name->failed ? NULL : lss_arena_text(arena, name->data ? name->data : "");
    free(name->data);
    return kept;
}

static bool is_reference(const lss_span *span, size_t cell)
{
    for (size_t j = 0; j < span->n_parts; j++) {
        const lss_part *part = &span->parts[j];
        if (part->n_levels == 0)
            continue;
        if (part->has_reference && cell % part->n_levels == 0)
            return true;
        cell /= part->n_levels;
    }
    return false;
}

/* "district[7]:poly(area, 3)[2]". */
static const char *name_column(const lss_span *span, size_t strip, size_t cell,
                               const lss_variables *variables, lss_arena *arena)
{
    lss_buffer name = {0};
    for (size_t j = 0; j < span->n_parts; j++) {
        const lss_part *part = &span->parts[j];
        const lss_variable *variable = &variables->items[part->variable];
        append_part(&name, part, variable);
        if (part->polynomial)
            lss_buffer_format(&name, "[%zu]", lss_part_take_degree(part, &strip));
        if (part->n_levels > 0) {
            lss_buffer_format(&name, "[%s]", variable->levels[cell % part->n_levels]);
            cell /= part->n_levels;
        }
    }
    return keep_name(&name, arena);
}

lss_status lss_columns_label(const lss_columns *columns, lss_term *term,
                             const lss_variables *variables, lss_arena *arena, lss_error *err)
{
    lss_label *label = LSS_NEW(arena, lss_label, term->n_labels);
    term->labels = label;
    for (size_t p = 0; p < columns->count && label; p++) {
        const lss_span *span = &columns->spans[p];
        const size_t per_strip = span->n_cells > 0 ? span->n_cells : 1;
        for (size_t column = 0; column < span->n_basis; column++) {
            const size_t s = column / per_strip, cell = column % per_strip;
            if (!is_reference(span, cell))
                *label++ = (lss_label){name_column(span, s, cell, variables, arena),
                                       span->first_basis + column, span->multipliers[s],
                                       span->centres[s] * span->multipliers[s]};
        }
    }
    return lss_arena_status(arena, err);
}

void lss_columns_save(const lss_columns *columns, lss_json_writer *out, cJSON *object)
{
    cJSON *products = lss_json_add_array(out, object, "products");
    for (size_t p = 0; p < columns->count; p++) {
        const lss_span *span = &columns->spans[p];
        cJSON *product = lss_json_add_object(out, products, NULL);
        cJSON *parts = lss_json_add_array(out, product, "parts");
        for (size_t j = 0; j < span->n_parts; j++) {
            const lss_part *part = &span->parts[j];
            cJSON *entry = lss_json_add_object(out, parts, NULL);
            lss_json_add_number(out, entry, "variable", (double)part->variable);
            if (part->n_levels > 0)
                lss_json_add_flag(out, entry, "has_reference", part->has_reference);
            if (part->polynomial)
                lss_polynomial_save(part->polynomial, out, entry);
        }
        lss_json_add_numbers(out, product, "centres", span->width, span->centres);
        lss_json_add_numbers(out, product, "multipliers", span->width, span->multipliers);
    }
}

static void load_part(lss_part *part, const lss_variables *variables, lss_json_reader *in,
                      const cJSON *object)
{
    part->variable = lss_json_count(in, object, "variable", variables->count);
    if (!lss_json_ok(in))
        return;
    if (variables->items[part->variable].is_factor) {
        part->has_reference = lss_json_flag(in, object, "has_reference");
    } else if (lss_json_has(object, "degree")) {
        part->polynomial = LSS_NEW(in->arena, lss_polynomial, 1);
        if (part->polynomial)
            lss_polynomial_load(part->polynomial, in, object);
    }
}

static void load_span(lss_span *span, const lss_variables *variables, lss_json_reader *in,
                      const cJSON *object)
{
    size_t count = 0;
    const cJSON *parts = lss_json_array(in, object, "parts", &count), *part = NULL;
    lss_json_require(in, count > 0 && count <= LSS_MAX_INTERACTION_ORDER + 1, "parts");
    span->parts = LSS_NEW(in->arena, lss_part, count);
    cJSON_ArrayForEach (part, parts)
        if (lss_json_ok(in))
            load_part(&span->parts[span->n_parts++], variables, in, part);
    if (lss_json_ok(in))
        in->status = size_span(span, variables, in->err);
    span->centres = lss_json_numbers(in, object, "centres", span->width);
    span->multipliers = lss_json_numbers(in, object, "multipliers", span->width);
}

/* They must be the term's own variables, in their order: others may have no values. */
static bool reads_own_variables(const lss_columns *columns, const lss_term *term)
{
    size_t next = 0;
    for (size_t p = 0; p < columns->count; p++) {
        for (size_t j = 0; j < columns->spans[p].n_parts; j++) {
            while (next < term->n_variables &&
                   term->variables[next] != columns->spans[p].parts[j].variable)
                next++;
            if (next++ >= term->n_variables)
                return false;
        }
    }
    return true;
}

void lss_columns_load(lss_columns *columns, lss_term *term, const lss_variables *variables,
                      lss_json_reader *in, const cJSON *object)
{
    size_t count = 0;
    const cJSON *products = lss_json_array(in, object, "products", &count), *product = NULL;
    lss_json_require(in, count > 0, "products");
    *columns = (lss_columns){.spans = LSS_NEW(in->arena, lss_span, count)};
    cJSON_ArrayForEach (product, products)
        if (lss_json_ok(in))
            load_span(&columns->spans[columns->count++], variables, in, product);
    lss_json_require(in, lss_json_ok(in) && reads_own_variables(columns, term), "variable");
    if (lss_json_ok(in))
        in->status = lss_columns_lay_out(columns, term, variables, in->err);
    if (lss_json_ok(in))
        in->status = lss_columns_label(columns, term, variables, in->arena, in->err);
}

/* Declaring, scaling and evaluating the columns of products. */
#include "terms/parametric/layout.h"
#include "terms/parametric/polynomial.h"

#include <float.h>
#include <math.h>

static lss_status declare_part(lss_part *part, lss_term *term, const lss_term_context *context,
                               const lss_expr *expr, lss_variable_use use, lss_error *err)
{
    lss_status status = LSS_OK;
    if (lss_expr_is(expr, "poly") && (use == LSS_USE_AS_IS || use == LSS_USE_NUMBER)) {
        part->polynomial = LSS_NEW(context->arena, lss_polynomial, 1);
        if (!part->polynomial)
            return LSS_OUT_OF_MEMORY(err);
        status = lss_polynomial_declare(part->polynomial, expr, &expr, err);
        use = LSS_USE_NUMBER;
    }
    if (status == LSS_OK)
        status = lss_term_use(term, context, expr, use, err);
    if (status == LSS_OK)
        part->variable = term->variables[term->n_variables - 1];
    return status;
}

lss_status lss_columns_declare(lss_columns *columns, lss_term *term,
                               const lss_term_context *context, size_t count,
                               const lss_product *products, lss_variable_use use, lss_error *err)
{
    *columns = (lss_columns){count, LSS_NEW(context->arena, lss_span, count)};
    if (!columns->spans)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t p = 0; p < count; p++) {
        lss_part *parts = LSS_NEW(context->arena, lss_part, products[p].count);
        if (!parts)
            return LSS_OUT_OF_MEMORY(err);
        columns->spans[p] = (lss_span){.n_parts = products[p].count, .parts = parts};
        for (size_t j = 0; j < products[p].count; j++) {
            const lss_status status =
                declare_part(&parts[j], term, context, products[p].factors[j], use, err);
            if (status != LSS_OK)
                return status;
            parts[j].has_reference = !((products[p].lacks_margin >> j) & 1);
        }
    }
    return LSS_OK;
}

static bool is_plain_column(const lss_span *span)
{
    return span->n_parts == 1 && span->n_cells == 0 && !span->parts[0].polynomial;
}

/* (product - centre) multiplier, for the numbers of one strip. */
static void evaluate_numbers(const lss_span *span, size_t strip, const lss_values *values,
                             size_t first, size_t count, double *restrict out)
{
    const double centre = span->centres[strip], multiplier = span->multipliers[strip];
    if (is_plain_column(span)) {
        const double *x = values[span->parts[0].variable].numbers + first;
        for (size_t i = 0; i < count; i++)
            out[i] = (x[i] - centre) * multiplier;
        return;
    }
    for (size_t i = 0; i < count; i++)
        out[i] = 1;
    for (size_t j = 0; j < span->n_parts; j++) {
        const lss_part *part = &span->parts[j];
        if (part->n_levels > 0)
            continue;
        const double *x = values[part->variable].numbers + first;
        const size_t degree = lss_part_take_degree(part, &strip);
        for (size_t i = 0; i < count; i++)
            out[i] *=
                part->polynomial ? lss_polynomial_value(part->polynomial, degree, x[i]) : x[i];
    }
    for (size_t i = 0; (centre != 0 || multiplier != 1) && i < count; i++)
        out[i] = (out[i] - centre) * multiplier;
}

static void evaluate_cells(const lss_span *span, size_t strip, const lss_values *values,
                           size_t first, size_t count, uint32_t *restrict cells,
                           double *restrict out)
{
    const uint32_t origin = (uint32_t)(span->first_basis + strip * span->n_cells);
    for (size_t i = 0; i < count; i++)
        cells[i] = origin;
    uint32_t stride = 1;
    for (size_t j = 0; j < span->n_parts; j++) {
        if (span->parts[j].n_levels == 0)
            continue;
        const uint32_t *levels = values[span->parts[j].variable].levels + first;
        for (size_t i = 0; i < count; i++) {
            cells[i] += levels[i] == LSS_UNSEEN ? 0 : stride * levels[i];
            out[i] = levels[i] == LSS_UNSEEN ? 0 : out[i];
        }
        stride *= (uint32_t)span->parts[j].n_levels;
    }
}

void lss_columns_evaluate(const lss_columns *columns, const lss_values *values, size_t first,
                          size_t count, const lss_basis *basis)
{
    for (size_t p = 0; p < columns->count; p++) {
        const lss_span *span = &columns->spans[p];
        for (size_t s = 0; s < span->width; s++) {
            const size_t at = (span->first_strip + s) * basis->stride;
            double *out = (span->n_cells > 0 ? basis->single_values : basis->dense) + at;
            evaluate_numbers(span, s, values, first, count, out);
            if (span->n_cells > 0)
                evaluate_cells(span, s, values, first, count, basis->single_columns + at, out);
        }
    }
}

typedef struct {
    const lss_span *span;
    size_t strip;
    const lss_frame *frame;
} strip_pass;

enum { SUM, ABSOLUTE_SUM, SQUARES, N_SUMS };

static void add_sums(void *user, size_t first, size_t n_rows, double *sums)
{
    const strip_pass *pass = user;
    const double *w = pass->frame->weights + first;
    double z[LSS_BLOCK];
    evaluate_numbers(pass->span, pass->strip, pass->frame->values, first, n_rows, z);
    for (size_t i = 0; i < n_rows; i++) {
        sums[SUM] += w[i] * z[i];
        sums[ABSOLUTE_SUM] += w[i] * fabs(z[i]);
        sums[SQUARES] += w[i] * z[i] * z[i];
    }
}

/* Leaves the mean in the strip's centre, and returns the deviation. Each round measures what the
 * one before left over, so the mean of a constant is exact and no square leaves the range. */
static double measure_strip(lss_span *span, size_t s, const lss_frame *frame)
{
    double deviation = 0;
    for (int round = 0; round < 3; round++) {
        double sums[N_SUMS] = {0};
        lss_frame_sum(frame, add_sums, &(strip_pass){span, s, frame}, N_SUMS, sums);
        deviation = sqrt(sums[SQUARES] / frame->n) / span->multipliers[s];
        span->centres[s] += sums[SUM] / frame->n / span->multipliers[s];
        if (round == 0 && isnormal(frame->n / sums[ABSOLUTE_SUM]))
            span->multipliers[s] = frame->n / sums[ABSOLUTE_SUM];
    }
    return deviation;
}

/* False if the values are too large. */
static bool scale_strip(lss_span *span, size_t s, const lss_term_context *context)
{
    const lss_variable *only = &context->variables->items[span->parts[0].variable];
    const bool is_plain = is_plain_column(span);
    const double deviation = is_plain ? only->deviation : measure_strip(span, s, context->frame);
    const double mean = is_plain ? only->mean : span->centres[s];
    const bool is_centred = span->n_cells == 0 && context->has_intercept;
    /* Rounding noise, as in sin(x)^2 + cos(x)^2, must not be magnified into a column. */
    const bool is_constant = deviation <= 2 * DBL_EPSILON * fabs(mean);
    const double scale =
        span->n_cells > 0 || (is_constant && !is_centred) ? hypot(mean, deviation) : deviation;
    span->centres[s] = is_centred ? mean : 0;
    span->multipliers[s] = !isnormal(scale) ? 1 : is_constant && is_centred ? 0 : 1 / scale;
    return isfinite(mean) && isfinite(deviation);
}

static lss_status scale_span(lss_span *span, const lss_term_context *context, lss_error *err)
{
    bool has_numbers = false;
    for (size_t j = 0; j < span->n_parts; j++) {
        const lss_part *part = &span->parts[j];
        const lss_status status =
            part->polynomial
                ? lss_polynomial_prepare(part->polynomial, part->variable, context, err)
                : LSS_OK;
        if (status != LSS_OK)
            return status;
        has_numbers |= part->n_levels == 0;
    }
    span->centres = LSS_NEW(context->arena, double, 2 * span->width);
    if (!span->centres)
        return LSS_OUT_OF_MEMORY(err);
    span->multipliers = span->centres + span->width;
    for (size_t s = 0; s < span->width; s++) {
        span->multipliers[s] = 1;
        if (has_numbers && !scale_strip(span, s, context))
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "the product is too large; change the units of %.200s",
                            context->variables->items[span->parts[0].variable].label);
    }
    return LSS_OK;
}

lss_status lss_columns_prepare(lss_columns *columns, lss_term *term,
                               const lss_term_context *context, lss_error *err)
{
    lss_status status = lss_columns_lay_out(columns, term, context->variables, err);
    for (size_t p = 0; p < columns->count && status == LSS_OK; p++)
        status = scale_span(&columns->spans[p], context, err);
    if (status == LSS_OK)
        status = lss_columns_label(columns, term, context->variables, context->arena, err);
    if (status != LSS_OK)
        return status;
    term->n_coefficients = term->n_labels;
    term->map = (lss_sparse){0};
    for (size_t j = 0; j < term->n_labels; j++)
        lss_sparse_add(&term->map, context->arena, term->labels[j].column, j, 1);
    return lss_arena_status(context->arena, err);
}

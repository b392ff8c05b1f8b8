/* The spline terms: their basis, and their place in a model file. */
#include "terms/smooth/spline.h"

#include "core/base/limits.h"
#include "core/numeric/kernel.h"
#include "terms/smooth/smooth.h"

/* Multiplies the first strip by a number, or moves it to the curve of each row's level. */
LSS_KERNEL static void apply_by(const lss_values *by, size_t first, size_t count,
                                uint32_t curve_size, uint32_t *restrict columns,
                                double *restrict values)
{
    for (size_t i = 0; i < count; i++) {
        const bool seen = by->numbers || by->levels[first + i] != LSS_UNSEEN;
        const double factor = by->numbers ? by->numbers[first + i] : seen;
        if (!by->numbers && seen)
            columns[i] += by->levels[first + i] * curve_size;
        for (size_t a = 0; a < 4; a++)
            values[4 * i + a] *= factor;
    }
}

enum { CHUNK = 64 };

/* Multiplies the first `n_strips` strips by each of the four B-splines of one more margin, whose
 * amplitudes lie `step` apart. That makes four times as many strips. */
LSS_KERNEL static void add_margin(const lss_axis *axis, const double *x, size_t count,
                                  size_t n_strips, uint32_t step, const lss_basis *basis)
{
    uint32_t intervals[CHUNK];
    double b[4 * CHUNK];
    for (size_t start = 0; start < count; start += CHUNK) {
        const size_t n_rows = count - start < CHUNK ? count - start : CHUNK;
        lss_bspline_evaluate(axis, n_rows, x + start, intervals, b);
        /* Downwards, so that the strips that are read are overwritten last. */
        for (size_t strip = 4 * n_strips; strip-- > 0;) {
            const uint32_t a = (uint32_t)(strip / n_strips);
            const size_t from = strip % n_strips * basis->stride + start;
            const size_t to = strip * basis->stride + start;
            for (size_t i = 0; i < n_rows; i++)
                basis->quad_columns[to + i] =
                    basis->quad_columns[from + i] + (intervals[i] + a) * step;
            for (size_t i = 0; i < n_rows; i++)
                for (size_t j = 0; j < 4; j++)
                    basis->quad_values[4 * (to + i) + j] =
                        basis->quad_values[4 * (from + i) + j] * b[4 * i + a];
        }
    }
}

static void evaluate(const lss_term *term, const lss_values *values, size_t first, size_t count,
                     const lss_basis *basis)
{
    const lss_spline *spline = term->state;
    const size_t last = spline->n_margins - 1;
    lss_bspline_evaluate(&spline->axes[last], count, values[term->variables[last]].numbers + first,
                         basis->quad_columns, basis->quad_values);
    if (term->n_variables > spline->n_margins)
        apply_by(&values[term->variables[last + 1]], first, count, (uint32_t)spline->curve_size,
                 basis->quad_columns, basis->quad_values);
    size_t step = 1;
    for (size_t m = last, n_strips = 1; m > 0; m--, n_strips *= 4) {
        step *= spline->axes[m].size;
        add_margin(&spline->axes[m - 1], values[term->variables[m - 1]].numbers + first, count,
                   n_strips, (uint32_t)step, basis);
    }
}

static void describe(const lss_term *term, const lss_variables *variables, const double *amplitudes,
                     lss_json_writer *out, cJSON *summary)
{
    const lss_spline *spline = term->state;
    (void)variables;
    if (spline->is_selected)
        lss_json_add_text(out, summary, "shape", lss_spline_shape(term->n_basis, amplitudes));
}

static void save(const lss_term *term, lss_json_writer *out, cJSON *object)
{
    const lss_spline *spline = term->state;
    cJSON *margins = lss_json_add_array(out, object, "margins");
    for (size_t m = 0; m < spline->n_margins; m++) {
        cJSON *margin = lss_json_add_object(out, margins, NULL);
        lss_json_add_number(out, margin, "low", spline->axes[m].low);
        lss_json_add_number(out, margin, "high", spline->axes[m].high);
        lss_json_add_number(out, margin, "size", (double)spline->axes[m].size);
        lss_json_add_flag(out, margin, "cyclic", spline->axes[m].cyclic);
    }
    lss_json_add_flag(out, object, "interaction", spline->is_interaction);
    lss_json_add_flag(out, object, "select", spline->is_selected);
}

static lss_axis load_axis(lss_json_reader *in, const cJSON *margin)
{
    lss_axis axis = {.low = lss_json_number(in, margin, "low")};
    axis.high = lss_json_number(in, margin, "high");
    axis.size = lss_json_count(in, margin, "size", LSS_MAX_BASIS_SIZE + 1);
    axis.cyclic = lss_json_flag(in, margin, "cyclic");
    lss_json_require(in, lss_axis_is_valid(&axis), "margins");
    return axis;
}

static void load(lss_term *term, const lss_variables *variables, lss_json_reader *in,
                 const cJSON *object)
{
    lss_spline spline = {0};
    const cJSON *margins = lss_json_array(in, object, "margins", &spline.n_margins);
    const size_t n = spline.n_margins;
    lss_json_require(in, n >= 1 && n <= LSS_MAX_MARGINS, "margins");
    lss_json_require(in, term->n_variables == n || term->n_variables == n + 1, "variables");
    for (size_t m = 0; m < n && in->status == LSS_OK; m++) {
        spline.axes[m] = load_axis(in, cJSON_GetArrayItem(margins, (int)m));
        lss_json_require(in, !variables->items[term->variables[m]].is_factor, "variables");
    }
    spline.is_interaction = lss_json_flag(in, object, "interaction");
    spline.is_selected = lss_json_flag(in, object, "select");
    if (in->status != LSS_OK)
        return;
    term->state = LSS_COPY(in->arena, lss_spline, &spline, 1);
    if (lss_json_ok(in))
        in->status = lss_spline_lay_out(term, variables, in->arena, in->err);
}

const lss_term_kind lss_spline_term = {
    .name = "spline",
    .flags = LSS_TERM_SMOOTH | LSS_TERM_BOUNDED,
    .matches = lss_spline_matches,
    .declare = lss_spline_declare,
    .prepare = lss_spline_prepare,
    .evaluate = evaluate,
    .describe = describe,
    .save = save,
    .load = load,
};

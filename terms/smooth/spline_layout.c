/* The size of a spline's basis, and the names of its amplitudes. */
#include "core/base/limits.h"
#include "terms/smooth/spline.h"

/* "s(x)", "te(x,z)" or "ti(x,z)". */
static const char *stem(const lss_term *term, const lss_variables *variables, lss_arena *arena)
{
    const lss_spline *spline = term->state;
    const char *text = spline->n_margins == 1 ? "s(" : spline->is_interaction ? "ti(" : "te(";
    for (size_t m = 0; text && m < spline->n_margins; m++)
        text = lss_arena_format(arena, "%s%s%s", text, variables->items[term->variables[m]].label,
                                m + 1 < spline->n_margins ? "," : ")");
    return text;
}

static lss_status label(lss_term *term, const lss_variables *variables, lss_arena *arena,
                        lss_error *err)
{
    const lss_spline *spline = term->state;
    const lss_variable *by = lss_spline_by(term, variables);
    const char *name = stem(term, variables, arena);
    lss_label *labels = LSS_NEW(arena, lss_label, term->n_basis);
    if (name && by)
        name = lss_arena_format(arena, "%s:%s", name, by->label);
    for (size_t j = 0; name && labels && j < term->n_basis; j++) {
        const size_t number = j % spline->curve_size + 1;
        labels[j] = (lss_label){.column = j, .scale = 1};
        labels[j].name = by && by->is_factor
                             ? lss_arena_format(arena, "%s[%s][%zu]", name,
                                                by->levels[j / spline->curve_size], number)
                             : lss_arena_format(arena, "%s[%zu]", name, number);
    }
    term->n_labels = term->n_basis;
    term->labels = labels;
    return lss_arena_status(arena, err);
}

lss_status lss_spline_lay_out(lss_term *term, const lss_variables *variables, lss_arena *arena,
                              lss_error *err)
{
    lss_spline *spline = term->state;
    const lss_variable *by = lss_spline_by(term, variables);
    const size_t n_curves = by && by->is_factor ? by->n_levels : 1;
    double size = (double)n_curves;
    size_t n_values = 1;
    for (size_t m = 0; m < spline->n_margins; m++) {
        size *= (double)spline->axes[m].size;
        n_values *= 4;
        term->periodic |= (unsigned)spline->axes[m].cyclic << m;
    }
    if (size > LSS_MAX_BASIS_SIZE || n_curves == 0)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "it has %.0f basis functions, and the limit is %d; lower k%s", size,
                        LSS_MAX_BASIS_SIZE, n_curves > 1 ? " or merge levels" : "");
    term->n_basis = (size_t)size;
    term->has_multiplier = by && !by->is_factor;
    spline->curve_size = term->n_basis / n_curves;
    term->shape = (lss_basis_shape){.n_quads = n_values / 4};
    return label(term, variables, arena, err);
}

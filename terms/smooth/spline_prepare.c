/* Fitting a spline's knots, constraints and penalties to the training rows. */
#include "terms/arguments.h"
#include "terms/smooth/spline.h"

#include <math.h>

/* Sets a margin's axis. Returns its dimension, which is at most the number of distinct values: 1
 * for a constant, 2 for a straight line, and otherwise k. */
static size_t place_knots(const lss_term *term, size_t m, const lss_term_context *context)
{
    lss_spline *spline = term->state;
    lss_axis *axis = &spline->axes[m];
    const lss_variable *x = &context->variables->items[term->variables[m]];
    const size_t wanted = spline->requests[m].k;
    const size_t n_distinct = lss_frame_distinct(context->frame, term->variables[m], wanted);
    if (!spline->requests[m].has_range) {
        axis->low = x->min;
        axis->high = n_distinct > 1 ? x->max : x->min + fmax(1, fabs(x->min));
    }
    if (n_distinct <= 1 || (n_distinct < 4 && !axis->cyclic)) {
        if (n_distinct <= 1)
            lss_warn(context->warnings, "%s: %s is constant, so it has no effect", term->label,
                     x->label);
        else
            lss_warn(context->warnings,
                     "%s: %s has only %zu distinct values, so it enters linearly", term->label,
                     x->label, n_distinct);
        *axis = (lss_axis){axis->low, axis->high, .size = 4};
        return n_distinct <= 1 ? 1 : 2;
    }
    const size_t k = n_distinct >= wanted ? wanted : n_distinct > 4 ? n_distinct : 4;
    if (k < wanted)
        lss_warn(context->warnings, "%s: %s has only %zu distinct values, so k is %zu, not %zu",
                 term->label, x->label, n_distinct, k, wanted);
    axis->size = axis->cyclic ? k + 3 : k;
    return k;
}

static lss_space margin_space(const lss_spline *spline, size_t m, size_t dimension,
                              lss_arena *arena)
{
    const size_t order = spline->requests[m].order;
    if (dimension <= 2)
        return lss_space_of_lines(dimension, arena);
    return lss_space_of_splines(&spline->axes[m], order < dimension ? order : dimension - 1, arena);
}

typedef struct {
    const lss_term *term;
    const lss_frame *frame;
    lss_basis basis;
} basis_sum;

static void add_basis_rows(void *user, size_t first, size_t n_rows, double *sums)
{
    const basis_sum *job = user;
    const lss_basis *basis = &job->basis;
    const double *weights = job->frame->weights + first;
    job->term->kind->evaluate(job->term, job->frame->values, first, n_rows, basis);
    for (size_t s = 0; s < job->term->shape.n_quads; s++)
        for (size_t i = 0, at = s * basis->stride; i < n_rows; i++, at++)
            for (size_t a = 0; a < 4; a++)
                sums[basis->quad_columns[at] + a] += weights[i] * basis->quad_values[4 * at + a];
}

/* The weighted sum of each basis function over the rows, leaving out a numeric by= variable. */
static double *basis_sums(const lss_term *term, const lss_term_context *context, lss_arena *scratch)
{
    lss_term plain = *term;
    plain.n_variables -= term->has_multiplier;
    const size_t n_entries = term->shape.n_quads * LSS_BLOCK;
    basis_sum job = {&plain, context->frame, {.stride = LSS_BLOCK}};
    job.basis.quad_columns = LSS_NEW(scratch, uint32_t, n_entries);
    job.basis.quad_values = LSS_NEW(scratch, double, 4 * n_entries);
    double *sums = LSS_NEW(scratch, double, term->n_basis);
    if (!scratch->failed)
        lss_frame_sum(context->frame, add_basis_rows, &job, term->n_basis, sums);
    return sums;
}

/* Centres a space whose basis function j goes with those entries i of a curve's `sums` that have
 * i / step = j, modulo its size. Since the other margins sum to 1, that gives a margin's means. */
static lss_space centre(const lss_space *space, size_t step, size_t n_sums, const double *sums,
                        lss_arena *scratch)
{
    double *means = LSS_NEW(scratch, double, space->n_basis);
    if (!means)
        return *space;
    double total = 0;
    for (size_t i = 0; i < n_sums; i++)
        total += sums[i];
    for (size_t i = 0; i < n_sums; i++)
        means[i / step % space->n_basis] += total > 0 ? sums[i] / total : 1 / (double)n_sums;
    return lss_space_centred(space, means, scratch);
}

/* One curve's space. A varying coefficient is not centred, so that it carries the mean slope. */
static lss_space curve_space(const lss_spline *spline, const lss_space *margins, bool is_slope,
                             const double *sums, lss_arena *scratch)
{
    if (!spline->is_interaction) {
        lss_space space = lss_space_product(spline->n_margins, margins, scratch);
        space.pinned = space.n_coefficients;
        return is_slope ? space : centre(&space, 1, spline->curve_size, sums, scratch);
    }
    lss_space centred[LSS_MAX_MARGINS];
    for (size_t m = spline->n_margins, step = 1; m-- > 0; step *= spline->axes[m].size)
        centred[m] = centre(&margins[m], step, spline->curve_size, sums, scratch);
    return lss_space_product(spline->n_margins, centred, scratch);
}

static void add_block(lss_sparse *matrix, const lss_sparse *block, size_t row, size_t column,
                      lss_arena *arena)
{
    for (const lss_entry *e = block->entries; e && e < block->entries + block->count; e++)
        lss_sparse_add(matrix, arena, row + e->row, column + e->column, e->value);
}

/* What the curves so far have put together. */
typedef struct {
    lss_term *term;
    lss_quadratic *quadratics;
    lss_order *orders;
    size_t n_unpenalised;
} assembly;

/* A spline whose amplitudes are in order is monotone. */
static void add_orders(assembly *all, const lss_space *curve, size_t dimension)
{
    lss_term *term = all->term;
    const lss_spline *spline = term->state;
    for (size_t j = 1; j < dimension; j++) {
        uint32_t pair[2];
        for (size_t side = 0; side < 2; side++) {
            const uint32_t own = lss_space_renumber(curve->pinned, j - side);
            pair[side] = own == LSS_ZERO ? own : own + (uint32_t)term->n_coefficients;
        }
        const size_t upper = spline->direction > 0 ? 0 : 1;
        all->orders[term->penalty.n_orders++] = (lss_order){pair[upper], pair[1 - upper]};
    }
}

static void add_curve(assembly *all, const lss_space *curve, size_t first_basis, lss_arena *arena)
{
    lss_term *term = all->term;
    const lss_spline *spline = term->state;
    const size_t first = term->n_coefficients;
    add_block(&term->map, &curve->map, first_basis, first, arena);
    for (size_t m = 0; m < curve->n_penalties; m++) {
        if (curve->penalties[m].rank == 0)
            continue;
        lss_quadratic *quadratic = &all->quadratics[term->n_quadratics++];
        quadratic->rank = curve->penalties[m].rank;
        quadratic->lambda = spline->requests[m].lambda;
        add_block(&quadratic->matrix, &curve->penalties[m].matrix, first, first, arena);
    }
    all->n_unpenalised += curve->n_unpenalised;
    term->n_coefficients += curve->n_coefficients;
}

static lss_status assemble(lss_term *term, const size_t *dimensions,
                           const lss_term_context *context, lss_arena *scratch, lss_error *err)
{
    const lss_spline *spline = term->state;
    lss_space margins[LSS_MAX_MARGINS];
    for (size_t m = 0; m < spline->n_margins; m++)
        margins[m] = margin_space(spline, m, dimensions[m], scratch);
    const double *sums = basis_sums(term, context, scratch);
    const size_t n_quadratics = term->n_basis / spline->curve_size * spline->n_margins;
    assembly all = {term, LSS_NEW(context->arena, lss_quadratic, n_quadratics),
                    LSS_NEW(context->arena, lss_order, spline->direction ? term->n_basis : 0), 0};
    if (scratch->failed || context->arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    term->quadratics = all.quadratics;
    term->penalty.orders = all.orders;

    for (size_t first = 0; first < term->n_basis; first += spline->curve_size) {
        const lss_space curve =
            curve_space(spline, margins, term->has_multiplier, sums + first, scratch);
        if (scratch->failed)
            return LSS_OUT_OF_MEMORY(err);
        if (spline->is_selected)
            return lss_spline_select(term, &curve, context, err);
        if (spline->direction)
            add_orders(&all, &curve, dimensions[0]);
        add_curve(&all, &curve, first, context->arena);
    }
    if (context->arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    return lss_term_aim_at(term, spline->df, all.n_unpenalised, err);
}

lss_status lss_spline_prepare(lss_term *term, const lss_term_context *context, lss_error *err)
{
    const lss_spline *spline = term->state;
    size_t dimensions[LSS_MAX_MARGINS] = {0};
    for (size_t m = 0; m < spline->n_margins; m++) {
        dimensions[m] = place_knots(term, m, context);
        if (!lss_axis_is_valid(&spline->axes[m]))
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "the range from %g to %g cannot be cut into intervals; rescale %s",
                            spline->axes[m].low, spline->axes[m].high,
                            context->variables->items[term->variables[m]].label);
    }
    lss_status status = lss_spline_lay_out(term, context->variables, context->arena, err);
    lss_arena scratch = {0};
    if (status == LSS_OK)
        status = assemble(term, dimensions, context, &scratch, err);
    lss_arena_free(&scratch);
    return status;
}

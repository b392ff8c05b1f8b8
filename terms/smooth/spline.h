/* P-splines (Eilers and Marx) of one to three variables. The term's variables are its margins and
 * then its by= variable. A curve's amplitudes run with the last margin fastest, and the curves of a
 * by= factor follow one another. */
#ifndef LSS_TERMS_SPLINE_H
#define LSS_TERMS_SPLINE_H

#include "core/term/term.h"
#include "terms/smooth/space.h"

typedef enum lss_curve_selection {
    LSS_SELECT_NONE,
    LSS_SELECT_PARTS, /**< The slope and the non-linear part can each be selected out. */
    LSS_SELECT_SPARSE /**< The sparsity-smoothness penalty. */
} lss_curve_selection;

/** What the call asks of a margin. */
typedef struct lss_margin_request {
    size_t k, order;
    bool has_range;
    double lambda;
} lss_margin_request;

typedef struct lss_spline {
    size_t n_margins;
    lss_axis axes[LSS_MAX_MARGINS];
    bool is_interaction; /**< ti(): every margin is centred. */
    bool is_selected;
    size_t curve_size; /**< The amplitudes of one curve. */

    /* Only while the term is made. */
    lss_margin_request requests[LSS_MAX_MARGINS];
    double df;
    int direction; /**< Of a monotone curve: 1 or -1. Otherwise 0. */
    lss_curve_selection selection;
    double smoothness; /**< In a selected curve's norm; 0 for the norm of the differences alone. */
} lss_spline;

/** The by= variable, or NULL. */
static inline const lss_variable *lss_spline_by(const lss_term *term,
                                                const lss_variables *variables)
{
    const lss_spline *spline = term->state;
    return term->n_variables > spline->n_margins
               ? &variables->items[term->variables[spline->n_margins]]
               : NULL;
}

/* The operations of lss_term_kind that have a file of their own. */
bool lss_spline_matches(const lss_expr *call);
lss_status lss_spline_declare(lss_term *term, const lss_expr *call, const lss_term_context *context,
                              lss_error *err);
lss_status lss_spline_prepare(lss_term *term, const lss_term_context *context, lss_error *err);

/** Sets the shape, size and labels from the axes. Fails if the basis is too large. */
lss_status lss_spline_lay_out(lss_term *term, const lss_variables *variables, lss_arena *arena,
                              lss_error *err);

/** Gives a single curve with select= its map and its lasso-type penalty. `space` is centred. */
lss_status lss_spline_select(lss_term *term, const lss_space *space,
                             const lss_term_context *context, lss_error *err);

/** "absent", "linear" or "curved". */
const char *lss_spline_shape(size_t size, const double *amplitudes);

#endif

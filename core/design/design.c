/* The bookkeeping that building, loading and applying a design share. */
#include "core/base/utf8.h"
#include "core/design/build.h"

#include <math.h>
#include <string.h>

lss_status lss_term_blame(const lss_term *term, lss_status status, lss_error *err)
{
    enum { LONGEST = 120 };
    if (status != LSS_ERROR_DATA && status != LSS_ERROR_USAGE && status != LSS_ERROR_FILE)
        return status;
    /* A bad option of a term is a fault of the formula, not of the call to the library. */
    status = status == LSS_ERROR_USAGE ? LSS_ERROR_DATA : status;
    if (!err)
        return status;
    err->status = status;
    size_t length = strnlen(term->label, LONGEST);
    while (length > 0 && lss_utf8_continues(term->label[length]))
        length--;
    /* The label of a plain column would only repeat what the message says. */
    if (strpbrk(term->label, "(:"))
        lss_error_locate(err, "%.*s%s", (int)length, term->label, term->label[length] ? "..." : "");
    return status;
}

void lss_design_lay_out(lss_design *design)
{
    design->n_basis = design->n_coefficients = design->n_quadratics = 0;
    for (size_t k = 0; k < design->n_parameters; k++) {
        lss_additive *predictor = &design->predictors[k];
        predictor->basis.first = design->n_basis;
        predictor->coefficients.first = design->n_coefficients;
        predictor->quadratics.first = design->n_quadratics;
        for (size_t t = predictor->terms.first; t < predictor->terms.end; t++) {
            lss_term *term = &design->terms[t];
            term->first_basis = design->n_basis;
            term->first_coefficient = design->n_coefficients;
            term->first_quadratic = design->n_quadratics;
            design->n_basis += term->n_basis;
            design->n_coefficients += term->n_coefficients;
            design->n_quadratics += term->n_quadratics;
        }
        predictor->basis.end = design->n_basis;
        predictor->coefficients.end = design->n_coefficients;
        predictor->quadratics.end = design->n_quadratics;
    }
}

void lss_design_mark_needed(const lss_design *design, const bool *excluded, bool *is_needed)
{
    memset(is_needed, !excluded, design->variables.count * sizeof *is_needed);
    for (size_t t = 0; excluded && t < design->n_terms; t++)
        for (size_t j = 0; !excluded[t] && j < design->terms[t].n_variables; j++)
            is_needed[design->terms[t].variables[j]] = true;
}

/* The shares are multiples of a power of 2, so that those of a unit add up to 1 exactly. */
const double *lss_data_shares(const lss_data *data, lss_arena *arena)
{
    if (!data->units)
        return data->frame.weights;
    const size_t n = data->frame.n_rows;
    double *shares = LSS_NEW(arena, double, n);
    for (size_t first = 0, end = 0; shares && first < n; first = end) {
        while (end < n && data->units[end] == data->units[first])
            end++;
        const double count = (double)(end - first), share = ldexp(floor(0x1p30 / count), -30);
        for (size_t i = first; i < end; i++)
            shares[i] = data->frame.weights[i] * (i == first ? 1 - (count - 1) * share : share);
    }
    return shares;
}

void lss_design_free(lss_design *design)
{
    if (!design)
        return;
    lss_arena_free(&design->arena);
    *design = (lss_design){0};
}

void lss_data_free(lss_data *data)
{
    if (!data)
        return;
    lss_arena_free(&data->arena);
    *data = (lss_data){0};
}

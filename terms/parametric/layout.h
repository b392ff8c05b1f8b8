/* Where the columns of products lie and what they are called, in a new term or a loaded one. */
#ifndef LSS_TERMS_LAYOUT_H
#define LSS_TERMS_LAYOUT_H

#include "terms/parametric/columns.h"
#include "terms/parametric/polynomial.h"

/** Sets the sizes and places of the spans, and the term's shape, n_basis and n_labels. */
lss_status lss_columns_lay_out(lss_columns *columns, lss_term *term, const lss_variables *variables,
                               lss_error *err);

/** Sets the term's labels, once the scales are known. */
lss_status lss_columns_label(const lss_columns *columns, lss_term *term,
                             const lss_variables *variables, lss_arena *arena, lss_error *err);

/** A strip's number has a digit for each poly() of the product. This takes off the part's. */
static inline size_t lss_part_take_degree(const lss_part *part, size_t *strip)
{
    const size_t base = part->polynomial ? part->polynomial->degree : 1, digit = *strip % base;
    *strip /= base;
    return digit + 1;
}

#endif

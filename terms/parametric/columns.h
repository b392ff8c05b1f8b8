/* The columns of a list of products, such as x + f + f:x + poly(z, 3), as a term's basis.
 *
 * A product of numbers is a dense column, (x - centre) / deviation: weighted, with divisor n, and
 * with centre 0 where the parameter has no intercept. A constant column is exactly 0 once centred.
 * A product with factors is a single, with a basis column for every cell (combination of levels),
 * the reference too. Its value is 1, or its numbers divided by their root mean square.
 * poly() makes several such strips. Dense products come first in the basis, whereas coefficients
 * and labels follow the list. */
#ifndef LSS_TERMS_COLUMNS_H
#define LSS_TERMS_COLUMNS_H

#include "core/term/call.h"

/** One variable of a product. */
typedef struct lss_part {
    size_t variable;                   /**< Among the design's. */
    size_t n_levels;                   /**< 0 for a number. Known after `prepare` or `load`. */
    bool has_reference;                /**< Of a factor: its first level has no coefficient. */
    struct lss_polynomial *polynomial; /**< For poly(), or NULL. */
} lss_part;

/** The columns of one product. All but its parts are known after `prepare` or `load`. */
typedef struct lss_span {
    size_t n_parts;
    lss_part *parts;
    size_t n_cells; /**< 0 without factors. The first factor's level varies fastest. */
    size_t width;   /**< The number of strips: 1 without poly(). */
    size_t first_strip;
    size_t first_basis, n_basis; /**< Cell c of strip s is column first_basis + s n_cells + c. */
    /** Coefficient j has label j, and is the amplitude of that label's column. */
    size_t first_coefficient, n_coefficients;
    double *centres, *multipliers; /**< Per strip: its value is (product - centre) multiplier. */
} lss_span;

typedef struct lss_columns {
    size_t count;
    lss_span *spans;
} lss_columns;

/** Asks for the variables of the products, each with the given use. */
lss_status lss_columns_declare(lss_columns *columns, lss_term *term,
                               const lss_term_context *context, size_t count,
                               const lss_product *products, lss_variable_use use, lss_error *err);

/** As lss_term_kind.count_crossed. An interaction that is too large by itself counts as 0, since
 *  preparing it gives the better message. */
size_t lss_columns_count_crossed(const lss_columns *columns, const lss_variables *variables);

/** Learns the scales, and sets the term's shape, n_basis, labels, n_coefficients and map.
 *  Cost: no pass over the rows for plain columns, and a few for any other product. */
lss_status lss_columns_prepare(lss_columns *columns, lss_term *term,
                               const lss_term_context *context, lss_error *err);

/** As lss_term_kind.evaluate. */
void lss_columns_evaluate(const lss_columns *columns, const lss_values *values, size_t first,
                          size_t count, const lss_basis *basis);

/** Adds "products" to the term's object. */
void lss_columns_save(const lss_columns *columns, lss_json_writer *out, cJSON *object);

/** Also sets the term's shape, n_basis and labels. */
void lss_columns_load(lss_columns *columns, lss_term *term, const lss_variables *variables,
                      lss_json_reader *in, const cJSON *object);

#endif

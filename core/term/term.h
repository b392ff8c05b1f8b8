/* The term interface.
 *
 * A term's effect is B a: its basis B, which is evaluated block by block and never stored, times
 * its amplitudes a. A model keeps the amplitudes. An optimizer works on free coefficients beta,
 * with a = Z beta, and Z carries every constraint: a reference level, centring, periodicity. */
#ifndef LSS_CORE_TERM_H
#define LSS_CORE_TERM_H

#include "core/base/json.h"
#include "core/base/monitor.h"
#include "core/frame/frame.h"
#include "core/term/penalty.h"

#include <lss/family.h>

/** The non-zero entries in a row of B. */
typedef struct lss_basis_shape {
    size_t n_dense;   /**< Columns 0 to n_dense - 1, in full. */
    size_t n_singles; /**< One value in a column that varies by row: a factor's level. */
    size_t n_quads;   /**< Four values in adjacent columns: the B-splines on an interval. */
} lss_basis_shape;

/** A block of rows of B. Strip s of each kind starts at s * stride (4 * s * stride for the values
 *  of quads, where a row's four values are adjacent). Within a row, strips share no column. */
typedef struct lss_basis {
    size_t stride;
    double *dense;
    uint32_t *single_columns;
    double *single_values;
    uint32_t *quad_columns; /**< The first of the four. */
    double *quad_values;
} lss_basis;

/** A row of `lss coef`: scale times an amplitude. Because columns are centred inside, the
 *  intercept on the user's scale loses shift times that amplitude. */
typedef struct lss_label {
    const char *name;
    size_t column;
    double scale, shift;
} lss_label;

typedef struct lss_term_kind lss_term_kind;

typedef struct lss_term {
    const lss_term_kind *kind;
    const char *label;
    size_t parameter;
    size_t n_variables; /**< What it reads, as positions among the design's variables. */
    const size_t *variables;
    void *state;

    /* Set by `prepare`, and again by `load`. */
    lss_basis_shape shape;
    size_t n_basis;
    size_t n_labels;
    const lss_label *labels;
    bool has_multiplier; /**< Its last variable is a number that multiplies the effect. */
    unsigned periodic;   /**< Bit j: variable j wraps around, so it has no range to leave. */
    size_t n_rings;
    const struct lss_ring *rings; /**< The outlines of its factor's levels, if it is a map. */

    /* Set by `prepare` only. */
    size_t n_coefficients;
    lss_sparse map; /**< Z: n_basis x n_coefficients. */
    size_t n_quadratics;
    const lss_quadratic *quadratics;
    double target_df; /**< From df=, which fixes the quadratics' lambda; or 0. */
    lss_penalty penalty;
    /** The basis has a 1 in the column of the level of its only variable, and nothing else. */
    bool is_indicator;
    /** Asks for sparse algebra. Only for a basis of one single, a map that takes each coefficient
     *  to its own column with value 1, and no `penalty`. */
    bool is_sparse;
    /** For centring that would make Z dense: after the fit, centre'a is taken from every amplitude
     *  and added to the intercept. Or NULL. */
    const double *centre;

    /* Set by the design: the term's place among those of all parameters. */
    size_t first_basis, first_coefficient, first_quadratic;
} lss_term;

/** What a term may use while it is made. */
typedef struct lss_term_context {
    lss_arena *arena; /**< The design's: it owns everything a term allocates. */
    const lss_variables *variables;
    struct lss_declaration *declaration; /**< For `declare`: see core/term/call.h. */
    const lss_frame *frame;              /**< For `prepare`: the training rows. */
    bool has_intercept;                  /**< For `prepare`: of the term's parameter. */
    lss_warnings *warnings;
} lss_term_context;

enum lss_term_flag {
    LSS_TERM_INTERCEPT = 1 << 0,
    LSS_TERM_OFFSET = 1 << 1,  /**< One column with amplitude 1, and no coefficient. */
    LSS_TERM_SMOOTH = 1 << 2,  /**< Its amplitudes mean little one by one: summarise it by df. */
    LSS_TERM_BOUNDED = 1 << 3, /**< It goes on linearly beyond its numeric variables' ranges. */
    LSS_TERM_RANDOM = 1 << 4   /**< A random effect. */
};

struct lss_term_kind {
    const char *name; /**< In model files. */
    unsigned flags;
    /** Whether a call in a formula, such as s(id, bs="re"), means this kind. */
    bool (*matches)(const lss_expr *call);
    /** Reads the arguments and asks for variables, before the complete rows are known. */
    lss_status (*declare)(lss_term *term, const lss_expr *call, const lss_term_context *context,
                          lss_error *err);
    /** Optional. How many columns its interactions will have, now that the levels are known. */
    size_t (*count_crossed)(const lss_term *term, const lss_variables *variables);
    /** Learns knots, scales and penalties from the training rows. */
    lss_status (*prepare)(lss_term *term, const lss_term_context *context, lss_error *err);
    /** Writes `count` rows of B, from row `first` of `values` (which has every variable of the
     *  design). A level that is LSS_UNSEEN gets values of 0. It allocates nothing. */
    void (*evaluate)(const lss_term *term, const lss_values *values, size_t first, size_t count,
                     const lss_basis *basis);
    /** Optional. Adds what the amplitudes say to the term's summary: "groups", "shape", ... */
    void (*describe)(const lss_term *term, const lss_variables *variables, const double *amplitudes,
                     lss_json_writer *out, cJSON *summary);
    /** Saves and restores `state`; the design does so for label, parameter and variables. `load`
     *  trusts nothing: a term that loads can be evaluated. Optional for a term without state,
     *  whose `load` only sets its shape. */
    void (*save)(const lss_term *term, lss_json_writer *out, cJSON *object);
    void (*load)(lss_term *term, const lss_variables *variables, lss_json_reader *in,
                 const cJSON *object);
};

#endif

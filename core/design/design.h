/* A design is a model without its estimates: the distribution, the variables and the terms. It
 * does not change once it is built. Its data are the rows that it is applied to. */
#ifndef LSS_CORE_DESIGN_H
#define LSS_CORE_DESIGN_H

#include "core/family/distribution.h"
#include "core/frame/scope.h"
#include "core/term/term.h"

/** Positions first to end - 1. */
typedef struct lss_range {
    size_t first, end;
} lss_range;

/** One parameter's additive predictor, as ranges of the design's lists. Its intercept, if it has
 *  one, is its first term, and its sparse terms come last. */
typedef struct lss_additive {
    const char *formula; /**< As the user gave it, or "sigma ~ 1". */
    bool has_intercept;
    lss_range terms, basis, coefficients, quadratics;
} lss_additive;

typedef struct lss_design {
    lss_arena arena;
    lss_distribution distribution;
    lss_scope scope; /**< The columns that it reads. */
    lss_variables variables;
    struct lss_response_recipe *response; /**< How the response and weights come from a table. */
    const char *response_label;
    struct lss_follow_up *follow_up; /**< For a family with LSS_HAZARD; otherwise NULL. */
    size_t n_parameters;
    lss_additive *predictors;
    size_t n_terms;
    lss_term *terms;
    size_t n_basis;
    size_t n_coefficients, n_quadratics; /**< 0 in a design that was loaded. */
} lss_design;

/** It may borrow columns from its table, which must outlive it. */
typedef struct lss_data {
    lss_arena arena;
    const lss_table *table;
    lss_frame frame;
    lss_response response; /**< Without columns if it was not asked for. */
    size_t n_dropped;      /**< Rows with a gap. */
    const size_t *rows;    /**< The table's row for each of the frame's; NULL if they agree. */
    /** NULL where rows are independent. Otherwise each row's unit, such as a subject, counted from
     *  0. A unit's rows are adjacent and all have its weight, which frame.n counts once. Its
     *  log-likelihood is their sum: resample, hold out and score whole units. */
    const size_t *units;
    size_t n_units; /**< 0 without `units`. */
} lss_data;

static inline size_t lss_data_row(const lss_data *data, size_t row)
{
    return data->rows ? data->rows[row] : row;
}

/** What a design is made from. */
typedef struct lss_catalogue {
    const lss_registry *families;
    const lss_term_kind *const *terms; /**< Ended by NULL. */
} lss_catalogue;

typedef struct lss_design_request {
    lss_catalogue catalogue;
    size_t n_formulas;
    const char *const *formulas;
    const lss_options *options; /**< "weights", and those of the distribution. */
    const lss_table *table;
    lss_warnings *warnings;
} lss_design_request;

/** Builds a design and its training data. Rows with a gap in a used column, or with weight 0, are
 *  left out. Free both whatever the result. */
lss_status lss_design_build(const lss_design_request *request, lss_design *design, lss_data *data,
                            lss_error *err);
void lss_design_free(lss_design *design);
void lss_data_free(lss_data *data);

typedef enum lss_unseen {
    LSS_UNSEEN_ERROR,
    LSS_UNSEEN_KEEP, /**< The frame has LSS_UNSEEN there. */
    LSS_UNSEEN_DROP
} lss_unseen;

typedef struct lss_data_request {
    bool response; /**< Also read the response, and the weights if the table has them. */
    bool trials;   /**< Without the response: still read the trials, if the table has them. */
    lss_unseen unseen;
    const bool *excluded; /**< Per term, or NULL: variables that only these read are not needed. */
    const bool *also_needed; /**< Per variable, or NULL: those that are needed all the same. */
} lss_data_request;

/** Applies a design to other rows. */
lss_status lss_design_read(const lss_design *design, const lss_table *table,
                           const lss_data_request *request, lss_data *data, lss_error *err);

void lss_design_save(const lss_design *design, lss_json_writer *out, cJSON *object);
lss_status lss_design_load(const lss_catalogue *catalogue, const cJSON *object, lss_design *design,
                           lss_error *err);

#endif

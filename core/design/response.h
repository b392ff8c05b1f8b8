/* How the response, its trials and the weights come from a table. */
#ifndef LSS_CORE_RESPONSE_H
#define LSS_CORE_RESPONSE_H

#include "core/design/design.h"
#include "core/frame/variable.h"

/** A way to write a response. A new one is an entry in the table of response_forms.c. */
typedef struct lss_response_form {
    const char *name; /**< In model files. */
    size_t min_parts, max_parts;
    bool has_levels;  /**< Its one part is a factor. */
    bool allows_gaps; /**< A row is dropped only if every part has a gap. */
    /** Optional. Learns from the training rows what later rows must be read with. */
    lss_status (*learn)(struct lss_response_recipe *recipe, const lss_binding *binding,
                        lss_arena *arena, lss_error *err);
    /** Fills `columns`, which has a place per part, and the rest of the response. NULL for a
     *  follow-up, which is read subject by subject. */
    lss_status (*read)(const struct lss_response_recipe *recipe, const lss_binding *binding,
                       const double **columns, lss_response *response, lss_error *err);
} lss_response_form;

extern const lss_response_form lss_response_numbers, lss_response_two_levels,
    lss_response_successes, lss_response_right_censored, lss_response_left_censored,
    lss_response_interval, lss_response_categories, lss_response_follow_up;

/** NULL if there is none of this name. */
const lss_response_form *lss_response_form_named(const char *name);

typedef struct lss_response_recipe {
    const lss_response_form *form;
    size_t n_parts;
    lss_variable *parts;
    size_t event; /**< The status of an event: 1, or 2 where the data has 1 and 2. */
    /** Each of these has a recipe only if it applies. `trials` is the column that new rows may
     *  have in place of a response. */
    lss_variable weights, trials;
} lss_response_recipe;

/** From the left side of the first formula, and the name of the weights' column or NULL. */
lss_status lss_response_declare(lss_design *design, const lss_expr *left, const char *weights,
                                lss_error *err);

/** Binds the columns that the request needs, and leaves out the rows that have gaps in them. */
lss_status lss_response_bind(const lss_design *design, const lss_data_request *request,
                             lss_binding *binding, lss_error *err);

/** Reads what the request asks for from the selected rows, and checks it against the family. */
lss_status lss_response_read(const lss_design *design, const lss_data_request *request,
                             const lss_binding *binding, lss_response *response, lss_error *err);

/** The status codes of Surv() in the selected rows, each of which is checked. */
lss_status lss_status_read(const lss_response_recipe *recipe, const lss_binding *binding,
                           const double **codes, lss_error *err);

/** lss_variable_learn for a response, which must have at least two categories. */
lss_status lss_categories_learn(lss_variable *variable, const lss_binding *binding,
                                lss_arena *arena, lss_values *values, lss_error *err);

void lss_response_save(const lss_design *design, lss_json_writer *out, cJSON *object);
void lss_response_load(lss_design *design, lss_json_reader *in, const cJSON *object);

#endif

/* Making variables from expressions, learning them from the training rows, and reading them. */
#ifndef LSS_CORE_VARIABLE_H
#define LSS_CORE_VARIABLE_H

#include "core/base/json.h"
#include "core/frame/binding.h"
#include "core/frame/frame.h"

typedef enum lss_variable_use {
    LSS_USE_AS_IS,  /**< Text is a factor, and numbers are numbers. */
    LSS_USE_NUMBER, /**< Text is an error. */
    LSS_USE_FACTOR, /**< Numbers are levels. */
    LSS_USE_RANDOM  /**< The same, but with many levels allowed, and unseen ones. */
} lss_variable_use;

typedef struct lss_recipe {
    lss_program program;
    const char *text;                  /**< Of the expression. */
    const lss_expr *order, *reference; /**< From levels= and ref=; or NULL. */
    const char *map;                   /**< The file that gave the levels; or NULL. */
    bool is_requested;                 /**< A factor by the user's word, not merely as text. */
    lss_dictionary by_text;            /**< The levels. */
    lss_dictionary by_number;          /**< The bytes of the numbers that they stand for. */
    uint32_t *number_levels; /**< The level of each of those; LSS_UNSEEN if several share it. */
} lss_recipe;

/** Takes factor(), relevel() and their kin off an expression, and notes their options. */
lss_status lss_recipe_unwrap(lss_recipe *recipe, const lss_expr **expr, lss_error *err);

/** Everything but what depends on the rows. The expression must last as long as the arena. */
lss_status lss_variable_init(lss_variable *variable, const lss_expr *expr, lss_variable_use use,
                             lss_scope *scope, lss_arena *arena, lss_error *err);

/** The same for a numeric column that a table need not have. */
lss_status lss_variable_init_column(lss_variable *variable, const char *name, lss_scope *scope,
                                    lss_arena *arena, lss_error *err);

/** Reads the training rows, and learns from them the levels, or the range and moments. */
lss_status lss_variable_learn(lss_variable *variable, const lss_binding *binding, lss_arena *arena,
                              lss_values *values, lss_error *err);

/** Reads other rows. A number that is not finite is an error, and a new level is LSS_UNSEEN. */
lss_status lss_variable_read(const lss_variable *variable, const lss_binding *binding,
                             lss_values *values, lss_error *err);

/** The finite values of its program, which for a factor are not yet levels. */
lss_status lss_variable_numbers(const lss_variable *variable, const lss_binding *binding,
                                lss_arena *arena, const double **numbers, lss_error *err);

/** Fails for a value that is not finite, in words that follow a place. */
lss_status lss_variable_refuse_number(const lss_variable *variable, double value, lss_error *err);

void lss_variable_save(const lss_variable *variable, lss_json_writer *out, cJSON *object);
void lss_variable_load(lss_variable *variable, lss_scope *scope, lss_json_reader *in,
                       const cJSON *object);

/** Makes a variable from the text of its expression in a model file, under this key. */
void lss_variable_restore(lss_variable *variable, const char *text, lss_variable_use use,
                          lss_scope *scope, lss_json_reader *in, const char *key);

#endif

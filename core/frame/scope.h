/* The inputs of a design: the columns that its expressions name. */
#ifndef LSS_CORE_SCOPE_H
#define LSS_CORE_SCOPE_H

#include "core/formula/formula.h"
#include "core/table/dictionary.h"
#include "core/table/table.h"

/** A covariate in the training rows, for tables and plots that hold it fixed. */
typedef struct lss_input_summary {
    bool is_text, is_date;
    double min, max;
    double typical; /**< The mean; for a column read as a factor, the value nearest to it. */
    const char *typical_text; /**< The commonest text, or NULL. */
} lss_input_summary;

typedef struct lss_input {
    const char *name;
    bool as_number, as_level; /**< Some variable reads it in this way. */
    lss_input_summary summary;
} lss_input;

/** Zeroed, it is empty. */
typedef struct lss_scope {
    const lss_table *table; /**< While a design is built, its columns become inputs when named. */
    size_t count;
    size_t n_covariates; /**< The first inputs: those that the terms read. */
    lss_input *inputs;
    lss_dictionary names;
} lss_scope;

/** The input of exactly this name, or LSS_NO_CODE. */
size_t lss_scope_find(const lss_scope *scope, const char *name);

/** Finds or adds an input. */
lss_status lss_scope_add(lss_scope *scope, const char *name, lss_arena *arena, size_t *input,
                         lss_error *err);

/** The input that a name means. LSS_NO_CODE for a constant such as pi or T, unless a column has
 *  exactly that name. Any other name is an error. */
lss_status lss_scope_resolve(lss_scope *scope, const lss_expr *name, lss_arena *arena,
                             size_t *input, lss_error *err);

/** The training column of an input; NULL in a scope without a table. */
const lss_column *lss_scope_column(const lss_scope *scope, size_t input);

/** The column of `table` that a name in a formula means, or LSS_NO_CODE. */
size_t lss_column_named(const lss_table *table, const char *name);

/** pi, Inf, and true and false in their spellings. */
bool lss_named_constant(const char *name, double *value);

/** The number that a text stands for: "07", "2024-02-29" or "true". */
bool lss_text_as_number(const char *text, double *value);

#endif

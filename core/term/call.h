/* Reading a term's call, in `declare`. */
#ifndef LSS_CORE_CALL_H
#define LSS_CORE_CALL_H

#include "core/base/options.h"
#include "core/formula/algebra.h"
#include "core/frame/variable.h"
#include "core/term/term.h"

/** The n-th argument without a keyword, or NULL. */
const lss_expr *lss_call_positional(const lss_expr *call, size_t n);

/** The argument with this keyword, or NULL. */
const lss_expr *lss_call_keyword(const lss_expr *call, const char *keyword);

/** The keyword arguments as text: quotes are dropped, constants such as 1/3 are computed, and
 *  c(0, 365) becomes "0,365". */
lss_status lss_call_options(const lss_expr *call, lss_arena *arena, lss_options *options,
                            lss_error *err);

/** Expands formula syntax (`a + b*c - d`, `.`) inside a term into its products: at least one, and
 *  main effects first. */
lss_status lss_call_expand(const lss_term_context *context, const lss_expr *sum, size_t *count,
                           lss_product **products, lss_error *err);

/** The product of the formula that is being declared as a term. */
const lss_product *lss_call_product(const lss_term_context *context);

/** True at most once for a parameter, and only if it has no intercept: the caller then stands in
 *  for the constant, as the factor of `0 + f` does. */
bool lss_call_take_constant(const lss_term_context *context);

/** Whether LSS_USE_AS_IS would make a factor of this expression. */
bool lss_call_is_factor(const lss_term_context *context, const lss_expr *expr);

/** Adds another term to the formula, after the one that is being declared. */
lss_status lss_term_add(const lss_term_context *context, const lss_expr *term, lss_error *err);

/** Adds a factor to the formula as a linear term, unless another term has its main effect. */
lss_status lss_term_imply(const lss_term_context *context, const lss_expr *factor, lss_error *err);

/** Finds or adds a variable and appends it to term->variables. Its `is_factor` is then known.
 *  Adding a variable may move the others. Cost: O(1) in the number of variables. */
lss_status lss_term_use(lss_term *term, const lss_term_context *context, const lss_expr *expr,
                        lss_variable_use use, lss_error *err);

/** The same for a factor whose levels are those of a map, with data or without. A value that is
 *  not among them is an error that names it and `source`. The levels are put in the usual order,
 *  and `positions` receives the level of each name. */
lss_status lss_term_use_regions(lss_term *term, const lss_term_context *context,
                                const lss_expr *expr, size_t count, const char *const *names,
                                const char *source, uint32_t *positions, lss_error *err);

#endif

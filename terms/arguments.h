/* What the penalised terms share in reading their calls. */
#ifndef LSS_TERMS_ARGUMENTS_H
#define LSS_TERMS_ARGUMENTS_H

#include "core/graph/graph.h"
#include "core/term/call.h"

/** Whether `expr` is a call of this function. */
bool lss_is_call_of(const lss_expr *expr, const char *function);

/** Whether `expr` is s(..., bs=basis). */
bool lss_is_smooth_with(const lss_expr *expr, const char *basis);

/** The number of arguments without a keyword. */
size_t lss_count_positional(const lss_expr *call);

/** Fails with this message, unless `holds` or the reader has failed already. */
void lss_read_require(lss_option_reader *reader, bool holds, const char *message);

/** Up to `capacity` values of lambda=, which mgcv calls sp=. Returns how many. */
size_t lss_read_lambdas(lss_option_reader *reader, size_t capacity, double *lambdas);

/** One lambda=, or NAN. */
double lss_read_lambda(lss_option_reader *reader);

/** df=, or 0. */
double lss_read_df(lss_option_reader *reader);

/** Sets the term's target_df, if its penalties, which leave `unpenalised` directions alone, can
 *  reach it. A `df` of 0 asks for nothing. */
lss_status lss_term_aim_at(lss_term *term, double df, size_t unpenalised, lss_error *err);

/** Reads the file that graph= names. Its regions are named by the property key=, or else by the
 *  one that is called like `regions`. */
lss_status lss_read_graph(const lss_options *options, const lss_expr *regions, lss_arena *arena,
                          lss_graph *graph, lss_error *err);

#endif

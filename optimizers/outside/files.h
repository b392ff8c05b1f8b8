/* The files that tell JAGS or Stan a model.
 *
 * Effect number e, counted from 1, has the nodes b<e>, X<e>, centre<e> and so on. Code is made of
 * such names and of this folder's own texts, and data of numbers. Whatever the user has named
 * appears only in the legend, which is JSON that no sampler reads. */
#ifndef LSS_OUTSIDE_FILES_H
#define LSS_OUTSIDE_FILES_H

#include "core/base/text.h"
#include "optimizers/mcmc/schedule.h"
#include "optimizers/outside/mixed.h"

/** Takes each file in turn. */
typedef struct lss_file_sink {
    lss_status (*write)(void *user, const char *name, const char *text, lss_error *err);
    void *user;
} lss_file_sink;

/** model.jags, data.R, a file of initial values per chain, run.cmd and legend.json. JAGS writes
 *  draws with six digits only. So with `from_mode` the script saves, under the stems "moved" and
 *  "tau", how far all effects are from their start. */
lss_status lss_write_jags(const lss_mixed *mixed, const lss_schedule *schedule, bool from_mode,
                          lss_file_sink sink, lss_error *err);

/** model.stan, data.R, inits.R and legend.json. */
lss_status lss_write_stan(const lss_mixed *mixed, lss_file_sink sink, lss_error *err);

/* Their parts. A failure shows in the buffer. */

/** Passes on the text if `status` is LSS_OK, and empties the buffer in any case. */
lss_status lss_file_emit(lss_file_sink sink, const char *name, lss_buffer *text, lss_status status,
                         lss_error *err);

/** Appends code with `row` in place of each @. */
void lss_write_for_row(lss_buffer *out, const char *code, const char *row);

/** A number, vector or matrix of the data. */
typedef struct lss_node {
    const char *name;
    size_t number;            /**< Follows the name, unless it is 0. */
    size_t n_rows, n_columns; /**< 0 for a dimension that it lacks. */
    const double *values;
} lss_node;

/** Calls `visit` for each node of the data that both samplers read. */
void lss_visit_data(const lss_mixed *mixed, void (*visit)(lss_buffer *out, lss_node node),
                    lss_buffer *out);

/** In the format of R's dump(), which both samplers read. */
void lss_dump_node(lss_buffer *out, lss_node node);
void lss_dump_start(const lss_mixed *mixed, lss_buffer *out);

/** Says which term each node stands for. */
lss_status lss_write_legend(const lss_mixed *mixed, lss_file_sink sink, lss_error *err);

#endif

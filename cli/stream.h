/* Working through a file in pieces, so that memory does not grow with its length. */
#ifndef CLI_STREAM_H
#define CLI_STREAM_H

#include "job.h"

typedef struct cli_stream {
    lss_reader *reader;
    lss_status (*transform)(void *user, const lss_table *piece, lss_table **result, lss_error *err);
    void *user;
    /** Each result sums up all pieces so far, so only the last is written, as a record. */
    bool cumulative;
    bool whole; /**< The rows depend on each other, so they are read as one piece. */
} cli_stream;

/** Writes the transformed pieces to the job's --output. */
lss_status cli_stream_run(cli_job *job, const cli_stream *stream);

/** lss_router_predict or one of its kin. */
typedef lss_status cli_method(lss_router *router, const lss_table *data, lss_table **result,
                              lss_error *err);

/** Runs a command whose operands are MODEL DATA. */
lss_status cli_apply_model(cli_job *job, cli_method *method, bool cumulative);

#endif

/* Working through a file in pieces, so that memory does not grow with its length. */
#ifndef CLI_STREAM_H
#define CLI_STREAM_H

#include "job.h"

typedef struct cli_stream {
    lss_reader *reader;
    size_t width; /**< Roughly how many values a row takes, in and out. */
    lss_status (*transform)(void *user, const lss_table *piece, lss_table **result, lss_error *err);
    void *user;
    /** Each result sums up all pieces so far, so only the last is written, as a record. */
    bool cumulative;
} cli_stream;

/** Writes the transformed pieces to the job's --output. */
lss_status cli_stream_run(cli_job *job, const cli_stream *stream);

/** lss_predictor_predict or one of its kin. */
typedef lss_status cli_method(lss_predictor *predictor, const lss_table *data, lss_table **result,
                              lss_error *err);

/** Runs a command whose operands are MODEL DATA. */
lss_status cli_apply_model(cli_job *job, cli_method *method, bool cumulative);

#endif

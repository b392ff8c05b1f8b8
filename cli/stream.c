#include "stream.h"

#include "input.h"
#include "listing.h"
#include "output.h"
#include "terminal.h"

#include <stdlib.h>

enum { VALUES_PER_PIECE = 1 << 20, MOST_ROWS_PER_PIECE = 1 << 15 };

static size_t rows_per_piece(size_t width)
{
    const size_t rows = VALUES_PER_PIECE / (width > 0 ? width : 1) + 1;
    return rows < MOST_ROWS_PER_PIECE ? rows : MOST_ROWS_PER_PIECE;
}

/* Writes each result to `output`, if there is one, and leaves the last in `result`. */
static lss_status transform_pieces(cli_job *job, const cli_stream *stream, cli_output *output,
                                   lss_table **result)
{
    size_t rows_done = 0;
    for (bool first = true;; first = false) {
        lss_table *piece = NULL;
        lss_status status =
            lss_reader_next(stream->reader, rows_per_piece(stream->width), &piece, &job->err);
        if (status != LSS_OK || !piece)
            return status;
        lss_table_free(*result);
        *result = NULL;
        status = stream->transform(stream->user, piece, result, &job->err);
        if (status == LSS_OK && output)
            status = cli_output_table(output, *result, first);
        rows_done += lss_table_rows(piece);
        lss_table_free(piece);
        if (status != LSS_OK)
            return status;

        char stage[40];
        snprintf(stage, sizeof stage, "%zu rows", rows_done);
        cli_report_progress(NULL, stage, -1);
    }
}

lss_status cli_stream_run(cli_job *job, const cli_stream *stream)
{
    lss_table *last = NULL;
    lss_status status;
    if (stream->cumulative) {
        status = transform_pieces(job, stream, NULL, &last);
        if (status == LSS_OK)
            status = cli_write_record(job, last);
    } else {
        cli_output output;
        status = cli_output_open(job, cli_value(job, "output"), &output);
        if (status == LSS_OK)
            status = transform_pieces(job, stream, &output, &last);
        status = cli_output_close(&output, status);
    }
    lss_table_free(last);
    return status;
}

typedef struct application {
    lss_predictor *predictor;
    cli_method *method;
} application;

static lss_status apply(void *user, const lss_table *piece, lss_table **result, lss_error *err)
{
    const application *self = user;
    return self->method(self->predictor, piece, result, err);
}

lss_status cli_apply_model(cli_job *job, cli_method *method, bool cumulative)
{
    lss_model *model = NULL;
    application self = {.method = method};
    cli_stream stream = {.transform = apply, .user = &self, .cumulative = cumulative};
    lss_status status = cli_load_model(job, &model);
    if (status == LSS_OK)
        status = cli_open_predictor(job, model, &self.predictor);
    if (status == LSS_OK)
        status = cli_open_reader(job, job->operands[1], &stream.reader);
    if (status == LSS_OK)
        status = lss_predictor_select_columns(self.predictor, stream.reader, &job->err);
    if (status == LSS_OK) {
        const char *draws = cli_value(job, "draws");
        stream.width =
            lss_predictor_inputs(self.predictor) + (draws ? strtoul(draws, NULL, 10) : 1);
        status = cli_stream_run(job, &stream);
    }
    lss_reader_free(stream.reader);
    lss_predictor_free(self.predictor);
    lss_model_free(model);
    return status;
}

#include "stream.h"

#include "input.h"
#include "listing.h"
#include "output.h"
#include "progress.h"

#include <stdlib.h>

enum { VALUES_PER_PIECE = 1 << 20, MOST_ROWS_PER_PIECE = 1 << 15, GUESSED_WIDTH = 100 };

/* For rows of `width` values, those read and those written together. */
static size_t rows_per_piece(size_t width)
{
    const size_t rows = VALUES_PER_PIECE / (width > 0 ? width : 1) + 1;
    return rows < MOST_ROWS_PER_PIECE ? rows : MOST_ROWS_PER_PIECE;
}

/* Writes each result to `output`, if there is one, and leaves the last in `result`. */
static lss_status transform_pieces(cli_job *job, const cli_stream *stream, cli_output *output,
                                   lss_table **result)
{
    const char *draws = cli_value(job, "draws");
    size_t width = GUESSED_WIDTH + (draws ? strtoul(draws, NULL, 10) : 0), rows_done = 0;
    for (bool first = true;; first = false) {
        lss_table *piece = NULL;
        lss_status status = lss_reader_next(
            stream->reader, stream->whole ? 0 : rows_per_piece(width), &piece, &job->err);
        if (status != LSS_OK || !piece)
            return status;
        lss_table_free(*result);
        *result = NULL;
        status = stream->transform(stream->user, piece, result, &job->err);
        if (status == LSS_OK && output)
            status = cli_output_table(output, *result, first);
        if (status == LSS_OK)
            width = lss_table_columns(piece) + lss_table_columns(*result);
        rows_done += lss_table_rows(piece);
        lss_table_free(piece);
        if (status != LSS_OK)
            return status;

        char stage[40];
        snprintf(stage, sizeof stage, "%zu rows", rows_done);
        cli_show_progress(stage, -1);
    }
}

lss_status cli_stream_run(cli_job *job, const cli_stream *stream)
{
    lss_table *last = NULL;
    lss_status status;
    if (stream->cumulative) {
        status = transform_pieces(job, stream, NULL, &last);
        if (status == LSS_OK)
            status = cli_write_record(job, last, cli_value(job, "output"));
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
    lss_router *router;
    cli_method *method;
} application;

static lss_status apply(void *user, const lss_table *piece, lss_table **result, lss_error *err)
{
    const application *self = user;
    return self->method(self->router, piece, result, err);
}

static bool has_subjects(const lss_groups *models)
{
    const lss_model *model = NULL;
    for (size_t g = 0; g < lss_groups_count(models); g++)
        if (lss_groups_model(models, lss_groups_name(models, g), &model, NULL) == LSS_OK)
            return lss_model_has_subjects(model);
    return false;
}

lss_status cli_apply_model(cli_job *job, cli_method *method, bool cumulative)
{
    lss_groups *models = NULL;
    application self = {.method = method};
    cli_stream stream = {.transform = apply, .user = &self, .cumulative = cumulative};
    lss_status status = cli_load_models(job, &models);
    stream.whole = status == LSS_OK && has_subjects(models);
    if (status == LSS_OK)
        status = cli_open_router(job, models, &self.router);
    if (status == LSS_OK)
        status = cli_open_reader(job, job->operands[1], &stream.reader);
    if (status == LSS_OK)
        status = lss_router_select_columns(self.router, stream.reader, &job->err);
    if (status == LSS_OK)
        status = cli_stream_run(job, &stream);
    lss_reader_free(stream.reader);
    lss_router_free(self.router);
    lss_groups_free(models);
    return status;
}

#include "input.h"
#include "stream.h"

static lss_status evaluate(void *user, const lss_table *piece, lss_table **result, lss_error *err)
{
    const cli_job *job = user;
    return lss_family_evaluate(job->context, job->operands[0], piece, result, err);
}

lss_status cli_dist(cli_job *job)
{
    cli_stream stream = {.transform = evaluate, .user = job};
    lss_status status = cli_open_reader(job, job->operands[1], &stream.reader);
    if (status == LSS_OK)
        status = lss_reader_set(stream.reader, "empty-rows", "keep", &job->err);
    if (status == LSS_OK)
        status = cli_stream_run(job, &stream);
    lss_reader_free(stream.reader);
    return status;
}

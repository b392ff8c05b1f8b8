#include "output.h"

#include "destination.h"
#include "interrupt.h"
#include "progress.h"
#include "terminal.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static mode_t new_file_mode(void)
{
    const mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

/* Opens a file beside the destination. A link keeps pointing at the file, and a file that is
 * replaced keeps its permissions. */
static FILE *open_temporary(cli_output *output, const char *path, const struct stat *existing)
{
    char *name;
    output->destination = existing ? realpath(path, NULL) : strdup(path);
    if (!output->destination || asprintf(&name, "%s.XXXXXX", output->destination) < 0)
        return NULL;
    const int descriptor = mkstemp(name);
    if (descriptor < 0) {
        free(name);
        return NULL;
    }
    output->temporary = name;
    cli_remove_if_stopped(name);
    fchmod(descriptor, existing ? existing->st_mode & 0777 : new_file_mode());
    FILE *stream = fdopen(descriptor, "w");
    if (!stream)
        close(descriptor);
    return stream;
}

static bool is_open_as_standard_output(const struct stat *file)
{
    struct stat out;
    return fstat(STDOUT_FILENO, &out) == 0 && out.st_dev == file->st_dev &&
           out.st_ino == file->st_ino;
}

lss_status cli_output_open(cli_job *job, const char *path, cli_output *output)
{
    *output = (cli_output){.job = job, .name = path};
    struct stat file;
    const bool exists = !cli_is_standard_output(path) && stat(path, &file) == 0;
    if (cli_is_standard_output(path) || (exists && is_open_as_standard_output(&file))) {
        output->name = "standard output";
        output->stream = stdout;
    } else if (exists && !S_ISREG(file.st_mode)) {
        output->stream = fopen(path, "w");
    } else {
        output->stream = open_temporary(output, path, exists ? &file : NULL);
    }
    if (!output->stream)
        return cli_cannot_write(job, output->name);
    output->terminal = isatty(fileno(output->stream));
    cli_clear_progress();
    return LSS_OK;
}

static bool finish_stream(FILE *stream)
{
    const bool written = fflush(stream) == 0 && !ferror(stream);
    return (stream == stdout || fclose(stream) == 0) && written;
}

lss_status cli_output_close(cli_output *output, lss_status status)
{
    if (output->stream && !finish_stream(output->stream) && status == LSS_OK)
        status = cli_cannot_write(output->job, output->name);
    if (output->temporary) {
        if (status == LSS_OK && rename(output->temporary, output->destination) != 0)
            status = cli_cannot_write(output->job, output->name);
        if (status != LSS_OK)
            unlink(output->temporary);
        cli_remove_if_stopped(NULL);
    }
    free(output->temporary);
    free(output->destination);
    return status;
}

static lss_status show_table(cli_output *output, const lss_table *table, bool header)
{
    char *text = NULL;
    size_t length = 0;
    FILE *memory = open_memstream(&text, &length);
    if (!memory)
        return CLI_OUT_OF_MEMORY(output->job);
    lss_status status = lss_table_write(table, memory, header, &output->job->err);
    if ((fclose(memory) != 0 || !text) && status == LSS_OK)
        status = CLI_OUT_OF_MEMORY(output->job);
    if (status == LSS_OK) {
        cli_clear_progress();
        cli_write_safely(output->stream, text, length);
    }
    free(text);
    return status;
}

lss_status cli_output_table(cli_output *output, const lss_table *table, bool header)
{
    const lss_status status =
        output->terminal ? show_table(output, table, header)
                         : lss_table_write(table, output->stream, header, &output->job->err);
    return ferror(output->stream) ? cli_cannot_write(output->job, output->name) : status;
}

lss_status cli_write_text(cli_job *job, const char *path, const char *text)
{
    cli_output output;
    const lss_status status = cli_output_open(job, path, &output);
    if (status == LSS_OK) {
        const size_t length = strlen(text);
        cli_write_safely(output.stream, text, length);
        if (length > 0 && text[length - 1] != '\n')
            fputc('\n', output.stream);
    }
    return cli_output_close(&output, status);
}

lss_status cli_write_table(cli_job *job, const lss_table *table)
{
    cli_output output;
    lss_status status = cli_output_open(job, cli_value(job, "output"), &output);
    if (status == LSS_OK)
        status = cli_output_table(&output, table, true);
    return cli_output_close(&output, status);
}

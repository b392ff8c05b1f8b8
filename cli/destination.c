#include "destination.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

bool cli_is_standard_output(const char *path)
{
    return !path || strcmp(path, "-") == 0;
}

lss_status cli_cannot_write(cli_job *job, const char *name)
{
    return CLI_FAIL(job, LSS_ERROR_FILE, "cannot write %s: %s", name, strerror(errno));
}

static bool is_same_file(const char *input, const struct stat *file)
{
    struct stat other;
    const int failed = strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &other) : stat(input, &other);
    return !failed && other.st_dev == file->st_dev && other.st_ino == file->st_ino;
}

static bool is_input(const cli_job *job, const struct stat *file)
{
    for (size_t i = 0; i < job->n_operands; i++)
        if (is_same_file(job->operands[i], file))
            return true;
    for (size_t i = 0; i < job->n_settings; i++) {
        const char *name = job->settings[i].option->name, *value = job->settings[i].value;
        const char *held_out = strncasecmp(value, "validation:", 11) == 0 ? value + 11 : NULL;
        if ((strcmp(name, "plugin") == 0 && is_same_file(value, file)) ||
            (strcmp(name, "criterion") == 0 && held_out && is_same_file(held_out, file)))
            return true;
    }
    return false;
}

lss_status cli_check_destination(cli_job *job, const char *path)
{
    if (cli_is_standard_output(path))
        return LSS_OK;
    if (path[0] == '\0')
        return CLI_FAIL(job, LSS_ERROR_USAGE, "the name of the output file is empty");
    struct stat file;
    if (stat(path, &file) == 0) {
        if (S_ISDIR(file.st_mode))
            return CLI_FAIL(job, LSS_ERROR_FILE, "cannot write %s: it is a directory", path);
        if (S_ISREG(file.st_mode) && is_input(job, &file))
            return CLI_FAIL(job, LSS_ERROR_USAGE,
                            "%s is an input, and would be overwritten. Choose another output file",
                            path);
        return access(path, W_OK) == 0 ? LSS_OK : cli_cannot_write(job, path);
    }
    char *copy = strdup(path);
    if (!copy)
        return CLI_OUT_OF_MEMORY(job);
    const lss_status status =
        access(dirname(copy), W_OK) == 0 ? LSS_OK : cli_cannot_write(job, path);
    free(copy);
    return status;
}

/* The name of a file within its folder, whose status goes to `folder`; NULL if there is none. */
static const char *locate(const char *path, struct stat *folder)
{
    const char *slash = strrchr(path, '/');
    char *name = slash ? strndup(path, (size_t)(slash - path) + 1) : strdup(".");
    const bool found = name && stat(name, folder) == 0;
    free(name);
    return !found ? NULL : slash ? slash + 1 : path;
}

bool cli_same_destination(const char *first, const char *second)
{
    struct stat a, b;
    if (stat(first, &a) == 0)
        return S_ISREG(a.st_mode) && is_same_file(second, &a);
    const char *name = locate(first, &a), *other = locate(second, &b);
    return name && other && strcmp(name, other) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

/* Documents in files. */
#include "core/base/json.h"

#include "core/base/limits.h"
#include "core/base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static lss_status file_error(const char *action, const char *path, int code, lss_error *err)
{
    char buffer[128];
    return LSS_FAIL(err, LSS_ERROR_FILE, "cannot %s %s: %s", action, path,
                    strerror_r(code, buffer, sizeof buffer));
}

static lss_status read_all(int file, const char *path, lss_buffer *text, lss_error *err)
{
    char chunk[1 << 14];
    for (;;) {
        const ssize_t got = read(file, chunk, sizeof chunk);
        if (got < 0 && errno == EINTR)
            continue;
        if (got < 0)
            return file_error("read", path, errno, err);
        lss_buffer_append(text, chunk, (size_t)got);
        if (text->failed)
            return LSS_OUT_OF_MEMORY(err);
        if (text->length > LSS_MAX_JSON_BYTES)
            return LSS_FAIL(err, LSS_ERROR_DATA, "%s is larger than the limit of %d bytes", path,
                            LSS_MAX_JSON_BYTES);
        /* No JSON has a zero byte, so the parser will stop there at the latest. */
        if (got == 0 || memchr(chunk, 0, (size_t)got))
            return LSS_OK;
    }
}

lss_status lss_json_read_file(const char *path, cJSON **document, lss_error *err)
{
    *document = NULL;
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return file_error("open", path, errno, err);
    lss_buffer text = {0};
    lss_status status = read_all(file, path, &text, err);
    close(file);
    if (status == LSS_OK) {
        status = lss_json_parse(text.data, text.length, document, err);
        if (status != LSS_OK)
            lss_error_locate(err, "%s", path);
    }
    free(text.data);
    return status;
}

/* The next three return 0, or a value of errno. */

static int write_and_close(int file, const char *text, bool durable)
{
    int code = 0;
    for (size_t left = strlen(text); left > 0 && code == 0;) {
        const ssize_t written = write(file, text, left);
        if (written >= 0) {
            text += written;
            left -= (size_t)written;
        } else if (errno != EINTR) {
            code = errno;
        }
    }
    if (code == 0 && durable && fsync(file) != 0 && errno != EINVAL)
        code = errno;
    return close(file) != 0 && code == 0 ? errno : code;
}

/* A confidential model stays so: the new file takes the permissions of the `earlier` one. */
static int replace(const char *path, const struct stat *earlier, const char *text)
{
    enum { MAX_ATTEMPTS = 1000 };
    const char *slash = strrchr(path, '/');
    const int folder = slash ? (int)(slash - path) + 1 : 0;
    const mode_t mode = earlier ? earlier->st_mode & 0777 : 0666;
    char temporary[PATH_MAX + 64];
    int file = -1;
    for (int attempt = 0; file < 0; attempt++) {
        lss_format(temporary, sizeof temporary, "%.*s.lss-%ld-%d.tmp", folder, path, (long)getpid(),
                   attempt);
        file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (file < 0 && (errno != EEXIST || attempt == MAX_ATTEMPTS))
            return errno;
    }
    if (earlier)
        (void)fchmod(file, mode); /* If this fails, the umask has only made it stricter. */
    int code = write_and_close(file, text, true);
    if (code == 0 && rename(temporary, path) != 0)
        code = errno;
    if (code != 0)
        unlink(temporary);
    return code;
}

static int write_text(const char *path, const char *text)
{
    struct stat earlier;
    if (stat(path, &earlier) != 0)
        return errno == ENOENT ? replace(path, NULL, text) : errno;
    if (!S_ISREG(earlier.st_mode)) {
        const int file = open(path, O_WRONLY | O_CLOEXEC);
        return file < 0 ? errno : write_and_close(file, text, false);
    }
    char target[PATH_MAX];
    return realpath(path, target) ? replace(target, &earlier, text) : errno;
}

lss_status lss_json_write_file(const cJSON *document, const char *path, lss_error *err)
{
    char *text = lss_json_print(document);
    if (!text)
        return LSS_OUT_OF_MEMORY(err);
    lss_status status = LSS_OK;
    if (strlen(text) > LSS_MAX_JSON_BYTES) {
        status = LSS_FAIL(err, LSS_ERROR_FILE, "%s would be larger than the limit of %d bytes",
                          path, LSS_MAX_JSON_BYTES);
    } else {
        const int code = write_text(path, text);
        status = code == 0 ? LSS_OK : file_error("write", path, code, err);
    }
    free(text);
    return status;
}

#include "optimizers/outside/workplace.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static lss_status fail(const char *action, const char *name, int code, lss_error *err)
{
    char reason[128];
    return code == ENOMEM ? LSS_OUT_OF_MEMORY(err)
                          : LSS_FAIL(err, LSS_ERROR_FILE, "cannot %s %s: %s", action, name,
                                     strerror_r(code, reason, sizeof reason));
}

lss_status lss_workplace_open(lss_workplace *place, lss_error *err)
{
    const char *given = secure_getenv("TMPDIR"), *parent = given && *given ? given : "/tmp";
    char *path = NULL;
    if (asprintf(&path, "%s/lss-XXXXXX", parent) < 0)
        return LSS_OUT_OF_MEMORY(err);
    if (!mkdtemp(path)) {
        const int code = errno;
        free(path);
        return fail("make a temporary folder in", parent, code, err);
    }
    place->path = path;
    place->folder = opendir(path);
    return place->folder ? LSS_OK : fail("open", path, errno, err);
}

void lss_workplace_close(lss_workplace *place)
{
    if (place->folder) {
        rewinddir(place->folder);
        for (const struct dirent *entry; (entry = readdir(place->folder));)
            unlinkat(dirfd(place->folder), entry->d_name, 0);
        closedir(place->folder);
    }
    if (place->path)
        rmdir(place->path);
    free(place->path);
    *place = (lss_workplace){0};
}

static FILE *open_file(const lss_workplace *place, const char *name, int flags, const char *mode)
{
    const int descriptor = openat(dirfd(place->folder), name, flags | O_CLOEXEC, 0600);
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, mode);
    if (descriptor >= 0 && !stream)
        close(descriptor);
    return stream;
}

lss_status lss_workplace_write(void *place, const char *name, const char *text, lss_error *err)
{
    FILE *stream = open_file(place, name, O_WRONLY | O_CREAT | O_EXCL, "w");
    const bool written = stream && fputs(text, stream) >= 0;
    const bool closed = stream && fclose(stream) == 0;
    return written && closed ? LSS_OK
                             : fail("write in", ((lss_workplace *)place)->path, errno, err);
}

FILE *lss_workplace_read(const lss_workplace *place, const char *name)
{
    return open_file(place, name, O_RDONLY, "r");
}

/* Returns 0, or the code of an error. */
static int spawn(const lss_workplace *place, char *const arguments[], pid_t *child)
{
    posix_spawn_file_actions_t actions;
    int code = posix_spawn_file_actions_init(&actions);
    if (code != 0)
        return code;
    code = posix_spawn_file_actions_addchdir_np(&actions, place->path);
    if (code == 0)
        code = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (code == 0)
        code = posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, LSS_WORKPLACE_LOG,
                                                O_WRONLY | O_CREAT, 0600);
    if (code == 0)
        code = posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    if (code == 0)
        code = posix_spawnp(child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

lss_status lss_workplace_run(const lss_workplace *place, char *const arguments[],
                             const lss_monitor *monitor, const char *stage, lss_error *err)
{
    const struct timespec pause = {.tv_nsec = 20000000};
    pid_t child = 0;
    const int code = spawn(place, arguments, &child);
    if (code != 0)
        return fail("run", arguments[0], code, err);
    /* Only the program's files tell how it fared: a host that reaps children takes its status. */
    while (waitpid(child, NULL, WNOHANG) == 0) {
        const lss_status status = lss_monitor_progress(monitor, stage, -1, err);
        if (status != LSS_OK) {
            kill(child, SIGKILL);
            while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
                continue;
            return status;
        }
        nanosleep(&pause, NULL);
    }
    return lss_monitor_progress(monitor, stage, -1, err); /* An interrupt may have ended it. */
}

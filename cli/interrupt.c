#include "interrupt.h"

#include "progress.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

enum { GRACE_SECONDS = 1 };

static atomic_bool deferring;
static atomic_int waiting_signal;
static const char *_Atomic unfinished_file;

static void stop(int number)
{
    const char *path = unfinished_file;
    if (path)
        unlink(path);
    cli_clear_progress();
    signal(number, SIG_DFL);
    raise(number);
}

static void on_signal(int number)
{
    if (waiting_signal) {
        stop(waiting_signal);
    } else if (deferring) {
        waiting_signal = number;
        alarm(GRACE_SECONDS);
    } else {
        stop(number);
    }
}

void cli_catch_signals(void)
{
    static const int caught[] = {SIGINT, SIGTERM, SIGHUP, SIGALRM, SIGPIPE};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART}, inherited;
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < sizeof caught / sizeof *caught; i++) {
        sigaction(caught[i], NULL, &inherited);
        /* What nohup or a background job ignores stays ignored. */
        if (inherited.sa_handler != SIG_IGN || caught[i] == SIGPIPE)
            sigaction(caught[i], &action, NULL);
    }
    /* A limit on file size then shows as a failed write. */
    signal(SIGXFSZ, SIG_IGN);
}

void cli_remove_if_stopped(const char *path)
{
    unfinished_file = path;
}

void cli_defer_signals(void)
{
    deferring = true;
}

void cli_resume_signals(void)
{
    deferring = false;
    if (waiting_signal)
        stop(waiting_signal);
}

bool cli_interrupted(void)
{
    return waiting_signal != 0;
}

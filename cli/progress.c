#include "progress.h"

#include "terminal.h"

#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static const double SECONDS_BEFORE_PROGRESS = 0.5, SECONDS_BETWEEN_UPDATES = 0.1;
static const char ERASE_LINE[] = "\r\033[K";

static struct {
    bool enabled;
    double started, next_update;
    volatile sig_atomic_t visible;
} progress;

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void cli_enable_progress(void)
{
    const char *terminal = getenv("TERM");
    progress.enabled = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    progress.started = seconds();
    progress.next_update = progress.started + SECONDS_BEFORE_PROGRESS;
}

void cli_show_progress(const char *stage, double fraction)
{
    if (progress.enabled && seconds() >= progress.next_update) {
        progress.next_update = seconds() + SECONDS_BETWEEN_UPDATES;
        progress.visible = true;
        fputs(ERASE_LINE, stderr);
        cli_write_safely(stderr, stage, strcspn(stage, "\n"));
        if (fraction >= 0)
            fprintf(stderr, " %.0f%%", 100 * fraction);
        fprintf(stderr, " (%.0f s)", seconds() - progress.started);
    }
}

void cli_clear_progress(void)
{
    if (progress.visible)
        progress.visible = write(STDERR_FILENO, ERASE_LINE, sizeof ERASE_LINE - 1) < 0;
}

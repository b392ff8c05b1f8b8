#include "terminal.h"

#include "interrupt.h"

#include <signal.h>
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

/* The length of the UTF-8 sequence at `bytes`, or 0 if there is none. */
static size_t sequence_length(const unsigned char *bytes, size_t available)
{
    if (bytes[0] < 0x80)
        return 1;
    const size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4 || length > available)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
    return length;
}

static bool is_control(const unsigned char *sequence)
{
    const unsigned char first = sequence[0];
    return (first < ' ' && first != '\n' && first != '\t') || first == 0x7f ||
           (first == 0xc2 && sequence[1] < 0xa0);
}

void cli_write_safely(FILE *stream, const char *text, size_t length)
{
    const unsigned char *bytes = (const unsigned char *)text;
    size_t written = 0;
    for (size_t at = 0; at < length;) {
        const size_t step = sequence_length(bytes + at, length - at);
        if (step > 0 && !is_control(bytes + at)) {
            at += step;
            continue;
        }
        fwrite(text + written, 1, at - written, stream);
        if (step > 0)
            fprintf(stream, "\\u%04x", bytes[at + step - 1]);
        else
            fprintf(stream, "\\x%02x", bytes[at]);
        at += step > 0 ? step : 1;
        written = at;
    }
    fwrite(text + written, 1, length - written, stream);
}

void cli_report(const char *kind, const char *message)
{
    cli_clear_progress();
    fprintf(stderr, "lss: %s", kind);
    cli_write_safely(stderr, message, strlen(message));
    fputc('\n', stderr);
}

void cli_report_warning(void *unused, const char *message)
{
    (void)unused;
    cli_report("warning: ", message);
}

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

int cli_report_progress(void *unused, const char *stage, double fraction)
{
    (void)unused;
    if (progress.enabled && seconds() >= progress.next_update) {
        progress.next_update = seconds() + SECONDS_BETWEEN_UPDATES;
        progress.visible = true;
        fputs(ERASE_LINE, stderr);
        cli_write_safely(stderr, stage, strcspn(stage, "\n"));
        if (fraction >= 0)
            fprintf(stderr, " %.0f%%", 100 * fraction);
        fprintf(stderr, " (%.0f s)", seconds() - progress.started);
    }
    return cli_interrupted();
}

void cli_clear_progress(void)
{
    if (progress.visible)
        progress.visible = write(STDERR_FILENO, ERASE_LINE, sizeof ERASE_LINE - 1) < 0;
}

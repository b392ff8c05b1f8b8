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
    /* The second byte rules out overlong forms, surrogates and code points past U+10FFFF. */
    const unsigned least = bytes[0] == 0xe0 ? 0xa0 : bytes[0] == 0xf0 ? 0x90 : 0x80;
    const unsigned most = bytes[0] == 0xed ? 0x9f : bytes[0] == 0xf4 ? 0x8f : 0xbf;
    return bytes[1] >= least && bytes[1] <= most ? length : 0;
}

static bool is_control(const unsigned char *sequence)
{
    const unsigned char first = sequence[0];
    return (first < ' ' && first != '\n' && first != '\t') || first == 0x7f ||
           (first == 0xc2 && sequence[1] < 0xa0);
}

size_t cli_spell_character(const char *text, size_t length, char spelling[CLI_SPELLING_SIZE])
{
    const unsigned char *bytes = (const unsigned char *)text;
    const size_t step = sequence_length(bytes, length);
    if (step == 0) {
        snprintf(spelling, CLI_SPELLING_SIZE, "\\x%02x", bytes[0]);
    } else if (is_control(bytes)) {
        snprintf(spelling, CLI_SPELLING_SIZE, "\\u%04x", bytes[step - 1]);
    } else {
        memcpy(spelling, text, step);
        spelling[step] = '\0';
    }
    return step > 0 ? step : 1;
}

void cli_write_safely(FILE *stream, const char *text, size_t length)
{
    size_t written = 0;
    for (size_t at = 0; at < length;) {
        char spelling[CLI_SPELLING_SIZE];
        const size_t step = cli_spell_character(text + at, length - at, spelling);
        if (spelling[0] != text[at]) {
            fwrite(text + written, 1, at - written, stream);
            fputs(spelling, stream);
            written = at + step;
        }
        at += step;
    }
    fwrite(text + written, 1, length - written, stream);
}

/* A message about a formula ends in two lines that show it and mark the place. Returns where they
 * start, or else the message's end. */
static const char *find_excerpt(const char *message)
{
    const char *end = message + strlen(message), *marks = strrchr(message, '\n');
    if (!marks || !strchr(marks, '^') || marks + 1 + strspn(marks + 1, " ^~") != end)
        return end;
    while (marks > message)
        if (*--marks == '\n')
            return marks;
    return end;
}

void cli_report(const char *kind, const char *message)
{
    cli_clear_progress();
    fprintf(stderr, "lss: %s", kind);
    /* Any earlier line break comes from a quoted value or name. */
    for (const char *excerpt = find_excerpt(message), *next;
         (next = strchr(message, '\n')) && next < excerpt; message = next + 1) {
        cli_write_safely(stderr, message, (size_t)(next - message));
        fputs("\\u000a", stderr);
    }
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

#include "message.h"

#include "progress.h"
#include "terminal.h"

#include <string.h>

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

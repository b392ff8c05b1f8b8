/* What a person sees: text made safe for a terminal, messages, and the progress line. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/** Writes text with each control character but newline and tab spelt as \u001b, which JSON reads
 *  back, and each byte that is not UTF-8 as \xff. Names from a file cannot steer the terminal. */
void cli_write_safely(FILE *stream, const char *text, size_t length);

enum { CLI_SPELLING_SIZE = sizeof "\\u001b" };

/** Gives the first character of a text as cli_write_safely would, and returns its bytes. */
size_t cli_spell_character(const char *text, size_t length, char spelling[CLI_SPELLING_SIZE]);

/** Writes "lss: ", `kind` (such as "warning: ") and the message to standard error. */
void cli_report(const char *kind, const char *message);

/** An lss_log_callback. */
void cli_report_warning(void *unused, const char *message);

/** Allows the progress line, which appears only on a terminal and once the work proves long. */
void cli_enable_progress(void);

/** An lss_progress_callback. It cancels the work after an interrupt. */
int cli_report_progress(void *unused, const char *stage, double fraction);

/** Removes the progress line. Safe in a signal handler. */
void cli_clear_progress(void);

#endif

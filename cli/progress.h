/* The line on standard error that shows how far the work has come. */
#ifndef LSS_CLI_PROGRESS_H
#define LSS_CLI_PROGRESS_H

/** Allows the progress line, which appears only on a terminal and once the work proves long. */
void cli_enable_progress(void);

/** A negative `fraction` is unknown. */
void cli_show_progress(const char *stage, double fraction);

/** Removes the progress line. Safe in a signal handler. */
void cli_clear_progress(void);

#endif

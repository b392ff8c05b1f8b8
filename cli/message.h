/* Errors, warnings and notes, on standard error. */
#ifndef LSS_CLI_MESSAGE_H
#define LSS_CLI_MESSAGE_H

/** Writes "lss: ", `kind` (such as "warning: ") and the message to standard error. */
void cli_report(const char *kind, const char *message);

/** An lss_log_callback. */
void cli_report_warning(void *unused, const char *message);

#endif

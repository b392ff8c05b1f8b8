/* Stopping cleanly. Ctrl-C, SIGTERM, SIGHUP and a closed pipe end the program by that signal, as
 * shells expect, with no message and no half-written file left behind. */
#ifndef CLI_INTERRUPT_H
#define CLI_INTERRUPT_H

#include <stdbool.h>

void cli_catch_signals(void);

/** Names the file to remove if the program is stopped; NULL for none. The text is borrowed. */
void cli_remove_if_stopped(const char *path);

/** Between these two, the library may hold files or processes of its own, so a signal only asks
 *  it to cancel. The program ends at cli_resume_signals, at a second signal, or after a short
 *  grace, whichever comes first. */
void cli_defer_signals(void);
void cli_resume_signals(void);

/** Whether a deferred signal is waiting. */
bool cli_interrupted(void);

#endif

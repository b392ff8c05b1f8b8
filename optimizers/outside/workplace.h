/* A temporary folder, open to this user only, in which another program works. */
#ifndef LSS_OUTSIDE_WORKPLACE_H
#define LSS_OUTSIDE_WORKPLACE_H

#include "core/base/monitor.h"

#include <dirent.h>
#include <stdio.h>

/** Zeroed, it is closed. */
typedef struct lss_workplace {
    char *path;
    DIR *folder;
} lss_workplace;

/** Makes it in $TMPDIR, or else /tmp. Close it whatever the result. */
lss_status lss_workplace_open(lss_workplace *place, lss_error *err);

/** Removes the folder and its files. */
void lss_workplace_close(lss_workplace *place);

/** Suits an lss_file_sink whose `user` is the workplace. */
lss_status lss_workplace_write(void *place, const char *name, const char *text, lss_error *err);

/** NULL if the file cannot be opened. */
FILE *lss_workplace_read(const lss_workplace *place, const char *name);

/** The file that receives all that the program prints. */
#define LSS_WORKPLACE_LOG "log"

/** Runs a program from the PATH in the folder, without a shell, and waits for it. If the monitor
 *  cancels, the program is killed. The result is LSS_ERROR_FILE if it cannot be started. */
lss_status lss_workplace_run(const lss_workplace *place, char *const arguments[],
                             const lss_monitor *monitor, const char *stage, lss_error *err);

#endif

#include "core/base/monitor.h"

#include "core/base/text.h"
#include "core/cluster/cluster.h"

#include <string.h>

lss_status lss_monitor_progress(const lss_monitor *monitor, const char *stage, double fraction,
                                lss_error *err)
{
    if (monitor->progress && monitor->progress(monitor->progress_user, stage, fraction) != 0)
        return LSS_FAIL(err, LSS_CANCELLED, "cancelled");
    return lss_cluster_status(monitor->cluster, err);
}

void lss_warn(lss_warnings *warnings, const char *format, ...)
{
    /* After another rank has failed, the sums that a warning would rest on are incomplete. */
    if (!warnings ||
        (warnings->monitor && lss_cluster_status(warnings->monitor->cluster, NULL) != LSS_OK))
        return;
    char message[1000];
    va_list arguments;
    va_start(arguments, format);
    lss_format_list(message, sizeof message, format, arguments);
    va_end(arguments);

    for (size_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->messages[i], message) == 0)
            return;
    if (warnings->monitor && warnings->monitor->log)
        warnings->monitor->log(warnings->monitor->log_user, message);

    const char *copy = lss_arena_text(&warnings->arena, message);
    const char **messages =
        lss_arena_extend(&warnings->arena, warnings->messages, warnings->count, sizeof *messages);
    if (messages)
        warnings->messages = messages;
    if (messages && copy)
        messages[warnings->count++] = copy;
}

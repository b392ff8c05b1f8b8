/* Living in someone else's process. GSL's error handler (which aborts by default) and OpenBLAS's
 * thread count are process-wide. The first public call to enter switches the handler off and
 * OpenBLAS to one thread, and the last to leave restores both. Calls nest. */
#ifndef LSS_CORE_HOST_H
#define LSS_CORE_HOST_H

void lss_host_enter(void);
void lss_host_leave(void);

#endif

/* Living in someone else's process. GSL's error handler (which aborts by default) and OpenBLAS's
 * thread count are process-wide. The first public call to enter switches the handler off and
 * OpenBLAS to one thread, and the last to leave restores both. Calls nest. */
#ifndef LSS_CORE_HOST_H
#define LSS_CORE_HOST_H

#include "core/base/error.h"

void lss_host_enter(void);
void lss_host_leave(void);

/** As many of the wanted threads as OpenBLAS can serve: at most LSS_MAX_THREADS, and under a cap on
 *  the address space no more than keep their buffers to a quarter of it. At least 1. */
int lss_host_threads(int wanted);

/** Comes before work that factors or multiplies matrices on that many threads. OpenBLAS maps a
 *  buffer for each thread inside it, keeps it for later calls, and retries for ever if there is no
 *  room. So under a cap on the address space the buffers are mapped here, where that can fail. */
lss_status lss_host_reserve(int threads, lss_error *err);

#endif

#include "core/base/host.h"

#include <cblas.h>
#include <gsl/gsl_errno.h>
#include <pthread.h>

/* The library's only mutable global: what it has borrowed from the process. */
static struct {
    pthread_mutex_t lock;
    size_t depth;
    gsl_error_handler_t *handler;
    int blas_threads;
} host = {.lock = PTHREAD_MUTEX_INITIALIZER};

void lss_host_enter(void)
{
    pthread_mutex_lock(&host.lock);
    if (host.depth++ == 0) {
        host.handler = gsl_set_error_handler_off();
        host.blas_threads = openblas_get_num_threads();
        openblas_set_num_threads(1);
    }
    pthread_mutex_unlock(&host.lock);
}

void lss_host_leave(void)
{
    pthread_mutex_lock(&host.lock);
    if (--host.depth == 0) {
        gsl_set_error_handler(host.handler);
        openblas_set_num_threads(host.blas_threads);
    }
    pthread_mutex_unlock(&host.lock);
}

#include "core/base/host.h"

#include "core/base/limits.h"

#include <cblas.h>
#include <gsl/gsl_errno.h>
#include <pthread.h>
#include <stdbool.h>
#include <sys/mman.h>
#include <sys/resource.h>

/* OpenBLAS's pool of buffers. No public header declares these, so a build may lack them. */
__attribute__((weak)) void *blas_memory_alloc(int position);
__attribute__((weak)) void blas_memory_free(void *buffer);

enum { BUFFER_SIZE = 128 << 20, BUFFER_MARGIN = 1 << 20 };

/* The library's only mutable global: what it has borrowed from the process. */
static struct {
    pthread_mutex_t lock;
    size_t depth;
    gsl_error_handler_t *handler;
    int blas_threads, n_buffers;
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

/* Either limit counts a private mapping in full, even if it is never touched. */
static rlim_t address_cap(void)
{
    struct rlimit space = {.rlim_cur = RLIM_INFINITY}, data = space;
    (void)getrlimit(RLIMIT_AS, &space);
    (void)getrlimit(RLIMIT_DATA, &data);
    return space.rlim_cur < data.rlim_cur ? space.rlim_cur : data.rlim_cur;
}

int lss_host_threads(int wanted)
{
    const rlim_t affordable = address_cap() / 4 / BUFFER_SIZE;
    const int most = affordable < LSS_MAX_THREADS ? (int)affordable : LSS_MAX_THREADS;
    const int threads = wanted < most ? wanted : most;
    return threads > 1 ? threads : 1;
}

static bool has_room_for_buffer(void)
{
    const size_t size = BUFFER_SIZE + BUFFER_MARGIN;
    void *trial = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return trial != MAP_FAILED && munmap(trial, size) == 0;
}

/* The pool grows only while all its buffers are taken. */
static void grow_pool(int count)
{
    void *buffers[LSS_MAX_THREADS];
    int taken = 0;
    while (taken < count && (taken < host.n_buffers || has_room_for_buffer()))
        buffers[taken++] = blas_memory_alloc(0);
    host.n_buffers = taken;
    while (taken > 0)
        blas_memory_free(buffers[--taken]);
}

lss_status lss_host_reserve(int threads, lss_error *err)
{
    const rlim_t cap = address_cap();
    if (cap == RLIM_INFINITY || !blas_memory_alloc || !blas_memory_free)
        return LSS_OK;
    const int count = threads < LSS_MAX_THREADS ? threads : LSS_MAX_THREADS;
    pthread_mutex_lock(&host.lock);
    if (host.n_buffers < count)
        grow_pool(count);
    const bool enough = host.n_buffers >= count;
    pthread_mutex_unlock(&host.lock);
    if (enough)
        return LSS_OK;
    return LSS_FAIL(err, LSS_ERROR_MEMORY,
                    "out of memory: OpenBLAS needs %d MiB of address space for each thread (here "
                    "%d), and the cap of %llu MiB leaves too little. Raise it (ulimit -v or -d), "
                    "or cap the resident memory instead",
                    BUFFER_SIZE >> 20, count, (unsigned long long)cap >> 20);
}

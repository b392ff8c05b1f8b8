#include "failing_heap.h"

#include <dlfcn.h>
#include <errno.h>
#include <execinfo.h>
#include <malloc.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

void *real_malloc(size_t size) __asm__("__libc_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *real_realloc(void *block, size_t size) __asm__("__libc_realloc");
void *real_memalign(size_t alignment, size_t size) __asm__("__libc_memalign");
void real_free(void *block) __asm__("__libc_free");

enum { N_FILES = 8, N_FRAMES = 8, PATIENCE = 120 };

failing_heap heap;

/* OpenMP's runtime ends the process when it lacks memory, and OpenBLAS checks nothing. */
static bool is_beyond_help(const void *caller)
{
    Dl_info place;
    return dladdr(caller, &place) &&
           (strstr(place.dli_fname, "omp.so") || strstr(place.dli_fname, "blas"));
}

/* Whether the same chain of calls has asked twice before. */
static bool is_repeat(void)
{
    enum { N_SLOTS = 1 << 16, DEPTH = 32 };
    static uint64_t chains[N_SLOTS];
    static unsigned counts[N_SLOTS];
    void *frames[DEPTH];
    uint64_t chain = 1;
    for (int i = backtrace(frames, DEPTH); i-- > 0;)
        chain = (chain ^ (uintptr_t)frames[i]) * 0x9e3779b97f4a7c15U;
    const size_t slot = chain >> 48;
    counts[slot] = chains[slot] == chain ? counts[slot] + 1 : 1;
    chains[slot] = chain;
    return counts[slot] > 2;
}

static void report(int status)
{
    void *frames[N_FRAMES];
    (void)fprintf(stderr, "allocation %ld: %s %d after a failure at\n", heap.n_trials,
                  WIFEXITED(status) ? "exit status" : "signal",
                  WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status));
    backtrace_symbols_fd(frames, backtrace(frames, N_FRAMES), STDERR_FILENO);
    heap.n_faults++;
}

/* Returns true in the child. */
static bool try_failure(void)
{
    heap.n_trials++;
    off_t positions[N_FILES]; /* The child shares them. */
    for (int file = STDERR_FILENO + 1; file < N_FILES; file++)
        positions[file] = lseek(file, 0, SEEK_CUR);
    const pid_t child = fork();
    if (child == 0) {
        heap.has_failed = true;
        alarm(PATIENCE);
        errno = ENOMEM;
        return true;
    }
    int status = -1;
    if (child < 0 || waitpid(child, &status, 0) != child || status != 0)
        report(status);
    for (int file = STDERR_FILENO + 1; file < N_FILES; file++)
        lseek(file, positions[file], SEEK_SET);
    return false;
}

static bool fails(const void *caller)
{
    if (!heap.armed)
        return false;
    heap.armed = false;
    if (!(heap.skips_repeats && is_repeat()) && !is_beyond_help(caller) && try_failure())
        return true;
    heap.armed = true;
    return false;
}

void prepare_heap(void)
{
    void *frame = NULL;
    backtrace(&frame, 1);     /* The first call loads a library for good. */
    mallopt(M_PERTURB, 0xa5); /* Spoils freed memory, so that a later use shows. */
    heap.skips_repeats = getenv("LSS_SKIP_REPEATS") != NULL;
}

static void *counted(void *block)
{
    heap.n_live += block != NULL;
    return block;
}

void *malloc(size_t size)
{
    return fails(__builtin_return_address(0)) ? NULL : counted(real_malloc(size));
}

void *calloc(size_t nmemb, size_t size)
{
    return fails(__builtin_return_address(0)) ? NULL : counted(real_calloc(nmemb, size));
}

void *realloc(void *ptr, size_t size)
{
    if (fails(__builtin_return_address(0)))
        return NULL;
    return ptr ? real_realloc(ptr, size) : counted(real_malloc(size));
}

void *memalign(size_t alignment, size_t size)
{
    return fails(__builtin_return_address(0)) ? NULL : counted(real_memalign(alignment, size));
}

void free(void *ptr)
{
    heap.n_live -= ptr != NULL;
    real_free(ptr);
}

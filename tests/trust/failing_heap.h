/* Takes the place of malloc for the whole process, so it also serves cJSON, CHOLMOD, GSL, zlib and
 * the C library itself. While it is armed, each allocation forks: in the child that allocation
 * fails, and the parent waits for the child's verdict and goes on. So one run tries them all. */
#ifndef LSS_TESTS_FAILING_HEAP_H
#define LSS_TESTS_FAILING_HEAP_H

#include <stdbool.h>

typedef struct {
    bool armed;
    bool skips_repeats; /**< In a loop, only the first two rounds fail. */
    bool has_failed;    /**< This process is a child. It exits with 0 if all went well. */
    long n_live;        /**< Blocks not yet freed. */
    long n_trials, n_faults;
} failing_heap;

extern failing_heap heap;

void prepare_heap(void);

#endif

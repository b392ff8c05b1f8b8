/* What the libFuzzer targets that read files have in common. */
#ifndef LSS_TESTS_FUZZ_INPUT_H
#define LSS_TESTS_FUZZ_INPUT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool holds)
{
    if (!holds)
        abort();
}

/** The path of a file in memory that holds the input. */
static inline const char *input_file(const uint8_t *data, size_t size)
{
    static int descriptor = -1;
    static char path[40];
    if (descriptor < 0)
        descriptor = memfd_create("input", 0);
    require(descriptor >= 0 && ftruncate(descriptor, 0) == 0);
    require(pwrite(descriptor, data, size, 0) == (ssize_t)size);
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    return path;
}

#endif

#include "core/numeric/vector.h"

#include "core/numeric/kernel.h"

#include <math.h>
#include <stdint.h>

static void map_plain(double (*function)(double), size_t count, const double *x, double *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = function(x[i]);
}

#if defined(LSS_HAS_LIBMVEC) && !defined(LSS_PLAIN_KERNELS)
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,fma")))

/* From glibc's libmvec. math.h declares these only under -ffast-math, which would drop NaN checks.
 */
AVX2 __m256d exp_of_four(__m256d x) __asm__("_ZGVdN4v_exp");
AVX2 __m256d log_of_four(__m256d x) __asm__("_ZGVdN4v_log");
AVX2 __m256d log1p_of_four(__m256d x) __asm__("_ZGVdN4v_log1p");

static bool has_avx2(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

/* The last few values go through the same function, so that they get the same bits. */
AVX2 static void map_avx2(__m256d (*function)(__m256d), size_t count, const double *x, double *out)
{
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        _mm256_storeu_pd(out + i, function(_mm256_loadu_pd(x + i)));
    if (i == count)
        return;
    const size_t last = count - 1, middle = (i + count) / 2;
    const __m256d rest = function(_mm256_setr_pd(x[i], x[middle], x[last], x[last]));
    out[i] = rest[0];
    out[middle] = rest[1];
    out[last] = rest[2];
}

#define MAP(function, count, x, out)                                                               \
    (has_avx2() ? map_avx2(function##_of_four, count, x, out) : map_plain(function, count, x, out))
#else
#define MAP(function, count, x, out) map_plain(function, count, x, out)
#endif

void lss_vector_exp(size_t count, const double *x, double *out)
{
    MAP(exp, count, x, out);
}

void lss_vector_log(size_t count, const double *x, double *out)
{
    MAP(log, count, x, out);
}

void lss_vector_log1p(size_t count, const double *x, double *out)
{
    MAP(log1p, count, x, out);
}

LSS_KERNEL static bool between(size_t count, const double *x, double lower, double upper)
{
    typedef int64_t mask __attribute__((vector_size(sizeof(lss_quad))));
    mask inside = {-1, -1, -1, -1};
    size_t i = 0;
#pragma GCC unroll 4
    for (; i + 4 <= count; i += 4)
        inside &= (*(const lss_quad *)(x + i) > lower) & (*(const lss_quad *)(x + i) < upper);
    bool holds = inside[0] & inside[1] & inside[2] & inside[3];
    for (; i < count; i++)
        holds &= x[i] > lower && x[i] < upper;
    return holds;
}

bool lss_vector_between(size_t count, const double *x, double lower, double upper)
{
    return between(count, x, lower, upper);
}

#include "core/numeric/vector.h"

#include <math.h>
#include <stdbool.h>

static void map_plain(double (*function)(double), size_t count, const double *x, double *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = function(x[i]);
}

#if defined(__x86_64__) && !defined(LSS_PLAIN_KERNELS)
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,fma")))

/* sleef.h declares these only when the whole file is compiled for AVX. They are within 1 ulp. */
AVX2 __m256d Sleef_expd4_u10avx2(__m256d x);
AVX2 __m256d Sleef_logd4_u10avx2(__m256d x);
AVX2 __m256d Sleef_log1pd4_u10avx2(__m256d x);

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
    (has_avx2() ? map_avx2(Sleef_##function##d4_u10avx2, count, x, out)                            \
                : map_plain(function, count, x, out))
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

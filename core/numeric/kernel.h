/* LSS_KERNEL marks a static function whose loops should be vectorised for the processor that runs
 * it. Floating-point contraction is off, so every version gives the same bits. */
#ifndef LSS_CORE_KERNEL_H
#define LSS_CORE_KERNEL_H

#if defined(__x86_64__) && !defined(__clang__) && !defined(LSS_PLAIN_KERNELS)
#define LSS_KERNEL __attribute__((target_clones("avx2", "default")))
#else
#define LSS_KERNEL
#endif

/** Four adjacent doubles: one register with AVX2, and two without. */
typedef double lss_quad __attribute__((vector_size(32), aligned(8), may_alias));

#endif

/* Sixteen bytes of a field at once, with the SSE2 instructions that every x86-64 has. */
#ifndef LSS_CORE_SIXTEEN_H
#define LSS_CORE_SIXTEEN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** How many bytes past the end of its line a field's reader may look at. */
enum { LSS_LOOKAHEAD = 16 };

#if defined(__SSE2__) && defined(__x86_64__) && !defined(LSS_PLAIN_KERNELS)
#include <emmintrin.h>

static inline __m128i lss_load_sixteen(const void *p)
{
    return _mm_loadu_si128((const __m128i *)p);
}

/** All bits set in the first `count` bytes. */
static inline __m128i lss_first_bytes(size_t count)
{
    static const int64_t edge[] = {-1, -1, 0, 0};
    return lss_load_sixteen((const char *)edge + 16 - count);
}

/** The integer that sixteen digits spell: neighbours join into pairs, fours and eights. */
static inline int64_t lss_join_digits(__m128i digits)
{
    const __m128i pairs = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)), 8);
    const __m128i fours = _mm_madd_epi16(pairs, _mm_set1_epi32(1 << 16 | 100));
    const int64_t eights = _mm_cvtsi128_si64(
        _mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10000)));
    return (eights & UINT32_MAX) * 100000000 + (eights >> 32);
}

/** An optional minus and digits with an optional mark, in up to 15 bytes. Returns their end, or
 *  NULL for anything else. With zeros added, the digits are an even number below 2^54, so that they
 *  and a power of ten are exact doubles, and their quotient is rounded only once. */
static inline const char *lss_short_number(const char *p, char mark, double *value)
{
    static const double divisors[2][16] = {
        {1e16, 1e15, 1e14, 1e13, 1e12, 1e11, 1e10, 1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 1e2, 1e1},
        {-1e16, -1e15, -1e14, -1e13, -1e12, -1e11, -1e10, -1e9, -1e8, -1e7, -1e6, -1e5, -1e4, -1e3,
         -1e2, -1e1}};
    const __m128i text = lss_load_sixteen(p), zero = _mm_set1_epi8('0');
    const unsigned negative = *p == '-';
    /* A bit for each byte that is no digit, and for all beyond. The minus passes for a 0. */
    const __m128i excess = _mm_adds_epu8(_mm_sub_epi8(text, zero), _mm_set1_epi8(127 - 9));
    const unsigned others = ((unsigned)_mm_movemask_epi8(excess) | 0xFFFF0000U) - negative;
    const unsigned n_whole = (unsigned)__builtin_ctz(others);
    unsigned length = n_whole, n_digits = n_whole;
    if (p[n_whole] == mark) {
        length = (unsigned)__builtin_ctz(others & (others - 1));
        n_digits = length - 1;
    }
    if (n_whole == negative || length > 15 || (p[length] | 0x20) == 'e')
        return NULL;
    const __m128i whole = lss_first_bytes(n_whole);
    const __m128i unmarked =
        _mm_or_si128(_mm_and_si128(whole, text), _mm_andnot_si128(whole, _mm_srli_si128(text, 1)));
    const __m128i digits = _mm_and_si128(_mm_subs_epu8(unmarked, zero), lss_first_bytes(n_digits));
    *value = (double)lss_join_digits(digits) / divisors[negative][n_whole];
    return p + length;
}

/** The first byte that is `stop` or a control character. */
static inline const char *lss_find_stop(const char *p, char stop)
{
    for (;; p += 16) {
        const __m128i text = lss_load_sixteen(p);
        const __m128i control = _mm_cmpeq_epi8(_mm_min_epu8(text, _mm_set1_epi8(' ' - 1)), text);
        const int found =
            _mm_movemask_epi8(_mm_or_si128(control, _mm_cmpeq_epi8(text, _mm_set1_epi8(stop))));
        if (found)
            return p + __builtin_ctz((unsigned)found);
    }
}

#else

static inline const char *lss_short_number(const char *p, char mark, double *value)
{
    (void)p, (void)mark, (void)value;
    return NULL;
}

static inline const char *lss_find_stop(const char *p, char stop)
{
    while (*p != stop && (unsigned char)*p >= ' ')
        p++;
    return p;
}

#endif
#endif

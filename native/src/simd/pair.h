/* Two doubles, whatever the width of the build's vectors. */
#ifndef NKAL_PAIR_H
#define NKAL_PAIR_H

#include "core/basics.h"

#if defined(__aarch64__)
#include <arm_neon.h>
#else
#include <immintrin.h>
#endif

typedef double vec2 __attribute__((vector_size(2 * sizeof(double))));
typedef double unaligned_vec2 __attribute__((vector_size(2 * sizeof(double)), aligned(sizeof(double))));

INLINE vec2 load_pair(const double *from)
{
    return *(const unaligned_vec2 *)from;
}

INLINE void store_pair(double *to, vec2 value)
{
    *(unaligned_vec2 *)to = value;
}

/* `value` where `where` is a number, zero where it is NaN. */
INLINE vec2 pair_unless_nan(vec2 where, vec2 value)
{
#if defined(__aarch64__)
    return (vec2)vandq_u64(vceqq_f64(where, where), (uint64x2_t)value);
#else
    return _mm_and_pd(_mm_cmpord_pd(where, where), value);
#endif
}

#endif

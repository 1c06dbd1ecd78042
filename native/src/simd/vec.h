/* The vector type that kernels are written over: LANES doubles, as wide as the build's instruction set.
   Intrinsics belong in this folder only, each with a form for x64 and one for Arm64. */
#ifndef NKAL_VEC_H
#define NKAL_VEC_H

#include "core/basics.h"
#include "simd/pair.h"

#include <stdint.h>

#if defined(__aarch64__) || LANES == 8
#define VECTOR_REGISTERS 32
#else
#define VECTOR_REGISTERS 16
#endif

#ifndef LANES
#if defined(__AVX512F__)
#define LANES 8
#elif defined(__AVX2__)
#define LANES 4
#else
#define LANES 2
#endif
#endif

#define UNROLL _Pragma("GCC unroll 32")

typedef double vec __attribute__((vector_size(LANES * sizeof(double))));
typedef int64_t vec_mask __attribute__((vector_size(LANES * sizeof(double))));
typedef double unaligned_vec __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double))));

INLINE vec load(const double *from)
{
    return *(const unaligned_vec *)from;
}

INLINE void store(double *to, vec value)
{
    *(unaligned_vec *)to = value;
}

INLINE vec splat(double value)
{
    return value - (vec){0};
}

/* The first `count` lanes, 0 <= count <= LANES, with zeros after them. Nothing beyond them is touched. */
INLINE vec load_first(const double *from, int64_t count)
{
#if LANES == 8
    return _mm512_maskz_loadu_pd((__mmask8)((1U << count) - 1), from);
#elif LANES == 4
    if (__builtin_constant_p(count) && count == LANES) {
        return load(from);
    }
    return _mm256_maskload_pd(from, (__m256i)((vec_mask){0, 1, 2, 3} < count));
#else
    return count == 2 ? load(from) : (vec){count == 1 ? from[0] : 0, 0};
#endif
}

INLINE void store_first(double *to, vec value, int64_t count)
{
#if LANES == 8
    _mm512_mask_storeu_pd(to, (__mmask8)((1U << count) - 1), value);
#else
    /* AMD's masked store is slow, and a loop would become a call of memcpy. */
    if (count == LANES) {
        store(to, value);
        return;
    }
    UNROLL for (int i = 0; i < LANES - 1; i++)
    {
        if (i < count) {
            to[i] = value[i];
        }
    }
#endif
}

/* Each lane exchanged with its partner in a pair: 1 0 3 2 ... */
INLINE vec swap_pairs(vec v)
{
#if LANES == 8
    return _mm512_permute_pd(v, 0x55);
#elif LANES == 4
    return _mm256_permute_pd(v, 0x5);
#else
    return (vec){v[1], v[0]};
#endif
}

/* The sum of the lanes, in every lane. */
INLINE vec spread_sum(vec v)
{
#if LANES == 8
    v += _mm512_shuffle_f64x2(v, v, 0x4E);
    v += _mm512_shuffle_f64x2(v, v, 0xB1);
#elif LANES == 4
    v += _mm256_permute2f128_pd(v, v, 1);
#endif
    return v + swap_pairs(v);
}

INLINE double sum_lanes(vec v)
{
    return spread_sum(v)[0];
}

/* Bit i is set where lane i is NaN. */
INLINE unsigned nan_lanes(vec v)
{
#if LANES == 8
    return _mm512_cmp_pd_mask(v, v, _CMP_UNORD_Q);
#elif LANES == 4
    return (unsigned)_mm256_movemask_pd(_mm256_cmp_pd(v, v, _CMP_UNORD_Q));
#elif defined(__aarch64__)
    return (unsigned)vaddvq_u64(vbicq_u64((uint64x2_t){1, 2}, vceqq_f64(v, v)));
#else
    return (unsigned)_mm_movemask_pd(_mm_cmpunord_pd(v, v));
#endif
}

/* `value` where `where` is a number, zero where it is NaN. */
INLINE vec unless_nan(vec where, vec value)
{
#if LANES == 8
    return _mm512_maskz_mov_pd(_mm512_cmp_pd_mask(where, where, _CMP_ORD_Q), value);
#elif LANES == 4
    return _mm256_and_pd(_mm256_cmp_pd(where, where, _CMP_ORD_Q), value);
#else
    return pair_unless_nan(where, value);
#endif
}

/* `count` rounded up to whole vectors. */
INLINE int64_t padded(int64_t count)
{
    return (count + LANES - 1) & -(int64_t)LANES;
}

/* Zero where the magnitude is below the limit. */
INLINE vec unless_small(vec value, double limit)
{
    return (vec)((vec_mask)value & ~((value < limit) & (value > -limit)));
}

#endif

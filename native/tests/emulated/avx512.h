/* The AVX-512 intrinsics that the core uses, in plain C, so that its 8-lane build can be tested with only AVX2.
   NKAL_EMULATE_AVX512 includes this before each source of that build. */
#ifndef NKAL_EMULATED_AVX512_H
#define NKAL_EMULATED_AVX512_H

#include <immintrin.h>
#include <math.h>

#define LANES 8

typedef double eight __attribute__((vector_size(8 * sizeof(double))));

static inline eight load_masked(unsigned mask, const double *from)
{
    eight result = {0};
    for (int i = 0; i < 8; i++) {
        result[i] = mask >> i & 1 ? from[i] : 0;
    }
    return result;
}

static inline void store_masked(double *to, unsigned mask, eight value)
{
    for (int i = 0; i < 8; i++) {
        if (mask >> i & 1) {
            to[i] = value[i];
        }
    }
}

static inline eight keep_masked(unsigned mask, eight value)
{
    return load_masked(mask, (const double *)&value);
}

/* Only the two predicates that ask for NaN. */
static inline unsigned compare_ordered(eight a, eight b, int predicate)
{
    unsigned mask = 0;
    for (int i = 0; i < 8; i++) {
        mask |= (unsigned)((isunordered(a[i], b[i]) != 0) == (predicate == _CMP_UNORD_Q)) << i;
    }
    return mask;
}

static inline eight permute_in_pairs(eight a, int choice)
{
    eight result = {0};
    for (int i = 0; i < 8; i++) {
        result[i] = a[(i & 6) + (choice >> i & 1)];
    }
    return result;
}

static inline eight interleave(eight a, eight b, int high)
{
    return (eight){a[high], b[high], a[2 + high], b[2 + high], a[4 + high], b[4 + high], a[6 + high], b[6 + high]};
}

/* Two pairs of a and then two of b, each chosen by two bits. */
static inline eight shuffle_pairs(eight a, eight b, int choice)
{
    eight result = {0};
    for (int i = 0; i < 8; i++) {
        const int from = 2 * (choice >> (i & 6) & 3) + (i & 1);
        result[i] = i < 4 ? a[from] : b[from];
    }
    return result;
}

static inline __m256i compress_masked(unsigned mask, __m256i value)
{
    __v8si result = {0};
    for (int i = 0, kept = 0; i < 8; i++) {
        if (mask >> i & 1) {
            result[kept++] = ((__v8si)value)[i];
        }
    }
    return (__m256i)result;
}

/* A compiler may have made these macros. */
#undef _mm512_cmp_pd_mask
#undef _mm512_permute_pd
#undef _mm512_shuffle_f64x2

#define _mm512_maskz_loadu_pd load_masked
#define _mm512_mask_storeu_pd store_masked
#define _mm512_maskz_mov_pd keep_masked
#define _mm512_cmp_pd_mask compare_ordered
#define _mm512_permute_pd permute_in_pairs
#define _mm512_unpacklo_pd(a, b) interleave(a, b, 0)
#define _mm512_unpackhi_pd(a, b) interleave(a, b, 1)
#define _mm512_shuffle_f64x2 shuffle_pairs
#define _mm256_maskz_compress_epi32 compress_masked

#endif

/* Chooses among the builds of the step that cmake/KalmanSizes.cmake makes. */
#ifndef NKAL_BUILDS_H
#define NKAL_BUILDS_H

#include "kalman/pass.h"

enum { LARGEST_FIXED_LD = 24 };

#if defined(__aarch64__)

extern const sized_steps steps_m1_neon, steps_m2_neon, steps_m3_neon, steps_m4_neon, steps_to6_neon, steps_to8_neon,
    steps_any_neon;

static inline const sized_steps *steps_for(nkal_isa isa, int64_t m)
{
    static const sized_steps *const smallest[] = {&steps_m1_neon, &steps_m2_neon, &steps_m3_neon, &steps_m4_neon};
    if (isa == NKAL_ISA_BASELINE || m > 8) {
        return &steps_any_neon;
    }
    if (m <= 4) {
        return smallest[m - 1];
    }
    return m <= 6 ? &steps_to6_neon : &steps_to8_neon;
}

#else

extern const sized_steps steps_any_baseline, steps_m1_avx2, steps_m2_avx2, steps_m3_avx2, steps_m4_avx2, steps_to8_avx2,
    steps_to12_avx2, steps_any_avx2, steps_to8_avx512, steps_to16_avx512, steps_to24_avx512, steps_any_avx512;

static inline const sized_steps *steps_for(nkal_isa isa, int64_t m)
{
    static const sized_steps *const smallest[] = {&steps_m1_avx2, &steps_m2_avx2, &steps_m3_avx2, &steps_m4_avx2};
    if (isa == NKAL_ISA_BASELINE) {
        return &steps_any_baseline;
    }
    if (m <= 4) {
        return smallest[m - 1];
    }
    if (m <= 8) {
        return isa == NKAL_ISA_AVX2 ? &steps_to8_avx2 : &steps_to8_avx512;
    }
    if (isa == NKAL_ISA_AVX2) {
        return m <= 12 ? &steps_to12_avx2 : &steps_any_avx2;
    }
    if (m <= 16) {
        return &steps_to16_avx512;
    }
    return m <= 24 ? &steps_to24_avx512 : &steps_any_avx512;
}

#endif
#endif

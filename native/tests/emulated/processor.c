/* Takes the place of src/simd/processor.c under NKAL_EMULATE_AVX512. */
#include "nativekalman/core.h"

int32_t nkal_has_isa(nkal_isa isa)
{
    return isa == NKAL_ISA_BASELINE || (isa != NKAL_ISA_NEON && __builtin_cpu_supports("avx2"));
}

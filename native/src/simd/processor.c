/* Asks the processor itself, since the compilers' own tests need a runtime library that not every target has. */
#include "nativekalman/core.h"

#if defined(__aarch64__)

int32_t nkal_has_isa(nkal_isa isa)
{
    return isa == NKAL_ISA_BASELINE || isa == NKAL_ISA_NEON;
}

#else

#include <cpuid.h>
#include <stdbool.h>

/* Bits of XCR0: the registers that the operating system saves. */
enum { SAVES_YMM = 0x06, SAVES_ZMM = 0xE0 };

static bool has_all(unsigned bits, unsigned wanted)
{
    return (bits & wanted) == wanted;
}

static unsigned saved_registers(void)
{
    unsigned low = 0, high = 0;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
#if defined(__APPLE__)
    low |= SAVES_ZMM; /* macOS starts to save them at a thread's first use */
#endif
    return low;
}

static nkal_isa widest(void)
{
    unsigned a = 0, b = 0, c = 0, d = 0;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !has_all(c, bit_OSXSAVE | bit_AVX | bit_FMA)) {
        return NKAL_ISA_BASELINE;
    }
    const unsigned saved = saved_registers();
    if (!has_all(saved, SAVES_YMM) || !__get_cpuid_count(7, 0, &a, &b, &c, &d) || !has_all(b, bit_AVX2)) {
        return NKAL_ISA_BASELINE;
    }
    const bool avx512 = has_all(saved, SAVES_ZMM) && has_all(b, bit_AVX512F | bit_AVX512DQ | bit_AVX512VL);
    return avx512 ? NKAL_ISA_AVX512 : NKAL_ISA_AVX2;
}

int32_t nkal_has_isa(nkal_isa isa)
{
    return isa <= widest();
}

#endif

/* A *.isa.c file is compiled once per instruction set. It names what it exports with ISA_NAME, and a plain file
   declares the builds with ISA_DECLARE and picks one with ISA_SELECT. */
#ifndef NKAL_ISA_H
#define NKAL_ISA_H

#include "nativekalman/core.h"

#define ISA_PASTE(name, isa) name##_##isa
#define ISA_EXPAND(name, isa) ISA_PASTE(name, isa)
#define ISA_NAME(name) ISA_EXPAND(name, NKAL_ISA)

/* `type` is a typedef of the function. NEON is part of Arm64's baseline, so there one build serves both. */
#if defined(__aarch64__)
#define ISA_DECLARE(type, name) extern type name##_baseline
#define ISA_SELECT(context, name) ((void)(context), &name##_baseline)
#else
#define ISA_DECLARE(type, name) extern type name##_baseline, name##_avx2, name##_avx512
#define ISA_SELECT(context, name)                                                                                      \
    ((context)->isa == NKAL_ISA_AVX512 ? &name##_avx512                                                                \
     : (context)->isa == NKAL_ISA_AVX2 ? &name##_avx2                                                                  \
                                       : &name##_baseline)
#endif

#endif

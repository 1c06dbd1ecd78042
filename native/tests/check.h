/* What the C tests share. A failed check prints its place and ends the test with status 1. */
#ifndef NKAL_CHECK_H
#define NKAL_CHECK_H

#include "nativekalman.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
#define CHECK_CLOSE(actual, expected, tolerance) check_close((actual), (expected), (tolerance), __FILE__, __LINE__)

static inline void check(int holds, const char *text, const char *file, int line)
{
    if (!holds) {
        printf("%s:%d: %s is false\n", file, line, text);
        exit(1);
    }
}

static inline void check_close(double actual, double expected, double tolerance, const char *file, int line)
{
    if (!(fabs(actual - expected) <= tolerance * fmax(1, fabs(expected)))) {
        printf("%s:%d: %.17g, expected %.17g\n", file, line, actual, expected);
        exit(1);
    }
}

/* Exactly `count` doubles, so that the sanitizer sees any overrun, set to NaN, so that a test sees any early read. */
static inline double *new_doubles(int64_t count)
{
    double *block = malloc((size_t)(count > 0 ? count : 1) * sizeof(double));
    if (!block) {
        abort();
    }
    for (int64_t i = 0; i < count; i++) {
        block[i] = NAN;
    }
    return block;
}

/* Uniform on (-1, 1), from a 64-bit linear congruential sequence. */
static inline double next_uniform(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(*seed >> 11) * 0x1p-52 - 1;
}

static inline nkal_isa widest_isa(void)
{
    int isa = NKAL_ISA_NEON;
    while (!nkal_has_isa((nkal_isa)isa)) {
        isa--;
    }
    return (nkal_isa)isa;
}

/* Runs `test` on every instruction set that this processor has. */
static inline void on_every_isa(void (*test)(const nkal_context *))
{
    for (int isa = NKAL_ISA_BASELINE; isa <= NKAL_ISA_NEON; isa++) {
        const nkal_context context = {.isa = (nkal_isa)isa};
        if (nkal_has_isa(context.isa)) {
            test(&context);
        }
    }
}

#endif

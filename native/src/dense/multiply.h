#ifndef NKAL_MULTIPLY_H
#define NKAL_MULTIPLY_H

#include "nativekalman/dense.h"
#include "simd/isa.h"

#include <stdbool.h>

typedef void multiply_kernel(nkal_operand op_a, nkal_operand op_b, int64_t m, int64_t n, int64_t k, double alpha,
                             const double *a, int64_t lda, const double *b, int64_t ldb, double beta, double *c,
                             int64_t ldc);
ISA_DECLARE(multiply_kernel, multiply);

/* The lower triangle of the n x n C <- alpha A op(B) + beta C, and the 8 x 8 blocks on its diagonal, by the BLAS.
   False, with nothing done, if the whole product would not go there. */
bool delegate_lower_product(const nkal_context *context, nkal_operand op_b, int32_t n, int32_t k, double alpha,
                            const double *a, int32_t lda, const double *b, int32_t ldb, double beta, double *c,
                            int32_t ldc);

/* Within a *.isa.c file: the build of the multiply for the same instruction set. */
#define multiply_here ISA_NAME(multiply)

#endif

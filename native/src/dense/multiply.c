#include "dense/multiply.h"
#include "core/basics.h"
#include "core/blas_call.h"

#include <stdbool.h>

/* A product thinner than this is bound by memory, and a BLAS would only add its packing. */
enum { THINNEST_DELEGATED = 8 };

static bool is_delegated(const nkal_blas *blas, int32_t m, int32_t n, int32_t k)
{
    if (!blas || smaller(m, smaller(n, k)) < THINNEST_DELEGATED) {
        return false;
    }
    const double order = blas->multiply_from;
    return (double)m * n * k >= order * order * order;
}

void nkal_multiply(const nkal_context *context, nkal_operand op_a, nkal_operand op_b, int32_t m, int32_t n, int32_t k,
                   double alpha, const double *a, int32_t lda, const double *b, int32_t ldb, double beta, double *c,
                   int32_t ldc)
{
    if (is_delegated(context->blas, m, n, k)) {
        BLAS_CALL(context->blas, dgemm, op_a == NKAL_PLAIN ? "N" : "T", op_b == NKAL_PLAIN ? "N" : "T", &m, &n, &k,
                  &alpha, a, &lda, b, &ldb, &beta, c, &ldc, 1, 1);
        return;
    }
    ISA_SELECT(context, multiply)(op_a, op_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
}

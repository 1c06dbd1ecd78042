#include "dense/multiply.h"
#include "core/blas_call.h"

/* The BLAS's dgemm is used from this many multiplications, where its threads and its larger blocks can pay. */
static const double delegated_from = 512.0 * 512 * 512;

void nkal_multiply(const nkal_context *context, nkal_operand op_a, nkal_operand op_b, int32_t m, int32_t n, int32_t k,
                   double alpha, const double *a, int32_t lda, const double *b, int32_t ldb, double beta, double *c,
                   int32_t ldc)
{
    if (context->blas && (double)m * n * k >= delegated_from) {
        BLAS_CALL(context->blas, dgemm, op_a == NKAL_PLAIN ? "N" : "T", op_b == NKAL_PLAIN ? "N" : "T", &m, &n, &k,
                  &alpha, a, &lda, b, &ldb, &beta, c, &ldc, 1, 1);
        return;
    }
    ISA_SELECT(context, multiply)(op_a, op_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
}

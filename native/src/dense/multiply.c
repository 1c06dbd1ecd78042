#include "dense/multiply.h"
#include "core/basics.h"
#include "core/blas_call.h"

/* A product thinner than this is bound by memory, and a BLAS would only add its packing. */
enum { THINNEST_DELEGATED = 8 };

/* A triangle in this many panels takes 58% of the square's work, and each is still wide enough for threads. */
enum { LOWER_PANELS = 6 };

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

bool delegate_lower_product(const nkal_context *context, nkal_operand op_b, int32_t n, int32_t k, double alpha,
                            const double *a, int32_t lda, const double *b, int32_t ldb, double beta, double *c,
                            int32_t ldc)
{
    if (!is_delegated(context->blas, n, n, k)) {
        return false;
    }
    const int64_t width = (n / LOWER_PANELS + 8) & -8;
    for (int64_t j = 0; j < n; j += width) {
        const int32_t rows = (int32_t)(n - j), columns = (int32_t)smaller(width, rows);
        BLAS_CALL(context->blas, dgemm, "N", op_b == NKAL_PLAIN ? "N" : "T", &rows, &columns, &k, &alpha, a + j, &lda,
                  b + (op_b == NKAL_PLAIN ? j * ldb : j), &ldb, &beta, c + j + j * ldc, &ldc, 1, 1);
    }
    return true;
}

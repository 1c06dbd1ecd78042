#include "dense/factor.h"
#include "core/blas_call.h"

#include <math.h>

/* The order from which the work is delegated to the BLAS. */
enum { DELEGATED_FROM = 512 };

static nkal_status lapack_cholesky(const nkal_blas *blas, int32_t n, double *a, int32_t lda)
{
    int32_t info = 0;
    BLAS_CALL(blas, dpotrf, "L", &n, a, &lda, &info, 1);
    for (int64_t j = 0; j < n; j++) {
        if (info != 0 || !isfinite(a[j + j * lda])) {
            return NKAL_NOT_POSITIVE_DEFINITE;
        }
        for (int64_t i = 0; i < j; i++) {
            a[i + j * lda] = 0;
        }
    }
    return NKAL_OK;
}

nkal_status nkal_cholesky(const nkal_context *context, int32_t n, double *a, int32_t lda)
{
    return context->blas && n >= DELEGATED_FROM ? lapack_cholesky(context->blas, n, a, lda)
                                                : ISA_SELECT(context, cholesky)(n, a, lda);
}

void nkal_solve_triangular(const nkal_context *context, nkal_side side, nkal_operand op, int32_t m, int32_t n,
                           const double *l, int32_t ldl, double *b, int32_t ldb)
{
    if (context->blas && m >= DELEGATED_FROM && n >= DELEGATED_FROM) {
        const double one = 1;
        BLAS_CALL(context->blas, dtrsm, side == NKAL_LEFT ? "L" : "R", "L", op == NKAL_PLAIN ? "N" : "T", "N", &m, &n,
                  &one, l, &ldl, b, &ldb, 1, 1, 1, 1);
        return;
    }
    const triangle t = {.entries = l, .ld = ldl, .op = op, .lower = op == NKAL_PLAIN};
    ISA_SELECT(context, solve_triangular)(side, &t, m, n, b, ldb);
}

nkal_status nkal_solve(const nkal_context *context, int32_t n, int32_t columns, double *a, double *b, int32_t *pivots)
{
    if (!context->blas || n < DELEGATED_FROM) {
        return ISA_SELECT(context, solve_lu)(n, columns, a, b);
    }
    int32_t info = 0;
    BLAS_CALL(context->blas, dgetrf, &n, &n, a, &n, pivots, &info);
    if (info != 0) {
        return NKAL_SINGULAR;
    }
    BLAS_CALL(context->blas, dgetrs, "N", &n, &columns, a, &n, pivots, b, &n, &info, 1);
    return NKAL_OK;
}

#include "dense/factor.h"
#include "core/blas_call.h"

#include <math.h>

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
    return context->blas && n >= context->blas->cholesky_from ? lapack_cholesky(context->blas, n, a, lda)
                                                              : ISA_SELECT(context, cholesky)(n, a, lda);
}

void solve_triangle(const nkal_context *context, nkal_side side, const triangle *t, int64_t m, int64_t n, double *b,
                    int64_t ldb)
{
    const nkal_blas *blas = context->blas;
    if (!blas || m < blas->triangular_solve_from || n < blas->triangular_solve_from) {
        ISA_SELECT(context, solve_triangular)(side, t, m, n, b, ldb);
        return;
    }
    const int plain = t->op == NKAL_PLAIN;
    const int32_t rows = (int32_t)m, columns = (int32_t)n, ld = (int32_t)t->ld, b_ld = (int32_t)ldb;
    const double one = 1;
    BLAS_CALL(blas, dtrsm, side == NKAL_LEFT ? "L" : "R", t->lower == plain ? "L" : "U", plain ? "N" : "T",
              t->unit_diagonal ? "U" : "N", &rows, &columns, &one, t->entries, &ld, b, &b_ld, 1, 1, 1, 1);
}

void nkal_solve_triangular(const nkal_context *context, nkal_side side, nkal_operand op, int32_t m, int32_t n,
                           const double *l, int32_t ldl, double *b, int32_t ldb)
{
    const triangle t = {.entries = l, .ld = ldl, .op = op, .lower = op == NKAL_PLAIN};
    solve_triangle(context, side, &t, m, n, b, ldb);
}

/* LAPACK's LU is never used: OpenBLAS's threaded one takes megabytes of stack. */
nkal_status nkal_solve(const nkal_context *context, int32_t n, int32_t columns, double *a, double *b)
{
    return ISA_SELECT(context, solve_lu)(context, n, columns, a, b);
}

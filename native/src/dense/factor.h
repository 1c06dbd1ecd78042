/* The core's own triangular factorisations and solves. */
#ifndef NKAL_FACTOR_H
#define NKAL_FACTOR_H

#include "nativekalman/dense.h"
#include "simd/isa.h"

/* op(T) for a triangular T stored in `entries`. */
typedef struct triangle {
    const double *entries;
    int64_t ld;
    nkal_operand op;
    int lower; /* of op(T) */
    int unit_diagonal;
} triangle;

/* B <- op(T)^-1 B or B op(T)^-1, by the BLAS where B is large enough. */
void solve_triangle(const nkal_context *context, nkal_side side, const triangle *t, int64_t m, int64_t n, double *b,
                    int64_t ldb);

typedef void triangular_kernel(nkal_side side, const triangle *t, int64_t m, int64_t n, double *b, int64_t ldb);
typedef nkal_status cholesky_kernel(int64_t n, double *a, int64_t lda);
typedef nkal_status lu_kernel(const nkal_context *context, int64_t n, int64_t columns, double *a, double *b);
ISA_DECLARE(triangular_kernel, solve_triangular);
ISA_DECLARE(cholesky_kernel, cholesky);
ISA_DECLARE(lu_kernel, solve_lu);

#endif

/* Dense linear algebra on column-major matrices. Workspaces are counted in doubles. */
#ifndef NATIVEKALMAN_DENSE_H
#define NATIVEKALMAN_DENSE_H

#include "nativekalman/core.h"

typedef enum nkal_operand { NKAL_PLAIN = 0, NKAL_TRANSPOSED = 1 } nkal_operand;

/* C <- alpha op(A) op(B) + beta C. C is m x n and overlaps neither A nor B; it is not read when beta is 0. */
NKAL_API void nkal_multiply(const nkal_context *context, nkal_operand op_a, nkal_operand op_b, int32_t m, int32_t n,
                            int32_t k, double alpha, const double *a, int32_t lda, const double *b, int32_t ldb,
                            double beta, double *c, int32_t ldc);

typedef enum nkal_side { NKAL_LEFT = 0, NKAL_RIGHT = 1 } nkal_side;

/* A <- L with L L' = A. Only the lower triangle of A matters; the rest is set to zero. */
NKAL_API nkal_status nkal_cholesky(const nkal_context *context, int32_t n, double *a, int32_t lda);

/* B <- op(L)^-1 B from the left, or B op(L)^-1 from the right. B is m x n; only the lower triangle of L is read. */
NKAL_API void nkal_solve_triangular(const nkal_context *context, nkal_side side, nkal_operand op, int32_t m, int32_t n,
                                    const double *l, int32_t ldl, double *b, int32_t ldb);

/* B <- A^-1 B by LU with row exchanges. A is n x n and is destroyed, B is n x columns. */
NKAL_API nkal_status nkal_solve(const nkal_context *context, int32_t n, int32_t columns, double *a, double *b);

/* A = V diag(values) V' for a finite symmetric A, given in full and destroyed. The values ascend. */
NKAL_API int64_t nkal_symmetric_eigen_workspace(const nkal_context *context, int32_t n);
NKAL_API nkal_status nkal_symmetric_eigen(const nkal_context *context, int32_t n, double *a, double *values, double *v,
                                          double *workspace);

/* A = U diag(values) V' for a finite m x n A, m >= n, which is destroyed. U is m x n and the values descend. */
NKAL_API int64_t nkal_svd_workspace(const nkal_context *context, int32_t m, int32_t n);
NKAL_API nkal_status nkal_svd(const nkal_context *context, int32_t m, int32_t n, double *a, double *u, double *values,
                              double *v, double *workspace);

/* The eigenvalues and eigenvectors of a finite A, which is destroyed, in no order and at no particular scale.
   A complex pair takes places j and j + 1, with imaginary[j] > 0 and V[:, j] + i V[:, j + 1] as its vector. */
NKAL_API int64_t nkal_eigen_workspace(const nkal_context *context, int32_t n);
NKAL_API nkal_status nkal_eigen(const nkal_context *context, int32_t n, double *a, double *real, double *imaginary,
                                double *v, double *workspace);

#endif

/* The BLAS and LAPACK routines that the caller may supply, to which the core delegates large sizes. */
#ifndef NATIVEKALMAN_BLAS_H
#define NATIVEKALMAN_BLAS_H

#include <stddef.h>
#include <stdint.h>

/* Fortran conventions with 32-bit integers; the trailing sizes are the hidden lengths of the strings. */
typedef struct nkal_blas {
    void (*dgemm)(const char *transa, const char *transb, const int32_t *m, const int32_t *n, const int32_t *k,
                  const double *alpha, const double *a, const int32_t *lda, const double *b, const int32_t *ldb,
                  const double *beta, double *c, const int32_t *ldc, size_t, size_t);
    void (*dtrsm)(const char *side, const char *uplo, const char *transa, const char *diag, const int32_t *m,
                  const int32_t *n, const double *alpha, const double *a, const int32_t *lda, double *b,
                  const int32_t *ldb, size_t, size_t, size_t, size_t);
    void (*dpotrf)(const char *uplo, const int32_t *n, double *a, const int32_t *lda, int32_t *info, size_t);
    void (*dgesdd)(const char *jobz, const int32_t *m, const int32_t *n, double *a, const int32_t *lda, double *s,
                   double *u, const int32_t *ldu, double *vt, const int32_t *ldvt, double *work, const int32_t *lwork,
                   int32_t *iwork, int32_t *info, size_t);
    void (*dsyevd)(const char *jobz, const char *uplo, const int32_t *n, double *a, const int32_t *lda, double *w,
                   double *work, const int32_t *lwork, int32_t *iwork, const int32_t *liwork, int32_t *info, size_t,
                   size_t);

    /* NULL, or MKL's setter of the calling thread's limit, which returns the previous one. The core then sets
       `threads` before each routine and restores the limit after it. */
    int32_t (*set_local_threads)(int32_t threads);
    int32_t threads;

    /* The order from which each routine does the work. A product counts as the square one of as many operations. */
    int32_t multiply_from, triangular_solve_from, cholesky_from, svd_from, symmetric_eigen_from;
} nkal_blas;

#endif

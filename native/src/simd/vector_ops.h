/* Matrix-vector and elementwise kernels of any size, so that code built once can run on every instruction set. */
#ifndef NKAL_VECTOR_OPS_H
#define NKAL_VECTOR_OPS_H

#include "simd/isa.h"

#include <stdbool.h>

typedef struct vector_ops {
    /* y <- base + alpha A x. A is rows x columns; base may be y, or NULL for zero. */
    void (*times)(int64_t rows, int64_t columns, double alpha, const double *a, int64_t lda, const double *x,
                  const double *base, double *y);

    /* y <- base + alpha A' x, likewise. */
    void (*dots)(int64_t rows, int64_t columns, double alpha, const double *a, int64_t lda, const double *x,
                 const double *base, double *y);

    /* A <- A + alpha x y'. */
    void (*outer)(int64_t rows, int64_t columns, double alpha, const double *x, const double *y, double *a,
                  int64_t lda);

    /* B <- B + alpha A. */
    void (*add)(int64_t rows, int64_t columns, double alpha, const double *a, int64_t lda, double *b, int64_t ldb);

    /* y <- diag(A' B). */
    void (*column_dots)(int64_t rows, int64_t columns, const double *a, int64_t lda, const double *b, int64_t ldb,
                        double *y);

    /* y <- y + alpha diag(A A'). */
    void (*add_row_squares)(int64_t rows, int64_t columns, double alpha, const double *a, int64_t lda, double *y);

    /* B[i, j] <- own[i] A[i, j] + partner[i] A[i ^ 1, j]: a matrix of 2 x 2 blocks times A. */
    void (*mix_pairs)(int64_t rows, int64_t columns, const double *own, const double *partner, const double *a,
                      int64_t lda, double *b, int64_t ldb);

    /* A <- T A T' + Q for such a T. A is n x n with whole vectors of rows, as are own and partner, padded with
       zeros. Q is tight, or NULL for zero. */
    void (*sandwich_pairs)(int64_t n, const double *own, const double *partner, const double *q, double *a,
                           int64_t lda);

    /* Both triangles of A <- their mean, or the lower one. Either way the 8 x 8 diagonal blocks must be set. */
    void (*symmetrize)(int64_t n, bool average, double *a, int64_t lda);

    /* U[i, j] <- weight[i] (Y[i, j] - fit[i]), or 0 where Y is NaN; a NULL weight is 1 and a NULL fit 0. Both
       matrices are tight, and U may be Y or fit. Returns the sum of weight (Y - fit)^2. */
    double (*weigh)(int64_t rows, int64_t columns, const double *y, const double *fit, const double *weight, double *u);

    /* B[:, j] <- weight[i] A[:, i] for i = index[j]; a NULL weight is 1. A is tight, and B is padded with zeros to
       whole vectors. */
    void (*gather)(int64_t rows, int64_t columns, const double *a, const int32_t *index, const double *weight,
                   double *b, int64_t ldb);

    /* A[:, index[j]] <- A[:, index[j]] - B[:, j]. A is tight. */
    void (*scatter_subtract)(int64_t rows, int64_t columns, const double *b, int64_t ldb, const int32_t *index,
                             double *a);

    /* Lists the entries that are NaN, or those that are not, and returns how many. The index has room for `count`. */
    int64_t (*list)(int64_t count, const double *values, bool missing, int32_t *index);

    /* How many of the leading columns of the tight matrix Y have NaN exactly where `pattern` has. */
    int64_t (*count_alike)(int64_t rows, int64_t columns, const double *y, const double *pattern);

    /* Sets the entries whose magnitude is below the limit to zero. */
    void (*clear_small)(int64_t count, double limit, double *x);
} vector_ops;

ISA_DECLARE(const vector_ops, vector_ops);

static inline const vector_ops *vector_ops_for(const nkal_context *context)
{
    return ISA_SELECT(context, vector_ops);
}

#endif

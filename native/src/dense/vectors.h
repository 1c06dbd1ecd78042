/* Operations on contiguous vectors of any length, and the transpose, for *.isa.c files. */
#ifndef NKAL_VECTORS_H
#define NKAL_VECTORS_H

#include "simd/transpose.h"
#include "simd/vec.h"

#include <math.h>
#include <string.h>

/* y <- alpha x; y may be x. */
INLINE void set_scaled(int64_t n, double alpha, const double *x, double *y)
{
    int64_t i = 0;
    for (; i + LANES <= n; i += LANES) {
        store(y + i, alpha * load(x + i));
    }
    for (; i < n; i++) {
        y[i] = alpha * x[i];
    }
}

/* y <- y + alpha x */
INLINE void add_scaled(int64_t n, double alpha, const double *x, double *y)
{
    int64_t i = 0;
    for (; i + LANES <= n; i += LANES) {
        store(y + i, load(y + i) + alpha * load(x + i));
    }
    for (; i < n; i++) {
        y[i] += alpha * x[i];
    }
}

INLINE double dot_product(int64_t n, const double *x, const double *y)
{
    vec even = {0}, odd = {0};
    int64_t i = 0;
    for (; i + LANES + LANES <= n; i += LANES + LANES) {
        even += load(x + i) * load(y + i);
        odd += load(x + i + LANES) * load(y + i + LANES);
    }
    if (i + LANES <= n) {
        even += load(x + i) * load(y + i);
        i += LANES;
    }
    double rest = 0;
    for (; i < n; i++) {
        rest += x[i] * y[i];
    }
    return sum_lanes(even + odd) + rest;
}

/* (x, y) <- (c x + s y, c y - s x) */
INLINE void rotate(int64_t n, double c, double s, double *x, double *y)
{
    int64_t i = 0;
    for (; i + LANES <= n; i += LANES) {
        const vec u = load(x + i), v = load(y + i);
        store(x + i, c * u + s * v);
        store(y + i, c * v - s * u);
    }
    for (; i < n; i++) {
        const double u = x[i], v = y[i];
        x[i] = c * u + s * v;
        y[i] = c * v - s * u;
    }
}

/* The sum of |x|; NaN or infinite if an entry is. */
INLINE double sum_magnitudes(int64_t n, const double *x)
{
    vec sum = {0};
    for (int64_t i = 0; i < n; i += LANES) {
        sum += (vec)((vec_mask)load_first(x + i, smaller(LANES, n - i)) & INT64_MAX);
    }
    return sum_lanes(sum);
}

INLINE int all_finite(int64_t n, const double *x)
{
    vec zeros = {0};
    for (int64_t i = 0; i < n; i += LANES) {
        zeros += 0 * load_first(x + i, smaller(LANES, n - i));
    }
    return nan_lanes(zeros) == 0;
}

INLINE void exchange(int64_t n, double *x, double *y, int64_t step)
{
    for (int64_t i = 0; i < n * step; i += step) {
        const double kept = x[i];
        x[i] = y[i];
        y[i] = kept;
    }
}

/* A <- the first n columns of the m x m identity. */
INLINE void set_identity(int64_t m, int64_t n, double *a)
{
    memset(a, 0, (size_t)(m * n) * sizeof(double));
    for (int64_t j = 0; j < n; j++) {
        a[j + j * m] = 1;
    }
}

/* v <- the columns of the transpose of the rows x columns corner of A, padded with zeros. */
INLINE void load_transposed(int64_t rows, int64_t columns, const double *a, int64_t lda, vec v[LANES])
{
    UNROLL for (int j = 0; j < LANES; j++)
    {
        v[j] = j < columns ? load_first(a + j * lda, rows) : (vec){0};
    }
    transpose_tile(v);
}

/* B <- A'. A is m x n and does not overlap B. */
static inline void transpose(int64_t m, int64_t n, const double *a, int64_t lda, double *b, int64_t ldb)
{
    for (int64_t j = 0; j < n; j += LANES) {
        for (int64_t i = 0; i < m; i += LANES) {
            const int64_t rows = smaller(LANES, m - i), columns = smaller(LANES, n - j);
            vec v[LANES];
            load_transposed(rows, columns, a + i + j * lda, lda, v);
            UNROLL for (int l = 0; l < LANES; l++)
            {
                if (l < rows) {
                    store_first(b + j + (i + l) * ldb, v[l], columns);
                }
            }
        }
    }
}

#endif

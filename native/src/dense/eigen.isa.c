/* Eigenvectors X of the real Schur form T = Q'A Q by back substitution; those of A are Q X. */
#include "dense/orthogonal.h"
#include "dense/spectral.h"

#include <complex.h>

/* An eigenvector in the making: its first `rows` entries are still right-hand sides. A real one has no `im`. */
typedef struct eigenvector {
    double *re, *im;
    int64_t rows;
} eigenvector;

INLINE double magnitude(double complex z)
{
    return fabs(creal(z)) + fabs(cimag(z));
}

/* The operator would call the compiler's runtime, to treat infinities that do not arise here. */
INLINE double complex times(double complex x, double complex y)
{
    return creal(x) * creal(y) - cimag(x) * cimag(y) + (creal(x) * cimag(y) + cimag(x) * creal(y)) * I;
}

/* 1 / z, with z raised to `least`: a repeated eigenvalue gives nearly parallel vectors, not a division by zero. */
INLINE double complex reciprocal(double complex z, double least)
{
    return magnitude(z) < least ? 1 / least : conj(z) * (1 / (creal(z) * creal(z) + cimag(z) * cimag(z)));
}

INLINE double complex entry(const eigenvector *x, int64_t i)
{
    return x->re[i] + (x->im ? x->im[i] : 0) * I;
}

/* Sets entry i and takes its share out of the right-hand sides. */
INLINE void settle(const eigenvector *x, int64_t n, const double *t, int64_t i, double complex value)
{
    x->re[i] = creal(value);
    add_scaled(x->rows, -creal(value), t + i * n, x->re);
    if (x->im) {
        x->im[i] = cimag(value);
        add_scaled(x->rows, -cimag(value), t + i * n, x->im);
    }
}

static void back_substitute(eigenvector x, int64_t n, const double *t, double complex value)
{
    const double least = DBL_EPSILON * (magnitude(value) + DBL_EPSILON);
    while (x.rows > 0) {
        const int64_t i = --x.rows;
        if (i == 0 || t[i + (i - 1) * n] == 0) {
            settle(&x, n, t, i, times(entry(&x, i), reciprocal(t[i + i * n] - value, least)));
        } else {
            const double *block = t + --x.rows * (n + 1);
            const double complex a = block[0] - value, d = block[n + 1] - value;
            const double complex upper = entry(&x, i - 1), lower = entry(&x, i);
            const double size = fabs(block[1]) + fabs(block[n]);
            const double complex inverse = reciprocal(times(a, d) - block[1] * block[n], least * size);
            settle(&x, n, t, i - 1, times(times(d, upper) - block[n] * lower, inverse));
            settle(&x, n, t, i, times(times(a, lower) - block[1] * upper, inverse));
        }
        const double growth = magnitude(entry(&x, i)) + magnitude(entry(&x, x.rows));
        if (growth > 1e50) {
            set_scaled(x.im ? 2 * n : n, 1 / growth, x.re, x.re);
        }
    }
}

nkal_status ISA_NAME(eigen)(int64_t n, double *a, double *real, double *imaginary, double *v, double *work)
{
    double *t = a, *q = work, *vectors = q + n * n;
    const double scale = normalize(n * n, a);
    if (ISA_NAME(schur)(n, a, q, vectors) != NKAL_OK) {
        return NKAL_NOT_CONVERGED;
    }
    memset(vectors, 0, (size_t)(n * n) * sizeof(double));
    for (int64_t j = 0; j < n; j++) {
        const double *block = t + j + j * n;
        const int pair = j + 1 < n && block[1] != 0;
        const eigenvector x = {vectors + j * n, pair ? vectors + (j + 1) * n : NULL, j};
        const double complex value =
            pair ? (block[0] + block[n + 1]) / 2 + sqrt(-block_discriminant(block, n)) * I : block[0];
        settle(&x, n, t, j, pair ? value - block[n + 1] : 1);
        real[j] = scale * creal(value);
        imaginary[j] = scale * cimag(value);
        if (pair) {
            j++;
            settle(&x, n, t, j, block[1]);
            real[j] = real[j - 1];
            imaginary[j] = -imaginary[j - 1];
        }
        back_substitute(x, n, t, value);
    }
    multiply_here(NKAL_PLAIN, NKAL_PLAIN, n, n, n, 1, q, n, vectors, n, 0, v, n);
    return NKAL_OK;
}

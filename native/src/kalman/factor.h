/* A state written as x = a + X' e. The first coordinates of e are diffuse and the others are white noise, so X is the
   transposed factor of the covariance. All that is done to it is to rotate and rescale those coordinates. */
#ifndef NKAL_FACTOR_OF_STATE_H
#define NKAL_FACTOR_OF_STATE_H

#include "kalman/pass.h"

/* A sum this much smaller than its terms is their rounding error, and is set to zero. */
#define RESIDUE 1e-12

/* The rounding error of a few sums, relative to their terms. */
#define ROUNDING 1e-14

/* A value sees nothing of coordinates whose loadings are this much smaller than their terms. */
#define NEGLIGIBLE 1e-11

/* A value settles a diffuse coordinate by itself if its loading is this share of its terms. */
#define PLAIN 0.1

typedef struct factor {
    double *x; /* width x m */
    int64_t ld, width, diffuse;
} factor;

/* Exchanges the rows `pivot` and `target`, and then reflects the rows from `first` to `end` by I - tau v v'. */
typedef struct rotation {
    int32_t first, end, target, pivot;
    double tau, sigma;
    double shift, keep; /* after a value with error u, the target coordinate is shift u + keep e */
} rotation;

enum { ROTATION_SIZE = sizeof(rotation) / sizeof(double) };

typedef struct root_space {
    double *x, *spare, *later, *summed; /* each has root_ld rows and a column for each state */
    double *tall;                       /* root_ld x 2 m */
    double *process;                    /* m x m: the factor of Q, or the reverse sweep's E */
    double *n_low;                      /* ld x m: the low part of N */
    double *f, *row, *norms;
} root_space;

static inline int64_t root_ld(const pass *s)
{
    return 3 * s->m;
}

root_space carve_root(const pass *s, arena *from);

/* The rotation that takes f[first:end] to sigma times the target's unit vector; f becomes v. sigma is 0 if f is. */
rotation make_rotation(const pass *s, double *f, int64_t first, int64_t end, int64_t target);

/* Applies a rotation, or its inverse, to the rows of A. */
void rotate(const pass *s, const root_space *room, const rotation *by, const double *v, bool inverse, int64_t columns,
            double *a, int64_t lda);

/* The same forwards, where a column that is left with only a residue beside the target row is left with zeros.
   The target is the first or the last row. */
void rotate_exactly(const pass *s, const root_space *room, const rotation *by, const double *v, int64_t columns,
                    double *a, int64_t lda);

/* Pushes a rotation with the first `length` entries of its vector. */
void push_rotation(pass *s, const rotation *by, const double *v, int64_t length);

/* Returns its vector. */
const double *pop_rotation(pass *s, rotation *by);

/* Rotates the rows from `first` to `end` of A until at most `columns` of them are not zero, and returns how many. */
int64_t triangularize(pass *s, const root_space *room, bool exactly, bool recorded, int64_t first, int64_t end,
                      int64_t columns, double *a, int64_t lda);

/* X with X'X = C, by Cholesky with pivoting, for an n x n C. An infinite variance counts as zero. It stops at pivots
   below `smallest` times their diagonal entry, and returns the number of rows. */
int64_t factor_covariance(const pass *s, const root_space *room, int64_t n, const double *c, int64_t ldc,
                          double smallest, double *x, int64_t ldx);

/* The lengths of the m columns of X[first:end]. */
void column_norms(const pass *s, const factor *of, int64_t first, int64_t end, double *norms);

/* Clears those columns of X[first:end] that are a residue of the given sizes. */
void clear_residues(const pass *s, const root_space *room, const factor *of, int64_t first, int64_t end,
                    const double *sizes);

/* The sum of |z[j]| sizes[j]. */
double size_of_terms(int64_t count, const double *z, const double *sizes);

/* For each of the first `rows` rows i, the sum of |X[i, j] z[j]|. */
void sizes_of_row_terms(const pass *s, const factor *of, int64_t rows, const double *z, double *sizes);

/* The variance of f'e, where the diffuse part of f is a sum of terms of the given size. */
double variance_of(const pass *s, const factor *of, const double *f, double terms);

/* Writes the estimates of step t from its mean and factor. What is still diffuse has an infinite variance. */
void write_factored(const pass *s, const root_space *room, const nkal_moments *out, int64_t t, const double *a,
                    const factor *of);

#endif

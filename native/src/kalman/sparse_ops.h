/* Products of sparse vectors with padded vectors and matrices over the state. */
#ifndef NKAL_SPARSE_OPS_H
#define NKAL_SPARSE_OPS_H

#include "kalman/structure.h"
#include "simd/vec.h"

/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define EACH_LANES(ld, i) _Pragma("GCC unroll 4") for (int64_t i = 0; i < (ld); i += LANES)

INLINE double padded_dot(int64_t ld, const double *x, const double *y)
{
    vec even = load(x) * load(y);
    vec odd = {0};
    int64_t i = LANES;
    for (; i + LANES < ld; i += (int64_t)2 * LANES) {
        odd += load(x + i) * load(y + i);
        even += load(x + i + LANES) * load(y + i + LANES);
    }
    return sum_lanes(even + (i < ld ? odd + load(x + i) * load(y + i) : odd));
}

/* y <- y + alpha x. */
INLINE void padded_add(int64_t ld, double alpha, const double *x, double *y)
{
    EACH_LANES(ld, i) {
        store(y + i, load(y + i) + alpha * load(x + i));
    }
}

/* y <- alpha x. */
INLINE void padded_set(int64_t ld, double alpha, const double *x, double *y)
{
    EACH_LANES(ld, i) {
        store(y + i, alpha * load(x + i));
    }
}

/* The diagonal entries of the ld x ld matrix A from row i on. */
INLINE vec load_diagonal(int64_t ld, const double *a, int64_t i)
{
    vec diagonal = {0};
    UNROLL for (int l = 0; l < LANES; l++)
    {
        diagonal[l] = a[(i + l) * (ld + 1)];
    }
    return diagonal;
}

INLINE double sparse_dot(int64_t ld, const sparse_vector *v, const double *x)
{
    if (v->dense) {
        return padded_dot(ld, v->dense, x);
    }
    double sum = 0;
    for (int64_t k = 0; k < v->count; k++) {
        sum += v->value[k] * x[v->index[k]];
    }
    return sum;
}

/* y <- y + alpha v. */
INLINE void sparse_add(int64_t ld, double alpha, const sparse_vector *v, double *y)
{
    if (v->dense) {
        padded_add(ld, alpha, v->dense, y);
        return;
    }
    for (int64_t k = 0; k < v->count; k++) {
        y[v->index[k]] += alpha * v->value[k];
    }
}

INLINE void combine_tile(int height, int64_t ld, const double *a, const sparse_vector *v, double *y)
{
    vec sums[8] = {0};
    for (int64_t k = 0; k < v->count; k++) {
        const double *column = a + v->index[k] * ld;
        UNROLL for (int64_t i = 0; i < height; i++)
        {
            sums[i] += load(column + i * LANES) * v->value[k];
        }
    }
    UNROLL for (int64_t i = 0; i < height; i++)
    {
        store(y + i * LANES, sums[i]);
    }
}

/* y <- A v. */
INLINE void combine(int64_t ld, const double *a, const sparse_vector *v, double *y)
{
    int64_t i = 0;
    for (; i + (int64_t)8 * LANES <= ld; i += (int64_t)8 * LANES) {
        combine_tile(8, ld, a + i, v, y + i);
    }
    if (i + (int64_t)4 * LANES <= ld) {
        combine_tile(4, ld, a + i, v, y + i);
        i += (int64_t)4 * LANES;
    }
    if (i + (int64_t)2 * LANES <= ld) {
        combine_tile(2, ld, a + i, v, y + i);
        i += (int64_t)2 * LANES;
    }
    if (i < ld) {
        combine_tile(1, ld, a + i, v, y + i);
    }
}

/* Row j of A <- that + alpha h'. */
INLINE void add_to_row(int64_t ld, int64_t m, double alpha, const double *restrict h, int64_t j, double *restrict a)
{
    _Pragma("GCC unroll 4") for (int64_t i = 0; i < m; i++)
    {
        a[j + i * ld] += alpha * h[i];
    }
}

/* What lies outside the states, or in rows that S does not copy to, is masked, so it may be anything. */
INLINE vec load_shifted(const double *from, vec mask)
{
    return (vec)((vec_mask)load(from) & (vec_mask)mask);
}

/* y <- S x + share (T - S) x. */
INLINE void move_state(int64_t ld, const sparse_matrix *t, double share, const double *restrict x, double *restrict y)
{
    EACH_LANES(ld, i) {
        store(y + i, load_shifted(x + t->first_source[(uint64_t)i / LANES], load(t->mask + i)));
    }
    for (const piece *part = t->pieces; part < t->pieces + t->piece_count; part++) {
        if (part->is_column) {
            sparse_add(ld, share * x[part->at], &part->entries, y);
        } else {
            y[part->at] += share * sparse_dot(ld, &part->entries, x);
        }
    }
}

#endif

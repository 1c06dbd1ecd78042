#include "simd/vector_ops.h"

#include "simd/transpose.h"
#include "simd/vec.h"

#include <math.h>

enum { TILE = 4 };

INLINE int64_t lanes_at(int64_t i, int64_t count)
{
    return count - i < LANES ? count - i : LANES;
}

/* Whole stores can be forwarded to the next load, which masked ones cannot. */
INLINE void store_some(double *to, vec value, int64_t lanes)
{
    if (lanes == LANES) {
        store(to, value);
    } else {
        store_first(to, value, lanes);
    }
}

/* `times` for `height` vectors of rows, of which the last has `lanes` lanes. */
INLINE void times_tile(int height, int64_t lanes, int64_t columns, double alpha, const double *a, int64_t lda,
                       const double *x, const double *base, double *y)
{
    vec even[TILE] = {0};
    vec odd[TILE] = {0};
    int64_t j = 0;
    for (; j + 1 < columns; j += 2) {
        UNROLL for (int64_t i = 0; i < height; i++)
        {
            const double *at = a + i * LANES + j * lda;
            even[i] += (i + 1 < height ? load(at) : load_first(at, lanes)) * x[j];
            odd[i] += (i + 1 < height ? load(at + lda) : load_first(at + lda, lanes)) * x[j + 1];
        }
    }
    UNROLL for (int64_t i = 0; i < height; i++)
    {
        const int64_t some = i + 1 < height ? LANES : lanes;
        if (j < columns) {
            even[i] += load_first(a + i * LANES + j * lda, some) * x[j];
        }
        const vec start = base ? load_first(base + i * LANES, some) : splat(0);
        store_some(y + i * LANES, start + alpha * (even[i] + odd[i]), some);
    }
}

static void times(int64_t rows, int64_t columns, double alpha, const double *a, int64_t lda, const double *x,
                  const double *base, double *y)
{
    for (int64_t i = 0; i < rows;) {
        const double *start = base ? base + i : NULL;
        const int64_t left = rows - i;
        if (left >= (int64_t)TILE * LANES) {
            times_tile(TILE, LANES, columns, alpha, a + i, lda, x, start, y + i);
            i += (int64_t)TILE * LANES;
        } else if (left > LANES) {
            times_tile(2, lanes_at(LANES, left), columns, alpha, a + i, lda, x, start, y + i);
            i += (int64_t)2 * LANES;
        } else {
            times_tile(1, left, columns, alpha, a + i, lda, x, start, y + i);
            i += LANES;
        }
    }
}

/* sums[j] <- A[:, j]' B[:, j] for `width` columns; ldb = 0 takes the same column of B for all. */
INLINE void dot_tile(int width, int64_t rows, const double *a, int64_t lda, const double *b, int64_t ldb, double *sums)
{
    vec total[TILE] = {0};
    int64_t i = 0;
    for (; i + LANES <= rows; i += LANES) {
        UNROLL for (int j = 0; j < width; j++)
        {
            total[j] += load(a + i + j * lda) * load(b + i + j * ldb);
        }
    }
    UNROLL for (int j = 0; j < width; j++)
    {
        total[j] += load_first(a + i + j * lda, rows - i) * load_first(b + i + j * ldb, rows - i);
        sums[j] = sum_lanes(total[j]);
    }
}

INLINE void dot_columns(int64_t rows, int64_t columns, double alpha, const double *a, int64_t lda, const double *b,
                        int64_t ldb, const double *base, double *y)
{
    double sums[TILE];
    int64_t j = 0;
    for (; j + TILE <= columns; j += TILE) {
        dot_tile(TILE, rows, a + j * lda, lda, b + j * ldb, ldb, sums);
        UNROLL for (int l = 0; l < TILE; l++)
        {
            y[j + l] = (base ? base[j + l] : 0) + alpha * sums[l];
        }
    }
    for (; j < columns; j++) {
        dot_tile(1, rows, a + j * lda, lda, b + j * ldb, ldb, sums);
        y[j] = (base ? base[j] : 0) + alpha * sums[0];
    }
}

static void dots(int64_t rows, int64_t columns, double alpha, const double *a, int64_t lda, const double *x,
                 const double *base, double *y)
{
    dot_columns(rows, columns, alpha, a, lda, x, 0, base, y);
}

static void column_dots(int64_t rows, int64_t columns, const double *a, int64_t lda, const double *b, int64_t ldb,
                        double *y)
{
    dot_columns(rows, columns, 1, a, lda, b, ldb, NULL, y);
}

static void outer(int64_t rows, int64_t columns, double alpha, const double *x, const double *y, double *a, int64_t lda)
{
    const int64_t whole = rows & -(int64_t)LANES;
    const vec last = load_first(x + whole, rows - whole);
    for (int64_t j = 0; j < columns; j++, a += lda) {
        const double factor = alpha * y[j];
        for (int64_t i = 0; i < whole; i += LANES) {
            store(a + i, load(a + i) + factor * load(x + i));
        }
        if (whole < rows) {
            store_first(a + whole, load_first(a + whole, rows - whole) + factor * last, rows - whole);
        }
    }
}

static void add(int64_t rows, int64_t columns, double alpha, const double *a, int64_t lda, double *b, int64_t ldb)
{
    const int64_t whole = rows & -(int64_t)LANES;
    const int64_t lanes = rows - whole;
    for (int64_t j = 0; j < columns; j++, a += lda, b += ldb) {
        for (int64_t i = 0; i < whole; i += LANES) {
            store(b + i, load(b + i) + alpha * load(a + i));
        }
        if (lanes > 0) {
            store_first(b + whole, load_first(b + whole, lanes) + alpha * load_first(a + whole, lanes), lanes);
        }
    }
}

static void add_row_squares(int64_t rows, int64_t columns, double alpha, const double *a, int64_t lda, double *y)
{
    for (int64_t i = 0; i < rows; i += LANES) {
        const int64_t lanes = lanes_at(i, rows);
        vec total = {0};
        for (int64_t j = 0; j < columns; j++) {
            const vec entry = load_first(a + i + j * lda, lanes);
            total += entry * entry;
        }
        store_some(y + i, load_first(y + i, lanes) + alpha * total, lanes);
    }
}

static void mix_pairs(int64_t rows, int64_t columns, const double *own, const double *partner, const double *a,
                      int64_t lda, double *b, int64_t ldb)
{
    const int64_t whole = rows & -(int64_t)LANES;
    const int64_t lanes = rows - whole;
    for (int64_t j = 0; j < columns; j++, a += lda, b += ldb) {
        for (int64_t i = 0; i < whole; i += LANES) {
            const vec entry = load(a + i);
            store(b + i, load(own + i) * entry + load(partner + i) * swap_pairs(entry));
        }
        if (lanes > 0) {
            const vec entry = load_first(a + whole, lanes);
            const vec mixed = load_first(own + whole, lanes) * entry;
            store_first(b + whole, mixed + load_first(partner + whole, lanes) * swap_pairs(entry), lanes);
        }
    }
}

/* Each 2 x 2 block of the result needs only the same block of A, so one pass over A does it. */
static void sandwich_pairs(int64_t n, const double *own, const double *partner, const double *q, double *a, int64_t lda)
{
    for (int64_t j = 0; j < n; j += 2) {
        const int64_t k = j + 1 < n ? j + 1 : j;
        const double mix[4] = {own[j], partner[j], partner[k], own[k]};
        for (int64_t i = 0; i < n; i += LANES) {
            const vec x = load(a + i + j * lda);
            const vec y = load(a + i + k * lda);
            vec left = mix[0] * x + mix[1] * y;
            vec right = mix[2] * x + mix[3] * y;
            left = load(own + i) * left + load(partner + i) * swap_pairs(left);
            right = load(own + i) * right + load(partner + i) * swap_pairs(right);
            if (q) {
                left += load_first(q + i + j * n, lanes_at(i, n));
                right += load_first(q + i + k * n, lanes_at(i, n));
            }
            store(a + i + j * lda, left);
            store(a + i + k * lda, right);
        }
    }
}

/* The tile at (j, i) of A <- the transpose of that at (i, j). */
INLINE void mirror_tile(double *a, int64_t lda, int64_t i, int64_t j)
{
    vec tile[LANES];
    UNROLL for (int l = 0; l < LANES; l++)
    {
        tile[l] = load(a + i + (j + l) * lda);
    }
    transpose_tile(tile);
    UNROLL for (int l = 0; l < LANES; l++)
    {
        store(a + j + (i + l) * lda, tile[l]);
    }
}

static void symmetrize(int64_t n, bool average, double *a, int64_t lda)
{
    const int64_t whole = n & -(int64_t)LANES;
    for (int64_t j = 0; j < whole; j += LANES) {
        for (int64_t i = j; i < whole; i += LANES) {
            if (average || i == j) {
                average_tile(a, lda, i, j);
            } else {
                mirror_tile(a, lda, i, j);
            }
        }
    }
    for (int64_t i = whole; i < n; i++) {
        for (int64_t j = 0; j < i; j++) {
            const double lower = a[i + j * lda];
            a[i + j * lda] = a[j + i * lda] = average ? 0.5 * (lower + a[j + i * lda]) : lower;
        }
    }
}

static double weigh(int64_t rows, int64_t columns, const double *y, const double *fit, const double *weight, double *u)
{
    vec total = {0};
    for (int64_t j = 0; j < columns; j++, y += rows, u += rows) {
        for (int64_t i = 0; i < rows; i += LANES) {
            const int64_t lanes = lanes_at(i, rows);
            const vec value = load_first(y + i, lanes);
            const vec error = unless_nan(value, fit ? value - load_first(fit + i, lanes) : value);
            const vec weighed = weight ? error * load_first(weight + i, lanes) : error;
            total += weighed * error;
            store_some(u + i, weighed, lanes);
        }
    }
    return sum_lanes(total);
}

static void gather(int64_t rows, int64_t columns, const double *a, const int32_t *index, const double *weight,
                   double *b, int64_t ldb)
{
    for (int64_t j = 0; j < columns; j++, b += ldb) {
        const double *from = a + index[j] * rows;
        const double factor = weight ? weight[index[j]] : 1;
        for (int64_t i = 0; i < rows; i += LANES) {
            store(b + i, factor * load_first(from + i, lanes_at(i, rows)));
        }
    }
}

static void scatter_subtract(int64_t rows, int64_t columns, const double *b, int64_t ldb, const int32_t *index,
                             double *a)
{
    for (int64_t j = 0; j < columns; j++, b += ldb) {
        double *to = a + index[j] * rows;
        for (int64_t i = 0; i < rows; i += LANES) {
            const int64_t lanes = lanes_at(i, rows);
            store_some(to + i, load_first(to + i, lanes) - load_first(b + i, lanes), lanes);
        }
    }
}

static int64_t list(int64_t count, const double *values, bool missing, int32_t *index)
{
    int64_t found = 0;
    int64_t i = 0;
#if LANES == 8
    for (__m256i places = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7); i + LANES <= count; i += LANES) {
        const __mmask8 wanted = (__mmask8)(nan_lanes(load(values + i)) ^ (missing ? 0 : 0xFF));
        _mm256_storeu_si256((__m256i *)(index + found), _mm256_maskz_compress_epi32(wanted, places));
        found += __builtin_popcount(wanted);
        places = _mm256_add_epi32(places, _mm256_set1_epi32(LANES));
    }
#endif
    for (; i < count; i++) {
        index[found] = (int32_t)i;
        found += (isnan(values[i]) != 0) == missing;
    }
    return found;
}

static int64_t count_alike(int64_t rows, int64_t columns, const double *y, const double *pattern)
{
    for (int64_t j = 0; j < columns; j++, y += rows) {
        for (int64_t i = 0; i < rows; i += LANES) {
            const int64_t lanes = lanes_at(i, rows);
            if (nan_lanes(load_first(y + i, lanes)) != nan_lanes(load_first(pattern + i, lanes))) {
                return j;
            }
        }
    }
    return columns;
}

static void clear_small(int64_t count, double limit, double *x)
{
    for (int64_t i = 0; i < count; i += LANES) {
        const int64_t lanes = lanes_at(i, count);
        store_some(x + i, unless_small(load_first(x + i, lanes), limit), lanes);
    }
}

const vector_ops ISA_NAME(vector_ops) = {times,     dots,           outer,      add,   column_dots, add_row_squares,
                                         mix_pairs, sandwich_pairs, symmetrize, weigh, gather,      scatter_subtract,
                                         list,      count_alike,    clear_small};

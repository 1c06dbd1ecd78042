#include "kalman/sums.h"
#include "dense/multiply.h"

view sum_rows(const pass *s, nkal_sums sums, int64_t columns, const double *a, int64_t lda, double *room)
{
    if (sums.weights) {
        product(s, AtB, sums.count, columns, s->m, 1, sums.weights, s->m, a, lda, 0, room, sums.count);
        return (view){room, sums.count};
    }
    if (!sums.target) {
        return (view){a, lda};
    }
    clear(sums.count * columns, room);
    for (int64_t j = 0; j < columns; j++) {
        for (int64_t i = 0; i < s->m; i++) {
            if (sums.target[i] >= 0) {
                room[sums.target[i] + j * sums.count] += a[i + j * lda];
            }
        }
    }
    return (view){room, sums.count};
}

view sum_columns(const pass *s, nkal_sums sums, int64_t rows, const double *a, int64_t lda, double *room)
{
    if (sums.weights) {
        product(s, AB, rows, sums.count, s->m, 1, a, lda, sums.weights, s->m, 0, room, rows);
        return (view){room, rows};
    }
    if (!sums.target) {
        return (view){a, lda};
    }
    clear(rows * sums.count, room);
    for (int64_t j = 0; j < s->m; j++) {
        if (sums.target[j] >= 0) {
            double *column = room + sums.target[j] * rows;
            add_scaled(s, rows, 1, a + j * lda, column, column);
        }
    }
    return (view){room, rows};
}

void add_spread(const pass *s, int64_t columns, double alpha, const double *a, int64_t lda, double *b, int64_t ldb)
{
    for (int64_t j = 0; j < columns; j++, b += ldb) {
        add_scaled(s, s->m, alpha, state_loadings(s, a + j * lda, s->vectors[5]), b, b);
    }
}

void add_spread_columns(const pass *s, double alpha, const double *a, int64_t lda, double *b)
{
    const int32_t *target = s->system->signal.target;
    for (int64_t j = 0; j < s->m; j++, b += s->ld) {
        if (target[j] >= 0) {
            add_scaled(s, s->m, alpha, a + target[j] * lda, b, b);
        }
    }
}

void lower_product(const pass *s, shape form, int64_t n, int64_t inner, double alpha, const double *a, int64_t lda,
                   const double *b, int64_t ldb, double beta, double *c, int64_t ldc)
{
    if (s->context->blas &&
        delegate_lower_product(s->context, form == AB ? NKAL_PLAIN : NKAL_TRANSPOSED, (int32_t)n, (int32_t)inner, alpha,
                               a, (int32_t)lda, b, (int32_t)ldb, beta, c, (int32_t)ldc)) {
        return;
    }
    const int64_t width = n <= 40 ? n : larger(32, n / 256 * 32);
    for (int64_t j = 0; j < n; j += width) {
        product(s, form, n - j, smaller(width, n - j), inner, alpha, a + j, lda, b + (form == AB ? j * ldb : j), ldb,
                beta, c + j + j * ldc, ldc);
    }
}

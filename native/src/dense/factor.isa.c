/* Each routine works through narrow panels and leaves all else to the multiply. */
#include "dense/factor.h"
#include "dense/multiply.h"
#include "dense/vectors.h"

enum { PANEL = 16 };

INLINE const double *entry(const triangle *t, int64_t i, int64_t j)
{
    return t->entries + (t->op == NKAL_PLAIN ? i + j * t->ld : j + i * t->ld);
}

/* Substitution in the diagonal block of `size` at `start`, for as many right-hand sides as there are lanes. */
INLINE void substitute(nkal_side side, const triangle *t, int64_t start, int64_t size, vec *x)
{
    const int forward = (side == NKAL_LEFT) == t->lower;
    const int64_t step = (side == NKAL_LEFT) == (t->op == NKAL_PLAIN) ? t->ld : 1;
    for (int64_t done = 0; done < size; done++) {
        const int64_t i = forward ? done : size - 1 - done;
        const double *diagonal = entry(t, start + i, start + i);
        vec sum = x[i];
        for (int64_t back = done; back > 0; back--) {
            const int64_t offset = forward ? -back : back;
            sum -= diagonal[offset * step] * x[i + offset];
        }
        x[i] = t->unit_diagonal ? sum : sum / *diagonal;
    }
}

/* `b` is the first of the `size` rows. They are transposed on the way, to put a column in each lane. */
static void solve_rows(const triangle *t, int64_t start, int64_t size, int64_t n, double *b, int64_t ldb)
{
    vec x[PANEL] = {{0}};
    for (int64_t j = 0; j < n; j += LANES) {
        const int64_t columns = smaller(LANES, n - j);
        for (int64_t i = 0; i < size; i += LANES) {
            load_transposed(smaller(LANES, size - i), columns, b + i + j * ldb, ldb, x + i);
        }
        substitute(NKAL_LEFT, t, start, size, x);
        transpose(columns, size, (const double *)x, LANES, b + j * ldb, ldb);
    }
}

static void solve_columns(const triangle *t, int64_t start, int64_t size, int64_t m, double *b, int64_t ldb)
{
    vec x[PANEL] = {{0}};
    for (int64_t i = 0; i < m; i += LANES) {
        const int64_t rows = smaller(LANES, m - i);
        for (int64_t j = 0; j < size; j++) {
            x[j] = load_first(b + i + j * ldb, rows);
        }
        substitute(NKAL_RIGHT, t, start, size, x);
        for (int64_t j = 0; j < size; j++) {
            store_first(b + i + j * ldb, x[j], rows);
        }
    }
}

void ISA_NAME(solve_triangular)(nkal_side side, const triangle *t, int64_t m, int64_t n, double *b, int64_t ldb)
{
    const int64_t order = side == NKAL_LEFT ? m : n;
    const int forward = (side == NKAL_LEFT) == t->lower;
    for (int64_t done = 0; done < order; done += PANEL) {
        const int64_t size = smaller(PANEL, order - done);
        const int64_t start = forward ? done : order - done - size, known = forward ? 0 : order - done;
        if (side == NKAL_LEFT) {
            if (done > 0) {
                multiply_here(t->op, NKAL_PLAIN, size, n, done, -1, entry(t, start, known), t->ld, b + known, ldb, 1,
                              b + start, ldb);
            }
            solve_rows(t, start, size, n, b + start, ldb);
        } else {
            if (done > 0) {
                multiply_here(NKAL_PLAIN, t->op, m, size, done, -1, b + known * ldb, ldb, entry(t, known, start), t->ld,
                              1, b + start * ldb, ldb);
            }
            solve_columns(t, start, size, m, b + start * ldb, ldb);
        }
    }
}

static nkal_status cholesky_block(int64_t n, double *a, int64_t lda)
{
    for (int64_t j = 0; j < n; j++) {
        const double pivot = a[j + j * lda];
        if (!(pivot > 0 && isfinite(pivot))) {
            return NKAL_NOT_POSITIVE_DEFINITE;
        }
        const double root = sqrt(pivot), inverse = 1 / root;
        a[j + j * lda] = root;
        for (int64_t i = j + 1; i < n; i++) {
            const double factor = a[i + j * lda] *= inverse;
            for (int64_t k = j + 1; k <= i; k++) {
                a[i + k * lda] -= factor * a[k + j * lda];
            }
        }
    }
    return NKAL_OK;
}

nkal_status ISA_NAME(cholesky)(int64_t n, double *a, int64_t lda)
{
    for (int64_t j = 0; j < n; j += PANEL) {
        const int64_t size = smaller(PANEL, n - j);
        double *block = a + j + j * lda;
        if (j > 0) {
            multiply_here(NKAL_PLAIN, NKAL_TRANSPOSED, n - j, size, j, -1, a + j, lda, a + j, lda, 1, block, lda);
        }
        if (cholesky_block(size, block, lda) != NKAL_OK) {
            return NKAL_NOT_POSITIVE_DEFINITE;
        }
        const triangle upper = {.entries = block, .ld = lda, .op = NKAL_TRANSPOSED};
        solve_columns(&upper, 0, size, n - j - size, block + size, lda);
    }
    for (int64_t j = 1; j < n; j++) {
        memset(a + j * lda, 0, (size_t)j * sizeof(double));
    }
    return NKAL_OK;
}

/* Factors columns start to end - 1. Rows are exchanged at once in all of A and B, so no pivots are kept. */
static nkal_status factor_panel(int64_t n, int64_t start, int64_t end, double *a, int64_t columns, double *b)
{
    for (int64_t j = start; j < end; j++) {
        double *column = a + j * n;
        int64_t best = j;
        for (int64_t i = j + 1; i < n; i++) {
            best = fabs(column[i]) > fabs(column[best]) ? i : best;
        }
        if (!(fabs(column[best]) > 0)) {
            return NKAL_SINGULAR;
        }
        if (best != j) {
            exchange(n, a + j, a + best, n);
            exchange(columns, b + j, b + best, n);
        }
        for (int64_t i = j + 1; i < n; i++) {
            column[i] /= column[j];
        }
        for (int64_t k = j + 1; k < end; k++) {
            add_scaled(n - j - 1, -a[j + k * n], column + j + 1, a + j + 1 + k * n);
        }
    }
    return NKAL_OK;
}

/* The same for any number of columns, by halves, which leaves nearly all the work to large products. */
static nkal_status factor_columns(const nkal_context *context, int64_t n, int64_t start, int64_t end, double *a,
                                  int64_t columns, double *b)
{
    if (end - start <= PANEL) {
        return factor_panel(n, start, end, a, columns, b);
    }
    const int64_t left = ((end - start) / 2 + PANEL - 1) / PANEL * PANEL, middle = start + left;
    if (factor_columns(context, n, start, middle, a, columns, b) != NKAL_OK) {
        return NKAL_SINGULAR;
    }

    /* U12 = L11^-1 A12, and A22 <- A22 - L21 U12. */
    const triangle l11 = {.entries = a + start + start * n, .ld = n, .lower = 1, .unit_diagonal = 1};
    double *u12 = a + start + middle * n;
    const int32_t ld = (int32_t)n;
    solve_triangle(context, NKAL_LEFT, &l11, left, end - middle, u12, n);
    nkal_multiply(context, NKAL_PLAIN, NKAL_PLAIN, (int32_t)(n - middle), (int32_t)(end - middle), (int32_t)left, -1,
                  l11.entries + left, ld, u12, ld, 1, u12 + left, ld);
    return factor_columns(context, n, middle, end, a, columns, b);
}

nkal_status ISA_NAME(solve_lu)(const nkal_context *context, int64_t n, int64_t columns, double *a, double *b)
{
    if (factor_columns(context, n, 0, n, a, columns, b) != NKAL_OK) {
        return NKAL_SINGULAR;
    }
    const triangle lower = {.entries = a, .ld = n, .lower = 1, .unit_diagonal = 1}, upper = {.entries = a, .ld = n};
    solve_triangle(context, NKAL_LEFT, &lower, n, columns, b, n);
    solve_triangle(context, NKAL_LEFT, &upper, n, columns, b, n);
    return NKAL_OK;
}

/* Each factorisation is multiplied back together. */
#include "matrices.h"

static void check_triangular_solves(const nkal_context *context, int n, const double *l)
{
    const int64_t count = (int64_t)n * 11;
    double *b = new_random(count, 2);
    for (int op = NKAL_PLAIN; op <= NKAL_TRANSPOSED; op++) {
        double *left = new_copy(count, b), *right = new_copy(count, b);
        nkal_solve_triangular(context, NKAL_LEFT, (nkal_operand)op, n, 11, l, n, left, n);
        nkal_solve_triangular(context, NKAL_RIGHT, (nkal_operand)op, 11, n, l, n, right, 11);
        check_product(op ? "TN" : "NN", n, 11, n, l, left, b, 1e-12);
        check_product(op ? "NT" : "NN", 11, n, n, right, l, b, 1e-12);
        FREE_ALL(left, right);
    }
    free(b);
}

static void check_cholesky(const nkal_context *context, int n)
{
    const int64_t count = (int64_t)n * n;
    double *root = new_random(2 * count, 1), *a = new_product("NT", n, n, 2 * (int64_t)n, root, root);
    double *l = new_copy(count, a);
    CHECK(nkal_cholesky(context, n, l, n) == NKAL_OK);
    check_product("NT", n, n, n, l, l, a, 1e-12);
    check_triangular_solves(context, n, l);
    a[count - 1] = -1;
    CHECK(nkal_cholesky(context, n, a, n) == NKAL_NOT_POSITIVE_DEFINITE);
    FREE_ALL(root, a, l);
}

static void check_solve(const nkal_context *context, int n)
{
    const int64_t count = (int64_t)n * n, sides = 3 * (int64_t)n;
    double *a = new_random(count, 3), *lu = new_copy(count, a), *b = new_random(sides, 4), *x = new_copy(sides, b);
    CHECK(nkal_solve(context, n, 3, lu, x) == NKAL_OK);
    check_product("NN", n, 3, n, a, x, b, 1e-11);
    memset(a + count - n, 0, (size_t)n * sizeof(double));
    CHECK(nkal_solve(context, n, 3, a, x) == NKAL_SINGULAR);
    FREE_ALL(a, lu, b, x);
}

/* U and V have orthonormal columns, and A = U diag(values) V'. */
static void check_decomposition(int64_t m, int64_t n, const double *a, const double *u, const double *values,
                                const double *v)
{
    double *scaled = new_doubles(m * n);
    for (int64_t i = 0; i < n * n; i++) {
        CHECK_CLOSE(product_entry("TN", n, n, m, u, u, i % n, i / n), i % n == i / n, 1e-13);
        CHECK_CLOSE(product_entry("TN", n, n, n, v, v, i % n, i / n), i % n == i / n, 1e-13);
    }
    for (int64_t i = 0; i < m * n; i++) {
        scaled[i] = u[i] * values[i / m];
    }
    check_product("NT", m, n, n, scaled, v, a, 1e-12);
    free(scaled);
}

static void check_svd(const nkal_context *context, int m, int n, int rank)
{
    double *left = new_random((int64_t)m * rank, 5), *right = new_random((int64_t)n * rank, 6);
    double *a = new_product("NT", m, n, rank, left, right), *copy = new_copy((int64_t)m * n, a);
    double *u = new_doubles((int64_t)m * n), *values = new_doubles(n), *v = new_doubles((int64_t)n * n);
    double *work = new_doubles(nkal_svd_workspace(context, m, n));
    CHECK(nkal_svd(context, m, n, copy, u, values, v, work) == NKAL_OK);
    check_decomposition(m, n, a, u, values, v);
    for (int j = 0; j < n; j++) {
        CHECK(values[j] >= (j + 1 < n ? values[j + 1] : 0));
    }
    FREE_ALL(left, right, a, copy, u, values, v, work);
}

static void check_symmetric_eigen(const nkal_context *context, int n, int rank)
{
    double *root = new_random((int64_t)n * rank, 7), *a = new_product("NT", n, n, rank, root, root);
    double *copy = new_copy((int64_t)n * n, a), *values = new_doubles(n), *v = new_doubles((int64_t)n * n);
    double *work = new_doubles(nkal_symmetric_eigen_workspace(context, n));
    CHECK(nkal_symmetric_eigen(context, n, copy, values, v, work) == NKAL_OK);
    check_decomposition(n, n, a, v, values, v);
    for (int j = 1; j < n; j++) {
        CHECK(values[j] >= values[j - 1]);
    }
    FREE_ALL(root, a, copy, values, v, work);
}

/* Frees A. */
static void check_eigen(const nkal_context *context, int n, double *a)
{
    const int64_t count = (int64_t)n * n;
    double *copy = new_copy(count, a), *real = new_doubles(n), *imaginary = new_doubles(n), *v = new_doubles(count);
    double *work = new_doubles(nkal_eigen_workspace(context, n));
    CHECK(nkal_eigen(context, n, copy, real, imaginary, v, work) == NKAL_OK);
    for (int64_t j = 0; j < n; j++) {
        const int64_t partner = j + (imaginary[j] > 0) - (imaginary[j] < 0);
        const double length =
            sqrt(product_entry("TN", n, n, n, v, v, j, j) + product_entry("TN", n, n, n, v, v, partner, partner));
        for (int64_t i = 0; i < n; i++) {
            const double expected = real[j] * v[i + j * n] - imaginary[j] * v[i + partner * n];
            CHECK_CLOSE(product_entry("NN", n, n, n, a, v, i, j) / length, expected / length, 1e-12);
        }
    }
    FREE_ALL(a, copy, real, imaginary, v, work);
}

/* Ones below the diagonal and `corner` at the top right: a Jordan block, or a cycle on which plain shifts stall. */
static double *new_shift_matrix(int64_t n, double corner)
{
    double *a = new_doubles(n * n);
    for (int64_t i = 0; i < n * n; i++) {
        a[i] = i % n == i / n + 1;
    }
    a[(n - 1) * n] = corner;
    return a;
}

static void factorisations_multiply_back(const nkal_context *context)
{
    const int sizes[] = {1, 2, 3, 4, 5, 8, 11, 16, 17, 33, 50};
    for (int i = 0; i < 11; i++) {
        const int n = sizes[i];
        check_cholesky(context, n);
        check_solve(context, n);
        for (int rank = 0; rank <= n; rank += (n + 1) / 2) {
            check_svd(context, n, n, rank);
            check_svd(context, 3 * n + 1, n, rank);
            check_symmetric_eigen(context, n, rank);
        }
        check_eigen(context, n, new_random((int64_t)n * n, 8));
        check_eigen(context, n, new_shift_matrix(n, 0));
        check_eigen(context, n, new_shift_matrix(n, 1));
    }
    check_solve(context, 150);
}

int main(void)
{
    on_every_isa(factorisations_multiply_back);
    return 0;
}

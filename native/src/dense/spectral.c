/* Chooses between the core's own decompositions and LAPACK's, and sizes the workspace for the choice. */
#include "dense/spectral.h"
#include "core/arena.h"
#include "core/blas_call.h"

#include <string.h>

/* LAPACK counts its workspace in 32 bits, which bounds the order. */
enum { LARGEST_DELEGATED = 20000 };

static bool delegates_symmetric(const nkal_context *context, int32_t n)
{
    return context->blas && n >= context->blas->symmetric_eigen_from && n <= LARGEST_DELEGATED;
}

static bool delegates_svd(const nkal_context *context, int32_t n)
{
    return context->blas && n >= context->blas->svd_from && n <= LARGEST_DELEGATED;
}

typedef struct lapack_workspace {
    double *numbers;
    int32_t *integers;
    int32_t number_count, integer_count;
} lapack_workspace;

static lapack_workspace carve(arena *from, int64_t numbers, int64_t integers)
{
    lapack_workspace w = {.number_count = (int32_t)numbers, .integer_count = (int32_t)integers};
    w.numbers = take(from, numbers);
    w.integers = take_integers(from, integers);
    return w;
}

/* LAPACK's documented minimum, and room for panels of 64 columns. */
static lapack_workspace carve_symmetric(arena *from, int64_t n)
{
    return carve(from, 2 * n * n + 70 * n + 1, 5 * n + 3);
}

/* Older releases of LAPACK document a minimum that also grows with the rows. */
static lapack_workspace carve_svd(arena *from, int64_t m, int64_t n)
{
    return carve(from, 4 * n * n + 200 * n + m, 8 * n);
}

int64_t nkal_symmetric_eigen_workspace(const nkal_context *context, int32_t n)
{
    arena counter = {0};
    carve_symmetric(&counter, n);
    return delegates_symmetric(context, n) ? counter.used : 2 * (int64_t)n;
}

nkal_status nkal_symmetric_eigen(const nkal_context *context, int32_t n, double *a, double *values, double *v,
                                 double *workspace)
{
    if (!delegates_symmetric(context, n)) {
        return ISA_SELECT(context, symmetric_eigen)(n, a, values, v, workspace);
    }
    const lapack_workspace w = carve_symmetric(ARENA_OVER(workspace), n);
    int32_t info = 0;
    memcpy(v, a, (size_t)n * (size_t)n * sizeof(double));
    BLAS_CALL(context->blas, dsyevd, "V", "L", &n, v, &n, values, w.numbers, &w.number_count, w.integers,
              &w.integer_count, &info, 1, 1);
    return info == 0 ? NKAL_OK : NKAL_NOT_CONVERGED;
}

int64_t nkal_svd_workspace(const nkal_context *context, int32_t m, int32_t n)
{
    arena counter = {0};
    carve_svd(&counter, m, n);
    return delegates_svd(context, n) ? counter.used : (int64_t)n * n + n + m;
}

nkal_status nkal_svd(const nkal_context *context, int32_t m, int32_t n, double *a, double *u, double *values, double *v,
                     double *workspace)
{
    if (!delegates_svd(context, n)) {
        return ISA_SELECT(context, svd)(m, n, a, u, values, v, workspace);
    }
    const lapack_workspace w = carve_svd(ARENA_OVER(workspace), m, n);
    int32_t info = 0;
    BLAS_CALL(context->blas, dgesdd, "S", &m, &n, a, &m, values, u, &m, v, &n, w.numbers, &w.number_count, w.integers,
              &info, 1);
    for (int64_t j = 0; j < n; j++) {
        for (int64_t i = 0; i < j; i++) {
            const double upper = v[i + j * n];
            v[i + j * n] = v[j + i * n];
            v[j + i * n] = upper;
        }
    }
    return info == 0 ? NKAL_OK : NKAL_NOT_CONVERGED;
}

int64_t nkal_eigen_workspace(const nkal_context *context, int32_t n)
{
    (void)context;
    return (3 * (int64_t)n + 2) * n;
}

nkal_status nkal_eigen(const nkal_context *context, int32_t n, double *a, double *real, double *imaginary, double *v,
                       double *workspace)
{
    return ISA_SELECT(context, eigen)(n, a, real, imaginary, v, workspace);
}

/* Smith's doubling: P = T P T' + R is the sum of T^k R T'^k, and each squaring of T doubles the terms summed. A Cayley
   transform brings the continuous equation to that form. The residual is solved for again until P settles. */
#include "dense/orthogonal.h"
#include "dense/spectral.h"
#include "matrix_functions/kernels.h"
#include "matrix_functions/square.h"

enum {
    MOST_DOUBLINGS = 46,       /* an eigenvalue of T that needs more is within 2e-13 of the unit circle */
    MOST_SCHUR_DOUBLINGS = 30, /* within 1e-8, a margin for what the change of basis does to the eigenvalues */
    MOST_PASSES = 8
};

typedef struct equation {
    const nkal_context *context;
    nkal_time_domain domain;
    int64_t n;
    int most_doublings;
    const double *a, *q;
    double *transition, *resolvent, *residual, *power, *square;
} equation;

/* Of the size of A's eigenvalues, whatever the units of the states; not positive if the trace rules out stability. */
static double cayley_shift(int64_t n, const double *a)
{
    double mean = 0, sum = 0;
    for (int64_t i = 0; i < n; i++) {
        mean -= a[i + i * n] / (double)n;
    }
    if (!(mean >= DBL_MIN)) {
        return 0;
    }
    const double unit = 1 / mean;
    for (int64_t j = 0; j < n; j++) {
        for (int64_t i = 0; i < n; i++) {
            sum += fabs(a[i + j * n] * unit * (a[j + i * n] * unit));
        }
    }
    return mean * sqrt(sum / (double)n);
}

/* With M = (I - A / shift)^-1 and T = 2 M - I, the equation becomes P = T P T' + (2 / shift) M Q M'. */
static nkal_status cayley_transform(const equation *e, double shift)
{
    const int64_t n = e->n;
    set_scaled(n * n, -1 / shift, e->a, e->power);
    add_to_diagonal(n, 1, e->power);
    set_identity(n, n, e->resolvent);
    const nkal_status status = nkal_solve(e->context, (int32_t)n, (int32_t)n, e->power, e->resolvent);
    set_scaled(n * n, 2, e->resolvent, e->transition);
    add_to_diagonal(n, -1, e->transition);
    return status;
}

/* Y <- alpha op(T) X op(T)' + beta Y; Y may be X. */
static void sandwich(const equation *e, nkal_operand op, double alpha, const double *t, const double *x, double beta,
                     double *y)
{
    product(e->context, op, NKAL_PLAIN, e->n, 1, t, x, 0, e->square);
    product(e->context, NKAL_PLAIN, op == NKAL_PLAIN ? NKAL_TRANSPOSED : NKAL_PLAIN, e->n, alpha, e->square, t, beta,
            y);
}

/* A power of a stable T with a large diagonal has entries that cancel when it is squared. */
static int has_large_diagonal(int64_t n, const double *power)
{
    for (int64_t i = 0; i < n; i++) {
        if (fabs(power[i + i * n]) > 16) {
            return 1;
        }
    }
    return 0;
}

/* R <- the sum of T^k R T'^k, to 12 digits. Returns the doublings made, or 0 if the powers of T cannot be seen to
   die away. */
static int sum_series(const equation *e)
{
    const int64_t size = e->n * e->n;
    copy(size, e->transition, e->power);
    for (int doubling = 0; doubling < e->most_doublings && !has_large_diagonal(e->n, e->power); doubling++) {
        sandwich(e, NKAL_PLAIN, 1, e->power, e->residual, 1, e->residual);
        product(e->context, NKAL_PLAIN, NKAL_PLAIN, e->n, 1, e->power, e->power, 0, e->square);
        const double norm = sum_magnitudes(size, e->square);
        if (!(norm > 1e-6 && isfinite(norm))) {
            return norm <= 1e-6 ? doubling + 1 : 0;
        }
        copy(size, e->square, e->power);
    }
    return 0;
}

static void form_residual(const equation *e, const double *p)
{
    const int64_t n = e->n;
    copy(n * n, e->q, e->residual);
    if (e->domain == NKAL_CONTINUOUS) {
        product(e->context, NKAL_PLAIN, NKAL_PLAIN, n, 2, e->a, p, 1, e->residual);
    } else {
        add_scaled(n * n, -1, p, e->residual);
        sandwich(e, NKAL_PLAIN, 1, e->a, p, 1, e->residual);
    }
    add_transpose(n, 0.5, e->residual, e->residual);
}

static nkal_status solve(const equation *e, double *p)
{
    const int64_t n = e->n;
    const double shift = e->domain == NKAL_CONTINUOUS ? cayley_shift(n, e->a) : 1;
    if (e->domain == NKAL_DISCRETE) {
        copy(n * n, e->a, e->transition);
    } else if (!(shift > 0) || cayley_transform(e, shift) != NKAL_OK) {
        return NKAL_NOT_STABLE;
    }
    clear(n * n, p);
    copy(n * n, e->q, e->residual);
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        if (e->domain == NKAL_CONTINUOUS) {
            sandwich(e, NKAL_PLAIN, 2 / shift, e->resolvent, e->residual, 0, e->residual);
        }
        const int doublings = sum_series(e);
        if (doublings == 0) {
            return NKAL_NOT_STABLE;
        }
        add_scaled(n * n, 1, e->residual, p);
        add_transpose(n, 0.5, p, p);
        if (!all_finite(n * n, p)) {
            return NKAL_OVERFLOW;
        }
        /* The residual's own rounding is summed over all the terms too, so near the unit circle the last
           pass need not get below it. */
        const double rounding = pass + 1 < MOST_PASSES ? 0 : DBL_EPSILON / 4 * (double)((int64_t)1 << doublings);
        if (column_norm(n, e->residual) <= (1e-8 + rounding) * column_norm(n, p)) {
            return NKAL_OK;
        }
        form_residual(e, p);
    }
    return NKAL_INACCURATE;
}

nkal_status ISA_NAME(lyapunov)(const nkal_context *context, nkal_time_domain domain, int64_t n, const double *a,
                               const double *q, double *p, arena *memory)
{
    const int64_t size = n * n;
    equation e = {.context = context, .domain = domain, .n = n, .most_doublings = MOST_DOUBLINGS, .a = a, .q = q};
    e.transition = take(memory, size);
    e.resolvent = take(memory, size);
    e.residual = take(memory, size);
    e.square = take(memory, size);
    e.power = take(memory, 2 * size + 2 * n); /* also the Schur form's workspace */
    double *triangular = take(memory, size), *basis = take(memory, size), *rotated_q = take(memory, size);
    if (!memory->carves || solve(&e, p) == NKAL_OK) {
        return NKAL_OK;
    }

    /* Squaring scatters clustered eigenvalues, unless the matrix is triangular. */
    copy(size, a, triangular);
    const double scale = normalize(size, triangular);
    if (ISA_NAME(schur)(n, triangular, basis, e.power) != NKAL_OK) {
        return NKAL_NOT_CONVERGED;
    }
    set_scaled(size, scale, triangular, triangular);
    sandwich(&e, NKAL_TRANSPOSED, 1, basis, q, 0, rotated_q);
    e.a = triangular;
    e.q = rotated_q;
    e.most_doublings = MOST_SCHUR_DOUBLINGS;
    const nkal_status status = solve(&e, p);
    if (status == NKAL_OK) {
        sandwich(&e, NKAL_PLAIN, 1, basis, p, 0, p);
        add_transpose(n, 0.5, p, p);
    }
    return status;
}

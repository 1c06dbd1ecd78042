/* Exact Gram and thin-plate matrices of the Bernstein polynomials. */
#include "core/arena.h"
#include "splines/kernels.h"

#include <string.h>

typedef struct integrals_work {
    double *mass, *lower_mass; /* of degrees d and d - 2, on a triangle of area 1 */
    double *term;
} integrals_work;

static integrals_work carve(arena *memory, int64_t degree)
{
    const int64_t entries = bernstein_size(degree) * bernstein_size(degree);
    integrals_work work;
    work.mass = take(memory, entries);
    work.lower_mass = take(memory, entries);
    work.term = take(memory, entries);
    return work;
}

static double choose(int64_t n, int64_t k)
{
    double result = 1;
    for (int64_t i = 1; i <= k; i++) {
        result = result * (double)(n - k + i) / (double)i;
    }
    return result;
}

/* The product of two Bernstein polynomials is a multiple of one of twice the degree, and all of those have the same
   integral. */
static void unit_mass(int64_t degree, double *mass, int64_t ld)
{
    const double share = 1 / (choose(2 * degree, degree) * (double)bernstein_size(2 * degree));
    for (int64_t r = 0; r <= degree; r++) {
        for (int64_t k = 0; k <= r; k++) {
            double *entry = mass + (bernstein_size(r - 1) + k) * ld;
            for (int64_t s = 0; s <= degree; s++) {
                for (int64_t l = 0; l <= s; l++) {
                    *entry++ = share * choose(2 * degree - r - s, degree - r) * choose(r - k + s - l, r - k) *
                               choose(k + l, k);
                }
            }
        }
    }
}

/* Turns integrals against the polynomials of degree - 1 into those against the derivatives of the next degree's. */
static void differentiate(int64_t degree, const double slope[3], double *v, int64_t step)
{
    for (int64_t row = degree; row >= 0; row--) {
        double *const here = v + bernstein_size(row - 1) * step;
        const double *const above = here - row * step;
        for (int64_t k = 0; k <= row; k++) {
            const double sum = (row < degree ? slope[0] * here[k * step] : 0) +
                               (k < row ? slope[1] * above[k * step] : 0) +
                               (k > 0 ? slope[2] * above[(k - 1) * step] : 0);
            here[k * step] = (double)degree * sum;
        }
    }
}

/* plate <- plate + weight x the mean of (D_u D_v f)(D_u D_v g) over the triangle. */
static void add_term(int64_t degree, const double *u, const double *v, double weight, const integrals_work *work,
                     double *plate)
{
    const int64_t size = bernstein_size(degree);
    memcpy(work->term, work->lower_mass, (size_t)(size * size) * sizeof(double));
    for (int64_t column = 0; column < bernstein_size(degree - 2); column++) {
        differentiate(degree - 1, u, work->term + column * size, 1);
        differentiate(degree, v, work->term + column * size, 1);
    }
    for (int64_t row = 0; row < size; row++) {
        differentiate(degree - 1, u, work->term + row, size);
        differentiate(degree, v, work->term + row, size);
    }
    for (int64_t i = 0; i < size * size; i++) {
        plate[i] += weight * work->term[i];
    }
}

int64_t nkal_spline_integrals_workspace(int32_t degree)
{
    arena counter = {0};
    carve(&counter, degree);
    return counter.used;
}

void nkal_spline_integrals(int32_t degree, int32_t triangles, const double *areas, const double *slopes, double *mass,
                           double *plate, double *workspace)
{
    const int64_t size = bernstein_size(degree), entries = size * size;
    const integrals_work work = carve(ARENA_OVER(workspace), degree);
    unit_mass(degree, work.mass, size);
    if (degree >= 2) {
        unit_mass(degree - 2, work.lower_mass, size);
    }
    for (int64_t t = 0; t < triangles; t++) {
        for (int64_t i = 0; i < entries; i++) {
            mass[t * entries + i] = areas[t] * work.mass[i];
            plate[t * entries + i] = 0;
        }
        if (degree >= 2) {
            const double *const grad_x = slopes + 6 * t, *const grad_y = grad_x + 3;
            add_term(degree, grad_x, grad_x, areas[t], &work, plate + t * entries);
            add_term(degree, grad_x, grad_y, 2 * areas[t], &work, plate + t * entries);
            add_term(degree, grad_y, grad_y, areas[t], &work, plate + t * entries);
        }
    }
}

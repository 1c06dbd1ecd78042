/* The update of one or two states by all of a step's values at once, and its reverse. With G = Z'W Z, b = Z'W v and
   L = (I + P G)^-1 in closed form, P <- L P and a <- a + L P b: one division on the path from step to step, in place of
   one for each value. */
#ifndef NKAL_PAIR_UPDATE_H
#define NKAL_PAIR_UPDATE_H

#include "kalman/collapse.h"
#include "kalman/history.h"
#include "kalman/sizes.h"

enum { HAS_PAIR_UPDATE = FIXED_M == 1 || FIXED_M == 2, MOST_PAIR_VALUES = 128 };

typedef vec2 pair;

/* A 2 x 2 matrix, by columns. */
typedef struct square {
    pair left, right;
} square;

/* The payload of RECORD_PAIR. */
typedef struct pair_record {
    square lt, g; /* L' */
    pair b;
} pair_record;

INLINE pair pair_of_row(const double *z)
{
    return (pair){z[0], FIXED_M == 1 ? 0 : z[1]};
}

INLINE square square_of(const double *a)
{
    return (square){load_pair(a), FIXED_M == 1 ? (pair){0} : load_pair(a + 2)};
}

INLINE void store_square(double *to, square a)
{
    store_pair(to, a.left);
    if (FIXED_M != 1) {
        store_pair(to + 2, a.right);
    }
}

INLINE double pair_dot(pair x, pair y)
{
    return x[0] * y[0] + x[1] * y[1];
}

INLINE pair apply(square a, pair x)
{
    return a.left * x[0] + a.right * x[1];
}

INLINE square compose(square a, square b)
{
    return (square){apply(a, b.left), apply(a, b.right)};
}

INLINE square transposed(square a)
{
    return (square){{a.left[0], a.right[0]}, {a.left[1], a.right[1]}};
}

/* For a matrix that is symmetric but for rounding. */
INLINE square mirrored(square a)
{
    return (square){a.left, {a.left[1], a.right[1]}};
}

INLINE bool suits_pair(const pass *s, const batch *values)
{
    return HAS_PAIR_UPDATE && values->length > 1 && values->length <= MOST_PAIR_VALUES && !s->system->signal.target &&
           s->system->form == NKAL_FORM_AUTOMATIC;
}

/* Sums over the observed values, with every other value in each lane. */
typedef struct pair_sums {
    pair g00, g01, g11, b0, b1, squares, count;
    pair noise; /* their product */
} pair_sums;

/* Value i, and if `both` the next. */
INLINE void add_two_values(const batch *values, int64_t i, bool both, pair a, pair_sums *sums)
{
    const int64_t j = i + both;
    const double *z = values->loadings;
    const pair z0 = {z[i * FIXED_M], z[j * FIXED_M]};
    const pair z1 = {pair_of_row(z + i * FIXED_M)[1], pair_of_row(z + j * FIXED_M)[1]};
    const pair noise = {values->noise[i], values->noise[j]};
    pair y = {values->values[i], both ? values->values[j] : NAN};
    if (values->offsets) {
        y -= (pair){values->offsets[i], values->offsets[j]};
    }
    const pair weight = pair_unless_nan(y, 1 / noise);
    const pair observed = pair_unless_nan(y, (pair){1, 1});
    const pair error = pair_unless_nan(y, y) - z0 * a[0] - z1 * a[1];
    sums->g00 += weight * z0 * z0;
    sums->g01 += weight * z0 * z1;
    sums->g11 += weight * z1 * z1;
    sums->b0 += weight * z0 * error;
    sums->b1 += weight * z1 * error;
    sums->squares += weight * error * error;
    sums->count += observed;
    sums->noise *= observed * noise + (1 - observed);
}

INLINE pair sum_each(pair x, pair y)
{
    return (pair){x[0], y[0]} + (pair){x[1], y[1]};
}

/* Declines, changing nothing, where a noise variance is too small to divide by, or their product is out of range. */
INLINE bool update_pair(pass *s, const batch *values)
{
    const pair a = load_pair(s->a);
    const square p = square_of(s->p);
    pair_sums sums = {.noise = {1, 1}};
    for (int64_t i = 0; i + 1 < values->length; i += 2) {
        add_two_values(values, i, true, a, &sums);
    }
    if (values->length % 2) {
        add_two_values(values, values->length - 1, false, a, &sums);
    }
    const square g = {sum_each(sums.g00, sums.g01), sum_each(sums.g01, sums.g11)};
    const pair b = sum_each(sums.b0, sums.b1);
    const double noise = sums.noise[0] * sums.noise[1];
    if (!(s->scale[0] * g.left[0] + s->scale[1] * g.right[1] < SHARPEST && noise > 1e-150 && noise < 1e150)) {
        return false;
    }

    const pair first = (pair){1, 0} + p.left * g.left[0] + p.right * g.left[1];
    const pair second = (pair){0, 1} + p.left * g.right[0] + p.right * g.right[1];
    const double determinant = first[0] * second[1] - first[1] * second[0];
    const double inverse = 1 / determinant;
    const square adjugate = {{second[1], -first[1]}, {-second[0], first[0]}};
    const square scaled = mirrored(compose(adjugate, p));
    const pair step = apply(scaled, b) * inverse;
    store_square(s->p, (square){scaled.left * inverse, scaled.right * inverse});
    store_pair(s->a, a + step);
    tally_factor(&s->tally, noise * determinant);
    s->tally.sum += sums.squares[0] + sums.squares[1] - pair_dot(b, step);
    s->tally.count += (int64_t)(sums.count[0] + sums.count[1]);
    if (s->segment.history) {
        const square lt = transposed((square){adjugate.left * inverse, adjugate.right * inverse});
        const pair_record kept = {lt, g, b};
        memcpy(push(s, RECORD_PAIR, 0, 0, sizeof kept / sizeof(double)), &kept, sizeof kept);
    }
    return true;
}

/* The derivatives by the values are those of credit_collapsed. Then r <- L'(b + r) and N <- L'(G + N L). */
INLINE void reverse_pair(pass *s, const nkal_reverse_outputs *out, int64_t t, const double *filtered)
{
    pop(s);
    pair_record kept;
    memcpy(&kept, popped(s), sizeof kept);
    const square n = square_of(s->n);
    if (wants_values(out)) {
        const batch values = batch_of(s, t);
        const pair x = load_pair(s->smoothed);
        const square p = square_of(filtered);
        const square pnp = compose(p, compose(n, p));
        const square v = {p.left - pnp.left, p.right - pnp.right};
        for (int64_t i = 0; i < values.length; i++) {
            const pair z = pair_of_row(values.loadings + i * FIXED_M);
            const vec value = splat(centred(&values, i));
            const double weight = unless_nan(value, splat(1 / values.noise[i]))[0];
            const double u = weight * unless_nan(value, value - pair_dot(z, x))[0];
            const pair wvz = weight * apply(v, z);
            credit_value(out, &values, i, u, weight * (1 - pair_dot(z, wvz)));
            for (int j = 0; out->grad_loading && j < FIXED_M; j++) {
                out->grad_loading[(values.first_row + i) * FIXED_M + j] += u * x[j] - wvz[j];
            }
        }
    }
    const square nl = compose(n, transposed(kept.lt));
    store_pair(s->r, apply(kept.lt, kept.b + load_pair(s->r)));
    store_square(s->n, mirrored(compose(kept.lt, (square){kept.g.left + nl.left, kept.g.right + nl.right})));
}

#endif

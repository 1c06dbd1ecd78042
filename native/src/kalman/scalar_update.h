/* The update by one value at a time, and its reverse. Values go in small groups: one pass over P multiplies it by all
   their loadings, each value corrects those products for the later ones, and one more pass updates P for them all. */
#ifndef NKAL_SCALAR_UPDATE_H
#define NKAL_SCALAR_UPDATE_H

#include "kalman/history.h"
#include "kalman/sizes.h"
#include "kalman/sums.h"

/* z <- a row of loadings over the states, padded. */
INLINE void load_loadings(const pass *s, const double *row, double *z)
{
    row = state_loadings(s, row, s->vectors[1]);
    EACH_VECTOR(s, i) {
        store(z + i, load_tight(s, row, i));
    }
}

/* For each of `size` values from the first-th on: v = y - z'a, F = z'P z + h, K = P z / F, a <- a + K v and
   P <- P - K z'P. Adds the size of F's terms, over F, to `cancellation`. False if digits are lost. */
INLINE bool update_group(pass *s, int size, const batch *values, int64_t first, const updates *kept, double *residuals,
                         vec *cancellation)
{
    GROUP_ROOM(s, z, 0);
    GROUP_ROOM(s, pz, 1);
    GROUP_ROOM(s, gains, 2);
    double *restrict a = s->a;
    EACH_IN_GROUP(k, size) {
        load_loadings(s, values->loadings + values->index[first + k] * values->stride, COLUMN(s, z, k));
    }
    group_times(s, size, s->p, z, pz);
    double f[GROUP][GROUP]; /* the upper triangle of Z P Z' + H */
    double errors[GROUP];
    EACH_IN_GROUP(k, size) {
        errors[k] = centred(values, values->index[first + k]) - state_dot(s, COLUMN(s, z, k), a);
        EACH_IN_GROUP(l, k + 1) {
            f[l][k] = state_dot(s, COLUMN(s, z, k), COLUMN(s, pz, l));
        }
        f[k][k] += values->noise[values->index[first + k]];
    }

    EACH_IN_GROUP(k, size) {
        const int64_t row = values->index[first + k];
        const double variance = f[k][k];
        if (!(variance > 0) || too_sharp(s, variance, values->noise[row])) {
            return false;
        }
        const double precision = 1 / variance;
        const double error = errors[k];
        double *gain = COLUMN(s, gains, k);
        EACH_VECTOR(s, i) {
            const vec zi = load(COLUMN(s, z, k) + i);
            store(gain + i, load(COLUMN(s, pz, k) + i) * precision);
            *cancellation += zi * zi * load(s->scale + i) * precision;
        }
        UNROLL for (int64_t l = k + 1; l < size; l++)
        {
            const double share = f[k][l] * precision;
            UNROLL for (int64_t j = l; j < size; j++)
            {
                f[l][j] -= share * f[k][j];
            }
            errors[l] -= share * error;
            add_to_state(s, -share, COLUMN(s, pz, k), COLUMN(s, pz, l));
        }
        add_to_state(s, error, gain, a);

        tally_value(&s->tally, variance, error * error * precision);
        if (residuals) {
            residuals[values->first_value + row] = error * sqrt(precision);
        }
        if (kept->gains) {
            copy_columns(s, 1, gain, COLUMN(s, kept->gains, first + k));
            kept->errors[first + k] = error;
            kept->precisions[first + k] = precision;
            kept->index[first + k] = (int32_t)row;
        }
    }
    subtract_outers(s, size, gains, pz, false, s->p);
    return true;
}

/* False if digits are lost. */
INLINE bool update_scalars(pass *s, const batch *values, double *residuals)
{
    const bool collapsed = values->first_value < 0;
    const updates kept =
        s->segment.history ? push_updates(s, LD(s), RECORD_SCALARS, values->count, collapsed) : (updates){0};
    for (int64_t k = 0; kept.gains && collapsed && k < values->count; k++) {
        copy(s->q, values->loadings + values->index[k] * values->stride, kept.loadings + k * s->q);
    }
    vec cancellation = {0};
    bool accurate = true;
    int64_t k = 0;
    for (; accurate && k + GROUP <= values->count; k += GROUP) {
        accurate = update_group(s, GROUP, values, k, &kept, residuals, &cancellation);
    }
    if (accurate && k + 2 <= values->count) {
        accurate = update_group(s, 2, values, k, &kept, residuals, &cancellation);
        k += 2;
    }
    if (accurate && k < values->count) {
        accurate = update_group(s, 1, values, k, &kept, residuals, &cancellation);
    }
    return accurate && sum_lanes(cancellation) < MOST_CANCELLATION;
}

/* Adds u x - C K to the derivative by a value's loadings. */
INLINE void credit_loadings(const pass *s, double u, const double *ck, double *grad_z)
{
    const int32_t *target = s->system->signal.target;
    if (!target) {
        EACH_VECTOR(s, i) {
            add_tight(s, grad_z, i, u * load(s->smoothed + i) - load(ck + i));
        }
        return;
    }
    for (int64_t i = 0; i < s->m; i++) {
        if (target[i] >= 0) {
            grad_z[target[i]] += u * s->smoothed[i] - ck[i];
        }
    }
}

/* For each of `size` values from the first-th on, last first: u = v / F - K'r, D = 1 / F + K'N K, r <- r + z u and
   N <- N - z g' - g z' with g = N K - z D / 2. For the derivative by z, the complement C = I - P N becomes C - C K z'.
   `values` is NULL after a collapse. */
INLINE void reverse_group(pass *s, int size, const nkal_reverse_outputs *out, const batch *values, int64_t first,
                          const updates *kept)
{
    GROUP_ROOM(s, z, 0);
    GROUP_ROOM(s, g, 1);
    GROUP_ROOM(s, ck, 2);
    const double *gains = COLUMN(s, kept->gains, first);
    double *restrict r = s->r;
    double u[GROUP];
    double seen[GROUP][GROUP]; /* z[k]'K[l] */
    EACH_IN_GROUP(k, size) {
        load_loadings(s,
                      values ? values->loadings + kept->index[first + k] * s->q : kept->loadings + (first + k) * s->q,
                      COLUMN(s, z, k));
    }
    group_times(s, size, s->n, gains, g);

    EACH_IN_GROUP(left, size) {
        const int64_t k = size - 1 - left;
        const double precision = kept->precisions[first + k];
        const double d = precision + state_dot(s, COLUMN(s, gains, k), COLUMN(s, g, k));
        u[k] = kept->errors[first + k] * precision - state_dot(s, COLUMN(s, gains, k), r);
        EACH_IN_GROUP(l, k) {
            seen[k][l] = state_dot(s, COLUMN(s, z, k), COLUMN(s, gains, l));
            const double along_z = d * seen[k][l] - state_dot(s, COLUMN(s, g, k), COLUMN(s, gains, l));
            add_to_state(s, -seen[k][l], COLUMN(s, g, k), COLUMN(s, g, l));
            add_to_state(s, along_z, COLUMN(s, z, k), COLUMN(s, g, l));
        }
        add_to_state(s, u[k], COLUMN(s, z, k), r);
        add_to_state(s, -0.5 * d, COLUMN(s, z, k), COLUMN(s, g, k));
        if (values) {
            credit_value(out, values, kept->index[first + k], u[k], d);
        }
    }
    subtract_outers(s, size, g, z, true, s->n);
    if (!values || !out->grad_loading) {
        return;
    }

    group_times(s, size, s->complement, gains, ck);
    EACH_IN_GROUP(left, size) {
        const int64_t k = size - 1 - left;
        EACH_IN_GROUP(l, k) {
            add_to_state(s, -seen[k][l], COLUMN(s, ck, k), COLUMN(s, ck, l));
        }
        credit_loadings(s, u[k], COLUMN(s, ck, k),
                        out->grad_loading + (values->first_row + kept->index[first + k]) * s->q);
    }
    subtract_outers(s, size, ck, z, false, s->complement);
}

/* The record has just been popped. The derivative by the loadings needs s->smoothed and s->complement. */
static void reverse_scalars(pass *s, const nkal_reverse_outputs *out, int64_t t, const record *entry)
{
    const updates kept = updates_at(s, LD(s), popped(s), RECORD_SCALARS, entry->count, entry->detail);
    const batch step = batch_of(s, t);
    const batch *values = entry->detail ? NULL : &step;
    int64_t left = entry->count;
    for (; left >= GROUP; left -= GROUP) {
        reverse_group(s, GROUP, out, values, left - GROUP, &kept);
    }
    if (left >= 2) {
        left -= 2;
        reverse_group(s, 2, out, values, left, &kept);
    }
    if (left > 0) {
        reverse_group(s, 1, out, values, left - 1, &kept);
    }
    symmetrize_state(s, s->n);
}

#endif

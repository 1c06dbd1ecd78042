/* The scalar filter with a sequence in each lane. Every entry of a and P is a vector, so no step sums across lanes. */
#include "kalman/lanes.h"

#include "kalman/pass.h"
#include "simd/vec.h"

enum { MOST = NKAL_MOST_LANE_STATES };

#define EACH(i, count) UNROLL for (int i = 0; i < (count); i++) /* NOLINT(bugprone-macro-parentheses) */

typedef struct lanes {
    vec a[MOST], p[MOST][MOST];
    vec scale[MOST];        /* the largest variances so far */
    vec product, sum, lost; /* -2 log L = log(product) + sum; `lost` is NaN where digits are */
} lanes;

typedef struct entry {
    double t[MOST][MOST], q[MOST][MOST], c[MOST];
} entry;

INLINE vec choose(vec_mask where, vec chosen, vec otherwise)
{
    return (vec)(((vec_mask)chosen & where) | ((vec_mask)otherwise & ~where));
}

INLINE double block_entry(const double *blocks, int size, int i, int j)
{
    return i / size == j / size ? blocks[j * size + i % size] : 0;
}

static void write_out(const nkal_system *system, int64_t index, entry *dense)
{
    const int m = system->states;
    for (int i = 0; i < m; i++) {
        dense->c[i] = system->intercepts ? system->intercepts[index * m + i] : 0;
        for (int j = 0; j < m; j++) {
            const int t_size = system->transition_block;
            const int q_size = system->process_block;
            dense->t[i][j] = block_entry(system->transitions + index * m * t_size, t_size, i, j);
            dense->q[i][j] = block_entry(system->process + index * m * q_size, q_size, i, j);
        }
    }
}

/* a <- T a + c and P <- T P T' + Q. */
INLINE void predict(int m, const entry *by, lanes *x)
{
    vec ta[MOST];
    vec tp[MOST][MOST];
    EACH(i, m) {
        ta[i] = splat(by->c[i]);
        EACH(j, m) {
            ta[i] += by->t[i][j] * x->a[j];
            tp[i][j] = by->t[i][0] * x->p[0][j];
            EACH(k, m - 1) {
                tp[i][j] += by->t[i][k + 1] * x->p[k + 1][j];
            }
        }
    }
    EACH(i, m) {
        x->a[i] = ta[i];
        EACH(j, i + 1) {
            vec sum = splat(by->q[i][j]);
            EACH(k, m) {
                sum += tp[i][k] * by->t[j][k];
            }
            x->p[i][j] = x->p[j][i] = sum;
        }
        x->scale[i] = choose(x->p[i][i] > x->scale[i], x->p[i][i], x->scale[i]);
    }
}

/* As in negligible.h. */
INLINE void clear_small_entries(int m, double limit, lanes *x)
{
    EACH(i, m) {
        x->a[i] = unless_small(x->a[i], limit);
        EACH(j, i + 1) {
            x->p[i][j] = x->p[j][i] = unless_small(x->p[i][j], limit);
        }
    }
}

static vec logarithms(vec x)
{
    for (int l = 0; l < LANES; l++) {
        x[l] = log(x[l]);
    }
    return x;
}

/* As update_scalars, for one value. A lane whose value is missing takes it with precision zero. */
INLINE void update(int m, const double *z, double noise, vec value, lanes *x)
{
    vec pz[MOST];
    vec variance = splat(noise);
    vec error = value;
    vec terms = {0};
    EACH(i, m) {
        pz[i] = x->p[i][0] * z[0];
        EACH(j, m - 1) {
            pz[i] += x->p[i][j + 1] * z[j + 1];
        }
        variance += pz[i] * z[i];
        error -= x->a[i] * z[i];
        terms += x->scale[i] * (z[i] * z[i]);
    }
    const vec precision = unless_nan(value, 1 / variance);
    error = unless_nan(value, error);
    EACH(i, m) {
        const vec gain = pz[i] * precision;
        x->a[i] += gain * error;
        EACH(j, i + 1) {
            x->p[i][j] = x->p[j][i] = x->p[i][j] - gain * pz[j];
        }
    }

    x->lost += unless_nan(value, (vec) ~(terms < MOST_CANCELLATION * variance));
    x->sum += error * error * precision + unless_nan(value, splat(LOG_TWO_PI));
    const vec factor = unless_nan(value, variance) + (1 - unless_nan(value, splat(1)));
    const vec product = x->product * factor;
    if (__builtin_expect(nan_lanes((vec)((product < 1e-200) | (product > 1e200))), 0)) {
        x->sum += logarithms(x->product) + logarithms(factor);
        x->product = splat(1);
    } else {
        x->product = product;
    }
}

INLINE void update_step(int m, const nkal_system *system, const double *const values[LANES], int64_t t, lanes *x)
{
    const int32_t *target = system->signal.target;
    for (int64_t k = 0; k < system->series; k++) {
        const double *row = system->loadings + k * system->signal.count;
        double z[MOST];
        vec value = {0};
        EACH(i, m) {
            z[i] = !target ? row[i] : target[i] < 0 ? 0 : row[target[i]];
        }
        EACH(l, LANES) {
            value[l] = values[l][t * system->series + k];
        }
        update(m, z, system->noise[k], system->offsets ? value - system->offsets[k] : value, x);
    }
}

INLINE void write_means(int m, const nkal_sequences *all, int64_t first, int64_t used, int64_t t, const lanes *x)
{
    const int32_t *target = all->view.target;
    vec sums[MOST] = {0};
    EACH(i, m) {
        if (!target || target[i] >= 0) {
            sums[target ? target[i] : i] += x->a[i];
        }
    }
    for (int64_t l = 0; l < used; l++) {
        for (int i = 0; i < all->view.count; i++) {
            all->filtered[((first + l) * all->steps + t) * all->view.count + i] = sums[i][l];
        }
    }
}

/* The sequences from `first` on. Lanes beyond the last sequence repeat it. */
INLINE void filter_group(int m, const nkal_system *system, const nkal_sequences *all, int64_t first)
{
    const int64_t used = smaller(LANES, all->count - first);
    const double *values[LANES];
    EACH(l, LANES) {
        values[l] = system->values + (first + smaller(l, used - 1)) * all->steps * system->series;
    }
    lanes x = {.product = splat(1)};
    EACH(i, m) {
        x.a[i] = splat(all->mean ? all->mean[i] : 0);
        EACH(j, m) {
            x.p[i][j] = splat(all->covariance[i + j * m]);
        }
        x.scale[i] = x.p[i][i];
    }

    entry dense = {0};
    for (int64_t t = 0, current = -1; t < all->steps; t++) {
        if (t > 0) {
            if (current != entry_of(system, t)) {
                current = entry_of(system, t);
                write_out(system, current, &dense);
            }
            predict(m, &dense, &x);
        }
        if (t % NKAL_CLEARING_PERIOD == NKAL_CLEARING_PERIOD - 1) {
            clear_small_entries(m, system->negligible, &x);
        }
        update_step(m, system, values, t, &x);
        if (all->filtered) {
            write_means(m, all, first, used, t, &x);
        }
    }

    vec result = 0 - 0.5 * (logarithms(x.product) + x.sum + x.lost);
    EACH(i, m) {
        result += 0 * x.a[i] + 0 * x.scale[i] + 0 * result; /* NaN after an overflow */
    }
    store_first(all->log_likelihoods + first, result, used);
}

void ISA_NAME(filter_lanes)(const nkal_system *system, const nkal_sequences *all)
{
    for (int64_t first = 0; first < all->count; first += LANES) {
        EACH(size, MOST) {
            if (system->states == size + 1) {
                filter_group(size + 1, system, all, first);
            }
        }
    }
}

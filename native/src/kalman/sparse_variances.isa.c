/* The smoothed variance of a sum w'x is w'c - c'N c - 2 c'Y e - e'W e, with c = P w and e = A'w. */
#include "kalman/sparse_ops.h"
#include "kalman/sparse_sweep.h"
#include "kalman/sums.h"

/* Without noise a variance may be zero by right, and then comes out within this share of its terms. */
#define ZERO_VARIANCE 1e-13

typedef struct smoother {
    const pass *s;
    const diffuse_adjoint *diffuse;
    const kept_step *step;
    double *n_diagonal;
    bool is_noiseless;
} smoother;

/* C <- alpha A B + beta C with ld rows in A and C; beta is 0 or 1. */
static void multiply(const pass *s, int64_t rows, int64_t columns, int64_t inner, double alpha, const double *a,
                     const double *b, int64_t ldb, double beta, double *c)
{
    if (columns >= 3) {
        product(s, AB, rows, columns, inner, alpha, a, s->ld, b, ldb, beta, c, s->ld);
        return;
    }
    for (int64_t j = 0; j < columns; j++, c += s->ld) {
        s->ops->times(rows, inner, alpha, a, s->ld, b + j * ldb, beta == 0 ? NULL : c, c);
    }
}

/* Turns the variances w'c of `count` sums into the smoothed ones. False if digits are lost. */
static bool smooth_variances(const smoother *self, int64_t count, const double *c, const double *e, double *variances)
{
    const pass *s = self->s;
    const int64_t ld = s->ld;
    const int64_t k = self->step->k;
    double *nc = s->work[0];
    double *we = s->work[1];
    multiply(s, ld, count, s->m, 1, s->n, c, ld, 0, nc);
    if (k > 0) {
        multiply(s, ld, count, k, 2, self->diffuse->y, e, k, 1, nc);
        multiply(s, k, count, k, 1, self->diffuse->w, e, k, 0, we);
    }
    bool accurate = true;
    for (int64_t j = 0; j < count; j++, c += ld, e += k) {
        vec explained = {0};
        vec sizes = {0};
        for (int64_t i = 0; i < ld; i += LANES) {
            explained += load(c + i) * load(nc + i + j * ld);
            sizes += load(c + i) * load(c + i) * load(self->n_diagonal + i);
        }
        double variance = variances[j] - sum_lanes(explained);
        double terms = variances[j] + sum_lanes(sizes);
        for (int64_t l = 0; l < k; l++) {
            variance -= e[l] * we[l + j * ld];
            terms += e[l] * e[l] * fabs(self->diffuse->w[l + l * ld]);
        }
        variances[j] = variance > 0 ? variance : 0;
        if (!(terms <= MOST_CANCELLATION * variances[j])) {
            accurate &= self->is_noiseless && variance <= ZERO_VARIANCE * terms;
            variances[j] = 0;
        }
    }
    return accurate;
}

/* The weights are over all states, and zero for those that are not kept. */
static bool smooth_sum(const smoother *self, const double *weights, double *variance)
{
    const pass *s = self->s;
    const kept_step *step = self->step;
    double *w = s->vectors[2];
    double *c = s->vectors[3];
    double *e = s->vectors[4];
    for (int64_t j = 0; j < step->states.count; j++) {
        w[j] = weights[step->states.states[j]];
    }
    s->ops->times(s->ld, step->states.count, 1, step->own.columns, s->ld, w, NULL, c);
    s->ops->times(step->k, step->states.count, 1, step->own.diffuse, step->k, w, NULL, e);
    *variance = 0;
    for (int64_t j = 0; j < step->states.count; j++) {
        *variance += w[j] * c[step->states.states[j]];
    }
    return smooth_variances(self, 1, c, e, variance);
}

static bool smooth_states(const smoother *self, double *variances)
{
    const kept_step *step = self->step;
    double *found = self->s->vectors[2];
    for (int64_t j = 0; j < step->states.count; j++) {
        found[j] = step->own.columns[step->states.states[j] + j * self->s->ld];
    }
    const bool accurate = smooth_variances(self, step->states.count, step->own.columns, step->own.diffuse, found);
    for (int64_t j = 0; j < step->states.count; j++) {
        variances[step->states.states[j]] = found[j];
    }
    return accurate;
}

static bool smooth_view(const smoother *self, nkal_sums sums, double *variances)
{
    const pass *s = self->s;
    if (!sums.target && !sums.weights) {
        return smooth_states(self, variances);
    }
    bool accurate = true;
    for (int64_t j = 0; j < sums.count; j++) {
        for (int64_t i = 0; !sums.weights && i < s->m; i++) {
            s->vectors[1][i] = sums.target[i] == j;
        }
        accurate &= smooth_sum(self, sums.weights ? sums.weights + j * s->m : s->vectors[1], variances + j);
    }
    return accurate;
}

bool ISA_NAME(sparse_variances)(const pass *s, const diffuse_adjoint *diffuse, const kept_step *step,
                                const nkal_moments *out, int64_t t)
{
    const batch values = batch_of(s, t);
    const smoother self = {s, diffuse, step, s->vectors[0], is_noiseless(&values)};
    for (int64_t i = 0; i < s->ld; i += LANES) {
        store(self.n_diagonal + i, load_diagonal(s->ld, s->n, i));
    }
    bool accurate = !out->variance || smooth_view(&self, out->view, out->variance + t * out->view.count);
    for (int64_t i = 0; out->signal_variance && i < values.length; i++) {
        double *variance = out->signal_variance + values.first_value + i;
        *variance = 0;
        if (values.noise[i] > 0 || isnan(values.values[i])) {
            accurate &= smooth_sum(&self, state_loadings(s, values.loadings + i * s->q, s->vectors[1]), variance);
        }
    }
    return accurate;
}

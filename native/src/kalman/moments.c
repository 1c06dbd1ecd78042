#include "kalman/moments.h"

#include "kalman/sums.h"
#include "kalman/transition.h"

/* A variance that is zero may come out just below it. */
static double at_least_zero(double variance)
{
    return variance < 0 ? 0 : variance;
}

void write_means(const pass *s, const nkal_moments *out, int64_t t, const double *a)
{
    if (out->mean) {
        const double *x = sum_rows(s, out->view, 1, a, s->ld, s->vectors[0]).at;
        for (int64_t j = 0; j < out->view.count; j++) {
            out->mean[t * out->view.count + j] = x[j];
        }
    }
    if (out->signal_mean) {
        const batch values = batch_of(s, t);
        const double *x = sum_rows(s, s->system->signal, 1, a, s->ld, s->vectors[0]).at;
        s->ops->dots(s->q, values.length, 1, values.loadings, s->q, x, values.offsets,
                     out->signal_mean + values.first_value);
    }
}

/* Whether the variances of P - Y'N Y, with Y = P S', are not much smaller than the terms of Y'N Y. As
   Y[i, j]^2 <= P[i, i] before[j], a bound on those terms usually settles it. */
static bool keeps_digits(const pass *s, int64_t count, view y, const double *p, const double *n, const double *before,
                         const double *after, int64_t stride)
{
    double bound = 1;
    for (int64_t i = 0; i < s->m; i++) {
        bound += p[i + i * s->ld] * n[i + i * s->ld];
    }
    for (int64_t j = 0; j < count; j++) {
        const double allowed = MOST_CANCELLATION * after[j * stride];
        if (before[j] * bound <= allowed) {
            continue;
        }
        double terms = before[j];
        for (int64_t i = 0; i < s->m; i++) {
            terms += y.at[i + j * y.ld] * y.at[i + j * y.ld] * n[i + i * s->ld];
        }
        if (!(terms <= allowed)) {
            return false;
        }
    }
    return true;
}

/* The diagonal of S Y. */
static void summed_diagonal(const pass *s, nkal_sums sums, view y, double *diagonal)
{
    if (sums.weights) {
        s->ops->column_dots(s->m, sums.count, sums.weights, s->m, y.at, y.ld, diagonal);
        return;
    }
    if (!sums.target) {
        for (int64_t i = 0; i < s->m; i++) {
            diagonal[i] = y.at[i + i * y.ld];
        }
        return;
    }
    clear(sums.count, diagonal);
    for (int64_t i = 0; i < s->m; i++) {
        if (sums.target[i] >= 0) {
            diagonal[sums.target[i]] += y.at[i + sums.target[i] * y.ld];
        }
    }
}

/* W <- U Y, where U is the upper block triangle of the symmetric N with the blocks above its diagonal doubled. Y'U Y
   has the diagonal of Y'N Y, for little more than half the work. */
static void times_upper_half(const pass *s, const double *n, view y, int64_t count, double *w)
{
    enum { NARROWEST = 16 };
    const int64_t ld = s->ld;
    if (s->m <= 2 * (int64_t)NARROWEST || count < NARROWEST) {
        product(s, AB, s->m, count, s->m, 1, n, ld, y.at, y.ld, 0, w, ld);
        return;
    }
    const int64_t width = larger(1, s->m / 128) * NARROWEST;
    for (int64_t i = 0; i < s->m; i += width) {
        const int64_t end = smaller(i + width, s->m);
        product(s, AB, end - i, count, end - i, 1, n + i + i * ld, ld, y.at + i, y.ld, 0, w + i, ld);
        product(s, AB, i, count, end - i, 2, n + i * ld, ld, y.at + i, y.ld, 1, w, ld);
    }
}

static bool summed_variances(const pass *s, nkal_sums sums, const double *p, const double *n, double *variances)
{
    const view y = sum_columns(s, sums, s->m, p, s->ld, s->work[0]);
    double *before = s->vectors[0];
    summed_diagonal(s, sums, y, before);
    if (n) {
        times_upper_half(s, n, y, sums.count, s->work[1]);
        s->ops->column_dots(s->m, sums.count, y.at, y.ld, s->work[1], s->ld, variances);
    }
    for (int64_t j = 0; j < sums.count; j++) {
        variances[j] = at_least_zero(n ? before[j] - variances[j] : before[j]);
    }
    return !n || keeps_digits(s, sums.count, y, p, n, before, variances, 1);
}

bool summed_covariance(const pass *s, nkal_sums sums, const double *p, const double *n, double *v)
{
    const int64_t count = sums.count;
    const view y = sum_columns(s, sums, s->m, p, s->ld, s->work[0]);
    const view before = sum_rows(s, sums, count, y.at, y.ld, v);
    if (before.at != v) {
        copy_matrix(count, count, before.at, before.ld, v, count);
    }
    if (!n) {
        return true;
    }
    summed_diagonal(s, sums, y, s->vectors[0]);
    product(s, AB, s->m, count, s->m, 1, n, s->ld, y.at, y.ld, 0, s->work[1], s->ld);
    product(s, AtB, count, count, s->m, -1, y.at, y.ld, s->work[1], s->ld, 1, v, count);
    return keeps_digits(s, count, y, p, n, s->vectors[0], v, count + 1);
}

static void write_signal_variances(const pass *s, int64_t t, const double *v, double *variances)
{
    const batch values = batch_of(s, t);
    const int64_t q = s->q;
    variances += values.first_value;
    for (int64_t first = 0; first < values.length; first += s->panel) {
        const int64_t k = smaller(s->panel, values.length - first);
        const double *z = values.loadings + first * q;
        product(s, AB, q, k, q, 1, v, q, z, q, 0, s->work[0], q);
        s->ops->column_dots(q, k, z, q, s->work[0], q, variances + first);
    }
    for (int64_t i = 0; i < values.length; i++) {
        variances[i] = at_least_zero(variances[i]);
    }
}

bool write_spreads(const pass *s, const nkal_moments *out, int64_t t, const double *p, const double *n)
{
    const int64_t count = out->view.count;
    bool accurate = true;
    if (out->covariance) {
        double *v = out->covariance + t * count * count;
        accurate = summed_covariance(s, out->view, p, n, v);
        s->ops->symmetrize(count, true, v, count);
        for (int64_t j = 0; j < count; j++) {
            v[j + j * count] = at_least_zero(v[j + j * count]);
            if (out->variance) {
                out->variance[t * count + j] = v[j + j * count];
            }
        }
    } else if (out->variance) {
        accurate = summed_variances(s, out->view, p, n, out->variance + t * count);
    }
    if (out->signal_variance && batch_of(s, t).length > 0) {
        accurate &= summed_covariance(s, s->system->signal, p, n, s->work[2]);
        write_signal_variances(s, t, s->work[2], out->signal_variance);
    }
    return accurate;
}

static void repeat(double *table, int64_t width, int64_t t, int64_t like)
{
    if (table) {
        copy(width, table + like * width, table + t * width);
    }
}

void repeat_spreads(const pass *s, const nkal_moments *out, int64_t t, int64_t like)
{
    repeat(out->variance, out->view.count, t, like);
    repeat(out->covariance, (int64_t)out->view.count * out->view.count, t, like);
    repeat(out->signal_variance, s->system->series, t, like);
}

void write_lag_covariance(const pass *s, int64_t entry, const double *p, const double *n, double *lag)
{
    const int64_t m = s->m;
    const int64_t ld = s->ld;
    double *predicted = s->work[0];
    double *ntp = s->work[1];
    transition_times(s, entry, NKAL_PLAIN, m, p, ld, lag, m);
    times_transition(s, entry, NKAL_TRANSPOSED, m, lag, m, predicted, ld);
    add_from_blocks(s, process_at(s, entry), s->system->process_block, NKAL_PLAIN, predicted);
    product(s, AB, m, m, m, 1, n, ld, lag, m, 0, ntp, ld);
    product(s, AB, m, m, m, -1, predicted, ld, ntp, ld, 1, lag, m);
}

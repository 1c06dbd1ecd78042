#include "kalman/collapse.h"

#include "kalman/moments.h"
#include "kalman/sums.h"

#include <float.h>

/* A row of the factor holds a collapsed value's loadings and then its error. */
static int64_t factor_stride(const pass *s)
{
    return (s->q + 8) & ~(int64_t)7;
}

static int64_t series_stride(const pass *s)
{
    return ((int64_t)s->system->series + 7) & ~(int64_t)7;
}

void carve_collapse(pass *s, arena *from)
{
    collapse_space *c = &s->collapse;
    const int64_t widest = s->system->widest;
    const int64_t q = s->q;
    if (widest < s->collapse_from) {
        return;
    }
    c->columns = take(from, series_stride(s) * q);
    c->grad_columns = take(from, series_stride(s) * q);
    c->weights = take(from, widest);
    c->logs = take(from, widest + 1); /* and their sum */
    c->weighed = take(from, widest);
    c->listed = take_integers(from, widest);
    c->gram = take(from, factor_stride(s) * q);
    c->factor = take(from, factor_stride(s) * q);
    c->spread_sum = take(from, q * q);
    c->slab = take(from, factor_stride(s) * s->panel);
    c->sharpest = take(from, q);
    c->values = take(from, q);
    c->noise = take(from, q);
    c->kept = take_integers(from, q);
}

/* The weights, and for each coordinate the largest w z^2. */
static void weigh_rows(pass *s, const batch *values)
{
    collapse_space *c = &s->collapse;
    clear(s->q, c->sharpest);
    for (int64_t i = 0; i < values->length; i++) {
        const double weight = 1 / values->noise[i];
        c->weights[i] = weight;
        for (int64_t j = 0; j < s->q; j++) {
            const double z = values->loadings[j + i * s->q];
            c->sharpest[j] = weight * z * z <= c->sharpest[j] ? c->sharpest[j] : weight * z * z;
        }
        if (!isfinite(weight)) {
            c->sharpest[0] = NAN;
            return;
        }
    }
}

/* The lower triangle of G <- G + sign sum of w z z' over the listed rows. */
static void add_to_gram(const pass *s, const batch *values, int64_t count, double sign, double *gram)
{
    const collapse_space *c = &s->collapse;
    const int64_t ld = factor_stride(s);
    for (int64_t first = 0; first < count; first += s->panel) {
        const int64_t k = smaller(s->panel, count - first);
        s->ops->gather(s->q, k, values->loadings, c->listed + first, NULL, c->slab, ld);
        s->ops->gather(s->q, k, values->loadings, c->listed + first, c->weights, s->work[0], ld);
        lower_product(s, ABt, s->q, k, sign, c->slab, ld, s->work[0], ld, 1, gram, ld);
    }
}

/* Shared loadings are transposed once, so that a vector holds several series. */
static void prepare_shared(pass *s, const batch *values)
{
    collapse_space *c = &s->collapse;
    weigh_rows(s, values);
    c->ready = true;
    /* A few rows at a time, so that they stay in the cache. */
    for (int64_t first = 0; first < values->length; first += 32) {
        const int64_t end = smaller(first + 32, values->length);
        for (int64_t j = 0; j < s->q; j++) {
            for (int64_t i = first; i < end; i++) {
                c->columns[i + j * series_stride(s)] = values->loadings[j + i * s->q];
            }
        }
    }
}

static void prepare_gram(pass *s, const batch *values)
{
    collapse_space *c = &s->collapse;
    c->logs[values->length] = 0;
    for (int64_t i = 0; i < values->length; i++) {
        c->listed[i] = (int32_t)i;
        c->logs[i] = log(values->noise[i]);
        c->logs[values->length] += c->logs[i];
    }
    clear(factor_stride(s) * s->q, c->gram);
    if (!isnan(c->sharpest[0])) {
        add_to_gram(s, values, values->length, 1, c->gram);
    }
}

/* Lists the missing values where the series are shared and that is the shorter list, and otherwise the observed ones.
   Returns whether it listed the missing. */
static bool list_fewer(const pass *s, const batch *values, int64_t *count)
{
    *count = s->ops->list(values->length, values->values, true, s->collapse.listed);
    if (s->system->series && 2 * *count < values->length) {
        return true;
    }
    *count = s->ops->list(values->length, values->values, false, s->collapse.listed);
    return false;
}

/* weighed <- W (y - offset - Z x), zero where y is missing. Returns the weighted sum of squares. */
static double weigh_errors(const pass *s, const batch *values, const double *x)
{
    const collapse_space *c = &s->collapse;
    if (s->system->series) {
        s->ops->times(values->length, s->q, 1, c->columns, series_stride(s), x, values->offsets, c->weighed);
    } else {
        s->ops->dots(s->q, values->length, 1, values->loadings, s->q, x, values->offsets, c->weighed);
    }
    return s->ops->weigh(values->length, 1, values->values, c->weighed, c->weights, c->weighed);
}

/* [G; b'] = [L; e'] D L' in place, by columns, skipping coordinates that no value sees. A matrix G that is singular to
   rounding is taken at the upper end of its rounding error, which keeps all that b says. Returns the number of
   columns kept, or -1 at a pivot that is lost in rounding. */
static int64_t factor_gram(const pass *s, const double *reference)
{
    const collapse_space *c = &s->collapse;
    const int64_t q = s->q;
    const int64_t ld = factor_stride(s);
    const double rounding = c->singular ? (8 + 0.5 * (double)q) * DBL_EPSILON : 0;
    double *row = s->vectors[0];
    double *pivots = s->vectors[3];
    int64_t count = 0;
    for (int64_t j = 0; j < q; j++) {
        double *column = c->factor + j * ld;
        for (int64_t i = 0; i < j; i++) {
            row[i] = c->factor[j + i * ld] * pivots[i];
        }
        const int64_t top = j & ~(int64_t)7;
        s->ops->times(ld - top, j, -1, c->factor + top, ld, row, column + top, column + top);
        pivots[j] = column[j] + rounding * reference[j];
        if (reference[j] == 0) {
            clear(ld, column);
            continue;
        }
        if (!(pivots[j] > DBL_EPSILON * reference[j])) {
            return -1;
        }
        c->noise[j] = 1 / pivots[j];
        c->kept[count++] = (int32_t)j;
        add_scaled(s, ld - top, c->noise[j], column + top, NULL, column + top);
    }
    for (int64_t j = 0; j < q; j++) {
        clear(j, c->factor + j * ld);
        c->factor[j + j * ld] = 1;
    }
    return count;
}

/* Forms and factors the Gram matrix of the observed values, with b = Z'W v as its last row. */
static int64_t factor_observed(pass *s, const batch *values, int64_t listed, bool missing, const double *b)
{
    const collapse_space *c = &s->collapse;
    const int64_t ld = factor_stride(s);
    double *reference = s->vectors[4];
    if (missing) {
        copy(ld * s->q, c->gram, c->factor);
    } else {
        clear(ld * s->q, c->factor);
    }
    add_to_gram(s, values, listed, missing ? -1 : 1, c->factor);
    for (int64_t j = 0; j < s->q; j++) {
        c->factor[s->q + j * ld] = b[j];
        reference[j] = (missing ? c->gram : c->factor)[j + j * ld];
    }
    return factor_gram(s, reference);
}

bool collapse(pass *s, batch *values)
{
    collapse_space *c = &s->collapse;
    const nkal_sums signal = s->system->signal;
    const bool shared = s->system->series > 0;
    if (!shared) {
        weigh_rows(s, values);
    } else if (!c->ready) {
        prepare_shared(s, values);
        prepare_gram(s, values);
    }
    if (!(dot(s, s->q, c->sharpest, sum_rows(s, signal, 1, s->variances, s->ld, s->vectors[0]).at) < SHARPEST)) {
        return false;
    }
    int64_t listed = 0;
    const bool missing = list_fewer(s, values, &listed);
    const int64_t observed = missing ? values->length - listed : listed;
    if (observed < s->collapse_from) {
        return false;
    }

    const double *x = sum_rows(s, signal, 1, s->a, s->ld, s->vectors[1]).at;
    double *b = s->vectors[2];
    double squares = weigh_errors(s, values, x);
    if (shared) {
        s->ops->dots(values->length, s->q, 1, c->columns, series_stride(s), c->weighed, NULL, b);
    } else {
        s->ops->times(s->q, values->length, 1, values->loadings, s->q, c->weighed, NULL, b);
    }
    int64_t count = factor_observed(s, values, listed, missing, b);
    if (count < 0 && !c->singular) {
        c->singular = true;
        count = factor_observed(s, values, listed, missing, b);
    }
    if (count <= 0) {
        return false;
    }

    /* The likelihood keeps |H| / |D^-1| and the squares that no state explains. */
    const int64_t ld = factor_stride(s);
    double logs = 0;
    for (int64_t k = 0; k < listed; k++) {
        if (shared) {
            logs += c->logs[c->listed[k]];
        } else {
            tally_factor(&s->tally, values->noise[c->listed[k]]);
        }
    }
    s->ops->dots(s->q, s->q, 1, c->factor, ld, x, NULL, c->values);
    for (int64_t k = 0; k < count; k++) {
        const int64_t j = c->kept[k];
        const double error = c->factor[s->q + j * ld];
        const double pivot = s->vectors[3][j];
        c->values[j] += error;
        squares -= error * error * pivot;
        tally_factor(&s->tally, pivot);
    }
    c->squares = squares;
    s->tally.sum += squares + (missing ? c->logs[values->length] - logs : logs);
    s->tally.count += observed - count;
    *values = (batch){c->values, NULL, c->noise, c->factor, ld, s->q, -1, 0, c->kept, count};
    return true;
}

void collapse_map(const pass *s, const batch *collapsed, const double *values, double *map)
{
    const collapse_space *c = &s->collapse;
    const int64_t p = s->system->series;
    double *row = s->vectors[0];
    for (int64_t k = 0; k < collapsed->count; k++) {
        const int64_t j = c->kept[k];
        double *column = map + k * p;
        for (int64_t i = 0; i < p; i++) {
            column[i] = isnan(values[i]) ? 0 : c->weights[i] * c->columns[i + j * series_stride(s)] * c->noise[j];
        }
        for (int64_t l = 0; l < k; l++) {
            row[l] = c->factor[j + c->kept[l] * collapsed->stride] / c->noise[c->kept[l]];
        }
        s->ops->times(p, k, -c->noise[j], map, p, row, column, column);
    }
}

/* For each listed row, adds sign (w^2 z'V z - steps w) / 2 and -sign w V z to the derivatives by its noise and z. */
static void credit_spread(const pass *s, const nkal_reverse_outputs *out, const batch *values, int64_t count,
                          double sign, const double *v, double steps)
{
    const collapse_space *c = &s->collapse;
    const int64_t ld = factor_stride(s);
    double *vz = s->work[0];
    double *zvz = s->vectors[0];
    for (int64_t first = 0; first < count; first += s->panel) {
        const int64_t k = smaller(s->panel, count - first);
        const int32_t *rows = c->listed + first;
        s->ops->gather(s->q, k, values->loadings, rows, c->weights, c->slab, ld);
        product(s, AB, s->q, k, s->q, sign, v, s->q, c->slab, ld, 0, vz, ld);
        if (out->grad_noise) {
            s->ops->column_dots(s->q, k, c->slab, ld, vz, ld, zvz);
            for (int64_t j = 0; j < k; j++) {
                out->grad_noise[values->first_row + rows[j]] += 0.5 * (zvz[j] - sign * steps * c->weights[rows[j]]);
            }
        }
        if (out->grad_loading) {
            s->ops->scatter_subtract(s->q, k, vz, ld, rows, out->grad_loading + values->first_row * s->q);
        }
    }
}

void credit_collapsed(pass *s, const nkal_reverse_outputs *out, int64_t t, const double *p)
{
    collapse_space *c = &s->collapse;
    const batch values = batch_of(s, t);
    const int64_t q = s->q;
    if (!s->system->series) {
        weigh_rows(s, &values);
    } else if (!c->ready) {
        prepare_shared(s, &values);
        clear(series_stride(s) * q, c->grad_columns);
        clear(q * q, c->spread_sum);
    }

    const double *x = sum_rows(s, s->system->signal, 1, s->smoothed, s->ld, s->vectors[1]).at;
    weigh_errors(s, &values, x);
    credit_values(s, out, &values, 1, c->weighed);
    if (out->grad_loading && s->system->series) {
        s->ops->outer(values.length, q, 1, c->weighed, x, c->grad_columns, series_stride(s));
    } else if (out->grad_loading) {
        s->ops->outer(q, values.length, 1, x, c->weighed, out->grad_loading + values.first_row * q, q);
    }
    if (!out->grad_noise && !out->grad_loading) {
        return;
    }

    /* Where most series are observed, all are credited at the end of the segment, and the missing ones debited now. */
    double *v = s->work[2];
    int64_t listed = 0;
    const bool missing = list_fewer(s, &values, &listed);
    summed_covariance(s, s->system->signal, p, s->n, v);
    if (missing) {
        add_scaled(s, q * q, 1, v, c->spread_sum, c->spread_sum);
        c->steps++;
    }
    credit_spread(s, out, &values, listed, missing ? -1 : 1, v, 1);
}

void finish_collapsed(pass *s, const nkal_reverse_outputs *out)
{
    const collapse_space *c = &s->collapse;
    if (!c->ready) {
        return;
    }
    const batch values = batch_of(s, 0);
    for (int64_t i = 0; i < values.length; i++) {
        c->listed[i] = (int32_t)i;
        for (int64_t j = 0; out->grad_loading && j < s->q; j++) {
            out->grad_loading[j + i * s->q] += c->grad_columns[i + j * series_stride(s)];
        }
    }
    if (c->steps > 0) {
        credit_spread(s, out, &values, values.length, 1, c->spread_sum, (double)c->steps);
    }
}

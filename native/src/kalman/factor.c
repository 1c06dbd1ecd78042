#include "kalman/factor.h"

#include "kalman/history.h"
#include "kalman/moments.h"
#include "kalman/sums.h"

root_space carve_root(const pass *s, arena *from)
{
    const int64_t size = root_ld(s) * larger(s->m, s->q);
    root_space room;
    room.x = take(from, size);
    room.spare = take(from, size);
    room.later = take(from, size);
    room.summed = take(from, size);
    room.tall = take(from, 2 * size);
    room.process = take(from, s->m * s->m);
    room.n_low = take(from, s->ld * s->m);
    room.f = take(from, root_ld(s));
    room.row = take(from, 6 * s->m + 1);
    room.norms = take(from, 2 * s->m);
    return room;
}

/* With the largest entry as the pivot, small entries keep their digits. */
rotation make_rotation(const pass *s, double *f, int64_t first, int64_t end, int64_t target)
{
    rotation by = {.first = (int32_t)first, .end = (int32_t)end, .target = (int32_t)target, .pivot = (int32_t)target};
    for (int64_t i = first; i < end; i++) {
        by.pivot = fabs(f[i]) > fabs(f[by.pivot]) ? (int32_t)i : by.pivot;
    }
    if (first == end || f[by.pivot] == 0) {
        return by;
    }
    const double largest = f[by.pivot];
    f[by.pivot] = f[target];
    f[target] = largest;
    for (int64_t i = first; i < end; i++) {
        f[i] /= largest;
    }
    const double norm = sqrt(dot(s, end - first, f + first, f + first));
    add_scaled(s, end - first, 1 / (1 + norm), f + first, NULL, f + first);
    f[target] = 1;
    by.tau = (1 + norm) / norm;
    by.sigma = -largest * norm;
    return by;
}

static void exchange_rows(const rotation *by, int64_t columns, double *a, int64_t lda)
{
    for (int64_t j = 0; by->pivot != by->target && j < columns; j++, a += lda) {
        const double entry = a[by->pivot];
        a[by->pivot] = a[by->target];
        a[by->target] = entry;
    }
}

static void reflect(const pass *s, const root_space *room, const rotation *by, const double *v, int64_t columns,
                    double *a, int64_t lda)
{
    const int64_t rows = by->end - by->first;
    s->ops->dots(rows, columns, 1, a + by->first, lda, v + by->first, NULL, room->row);
    s->ops->outer(rows, columns, -by->tau, v + by->first, room->row, a + by->first, lda);
}

void rotate(const pass *s, const root_space *room, const rotation *by, const double *v, bool inverse, int64_t columns,
            double *a, int64_t lda)
{
    exchange_rows(by, inverse ? 0 : columns, a, lda);
    reflect(s, room, by, v, columns, a, lda);
    exchange_rows(by, inverse ? columns : 0, a, lda);
}

void rotate_exactly(const pass *s, const root_space *room, const rotation *by, const double *v, int64_t columns,
                    double *a, int64_t lda)
{
    double *beside = a + by->first + (by->target == by->first);
    const int64_t rows = by->end - by->first - 1;
    exchange_rows(by, columns, a, lda);
    s->ops->column_dots(rows, columns, beside, lda, beside, lda, room->norms);
    reflect(s, room, by, v, columns, a, lda);
    s->ops->column_dots(rows, columns, beside, lda, beside, lda, room->row);
    for (int64_t j = 0; j < columns; j++) {
        if (room->row[j] <= RESIDUE * RESIDUE * room->norms[j]) {
            clear(rows, beside + j * lda);
        }
    }
}

void push_rotation(pass *s, const rotation *by, const double *v, int64_t length)
{
    if (s->segment.history) {
        double *payload = push(s, RECORD_ROTATION, length, 0, ROTATION_SIZE + length);
        memcpy(payload, by, sizeof *by);
        copy(length, v, payload + ROTATION_SIZE);
    }
}

const double *pop_rotation(pass *s, rotation *by)
{
    pop(s);
    memcpy(by, popped(s), sizeof *by);
    return popped(s) + ROTATION_SIZE;
}

int64_t triangularize(pass *s, const root_space *room, bool exactly, bool recorded, int64_t first, int64_t end,
                      int64_t columns, double *a, int64_t lda)
{
    int64_t top = first;
    for (int64_t j = 0; j < columns && top < end; j++) {
        double *column = a + j * lda;
        copy(end, column, room->f);
        const rotation by = make_rotation(s, room->f, top, end, top);
        if (by.sigma == 0) {
            continue;
        }
        if (exactly) {
            rotate_exactly(s, room, &by, room->f, columns - j - 1, column + lda, lda);
        } else {
            rotate(s, room, &by, room->f, false, columns - j - 1, column + lda, lda);
        }
        if (recorded) {
            push_rotation(s, &by, room->f, end);
        }
        clear(end - top, column + top);
        column[top++] = by.sigma;
    }
    return top - first;
}

int64_t factor_covariance(const pass *s, const root_space *room, int64_t n, const double *c, int64_t ldc,
                          double smallest, double *x, int64_t ldx)
{
    double *left = room->norms; /* the share of each variance that is not yet explained */
    for (int64_t j = 0; j < n; j++) {
        left[j] = c[j + j * ldc] > 0 && isfinite(c[j + j * ldc]) ? 1 : 0;
    }
    for (int64_t rank = 0;; rank++) {
        int64_t pivot = 0;
        for (int64_t j = 0; j < n; j++) {
            pivot = left[j] > left[pivot] ? j : pivot;
        }
        if (n == 0 || !(left[pivot] > smallest)) {
            return rank;
        }
        const double length = sqrt(left[pivot] * c[pivot + pivot * ldc]);
        s->ops->dots(rank, n, -1, x, ldx, x + pivot * ldx, c + pivot * ldc, room->row);
        for (int64_t j = 0; j < n; j++) {
            const double entry = left[j] == 0 ? 0 : room->row[j] / length;
            x[rank + j * ldx] = entry;
            left[j] -= left[j] == 0 ? 0 : entry * entry / c[j + j * ldc];
        }
        x[rank + pivot * ldx] = length;
        left[pivot] = 0;
    }
}

void column_norms(const pass *s, const factor *of, int64_t first, int64_t end, double *norms)
{
    s->ops->column_dots(end - first, s->m, of->x + first, of->ld, of->x + first, of->ld, norms);
    for (int64_t j = 0; j < s->m; j++) {
        norms[j] = sqrt(norms[j]);
    }
}

void clear_residues(const pass *s, const root_space *room, const factor *of, int64_t first, int64_t end,
                    const double *sizes)
{
    column_norms(s, of, first, end, room->norms);
    for (int64_t j = 0; j < s->m; j++) {
        if (room->norms[j] <= RESIDUE * sizes[j] && isfinite(sizes[j])) {
            clear(end - first, of->x + first + j * of->ld);
        }
    }
}

double size_of_terms(int64_t count, const double *z, const double *sizes)
{
    double sum = 0;
    for (int64_t j = 0; j < count; j++) {
        sum += fabs(z[j]) * sizes[j];
    }
    return sum;
}

void sizes_of_row_terms(const pass *s, const factor *of, int64_t rows, const double *z, double *sizes)
{
    clear(rows, sizes);
    for (int64_t j = 0; j < s->m; j++) {
        for (int64_t i = 0; z[j] != 0 && i < rows; i++) {
            sizes[i] += fabs(of->x[i + j * of->ld] * z[j]);
        }
    }
}

double variance_of(const pass *s, const factor *of, const double *f, double terms)
{
    if (sqrt(dot(s, of->diffuse, f, f)) > NEGLIGIBLE * terms) {
        return INFINITY;
    }
    return dot(s, of->width - of->diffuse, f + of->diffuse, f + of->diffuse);
}

void write_factored(const pass *s, const root_space *room, const nkal_moments *out, int64_t t, const double *a,
                    const factor *of)
{
    write_means(s, out, t, a);
    if (!wants_spread(out)) {
        return;
    }
    column_norms(s, of, 0, of->diffuse, room->norms);
    const int64_t count = out->view.count;
    const double *sizes = sum_rows(s, out->view, 1, room->norms, s->m, s->vectors[0]).at;
    view y = sum_columns(s, out->view, of->width, of->x, of->ld, room->summed);
    if (out->covariance) {
        product(s, AtB, count, count, of->width - of->diffuse, 1, y.at + of->diffuse, y.ld, y.at + of->diffuse, y.ld, 0,
                out->covariance + t * count * count, count);
    }
    for (int64_t j = 0; j < count; j++) {
        const double *weights = out->view.weights;
        const double terms = weights ? size_of_terms(s->m, weights + j * s->m, room->norms) : sizes[j];
        const double variance = variance_of(s, of, y.at + j * y.ld, terms);
        if (out->variance) {
            out->variance[t * count + j] = variance;
        }
        if (out->covariance) {
            out->covariance[(t * count + j) * count + j] = variance;
        }
    }
    if (out->signal_variance) {
        const batch values = batch_of(s, t);
        sizes = sum_rows(s, s->system->signal, 1, room->norms, s->m, s->vectors[0]).at;
        y = sum_columns(s, s->system->signal, of->width, of->x, of->ld, room->summed);
        for (int64_t i = 0; i < values.length; i++) {
            const double *z = values.loadings + i * s->q;
            s->ops->times(of->width, s->q, 1, y.at, y.ld, z, NULL, room->f);
            out->signal_variance[values.first_value + i] = variance_of(s, of, room->f, size_of_terms(s->q, z, sizes));
        }
    }
}

#include "kalman/information.h"

/* Rounding in one row of X reaches the others, so each is taken to have at least this share of all the terms. */
#define LEAST_SHARE 1e-2

/* Negligible pivots are directions that no value sees only after one this large; otherwise they may just be weaker. */
#define DISTINCT 1e-5

/* The least pivot, in the terms of one value, at which covariances lose few digits. */
#define AMPLE 0.1

information carve_information(const pass *s, arena *from)
{
    const int64_t m = s->m;
    information self = {0};
    self.table = take(from, m * (m + 2));
    self.reduced = take(from, m * (m + 1));
    self.basis = take(from, 2 * m * m);
    self.shift = take(from, m);
    self.v = take(from, m + 1);
    return self;
}

double gather(const pass *s, information *self, const factor *of, const double *z, const double *g, double terms,
              double error, double variance)
{
    const int64_t k = self->k = of->diffuse;
    const double weight = 1 / sqrt(variance);
    double *row = self->v;
    clear(self->count++ == 0 ? k * (k + 2) : 0, self->table);
    self->is_ranked = self->is_solved = false;
    add_scaled(s, k, weight, g, NULL, row);
    row[k] = weight * error;
    double *row_terms = s->vectors[3];
    sizes_of_row_terms(s, of, k, z, row_terms);
    for (int64_t i = 0; i < k; i++) {
        const double size = weight * (row_terms[i] + LEAST_SHARE * terms);
        self->table[i + (k + 1) * k] += size * size;
        if (row[i] == 0) {
            continue;
        }
        double *upper = self->table + i;
        const double largest = fmax(fabs(upper[i * k]), fabs(row[i]));
        const double x = upper[i * k] / largest;
        const double y = row[i] / largest;
        const double cosine = x / sqrt(x * x + y * y);
        const double sine = y / sqrt(x * x + y * y);
        for (int64_t j = i; j <= k; j++) {
            const double above = upper[j * k];
            upper[j * k] = cosine * above + sine * row[j];
            row[j] = cosine * row[j] - sine * above;
        }
    }
    return row[k];
}

/* QR with pivoting, where each column counts relative to its terms. */
static void find_rank(const pass *s, const root_space *room, information *self)
{
    if (self->is_ranked) {
        return;
    }
    const int64_t k = self->k;
    const double *sizes = self->table + (k + 1) * k;
    copy(k * (k + 1), self->table, self->reduced);
    self->is_ranked = true;
    self->least = 1;
    for (self->rank = 0; self->rank < k; self->rank++) {
        const int64_t top = self->rank;
        s->ops->column_dots(k - top, k, self->reduced + top, k, self->reduced + top, k, self->v);
        double *column = self->reduced;
        double most = 0;
        for (int64_t j = 0; j < k; j++) {
            if (self->v[j] > most * sizes[j]) {
                most = self->v[j] / sizes[j];
                column = self->reduced + j * k;
            }
        }
        const double pivot = sqrt(most);
        if (pivot < WEAK) {
            self->least = pivot <= NEGLIGIBLE && self->least >= DISTINCT ? self->least : 0;
            return;
        }
        self->least = pivot;
        copy(k, column, self->v);
        const rotation by = make_rotation(s, self->v, top, k, top);
        rotate(s, room, &by, self->v, false, k + 1, self->reduced, k);
        clear(k - top - 1, column + top + 1);
    }
}

bool is_ample(const pass *s, const root_space *room, information *self)
{
    if (self->count < self->k) {
        return false;
    }
    find_rank(s, room, self);
    return self->least * sqrt((double)self->count) >= AMPLE;
}

/* Each equation settles one coordinate of [I | R'], as a value with unit noise would. That leaves B in place of I. */
bool solve_information(const pass *s, const root_space *room, information *self)
{
    find_rank(s, room, self);
    if (self->is_solved || self->least == 0) {
        return self->is_solved;
    }
    const int64_t k = self->k;
    const int64_t unseen = k - self->rank;
    const double *rho = self->reduced + k * k;
    double *b = self->basis;
    clear(k * k, b);
    clear(k, self->shift);
    for (int64_t i = 0; i < k; i++) {
        b[i + i * k] = 1;
        for (int64_t j = 0; j < self->rank; j++) {
            b[i + (k + self->rank - 1 - j) * k] = self->reduced[j + i * k];
        }
    }
    self->log_likelihood = -0.5 * dot(s, unseen, rho + self->rank, rho + self->rank);
    for (int64_t target = k - 1; target >= unseen; target--) {
        const int64_t columns = k + target - unseen;
        double *f = b + columns * k;
        const rotation by = make_rotation(s, f, 0, target + 1, target);
        rotate(s, room, &by, f, false, columns, b, k);
        for (int64_t j = 0; j < columns; j++) {
            room->row[j] = b[target + j * k] /= by.sigma;
        }
        s->ops->outer(k - target - 1, columns, -1, f + target + 1, room->row, b + target + 1, k);
        self->shift[target] = rho[k - 1 - target];
        self->log_likelihood -= log(fabs(by.sigma));
    }
    self->is_solved = true;
    return true;
}

double residual_given(const pass *s, const information *self, const double *g, double terms, double error,
                      double variance)
{
    const int64_t k = self->k;
    const factor solved = {.width = k, .diffuse = k - self->rank};
    s->ops->times(k, k, 1, self->basis, k, g, NULL, self->v);
    variance += variance_of(s, &solved, self->v, terms);
    return isinf(variance) ? NAN : (error - dot(s, k, self->v, self->shift)) / sqrt(variance);
}

void apply_information(const pass *s, const root_space *room, const information *self, double *a, factor *of)
{
    const int64_t k = self->k;
    column_norms(s, of, 0, k, room->row);
    product(s, AB, k, s->m, k, 1, self->basis, k, of->x, of->ld, 0, room->spare, of->ld);
    copy_matrix(k, s->m, room->spare, of->ld, of->x, of->ld);
    s->ops->dots(k, s->m, 1, of->x, of->ld, self->shift, a, a);
    of->diffuse = k - self->rank;
    clear_residues(s, room, of, 0, of->diffuse, room->row);
}

#include "kalman/sparse_diffuse.h"

#include "kalman/factor.h"
#include "kalman/moments.h"
#include "kalman/sums.h"

static void measure_rows(const pass *s, const diffuse_state *self)
{
    clear(s->ld, self->squares);
    s->ops->add_row_squares(s->ld, self->k, 1, self->a, s->ld, self->squares);
}

/* Clears row i of A if it is a residue of terms with the given squares. */
static void clear_if_residue(const pass *s, const diffuse_state *self, int64_t i, double terms)
{
    if (self->squares[i] > 0 && self->squares[i] <= RESIDUE * RESIDUE * terms) {
        self->squares[i] = 0;
        for (int64_t l = 0; l < self->k; l++) {
            self->a[i + l * s->ld] = 0;
        }
    }
}

void load_diffuse(const pass *s, diffuse_state *self, const double *state, double *p)
{
    const int64_t m = s->m;
    if (s->started) {
        self->k = (int64_t)state[NKAL_STATE_DIFFUSE];
        copy_matrix(m, self->k, state + NKAL_STATE_HEADER + m * (m + 2), m, self->a, s->ld);
    }
    for (int64_t j = 0; !s->started && j < m; j++) {
        if (isinf(p[j + j * s->ld])) {
            p[j + j * s->ld] = 0;
            self->a[j + self->k++ * s->ld] = 1;
        }
    }
    measure_rows(s, self);
}

bool predict_diffuse(const pass *s, const diffuse_state *self, const sparse_matrix *t)
{
    double *before = s->vectors[0];
    double total = 0;
    copy(s->m, self->squares, before);
    ISA_SELECT(s->context, sparse_times)(s, t, self->k, self->a);
    for (int64_t i = 0; i < s->m; i++) {
        const sparse_vector row = row_of(t, i);
        double terms = 0;
        double squares = 0;
        for (int64_t k = 0; k < row.count; k++) {
            terms += row.value[k] * row.value[k] * before[row.index[k]];
        }
        for (int64_t l = 0; row.count > 1 && l < self->k; l++) {
            squares += self->a[i + l * s->ld] * self->a[i + l * s->ld];
        }
        self->squares[i] = row.count > 1 ? squares : terms;
        clear_if_residue(s, self, i, terms);
        total += self->squares[i];
    }
    return total > 0 && isfinite(total);
}

diffuse_sight look_diffuse(const pass *s, const diffuse_state *self, const sparse_vector *z, double *g)
{
    double terms = 0;
    clear(self->k, g);
    for (int64_t k = 0; k < z->count; k++) {
        const double *row = self->a + z->index[k];
        terms += z->value[k] * z->value[k] * self->squares[z->index[k]];
        for (int64_t l = 0; self->squares[z->index[k]] > 0 && l < self->k; l++) {
            g[l] += z->value[k] * row[l * s->ld];
        }
    }
    const double seen = dot(s, self->k, g, g);
    if (seen <= NEGLIGIBLE * NEGLIGIBLE * terms) {
        return SEES_NOTHING;
    }
    return seen >= PLAIN * PLAIN * terms ? SEES_PLAINLY : SEES_WEAKLY;
}

static void exchange_columns(const pass *s, const rotation *by, int64_t rows, double *a)
{
    for (int64_t i = 0; by->pivot != by->target && i < rows; i++) {
        const double entry = a[i + by->pivot * s->ld];
        a[i + by->pivot * s->ld] = a[i + by->target * s->ld];
        a[i + by->target * s->ld] = entry;
    }
}

/* A <- A (I - tau v v'). Leaves A v in s->vectors[0]. */
static void reflect_columns(const pass *s, const rotation *by, const double *v, int64_t rows, double *a)
{
    s->ops->times(rows, by->end, 1, a, s->ld, v, NULL, s->vectors[0]);
    s->ops->outer(rows, by->end, -by->tau, s->vectors[0], v, a, s->ld);
}

double determine_coordinate(pass *s, diffuse_state *self, double *g, double *gain)
{

    const rotation by = make_rotation(s, g, 0, self->k, self->k - 1);
    push_rotation(s, &by, g, self->k--);
    exchange_columns(s, &by, s->m, self->a);

    reflect_columns(s, &by, g, s->ld, self->a);
    add_scaled(s, s->ld, 1 / by.sigma, self->a + self->k * s->ld, NULL, gain);
    measure_rows(s, self);
    const double share = by.tau * by.tau * dot(s, self->k, g, g);
    for (int64_t i = 0; i < s->m; i++) {
        clear_if_residue(s, self, i, share * s->vectors[0][i] * s->vectors[0][i]);
    }
    return by.sigma * by.sigma;
}

void mark_undetermined(const pass *s, const diffuse_state *self, const sparse_space *room, const nkal_moments *out,
                       int64_t t)
{
    const int64_t count = out->view.count;
    if (out->variance || out->covariance) {
        const view seen = sum_rows(s, out->view, self->k, self->a, s->ld, s->work[0]);
        const double *weights = out->view.weights;
        const double *terms = weights ? NULL : sum_rows(s, out->view, 1, self->squares, s->ld, s->vectors[0]).at;
        double *squares = s->vectors[1];
        clear(count, squares);
        s->ops->add_row_squares(count, self->k, 1, seen.at, seen.ld, squares);
        for (int64_t j = 0; j < count; j++) {
            double size = terms ? terms[j] : 0;
            for (int64_t i = 0; weights && i < s->m; i++) {
                size += weights[i + j * s->m] * weights[i + j * s->m] * self->squares[i];
            }
            if (squares[j] > NEGLIGIBLE * NEGLIGIBLE * size && out->variance) {
                out->variance[t * count + j] = INFINITY;
            }
            if (squares[j] > NEGLIGIBLE * NEGLIGIBLE * size && out->covariance) {
                out->covariance[(t * count + j) * count + j] = INFINITY;
            }
        }
    }
    const batch values = batch_of(s, t);
    for (int64_t i = 0; out->signal_variance && i < values.length; i++) {
        if (look_diffuse(s, self, room->loadings + i, s->vectors[0]) != SEES_NOTHING) {
            out->signal_variance[values.first_value + i] = INFINITY;
        }
    }
}

void reverse_diffuse_gain(const pass *s, const diffuse_adjoint *self, const sparse_vector *z, const double *gain)
{
    double *yk = s->vectors[0];
    s->ops->dots(s->ld, self->k, 1, self->y, s->ld, gain, NULL, yk);
    if (z->dense) {
        s->ops->outer(s->ld, self->k, -1, z->dense, yk, self->y, s->ld);
    }
    for (int64_t k = 0; !z->dense && k < z->count; k++) {
        for (int64_t l = 0; l < self->k; l++) {
            self->y[z->index[k] + l * s->ld] -= z->value[k] * yk[l];
        }
    }
}

/* With J = P z - K F, the new entries are (v - J'r) / sigma in u, (z - L'N J) / sigma in Y, and -Y'J / sigma and
   (J'N J - F) / sigma^2 in W. */
void reverse_coordinate(pass *s, diffuse_adjoint *self, const sparse_vector *z, const double *gain, double error)
{
    const int64_t ld = s->ld;
    const int64_t k = self->k;
    const root_space room = {.row = s->vectors[1]};
    rotation by;
    pop(s);
    const double *j = popped(s);
    const double variance = j[ld];
    const double *v = pop_rotation(s, &by);
    self->u[k] = (error - dot(s, ld, j, s->r)) / by.sigma;
    rotate(s, &room, &by, v, true, 1, self->u, ld);

    double *nj = self->y + k * ld;
    if (self->keeps_y) {
        s->ops->times(ld, s->m, -1 / by.sigma, s->n, ld, j, NULL, nj);
    }
    if (self->keeps_w) {
        double *w = self->w + k * ld;
        s->ops->dots(ld, k + 1, -1 / by.sigma, self->y, ld, j, NULL, w);
        w[k] -= variance / (by.sigma * by.sigma);
        for (int64_t l = 0; l < k; l++) {
            self->w[k + l * ld] = w[l];
        }
        rotate(s, &room, &by, v, true, k + 1, self->w, ld);
        reflect_columns(s, &by, v, k + 1, self->w);
        exchange_columns(s, &by, k + 1, self->w);
    }
    self->k++;
    if (self->keeps_y) {
        reverse_diffuse_gain(s, self, z, gain);
        for (int64_t l = 0; l < z->count; l++) {
            nj[z->index[l]] += z->value[l] / by.sigma;
        }
        reflect_columns(s, &by, v, ld, self->y);
        exchange_columns(s, &by, s->m, self->y);
    }
}

#include "kalman/moments.h"
#include "kalman/negligible.h"
#include "kalman/sparse_ops.h"
#include "kalman/sparse_sweep.h"
#include "kalman/steady_space.h"
#include "kalman/transition.h"

/* In steps that repeat, s->p is N as it was before the last prediction was reversed. s->smoothed is right for the kept
 * states. */
typedef struct sparse_sweep {
    pass *s;
    const nkal_reverse_outputs *out;
    sparse_space room;
    diffuse_adjoint diffuse;

    bool keeps_n;
    bool is_steady; /* N and the step are those of the step after, so all that follows from them stands */

} sparse_sweep;

INLINE kept_step pop_step(pass *s, selection states)
{
    const record label = pop(s);
    double *start = s->segment.history + (int64_t)label.detail * 8;
    const int64_t k = (int64_t)start[SPREAD_DIFFUSE];
    const kept_step step = {states,
                            spread_at(s, start, states.count, label.count, k),
                            popped(s),
                            popped(s) + states.count,
                            label.count,
                            k,
                            peek(s).kind != RECORD_SPREAD};
    if (!step.repeats) {
        pop(s);
    }
    return step;
}

INLINE void smooth_means(const sparse_sweep *self, const kept_step *step)
{
    const pass *s = self->s;
    for (int64_t c = 0; c < step->states.count; c++) {
        double mean = step->means[c] + padded_dot(s->ld, step->own.columns + c * s->ld, s->r);
        mean += step->k > 0 ? dot(s, step->k, step->own.diffuse + c * step->k, self->diffuse.u) : 0;
        s->smoothed[step->states.states[c]] = mean;
    }
}

/* The derivatives by c, r, and by Q, (r r' - N) / 2. */
INLINE void credit_free_process(const sparse_sweep *self, int64_t entry)
{
    const pass *s = self->s;
    const selection states = self->room.free_process;
    const int64_t m = s->m;
    if (2 * states.count > m || s->system->process_block < m || !self->out->grad_process) {
        credit_process(s, self->out, entry, 1, s->r, s->n);
        return;
    }
    if (self->out->grad_intercept) {
        double *grad_c = self->out->grad_intercept + entry * m;
        add_scaled(s, m, 1, s->r, grad_c, grad_c);
    }
    double *grad_q = self->out->grad_process + entry * m * m;
    for (int64_t c = 0; c < states.count; c++) {
        const int64_t j = states.states[c];
        for (int64_t l = 0; l < states.count; l++) {
            const int64_t i = states.states[l];
            grad_q[i + j * m] += 0.5 * (s->r[i] * s->r[j] - s->n[i + j * s->ld]);
        }
    }
}

static bool has_few_free_rows(const sparse_sweep *self)
{
    return 2 * self->room.free_rows.count <= self->s->m && self->s->system->transition_block == self->s->m;
}

static void find_transition_part(const sparse_sweep *self, const kept_step *step, const sparse_matrix *t)
{
    const pass *s = self->s;
    const int64_t ld = s->ld;
    double *tc = self->room.vectors[1];
    for (int64_t c = 0; c < step->states.count; c++) {
        const double *e = step->own.diffuse + c * step->k;
        double *part = self->room.transition_part + c * ld;
        if (!has_role(s, step->states.states[c], NKAL_ROLE_TRANSITION_COLUMN)) {
            continue;
        }
        move_state(ld, t, 1, step->own.columns + c * ld, tc);
        if (!has_few_free_rows(self)) {
            s->ops->times(ld, s->m, 1, s->n, ld, tc, NULL, part);
            s->ops->times(step->k > 0 ? ld : 0, step->k, 1, self->diffuse.y, ld, e, part, part);
            continue;
        }
        for (int64_t row = 0; row < self->room.free_rows.count; row++) {
            const int64_t i = self->room.free_rows.states[row];
            part[i] = padded_dot(ld, s->n + i * ld, tc);
            for (int64_t l = 0; l < step->k; l++) {
                part[i] += self->diffuse.y[i + l * ld] * e[l];
            }
        }
    }
}

/* The derivative by T is r x' less the transition's part, with the r that follows the prediction. */
static void credit_free_transition(const sparse_sweep *self, const kept_step *step, int64_t entry, const double *r)
{
    const pass *s = self->s;
    const int64_t size = s->system->transition_block;
    for (int64_t c = 0; c < step->states.count; c++) {
        const int64_t j = step->states.states[c];
        const double *part = self->room.transition_part + c * s->ld;
        double *grad_t = self->out->grad_transition + (entry * s->m + j) * size;
        if (!has_role(s, j, NKAL_ROLE_TRANSITION_COLUMN)) {
            continue;
        }
        if (!has_few_free_rows(self)) {
            const int64_t top = size == s->m ? 0 : j - j % size;
            add_scaled(s, smaller(size, s->m - top), s->smoothed[j], r + top, grad_t, grad_t);
            add_scaled(s, smaller(size, s->m - top), -1, part + top, grad_t, grad_t);
            continue;
        }
        for (int64_t row = 0; row < self->room.free_rows.count; row++) {
            const int64_t i = self->room.free_rows.states[row];
            grad_t[i] += r[i] * s->smoothed[j] - part[i];
        }
    }
}

/* r <- T'r, N <- T'N T and Y <- T'Y for the prediction that follows a step. */
INLINE void reverse_predict(sparse_sweep *self, const kept_step *step, int64_t entry)
{
    pass *s = self->s;
    const sparse_matrix *transposed = sparse_transition(s, entry, NKAL_TRANSPOSED);
    credit_free_process(self, entry);
    if (self->out->grad_transition && !self->is_steady) {
        find_transition_part(self, step, sparse_transition(s, entry, NKAL_PLAIN));
    }
    double *later_r = s->r;
    s->r = self->room.vectors[0];
    self->room.vectors[0] = later_r;
    move_state(s->ld, transposed, 1, later_r, s->r);
    smooth_means(self, step);
    if (self->out->grad_transition) {
        credit_free_transition(self, step, entry, later_r);
    }
    if (self->keeps_n && !self->is_steady) {
        if (step->repeats) {
            copy(s->ld * s->m, s->n, s->p);
        }
        ISA_NAME(sparse_sandwich)(s, transposed, NULL, s->n);
    }
    if (self->diffuse.keeps_y && step->k > 0) {
        ISA_NAME(sparse_times)(s, transposed, step->k, self->diffuse.y);
    }
}

/* Each gain is first taken through the values after it, to where the kept columns of P are known. */
static void find_loading_parts(const sparse_sweep *self, const kept_step *step)
{
    const pass *s = self->s;
    const int64_t ld = s->ld;
    double *gain = self->room.vectors[1];
    double *nk = self->room.vectors[3];
    double *yk = self->room.vectors[4];
    for (int64_t l = 0; l < step->count; l++) {
        padded_set(ld, 1, step->own.gains + l * ld, gain);
        for (int64_t later = l + 1; later < step->count; later++) {
            const double seen = sparse_dot(ld, self->room.loadings + step->own.index[later], gain);
            padded_add(ld, -seen, step->own.gains + later * ld, gain);
        }
        s->ops->times(ld, s->m, 1, s->n, ld, gain, NULL, nk);
        s->ops->dots(ld, step->k, 1, self->diffuse.y, ld, gain, NULL, yk);
        for (int64_t c = 0; c < step->states.count; c++) {
            const double diffuse = step->k > 0 ? dot(s, step->k, step->own.diffuse + c * step->k, yk) : 0;
            self->room.loading_part[c + l * ld] =
                gain[step->states.states[c]] - padded_dot(ld, step->own.columns + c * ld, nk) - diffuse;
        }
    }
}

/* Adds u x less the loading's part to the derivative by the loadings of the l-th value. */
static void credit_free_loadings(const sparse_sweep *self, const kept_step *step, int64_t l, double u, double *grad_z)
{
    const pass *s = self->s;
    const int32_t *target = s->system->signal.target;
    for (int64_t c = 0; c < step->states.count; c++) {
        const int64_t j = step->states.states[c];
        if (!target || target[j] >= 0) {
            grad_z[target ? target[j] : j] += u * s->smoothed[j] - self->room.loading_part[c + l * s->ld];
        }
    }
}

/* N <- N - z g' - g z' with g = N K - z D / 2. Returns D. */
INLINE double reverse_gain(const sparse_sweep *self, const sparse_vector *z, const double *gain, double precision)
{
    const pass *s = self->s;
    double *g = self->room.vectors[1];
    s->ops->times(s->ld, s->m, 1, s->n, s->ld, gain, NULL, g);
    const double d = precision + padded_dot(s->ld, gain, g);
    sparse_add(s->ld, -0.5 * d, z, g);
    if (z->dense) {
        ISA_NAME(add_terms)(s, 2, (term[]){{g, z->dense, -1}, {z->dense, g, -1}}, s->n);
        s->ops->symmetrize(s->m, true, s->n, s->ld);
    }
    for (int64_t k = 0; !z->dense && k < z->count; k++) {
        padded_add(s->ld, -z->value[k], g, s->n + z->index[k] * s->ld);
    }
    for (int64_t k = 0; !z->dense && k < z->count; k++) {
        add_to_row(s->ld, s->m, -z->value[k], g, z->index[k], s->n);
    }
    return d;
}

INLINE void reverse_values(sparse_sweep *self, const kept_step *step, int64_t t)
{
    pass *s = self->s;
    const batch values = batch_of(s, t);
    if (!s->system->series) {
        list_loadings(s, &self->room, &values);
    }
    if (self->out->grad_loading && !self->is_steady) {
        find_loading_parts(self, step);
    }
    for (int64_t l = step->count - 1; l >= 0; l--) {
        const int64_t i = step->own.index[l];
        const sparse_vector *z = self->room.loadings + i;
        const double *gain = step->own.gains + l * s->ld;
        const double precision = step->own.precisions[l];
        if (precision == 0) {
            reverse_coordinate(s, &self->diffuse, z, gain, step->errors[l]);
        } else if (self->diffuse.keeps_y && self->diffuse.k > 0) {
            reverse_diffuse_gain(s, &self->diffuse, z, gain);
        }
        if (!self->is_steady) {
            self->room.d[l] = self->keeps_n ? reverse_gain(self, z, gain, precision) : 0;
        }
        const double u = step->errors[l] * precision - padded_dot(s->ld, gain, s->r);
        sparse_add(s->ld, u, z, s->r);
        credit_value(self->out, &values, i, u, self->room.d[l]);
        if (self->out->grad_loading) {
            credit_free_loadings(self, step, l, u, self->out->grad_loading + (values.first_row + i) * s->q);
        }
    }
}

/* A state that is not kept has the estimate of its copy at the next step. */
static void copy_from_next(const pass *s, double *table, int64_t t)
{
    for (int64_t j = 0; table && j < s->m; j++) {
        if (s->system->copies[j] >= 0) {
            table[t * s->m + j] = table[(t + 1) * s->m + s->system->copies[j]];
        }
    }
}

static bool write_step(const sparse_sweep *self, const kept_step *step, int64_t t)
{
    const pass *s = self->s;
    const nkal_moments *out = &self->out->smoothed;
    bool accurate = true;
    write_means(s, out, t, s->smoothed);
    if (self->is_steady) {
        repeat_spreads(s, out, t, t + 1);
    } else if (wants_spread(out)) {
        accurate = ISA_NAME(sparse_variances)(s, &self->diffuse, step, out, t);
    }
    if (s->system->copies && t + 1 < s->segment.end) {
        copy_from_next(s, out->mean, t);
        copy_from_next(s, out->variance, t);
    }
    return accurate;
}

static sparse_sweep open_sweep(pass *s, const nkal_reverse_outputs *out)
{
    sparse_sweep self = {.s = s, .out = out, .room = open_sparse(s)};

    self.diffuse = (diffuse_adjoint){.u = self.room.vectors[2], .y = s->complement, .w = s->work[3]};
    self.diffuse.keeps_w = wants_spread(&out->smoothed);
    self.diffuse.keeps_y = self.diffuse.keeps_w || out->grad_transition || out->grad_loading;
    self.keeps_n = self.diffuse.keeps_y || out->grad_process || out->grad_noise || out->grad_start;
    return self;
}

nkal_status ISA_NAME(sparse_reverse)(pass *s, const nkal_reverse_outputs *out, double *adjoint)
{
    const int64_t m = s->m;
    const int64_t last = s->segment.end - 1;
    sparse_sweep self = open_sweep(s, out);
    diffuse_adjoint *diffuse = &self.diffuse;
    const kept_step whole = s->system->copies ? pop_step(s, self.room.all) : (kept_step){0};
    kept_step step = pop_step(s, self.room.kept);

    /* Coordinates that no value determines have infinite variances, which only the square-root form follows back. */
    if (diffuse->keeps_w && step.k > 0 && s->segment.end == s->segment.horizon) {
        return NKAL_INACCURATE;
    }
    double *carried = adjoint + NKAL_ADJOINT_HEADER + m * (m + 1);
    diffuse->k = step.k;
    if (step.k > 0) {
        copy(step.k, carried, diffuse->u);
        copy_matrix(m, step.k, carried + m, m, diffuse->y, s->ld);
        copy_matrix(step.k, step.k, carried + m * (m + 1), m, diffuse->w, s->ld);
    }

    smooth_means(&self, s->system->copies ? &whole : &step);
    for (int64_t t = last; t >= s->segment.first; t--) {
        if (wants_moments(&out->smoothed) && !write_step(&self, t == last && s->system->copies ? &whole : &step, t)) {
            return NKAL_INACCURATE;
        }
        reverse_values(&self, &step, t);
        if (clears_at(s, t)) {
            clear_negligible_moments(s, s->r, s->n);
        }
        self.is_steady = step.repeats && t < last && entry_of(s->system, t) == entry_of(s->system, t + 1) &&
                         (self.is_steady || (self.keeps_n && same_to_rounding(s, s->n, s->p)));
        step = pop_step(s, self.room.kept);
        if (step.own.header[SPREAD_STARTED] != 0) {
            reverse_predict(&self, &step, entry_of(s->system, t));
        }
    }

    if (diffuse->k > 0 && s->segment.first > 0) {
        copy(diffuse->k, diffuse->u, carried);
        copy_matrix(m, diffuse->keeps_y ? diffuse->k : 0, diffuse->y, s->ld, carried + m, m);
        copy_matrix(diffuse->k, diffuse->keeps_w ? diffuse->k : 0, diffuse->w, s->ld, carried + m * (m + 1), m);
    }
    return NKAL_OK;
}

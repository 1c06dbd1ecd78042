/* Given all values, the coordinates of a factored state are e = u + D d + S w, with d still diffuse and w white. The
   filter's rotations take [u | Y | D | S] back from step to step, where Y = -du/da stands for X N, which has no limit
   of its own in the diffuse phase. Where values were gathered, the log-likelihood also depends on the information, as
   s = B sum(g v / F), and the columns Z = du/ds go back with the others. */
#include "kalman/factor.h"
#include "kalman/history.h"
#include "kalman/moments.h"
#include "kalman/precise_adjoint.h"
#include "kalman/root.h"
#include "kalman/sums.h"
#include "kalman/transition.h"

enum { ADJOINT_FACTORED, ADJOINT_DIFFUSE, ADJOINT_WHITE, ADJOINT_RANK };

typedef struct root_sweep {
    pass *s;
    const nkal_reverse_outputs *out;
    root_space room;
    double *basis; /* the rows of B that became white, in m x m */
    double *u;     /* within [Z | u | Y | D | S], which has root_ld rows */
    int64_t ld;
    int64_t rank, diffuse, white; /* the columns of Z, D and S */
    bool spreads;                 /* whether D and S are kept */
    bool keeps_n;                 /* whether a derivative needs N */
    const double *a;              /* the filtered state */
    factor of;
} root_sweep;

static double *z_of(const root_sweep *self)
{
    return self->u - self->rank * self->ld;
}

static double *y_of(const root_sweep *self)
{
    return self->u + self->ld;
}

static double *d_of(const root_sweep *self)
{
    return y_of(self) + self->s->m * self->ld;
}

static double *s_of(const root_sweep *self)
{
    return d_of(self) + self->diffuse * self->ld;
}

static int64_t column_count(const root_sweep *self)
{
    return self->rank + 1 + self->s->m + self->diffuse + self->white;
}

static void pop_state(root_sweep *self)
{
    const record entry = pop(self->s);
    self->a = popped(self->s);
    self->of = (factor){popped(self->s) + self->s->m, entry.count, entry.count, entry.detail};
}

/* A coordinate about which no later value says anything. */
static void add_free_coordinate(root_sweep *self, int64_t row, bool diffuse)
{
    double *column = s_of(self) + (diffuse ? 0 : self->white * self->ld);
    if (diffuse) {
        memmove(column + self->ld, column, (size_t)(self->white * self->ld) * sizeof(double));
    }
    clear(self->ld, column);
    column[row] = 1;
    self->diffuse += diffuse;
    self->white += !diffuse;
}

/* From the covariance form, or from the end: u = X r, Y = X N and S S' = I - X N X'. False if that loses digits. */
static bool take_over(root_sweep *self)
{
    const pass *s = self->s;
    const factor *of = &self->of;
    const int64_t white = of->width - of->diffuse;
    double *xn = y_of(self);
    s->ops->symmetrize(s->m, true, s->n, s->ld);
    s->ops->times(of->width, s->m, 1, of->x, of->ld, s->r, NULL, self->u);
    product(s, AB, of->width, s->m, s->m, 1, of->x, of->ld, s->n, s->ld, 0, xn, self->ld);
    if (!self->spreads) {
        return true;
    }
    for (int64_t i = 0; i < of->diffuse; i++) {
        add_free_coordinate(self, i, true);
    }

    double *c = s_of(self);
    product(s, ABt, white, white, s->m, -1, xn + of->diffuse, self->ld, of->x + of->diffuse, of->ld, 0, c, self->ld);
    double least = 1;
    for (int64_t i = 0; i < white; i++) {
        c[i + i * self->ld] += 1;
        least = fmin(least, c[i + i * self->ld]);
    }
    const double smallest = 1 / (MOST_CANCELLATION * least);
    if (!(least > 0) ||
        factor_covariance(s, &self->room, white, c, self->ld, smallest, self->room.tall, self->ld) < white) {
        return false;
    }
    self->white = white;
    clear(white * self->ld, c);
    for (int64_t j = 0; j < white; j++) {
        for (int64_t i = 0; i < white; i++) {
            c[of->diffuse + i + j * self->ld] = self->room.tall[j + i * self->ld];
        }
    }
    return true;
}

/* s->smoothed <- a + X'u. */
static void smooth_mean(const root_sweep *self)
{
    const pass *s = self->s;
    s->ops->dots(self->of.width, s->m, 1, self->of.x, self->of.ld, self->u, self->a, s->smoothed);
}

/* C <- alpha X'B, or its transpose, for `count` columns of B. Where few states are kept, the others get zeros. */
static void factor_times(const root_sweep *self, nkal_operand op, int64_t count, double alpha, const double *b,
                         double *c, int64_t ldc)
{
    const pass *s = self->s;
    const factor *of = &self->of;
    if (!keeps_few(s) || s->system->copies) {
        if (op == NKAL_PLAIN) {
            product(s, AtB, s->m, count, of->width, alpha, of->x, of->ld, b, self->ld, 0, c, ldc);
        } else {
            product(s, AtB, count, s->m, of->width, alpha, b, self->ld, of->x, of->ld, 0, c, ldc);
        }
        return;
    }
    for (int64_t j = 0; j < (op == NKAL_PLAIN ? count : s->m); j++) {
        clear(op == NKAL_PLAIN ? s->m : count, c + j * ldc);
    }
    for (int64_t j = 0; j < s->m; j++) {
        if (has_role(s, j, NKAL_ROLE_KEPT)) {
            s->ops->dots(of->width, count, alpha, b, self->ld, of->x + j * of->ld, NULL, self->room.row);
            for (int64_t l = 0; l < count; l++) {
                c[op == NKAL_PLAIN ? j + l * ldc : l + j * ldc] = self->room.row[l];
            }
        }
    }
}

/* room.later <- [D | S]' X, the factor of the smoothed state. */
static factor smooth_factor(const root_sweep *self)
{
    const pass *s = self->s;
    const factor smoothed = {self->room.later, self->ld, self->diffuse + self->white, self->diffuse};
    factor_times(self, NKAL_TRANSPOSED, smoothed.width, 1, d_of(self), smoothed.x, smoothed.ld);
    if (self->diffuse > 0) {
        column_norms(s, &self->of, 0, self->of.diffuse, s->vectors[0]);
        column_norms(s, &smoothed, 0, self->diffuse, s->vectors[1]);
        for (int64_t j = 0; j < s->m; j++) {
            clear(s->vectors[1][j] <= NEGLIGIBLE * s->vectors[0][j] ? self->diffuse : 0, smoothed.x + j * smoothed.ld);
        }
    }
    return smoothed;
}

/* Takes everything back to the coordinates d = B'(shift + e). The information moved the mean by X's through the rows of
   X that became white, so over those rows Z = I - Y X'. The smoothed state's derivative by s is E = C X'. */
static void reverse_information(root_sweep *self)
{
    pass *s = self->s;
    const record entry = pop(s);
    const int64_t m = s->m;
    const int64_t k = entry.count;
    const int64_t rank = self->rank = entry.detail;
    const double *basis = popped(s);
    const double *x = basis + k * (k + 1);
    copy_matrix(rank, k, basis + k - rank, k, self->basis, m);
    product(s, ABt, self->of.width, rank, m, -1, y_of(self), self->ld, x, rank, 0, z_of(self), self->ld);
    for (int64_t j = 0; j < rank; j++) {
        z_of(self)[k - rank + j + j * self->ld] += 1;
    }
    if (self->out->grad_loading) {
        product(s, ABt, m, rank, m, 1, s->complement, s->ld, x, rank, 0, self->room.process, m);
    }
    add_scaled(s, k, 1, basis + k * k, self->u, self->u);
    for (int64_t j = 0; j < column_count(self); j++) {
        double *column = z_of(self) + j * self->ld;
        s->ops->dots(k, k, 1, basis, k, column, NULL, self->room.f);
        copy(k, self->room.f, column);
    }
}

/* What a gathered value adds to the derivatives by way of s, which moves by B c v with c = g / F. On entry room.f is
   -du/dv by way of the mean, Y K; it becomes Y K - Z B c. With h = Y'c, D grows by h'K + c'(Y K - Z B c), N K by h,
   and C K by E B c. */
static void reverse_gathered(const root_sweep *self, const batch *values, const updates *kept, const double *z,
                             int64_t k, const double *c)
{
    const pass *s = self->s;
    const int64_t m = s->m;
    double *f = self->room.f;
    double *bc = self->room.norms;
    double *h = self->room.row;
    s->ops->times(self->rank, k, 1, self->basis, m, c, NULL, bc);
    s->ops->times(self->of.width, self->rank, -1, z_of(self), self->ld, bc, f, f);
    s->ops->dots(k, m, 1, y_of(self), self->ld, c, NULL, h);
    const double d = dot(s, m, h, kept->gains) + dot(s, k, c, f);
    credit_value(self->out, values, *kept->index, 0, d);
    add_scaled(s, m, -0.5 * d, z, h, h);
    if (self->keeps_n) {
        precise_subtract(s, self->room.n_low, z, h, NULL);
    }
    if (self->out->grad_loading) {
        double *grad_z = self->out->grad_loading + (values->first_row + *kept->index) * s->q;
        s->ops->times(m, self->rank, 1, self->room.process, m, bc, NULL, h);
        s->ops->outer(m, m, -1, h, z, s->complement, s->ld);
        add_scaled(s, s->q, -1, sum_rows(s, s->system->signal, 1, h, m, s->vectors[0]).at, grad_z, grad_z);
    }
}

/* Takes r, N and the complement C back past a value with u = v / F - K'r. The derivative by z is u x - C K. */
static void reverse_adjoint(const root_sweep *self, const batch *values, const updates *kept, const double *z,
                            double weighted_error)
{
    const pass *s = self->s;
    const int64_t m = s->m;
    const double u = weighted_error - dot(s, m, kept->gains, s->r);
    const double d = self->keeps_n ? precise_value(s, self->room.n_low, z, kept->gains, *kept->precisions) : 0;
    add_scaled(s, m, u, z, s->r, s->r);
    credit_value(self->out, values, *kept->index, u, d);
    if (self->out->grad_loading) {
        double *grad_z = self->out->grad_loading + (values->first_row + *kept->index) * s->q;
        double *ck = self->room.row;
        s->ops->times(m, m, 1, s->complement, s->ld, kept->gains, NULL, ck);
        s->ops->outer(m, m, -1, ck, z, s->complement, s->ld);
        add_scaled(s, m, -u, s->smoothed, ck, ck);
        add_scaled(s, s->q, -1, sum_rows(s, s->system->signal, 1, ck, m, s->vectors[0]).at, grad_z, grad_z);
    }
}

/* Takes everything back past one value. Beside a rotation's rows, its vector holds the value's other loadings f, and
   the target coordinate was shift (v - f'e) + keep e'. Diffuse ones count only if the value was gathered. */
static void reverse_value(const root_sweep *self, int64_t t)
{
    pass *s = self->s;
    const int64_t m = s->m;
    const int64_t width = self->of.width;
    const int64_t k = peek(s).kind == RECORD_GATHERED ? pop(s).count : 0;
    const double *c = popped(s);
    pop(s);
    const updates kept = updates_at(s, s->ld, popped(s), RECORD_SCALARS, 1, false);
    const batch values = batch_of(s, t);
    const double error = *kept.errors;
    const double *z = state_loadings(s, values.loadings + *kept.index * s->q, s->vectors[1]);

    /* r takes the error at the smoothed d. */
    reverse_adjoint(self, &values, &kept, z, error * *kept.precisions - dot(s, k, c, self->u));
    s->ops->times(width, m, 1, y_of(self), self->ld, kept.gains, NULL, self->room.f);
    if (k > 0) {
        reverse_gathered(self, &values, &kept, z, k, c);
    }
    s->ops->outer(width, m, -1, self->room.f, z, y_of(self), self->ld);
    if (peek(s).kind != RECORD_ROTATION) {
        return;
    }

    rotation by;
    const double *v = pop_rotation(s, &by);
    const int64_t columns = column_count(self);
    double *all = z_of(self);
    double *target = all + by.target;
    double *errors = self->room.row;
    s->ops->dots(width - by.end, columns, -1, all + by.end, self->ld, v + by.end, NULL, errors);
    s->ops->dots(k, columns, -1, all, self->ld, v, errors, errors);
    clear(self->diffuse, errors + self->rank + 1 + m); /* no value sees what stays diffuse */
    errors[self->rank] += error;
    add_scaled(s, m, 1, z, errors + self->rank + 1, errors + self->rank + 1);
    for (int64_t j = 0; j < columns; j++) {
        target[j * self->ld] = by.shift * errors[j] + by.keep * target[j * self->ld];
    }
    rotate(s, &self->room, &by, v, true, columns, all, self->ld);
}

/* Puts back the coordinates that a prediction dropped, and undoes its rotations. */
static void restore_coordinates(root_sweep *self)
{
    pass *s = self->s;
    const record kept = pop(s);
    const int64_t diffuse = (int64_t)popped(s)[PREDICTION_DIFFUSE];
    const int64_t end = (int64_t)popped(s)[PREDICTION_WIDTH];
    const int64_t white = kept.count - kept.detail;
    for (int64_t j = 0; kept.count < end && j < column_count(self); j++) {
        double *column = z_of(self) + j * self->ld;
        memmove(column + diffuse, column + kept.detail, (size_t)white * sizeof(double));
        clear(diffuse - kept.detail, column + kept.detail);
        clear(end - diffuse - white, column + diffuse + white);
    }
    for (int64_t i = kept.detail; self->spreads && i < end; i++) {
        if (i < diffuse || i >= diffuse + white) {
            add_free_coordinate(self, i, i < diffuse);
        }
    }
    while (peek(s).kind == RECORD_ROTATION) {
        rotation by;
        const double *v = pop_rotation(s, &by);
        rotate(s, &self->room, &by, v, true, column_count(self), z_of(self), self->ld);
    }
}

/* Rotates S from the right to no more columns than rows. */
static void compress(root_sweep *self)
{
    const int64_t rows = self->of.width;
    double *columns = s_of(self);
    double *tall = self->room.tall;
    if (self->white <= rows) {
        return;
    }
    for (int64_t j = 0; j < self->white; j++) {
        for (int64_t i = 0; i < rows; i++) {
            tall[j + i * self->ld] = columns[i + j * self->ld];
        }
    }
    self->white = triangularize(self->s, &self->room, false, false, 0, self->white, rows, tall, self->ld);
    for (int64_t j = 0; j < self->white; j++) {
        for (int64_t i = 0; i < rows; i++) {
            columns[i + j * self->ld] = tall[j + i * self->ld];
        }
    }
}

static bool drops_coordinates(const pass *s)
{
    const record note = peek(s);
    return s->segment.history[s->segment.used - (int64_t)note.lines * 8 + PREDICTION_WIDTH] > note.count;
}

/* The derivative by T is r x' - Y'X. `later` is the smoothed factor of step t. */
static void reverse_predict(root_sweep *self, int64_t t, const factor *later)
{
    pass *s = self->s;
    const int64_t m = s->m;
    const int64_t entry = entry_of(s->system, t);
    const factor *of = &self->of;
    /* Compressing takes O(m^3), so where it can it waits until room is needed for more columns. */
    const bool waits = !self->out->lag_covariance;
    if (waits && drops_coordinates(s)) {
        compress(self);
    }
    restore_coordinates(self);
    pop_state(self);
    smooth_mean(self);
    if (self->out->lag_covariance) {
        const int64_t shared = later->width - later->diffuse;
        product(s, AtB, shared, m, of->width, 1, s_of(self), self->ld, of->x, of->ld, 0, self->room.spare, self->ld);
        product(s, AtB, m, m, shared, 1, later->x + later->diffuse, later->ld, self->room.spare, self->ld, 0,
                self->out->lag_covariance + t * m * m, m);
    }
    if (!waits || self->diffuse > 0) {
        compress(self);
    }

    credit_process(s, self->out, entry, 1, s->r, s->n);
    credit_transition(s, self->out, entry, ABt, 1, 1, s->r, s->ld, s->smoothed, s->ld);
    credit_transition(s, self->out, entry, AtB, of->width, -1, y_of(self), self->ld, of->x, of->ld);
    times_transition(s, entry, NKAL_PLAIN, of->width, y_of(self), self->ld, self->room.spare, self->ld);
    copy_matrix(of->width, m, self->room.spare, self->ld, y_of(self), self->ld);
    copy(m, s->r, s->vectors[0]);
    transition_times(s, entry, NKAL_TRANSPOSED, 1, s->vectors[0], s->ld, s->r, s->ld);
    if (self->keeps_n) {
        precise_transition(s, self->room.n_low, entry);
    }
}

static void reverse_step(root_sweep *self, int64_t t)
{
    pass *s = self->s;
    const factor smoothed = smooth_factor(self);
    write_factored(s, &self->room, &self->out->smoothed, t, s->smoothed, &smoothed);
    if (self->out->grad_loading) {
        factor_times(self, NKAL_PLAIN, s->m, -1, y_of(self), s->complement, s->ld);
        for (int64_t j = 0; j < s->m; j++) {
            s->complement[j + j * s->ld] += 1;
        }
        factor_times(self, NKAL_PLAIN, self->rank, 1, z_of(self), self->room.process, s->m);
    }
    while (peek(s).kind != RECORD_ROOT_PREDICTION && peek(s).kind != RECORD_STATE) {
        if (peek(s).kind == RECORD_INFORMATION) {
            reverse_information(self);
        } else {
            reverse_value(self, t);
        }
    }
    if (peek(s).kind == RECORD_ROOT_PREDICTION) {
        reverse_predict(self, t, &smoothed);
    }
}

nkal_status root_reverse(pass *s, const nkal_reverse_outputs *out, double *adjoint)
{
    double *n_low = adjoint + NKAL_ADJOINT_HEADER + s->m * (s->m + 1);
    double *basis = n_low + s->m * s->m;
    root_sweep self = {.s = s,
                       .out = out,
                       .room = carve_root(s, ARENA_OVER(s->root_space)),
                       .basis = basis,
                       .u = basis + (s->m + root_ld(s)) * s->m,
                       .ld = root_ld(s),
                       .rank = (int64_t)adjoint[ADJOINT_RANK],
                       .diffuse = (int64_t)adjoint[ADJOINT_DIFFUSE],
                       .white = (int64_t)adjoint[ADJOINT_WHITE],
                       .spreads = wants_spread(&out->smoothed) || out->lag_covariance,
                       .keeps_n = out->grad_process || out->grad_noise || out->grad_start};
    clear(s->ld * s->m, self.room.n_low);
    copy_matrix(s->m, s->m, n_low, s->m, self.room.n_low, s->ld);
    pop_state(&self);
    if (adjoint[ADJOINT_FACTORED] == 0 && !take_over(&self)) {
        return NKAL_INACCURATE;
    }
    smooth_mean(&self);
    for (int64_t t = s->segment.end - 1; t >= s->segment.first; t--) {
        reverse_step(&self, t);
    }
    copy_matrix(s->m, s->m, self.room.n_low, s->ld, n_low, s->m);
    adjoint[ADJOINT_FACTORED] = 1;
    adjoint[ADJOINT_RANK] = (double)self.rank;
    adjoint[ADJOINT_DIFFUSE] = (double)self.diffuse;
    adjoint[ADJOINT_WHITE] = (double)self.white;
    return NKAL_OK;
}

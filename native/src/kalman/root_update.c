#include "kalman/root_update.h"

#include "kalman/history.h"
#include "kalman/sums.h"

/* How far a value without noise may be from what is already determined, relative to the terms of the difference. */
#define MOST_DISAGREEMENT 1e-9

/* f <- X z, where a residue counts as zero in the rows that could take it for an exact equation. */
static void load_value(const root_pass *self, const double *z, double noise, double *f)
{
    const factor *of = &self->of;
    self->s->ops->times(of->width, self->s->m, 1, of->x, of->ld, z, NULL, f);
    const int64_t end = noise == 0 ? of->width : of->diffuse;
    double *terms = self->room.row;
    sizes_of_row_terms(self->s, of, end, z, terms);
    for (int64_t i = self->gathered.count > 0 ? of->diffuse : 0; i < end; i++) {
        f[i] = fabs(f[i]) <= RESIDUE * terms[i] ? 0 : f[i];
    }
}

/* Coordinates have become white. */
static void widen_scale(const root_pass *self)
{
    const pass *s = self->s;
    column_norms(s, &self->of, self->of.diffuse, self->of.width, self->room.norms);
    for (int64_t j = 0; j < s->m; j++) {
        s->scale[j] = fmax(s->scale[j], self->room.norms[j]);
    }
}

/* Adds to the tally what is owed, with what the solved information adds to it. */
static void pay(root_pass *self)
{
    self->s->tally.sum -= 2 * (self->owed + self->gathered.log_likelihood);
    self->owed = -self->gathered.log_likelihood;
}

/* Makes white the diffuse coordinates that the information sees. False if some are weak. */
static bool settle_information(root_pass *self)
{
    pass *s = self->s;
    information *gathered = &self->gathered;
    const int64_t k = gathered->k;
    if (!solve_information(s, &self->room, gathered)) {
        return false;
    }
    apply_information(s, &self->room, gathered, s->a, &self->of);
    widen_scale(self);
    pay(self);
    self->owed = 0;
    gathered->count = 0;
    if (s->segment.history) {
        double *kept = push(s, RECORD_INFORMATION, k, gathered->rank, k * (k + 1) + gathered->rank * s->m);
        copy(k * k, gathered->basis, kept);
        copy(k, gathered->shift, kept + k * k);
        copy_matrix(gathered->rank, s->m, self->of.x + self->of.diffuse, self->of.ld, kept + k * (k + 1),
                    gathered->rank);
    }
    return true;
}

/* The target coordinate e becomes shift v + keep e', so the gain is shift times its row of X. */
static void settle_target(root_pass *self, const rotation *by, double *gain)
{
    double *row = self->of.x + by->target;
    for (int64_t j = 0; j < self->s->m; j++) {
        gain[j] = by->shift * row[j * self->of.ld];
        row[j * self->of.ld] *= by->keep;
    }
    push_rotation(self->s, by, self->room.f, self->of.width);
}

/* v = sigma d + f'e + noise settles one diffuse coordinate d, and the noise takes its place as a white one. */
static double update_diffuse(root_pass *self, double noise, double *gain)
{
    pass *s = self->s;
    factor *of = &self->of;
    double *f = self->room.f;
    rotation by = make_rotation(s, f, 0, of->diffuse, of->diffuse - 1);
    rotate_exactly(s, &self->room, &by, f, s->m, of->x, of->ld);
    by.shift = 1 / by.sigma;
    by.keep = sqrt(noise) / by.sigma;
    settle_target(self, &by, gain);
    s->ops->outer(of->width - of->diffuse, s->m, -1, f + of->diffuse, gain, of->x + of->diffuse, of->ld);
    of->diffuse--;
    widen_scale(self);
    return by.sigma * by.sigma;
}

/* v = sigma e + noise shrinks one white coordinate e. */
static void update_white(root_pass *self, double noise, double variance, double *gain)
{
    const factor *of = &self->of;
    rotation by = make_rotation(self->s, self->room.f, of->diffuse, of->width, of->diffuse);
    if (by.sigma != 0) {
        rotate(self->s, &self->room, &by, self->room.f, false, self->s->m, of->x, of->ld);
        by.shift = by.sigma / variance;
        by.keep = sqrt(noise) / sqrt(variance);
        settle_target(self, &by, gain);
    }
}

/* A value of zero has no size of its own, and what predicts it may be only the rounding error of the other states. */
static bool agrees(const pass *s, const batch *values, int64_t i, const double *z, double error)
{
    double terms = fabs(values->values[i]) + size_of_terms(s->m, z, s->scale);
    double weight = 0;
    double largest = 0;
    for (int64_t j = 0; j < s->m; j++) {
        terms += fabs(z[j] * s->a[j]);
        weight += fabs(z[j]);
        largest = fmax(largest, fabs(s->a[j]) + s->scale[j]);
    }
    return fabs(error) <= MOST_DISAGREEMENT * terms ||
           (values->values[i] == 0 && fabs(error) <= ROUNDING * weight * largest);
}

/* v = g'd + sigma e + noise is taken given d, and gathered as information on d. Returns what the tally counts of it. */
static double update_gathering(root_pass *self, const double *z, double noise, double terms, double error,
                               double variance, double *gain)
{
    const pass *s = self->s;
    const factor *of = &self->of;
    const double *g = self->room.f;
    const double left = gather(s, &self->gathered, of, z, g, terms, error, variance);
    update_white(self, noise, variance, gain);
    s->ops->outer(of->diffuse, s->m, -1, g, gain, of->x, of->ld);
    if (noise == 0) {
        copy(s->m, self->room.norms, self->room.row);
        clear_residues(s, &self->room, of, 0, of->diffuse, self->room.row);
    }
    return left;
}

/* What a value sees of the state. */
typedef struct sight {
    double diffuse, terms; /* the length of its diffuse loadings g, and the size of their terms */
    double variance;       /* given the diffuse coordinates */
    bool is_diffuse;       /* g is not negligible, */
    bool is_plain;         /* nor much shorter than its terms */
    bool is_exact;         /* the variance is negligible */
} sight;

/* Leaves X z in room.f, and the lengths of the diffuse part of X's columns in room.norms. */
static sight look(const root_pass *self, const double *z, double noise)
{
    const pass *s = self->s;
    const factor *of = &self->of;
    const double *f = self->room.f;
    load_value(self, z, noise, self->room.f);
    const double white = dot(s, of->width - of->diffuse, f + of->diffuse, f + of->diffuse);
    sight seen = {.variance = white + noise,
                  .is_exact = noise == 0 && sqrt(white) <= NEGLIGIBLE * size_of_terms(s->m, z, s->scale)};
    if (of->diffuse > 0) {
        column_norms(s, of, 0, of->diffuse, self->room.norms);
        double squares = 0;
        for (int64_t j = 0; j < s->m; j++) {
            const double term = z[j] * self->room.norms[j];
            squares += term * term;
        }
        seen.diffuse = sqrt(dot(s, of->diffuse, f, f));
        seen.terms = size_of_terms(s->m, z, self->room.norms);
        seen.is_diffuse = seen.diffuse > NEGLIGIBLE * seen.terms;
        seen.is_plain = seen.diffuse >= PLAIN * sqrt(squares);
    }
    return seen;
}

static void push_value(const root_pass *self, int64_t i, const double *gain, double error, double precision,
                       bool is_gathered)
{
    pass *s = self->s;
    const updates kept = push_updates(s, s->ld, RECORD_SCALARS, 1, false);
    copy(s->ld, gain, kept.gains);
    *kept.errors = error;
    *kept.precisions = precision;
    *kept.index = (int32_t)i;
    if (is_gathered) {
        const int64_t k = self->of.diffuse;
        add_scaled(s, k, precision, self->room.f, NULL, push(s, RECORD_GATHERED, k, 0, k));
    }
}

static nkal_status update_value(root_pass *self, const batch *values, int64_t i, double *residuals)
{
    pass *s = self->s;
    information *gathered = &self->gathered;
    const double noise = values->noise[i];
    const double *z = state_loadings(s, values->loadings + i * s->q, s->vectors[1]);
    sight seen = look(self, z, noise);
    if (gathered->count > 0 && seen.is_exact && seen.is_diffuse) {
        /* Information has no room for an exact equation. */
        if (!settle_information(self)) {
            return NKAL_INACCURATE;
        }
        self->hurried = true;
        seen = look(self, z, noise);
    }
    const double error = centred(values, i) - dot(s, s->m, z, s->a);
    if (seen.is_exact && !seen.is_diffuse) {
        return agrees(s, values, i, z, error) ? NKAL_OK : NKAL_CONTRADICTION;
    }

    double *gain = s->vectors[2];
    clear(s->ld, gain);
    double variance = seen.variance;
    double precision = 1 / variance;
    double left = 0;
    double residual = NAN;
    if (!seen.is_diffuse) {
        update_white(self, noise, variance, gain);
        left = residual = error / sqrt(variance);
    } else if (gathered->count > 0 || !(seen.is_plain || seen.is_exact || self->hurried)) {
        if (residuals && gathered->count > 0 && solve_information(s, &self->room, gathered)) {
            residual = residual_given(s, gathered, self->room.f, seen.terms, error, variance);
        }
        left = update_gathering(self, z, noise, seen.terms, error, variance, gain);
    } else if (seen.diffuse >= WEAK * seen.terms) {
        variance = update_diffuse(self, noise, gain);
        precision = 0;
    } else {
        return NKAL_INACCURATE;
    }
    if (!isfinite(log(variance) + left * left)) {
        return NKAL_OVERFLOW;
    }
    add_scaled(s, s->m, error, gain, s->a, s->a);
    tally_value(&s->tally, variance, left * left);
    if (residuals && !isnan(residual)) {
        residuals[values->first_value + i] = residual;
    }
    if (s->segment.history) {
        push_value(self, i, gain, error, precision, seen.is_diffuse && gathered->count > 0);
    }
    return NKAL_OK;
}

nkal_status root_update(root_pass *self, int64_t t, double *residuals)
{
    pass *s = self->s;
    const batch values = batch_of(s, t);
    bool exact = false;
    self->hurried = false;
    for (int64_t i = 0; i < values.length; i++) {
        if (isnan(values.values[i])) {
            continue;
        }
        const nkal_status status = update_value(self, &values, i, residuals);
        if (status != NKAL_OK) {
            s->segment.failed_value = (int32_t)i;
            return status;
        }
        exact |= values.noise[i] == 0;
    }
    if (exact) {
        clear_residues(s, &self->room, &self->of, self->of.diffuse, self->of.width, s->scale);
    }
    const bool settles =
        self->gathered.count > 0 &&
        (t + 1 == s->segment.horizon || (is_due(t, self->gathered.k / 4) && is_ample(s, &self->room, &self->gathered)));
    return !settles || settle_information(self) ? NKAL_OK : NKAL_INACCURATE;
}

void root_account(root_pass *self)
{
    pass *s = self->s;
    if (solve_information(s, &self->room, &self->gathered)) {
        pay(self);
        return;
    }
    const double settled = s->tally.settled;
    self->owed += tally_settle(&s->tally);
    s->tally.settled = settled;
    s->segment.held++;
}

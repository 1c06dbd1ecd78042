#include "kalman/history.h"
#include "kalman/moments.h"
#include "kalman/negligible.h"
#include "kalman/root.h"
#include "kalman/root_update.h"
#include "kalman/structure.h"
#include "kalman/sums.h"
#include "kalman/transition.h"

#include <float.h>

int64_t root_step_history(const pass *s)
{
    const int64_t m = s->m;
    const int64_t value = record_length(ROTATION_SIZE + 2 * m) + record_length(m) +
                          record_length(updates_payload(s, s->ld, RECORD_SCALARS, 1, false));
    return 2 * m * record_length(ROTATION_SIZE + 3 * m) + record_length(PREDICTION_SIZE) + s->system->widest * value +
           2 * record_length(m + 2 * m * m);
}

/* The share of a variance below which a pivot is the rounding error of a singular covariance. */
static double smallest_pivot(const pass *s)
{
    return (64 + 4 * (double)s->m) * DBL_EPSILON;
}

static int64_t information_length(const root_pass *self)
{
    return self->gathered.count > 0 ? self->of.diffuse * (self->of.diffuse + 2) : 0;
}

static void load_state(root_pass *self, const double *state)
{
    const pass *s = self->s;
    const int64_t m = s->m;
    const double *matrix = state + NKAL_STATE_HEADER + 2 * m;
    factor *of = &self->of;
    if (state[NKAL_STATE_FACTORED] != 0) {
        of->width = (int64_t)state[NKAL_STATE_WIDTH];
        of->diffuse = (int64_t)state[NKAL_STATE_DIFFUSE];
        copy_matrix(of->width, m, matrix, of->width, of->x, of->ld);
        self->owed = state[NKAL_STATE_OWED];
        self->gathered.count = (int64_t)state[NKAL_STATE_GATHERED];
        self->gathered.k = of->diffuse;
        copy(information_length(self), matrix + of->width * m, self->gathered.table);
        return;
    }
    clear(of->ld * m, of->x);
    for (int64_t j = 0; j < m; j++) {
        if (isinf(matrix[j + j * m])) {
            of->x[of->diffuse++ + j * of->ld] = 1;
        }
    }
    of->width =
        of->diffuse + factor_covariance(s, &self->room, m, matrix, m, smallest_pivot(s), of->x + of->diffuse, of->ld);
}

static void store_state(const root_pass *self, double *state)
{
    const pass *s = self->s;
    const int64_t m = s->m;
    const factor *of = &self->of;
    const bool factored = of->diffuse > 0 || s->system->form == NKAL_FORM_SQUARE_ROOT;
    double *matrix = state + NKAL_STATE_HEADER + 2 * m;
    state[NKAL_STATE_FACTORED] = factored;
    state[NKAL_STATE_WIDTH] = factored ? (double)of->width : 0;
    state[NKAL_STATE_DIFFUSE] = (double)of->diffuse;
    state[NKAL_STATE_GATHERED] = (double)self->gathered.count;
    state[NKAL_STATE_OWED] = self->owed;
    for (int64_t j = 0; j < m; j++) {
        state[NKAL_STATE_HEADER + m + j] = s->scale[j] * s->scale[j];
    }
    if (factored) {
        copy_matrix(of->width, m, of->x, of->ld, matrix, of->width);
        copy(information_length(self), self->gathered.table, matrix + of->width * m);
    } else {
        product(s, AtB, m, m, of->width, 1, of->x, of->ld, of->x, of->ld, 0, matrix, m);
    }
}

static void push_state(const root_pass *self)
{
    pass *s = self->s;
    const factor *of = &self->of;
    if (s->segment.history) {
        double *state = push(s, RECORD_STATE, of->width, of->diffuse, s->m * (1 + of->width));
        copy(s->m, s->a, state);
        copy_matrix(of->width, s->m, of->x, of->ld, state + s->m, of->width);
    }
}

/* terms <- |T| sizes. */
static void carry_sizes(const pass *s, int64_t entry, const double *sizes, double *terms)
{
    const int64_t size = s->system->transition_block;
    const sparse_matrix *t = s->structure ? sparse_transition(s, entry, NKAL_PLAIN) : NULL;
    clear(s->m, terms);
    for (int64_t i = 0; t && i < s->m; i++) {
        for (int64_t k = t->row_start[i]; k < t->row_start[i + 1]; k++) {
            terms[i] += fabs(t->value[k]) * sizes[t->index[k]];
        }
    }
    for (int64_t j = 0; !t && j < s->m; j++) {
        const int64_t top = j - j % size;
        for (int64_t i = 0; i < smaller(size, s->m - top); i++) {
            terms[top + i] += fabs(transition_at(s, entry)[j * size + i]) * sizes[j];
        }
    }
}

/* Clears each entry of the diffuse rows of X T', in the spare room, that is only the rounding error of its own terms.
   It would pass for a loading once the rest of its column is settled. */
static void clear_cancelled(const root_pass *self, const double *t, const double *column_terms)
{
    const factor *of = &self->of;
    const int64_t m = self->s->m, size = self->s->system->transition_block;
    for (int64_t i = 0; i < m; i++) {
        for (int64_t row = 0; row < of->diffuse; row++) {
            double *entry = self->room.spare + row + i * of->ld;
            if (fabs(*entry) <= ROUNDING * column_terms[i] && *entry != 0) {
                double terms = 0;
                for (int64_t top = i - i % size, j = top; j < smaller(top + size, m); j++) {
                    terms += fabs(t[j * size + i - top] * of->x[row + j * of->ld]);
                }
                *entry = fabs(*entry) <= ROUNDING * terms ? 0 : *entry;
            }
        }
    }
}

/* X[first:end] <- X[first:end] T'. */
static void carry_rows(const root_pass *self, int64_t entry, int64_t first, int64_t end)
{
    const pass *s = self->s;
    const factor *of = &self->of;
    double *terms = s->vectors[1];
    column_norms(s, of, first, end, self->room.norms);
    carry_sizes(s, entry, self->room.norms, terms);
    times_transition(s, entry, NKAL_TRANSPOSED, end - first, of->x + first, of->ld, self->room.spare, of->ld);
    if (first < of->diffuse) {
        clear_cancelled(self, transition_at(s, entry), terms);
    }
    copy_matrix(end - first, s->m, self->room.spare, of->ld, of->x + first, of->ld);
    clear_residues(s, &self->room, of, first, end, terms);
}

/* Rotating the white coordinates down to m takes O(m^3), so if Q has low rank they may first grow by half. */
static bool has_room(const root_pass *self, int64_t end)
{
    const int64_t m = self->s->m;
    const int64_t spare = 4 * self->process_rank <= m ? m / 2 : 0;
    return end - self->of.diffuse <= m + spare && end <= 2 * m;
}

/* X <- [X T'; Q^1/2], rotated when it is due to as few diffuse coordinates as T leaves and to m white ones.
   Information is about the diffuse coordinates as they are, so it keeps them. */
static void predict(root_pass *self, int64_t t)
{
    pass *s = self->s;
    const int64_t entry = entry_of(s->system, t);
    const root_space *room = &self->room;
    factor *of = &self->of;
    const int64_t m = s->m;
    if (entry != s->entry) {
        clear(s->ld * m, s->p);
        add_from_blocks(s, process_at(s, entry), s->system->process_block, NKAL_PLAIN, s->p);
        self->process_rank = factor_covariance(s, room, m, s->p, s->ld, smallest_pivot(s), room->process, m);
        s->entry = entry;
    }
    predict_mean(s, entry);
    if (of->diffuse > 0) {
        carry_rows(self, entry, 0, of->diffuse);
    }
    carry_rows(self, entry, of->diffuse, of->width);
    copy_matrix(self->process_rank, m, room->process, m, of->x + of->width, of->ld);

    const int64_t end = of->width + self->process_rank;
    const int64_t diffuse = self->gathered.count > 0 || !is_due(t, of->diffuse)
                                ? of->diffuse
                                : triangularize(s, room, true, true, 0, of->diffuse, m, of->x, of->ld);
    const int64_t white = has_room(self, end) ? end - of->diffuse
                                              : triangularize(s, room, false, true, of->diffuse, end, m, of->x, of->ld);
    for (int64_t j = 0; diffuse < of->diffuse && j < m; j++) {
        memmove(of->x + diffuse + j * of->ld, of->x + of->diffuse + j * of->ld, (size_t)white * sizeof(double));
    }
    double *note = push(s, RECORD_ROOT_PREDICTION, diffuse + white, diffuse, PREDICTION_SIZE);
    note[PREDICTION_DIFFUSE] = (double)of->diffuse;
    note[PREDICTION_WIDTH] = (double)end;
    of->diffuse = diffuse;
    of->width = diffuse + white;
}

/* Writes the state given the information. While that is weak, all that depends on it is undetermined. */
static void write_state(root_pass *self, const nkal_moments *out, int64_t t)
{
    const pass *s = self->s;
    const root_space *room = &self->room;
    if (self->gathered.count == 0 || !wants_moments(out) || !solve_information(s, room, &self->gathered)) {
        write_factored(s, room, out, t, s->a, &self->of);
        return;
    }
    factor given = self->of;
    given.x = room->later;
    copy_matrix(given.width, s->m, self->of.x, given.ld, given.x, given.ld);
    copy(s->m, s->a, s->smoothed);
    apply_information(s, room, &self->gathered, s->smoothed, &given);
    write_factored(s, room, out, t, s->smoothed, &given);
}

/* A diffuse row counts however small it is. */
static void clear_negligible_state(const root_pass *self)
{
    const factor *of = &self->of;
    clear_negligible(self->s, self->s->m, self->s->a);
    for (int64_t j = 0; j < self->s->m; j++) {
        clear_negligible(self->s, of->width - of->diffuse, of->x + of->diffuse + j * of->ld);
    }
}

static nkal_status step(root_pass *self, const nkal_filter_outputs *out, int64_t t)
{
    pass *s = self->s;
    if (clears_at(s, t)) {
        clear_negligible_state(self);
    }
    if (s->started) {
        predict(self, t);
    }
    s->started = true;
    column_norms(s, &self->of, self->of.diffuse, self->of.width, s->scale);
    if (!all_finite(s->m, s->scale) || !all_finite(s->m, s->a)) {
        return NKAL_OVERFLOW;
    }
    write_state(self, &out->predicted, t);
    const nkal_status status = root_update(self, t, out->residuals);
    if (status == NKAL_OK) {
        write_state(self, &out->filtered, t);
        if (self->gathered.count > 0 && (out->terms || t + 1 == s->segment.end)) {
            root_account(self);
        }
        if (out->terms) {
            out->terms[t] = tally_settle(&s->tally);
        }
        push_state(self);
    }
    return status;
}

nkal_status root_filter(pass *s, const nkal_filter_outputs *out, double *state)
{
    arena *space = ARENA_OVER(s->root_space);
    root_pass self = {.s = s, .room = carve_root(s, space)};
    self.gathered = carve_information(s, space);
    self.of = (factor){.x = self.room.x, .ld = root_ld(s)};
    load_state(&self, state);
    push_state(&self);

    nkal_status status = NKAL_OK;
    int64_t t = s->segment.first;
    while (t < s->segment.end && !history_is_full(s) &&
           (self.of.diffuse > 0 || s->system->form == NKAL_FORM_SQUARE_ROOT)) {
        status = step(&self, out, t);
        if (status != NKAL_OK) {
            break;
        }
        t++;
    }
    s->segment.end = (int32_t)t;
    if (status == NKAL_OK) {
        store_state(&self, state);
    }
    return status;
}

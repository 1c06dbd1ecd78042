#include "kalman/moments.h"
#include "kalman/negligible.h"
#include "kalman/sparse_diffuse.h"
#include "kalman/sparse_ops.h"
#include "kalman/steady_space.h"
#include "kalman/transition.h"

/* s->p is the predicted P. While that is settling, s->earlier_p is the one of the step before. */
typedef struct sparse_pass {
    pass *s;
    const nkal_filter_outputs *out;
    sparse_space room;
    diffuse_state diffuse;
    int64_t count; /* of the values of the step that are not missing */

    int64_t spread_line; /* where the last RECORD_SPREAD starts */
    int64_t settled_steps;
    bool is_steady;
} sparse_pass;

/* Q of low rank often has only a few entries. */
static void list_process(sparse_pass *self, int64_t entry)
{
    pass *s = self->s;
    const int64_t size = s->system->process_block;
    const double *q = process_at(s, entry);
    s->entry = entry;
    s->process_count = 0;
    for (int64_t top = 0; top < s->m; top += size) {
        const int64_t end = smaller(top + size, s->m);
        for (int64_t j = top; j < end; j++) {
            for (int64_t i = top; i < end; i++) {
                if (q[j * size + i - top] == 0) {
                    continue;
                }
                if (s->process_count == 2 * s->ld) {
                    s->process_count = -1;
                    return;
                }
                self->room.process_places[s->process_count] = (int32_t)(i + j * s->ld);
                self->room.process_values[s->process_count++] = q[j * size + i - top];
            }
        }
    }
}

INLINE void predict_state(int64_t ld, sparse_pass *self, const sparse_matrix *t)
{
    pass *s = self->s;
    double *moved = self->room.vectors[0];
    move_state(ld, t, 1, s->a, moved);
    self->room.vectors[0] = s->a;
    s->a = moved;
    if (s->system->intercepts) {
        add_scaled(s, s->m, 1, s->system->intercepts + t->entry * s->m, s->a, s->a);
    }
}

INLINE bool predict_spread(sparse_pass *self, const sparse_matrix *t)
{
    pass *s = self->s;
    double *p = s->p;
    ISA_NAME(sparse_sandwich)(s, t, &self->room.update, p);
    if (t->entry != s->entry) {
        list_process(self, t->entry);
    }
    for (int64_t k = 0; k < s->process_count; k++) {
        p[self->room.process_places[k]] += self->room.process_values[k];
    }
    if (s->process_count < 0) {
        add_from_blocks(s, process_at(s, t->entry), s->system->process_block, NKAL_PLAIN, p);
    }
    return self->diffuse.k == 0 || predict_diffuse(s, &self->diffuse, t);
}

INLINE vec choose(vec_mask where, vec yes, vec no)
{
    return (vec)((where & (vec_mask)yes) | (~where & (vec_mask)no));
}

INLINE bool any_lane(vec_mask where)
{
    return nan_lanes((vec)where) != 0;
}

/* As in the other covariance forms, s->scale is the size of the numbers whose rounding errors are in P. Counts the
   steps for which the variances have stayed the same, and returns whether one has fallen too far. */
INLINE bool watch_variances(int64_t ld, sparse_pass *self)
{
    const pass *s = self->s;
    vec_mask moving = {0};
    vec_mask fallen = {0};
    EACH_LANES(ld, i) {
        const vec now = load_diagonal(ld, s->p, i);
        const vec before = load(s->variances + i);
        const vec scale = load(s->scale + i);
        moving |= (now - before > STEADY_TOLERANCE * before) | (before - now > STEADY_TOLERANCE * before);
        fallen |= (now + s->system->negligible) * MOST_CANCELLATION < before;
        store(s->scale + i, choose(now * MOST_CANCELLATION < scale, scale, choose(now < before, before, now)));
        store(s->variances + i, now);
    }
    self->settled_steps = any_lane(moving) ? 0 : self->settled_steps + 1;
    return any_lane(fallen);
}

/* A value without noise makes variances fall to zero by right, and T may take some steps to shift that along. */
static bool has_exact_row(const pass *s, int64_t t)
{
    const batch values = batch_of(s, t);
    for (int64_t i = 0; i < values.length; i++) {
        if (values.noise[i] == 0) {
            return true;
        }
    }
    return false;
}

/* P += K K'F - K z'P - P z K' with the gain that determines a diffuse coordinate. Returns the limit of F over the
   diffuse variance. */
static double update_diffuse(sparse_pass *self, double *pz, double variance, double *gain)
{
    pass *s = self->s;
    const int64_t ld = s->ld;
    const double seen = determine_coordinate(s, &self->diffuse, self->room.vectors[1], gain);
    if (s->segment.history) {
        double *kept = push(s, RECORD_DETERMINED, 0, 0, ld + 1);
        add_scaled(s, ld, -variance, gain, pz, kept);
        kept[ld] = variance;
    }
    padded_add(ld, -0.5 * variance, gain, pz);
    copy(ld, gain, pz + ld);
    self->room.update.vector_count += 2;
    self->room.update.terms[self->room.update.term_count++] = (term){pz, pz + ld, -1};
    self->room.update.terms[self->room.update.term_count++] = (term){pz + ld, pz, -1};
    EACH_LANES(ld, i) {
        const vec added = load(gain + i) * load(gain + i) * variance;
        store(s->scale + i, choose(added > load(s->scale + i), added, load(s->scale + i)));
    }
    return seen;
}

/* Works out the gain and variance of the next value, and adds its terms to the update. False if digits are lost. */
INLINE bool find_gain(int64_t ld, sparse_pass *self, const sparse_vector *z, double noise)
{
    const pass *s = self->s;
    low_rank *update = &self->room.update;
    double *gain = self->room.gains + self->count * ld;
    double *pz = update->vectors + update->vector_count * ld;
    combine(ld, s->p, z, pz);
    for (const term *earlier = update->terms; earlier < update->terms + update->term_count; earlier++) {
        padded_add(ld, earlier->weight * sparse_dot(ld, z, earlier->right), earlier->left, pz);
    }
    const double variance = sparse_dot(ld, z, pz) + noise;
    const diffuse_sight sight =
        self->diffuse.k > 0 ? look_diffuse(s, &self->diffuse, z, self->room.vectors[1]) : SEES_NOTHING;
    if (sight == SEES_WEAKLY || too_sharp(s, variance, noise)) {
        return false;
    }
    if (sight == SEES_PLAINLY) {
        self->room.variances[self->count] = update_diffuse(self, pz, variance, gain);
        self->room.precisions[self->count] = 0;
        return true;
    }
    double terms = 0;
    for (int64_t k = 0; k < z->count; k++) {
        terms += z->value[k] * z->value[k] * s->scale[z->index[k]];
    }
    const double precision = 1 / variance;
    self->room.variances[self->count] = variance;
    self->room.precisions[self->count] = precision;
    padded_set(ld, precision, pz, gain);
    update->vector_count++;
    update->terms[update->term_count++] = (term){pz, pz, -precision};
    return variance > 0 && terms < MOST_CANCELLATION * variance;
}

/* A repeated step has the gains of the step before. False if digits are lost. */
INLINE bool update_values(int64_t ld, sparse_pass *self, const batch *values, bool repeats)
{
    pass *s = self->s;
    self->count = 0;
    if (!repeats) {
        self->room.update.vector_count = self->room.update.term_count = 0;
    }
    for (int64_t i = 0; i < values->length; i++) {
        const sparse_vector *z = self->room.loadings + i;
        if (isnan(values->values[i])) {
            continue;
        }
        if (!repeats && !find_gain(ld, self, z, values->noise[i])) {
            return false;
        }
        const int64_t l = self->count++;
        const double error = self->room.errors[l] = centred(values, i) - sparse_dot(ld, z, s->a);
        s->index[l] = (int32_t)i;
        padded_add(ld, error, self->room.gains + l * ld, s->a);
        tally_value(&s->tally, self->room.variances[l], error * error * self->room.precisions[l]);
        if (self->out->residuals && self->room.precisions[l] > 0) {
            self->out->residuals[values->first_value + i] = error * sqrt(self->room.precisions[l]);
        }
    }
    return true;
}

static void push_spread(sparse_pass *self, selection kept)
{
    pass *s = self->s;
    const int64_t ld = s->ld;
    const int64_t k = self->diffuse.k;
    self->spread_line = s->segment.used / 8;
    const spread to = spread_at(s, push(s, RECORD_SPREAD, 0, 0, spread_payload(s, kept.count, self->count, k)),
                                kept.count, self->count, k);
    to.header[SPREAD_DIFFUSE] = (double)k;
    to.header[SPREAD_STARTED] = s->started;
    const term *terms = self->room.update.terms;
    for (int64_t c = 0; c < kept.count; c++) {
        const int64_t j = kept.states[c];
        EACH_LANES(ld, i) {
            vec entries = load(s->p + i + j * ld);
            for (int64_t l = 0; l < self->room.update.term_count; l++) {
                entries += load(terms[l].left + i) * (terms[l].weight * terms[l].right[j]);
            }
            store(to.columns + i + c * ld, entries);
        }
        for (int64_t l = 0; l < k; l++) {
            to.diffuse[l + c * k] = self->diffuse.a[j + l * ld];
        }
    }
    for (int64_t l = 0; l < self->count; l++) {
        padded_set(ld, 1, self->room.gains + l * ld, to.gains + l * ld);
        to.precisions[l] = self->room.precisions[l];
        to.index[l] = s->index[l];
    }
}

static void push_step(sparse_pass *self, selection kept, bool repeats)
{
    pass *s = self->s;
    if (!repeats) {
        push_spread(self, kept);
    }
    double *means = push(s, RECORD_STEP, self->count, self->spread_line, kept.count + self->count);
    for (int64_t c = 0; c < kept.count; c++) {
        means[c] = s->a[kept.states[c]];
    }
    for (int64_t l = 0; l < self->count; l++) {
        means[kept.count + l] = self->room.errors[l];
    }
}

static void write_step(const sparse_pass *self, const nkal_moments *out, int64_t t, bool filtered, bool repeats)
{
    const pass *s = self->s;
    write_means(s, out, t, s->a);
    if (repeats) {
        repeat_spreads(s, out, t, t - 1);
    } else if (wants_spread(out)) {
        if (filtered) {
            copy(s->ld * s->ld, s->p, s->work[3]);
            ISA_NAME(add_terms)(s, self->room.update.term_count, self->room.update.terms, s->work[3]);
        }
        write_spreads(s, out, t, filtered ? s->work[3] : s->p, NULL);
        if (self->diffuse.k > 0) {
            mark_undetermined(s, &self->diffuse, &self->room, out, t);
        }
    }
}

/* Whether step t misses the same series as the step before. */
INLINE bool is_like_last(const pass *s, int64_t t)
{
    const int64_t p = s->system->series;
    const double *values = s->system->values + t * p;
    bool alike = p > 0;
    for (int64_t i = 0; i < p; i++) {
        alike &= !isnan(values[i]) == !isnan(values[i - p]);
    }
    return alike;
}

INLINE bool step(int64_t ld, sparse_pass *self, int64_t t)
{
    pass *s = self->s;
    const nkal_filter_outputs *out = self->out;
    const int64_t entry = entry_of(s->system, t);
    const batch values = batch_of(s, t);
    const bool repeats = self->is_steady && entry == s->entry && is_like_last(s, t);
    if (s->started) {
        const sparse_matrix *transition = sparse_transition(s, entry, NKAL_PLAIN);
        predict_state(ld, self, transition);
        if (!repeats && !predict_spread(self, transition)) {
            return false;
        }
    }
    s->started = true;
    if (clears_at(s, t)) {
        clear_negligible_moments(s, s->a, s->p);
    }
    if (!repeats) {
        if (watch_variances(ld, self) && self->diffuse.k == 0 && t > 0 && !has_exact_row(s, t - 1)) {
            return false;
        }
        self->settled_steps = self->diffuse.k > 0 ? -1 : self->settled_steps;
        self->is_steady = self->settled_steps > 1 && is_like_last(s, t) && same_to_rounding(s, s->p, s->earlier_p);
        if (self->settled_steps > 0) {
            copy(ld * s->m, s->p, s->earlier_p);
        }
    }
    if (!s->system->series) {
        list_loadings(s, &self->room, &values);
    }
    if (wants_moments(&out->predicted)) {
        write_step(self, &out->predicted, t, false, repeats);
    }
    if (!update_values(ld, self, &values, repeats)) {
        return false;
    }
    if (wants_moments(&out->filtered)) {
        write_step(self, &out->filtered, t, true, repeats);
    }
    if (out->terms) {
        out->terms[t] = tally_settle(&s->tally);
    }
    if (s->segment.history) {
        push_step(self, self->room.kept, repeats);
    }
    return true;
}

static sparse_pass open_pass(pass *s, const nkal_filter_outputs *out)
{
    sparse_pass self = {.s = s, .out = out, .room = open_sparse(s)};
    self.diffuse = (diffuse_state){.a = s->n, .squares = self.room.vectors[2]};
    s->entry = s->segment.resumes ? s->entry : -1;
    return self;
}

nkal_status ISA_NAME(sparse_filter)(pass *s, const nkal_filter_outputs *out, double *state)
{
    sparse_pass self = open_pass(s, out);
    double *mean = s->a;
    load_diffuse(s, &self.diffuse, state, s->p);
    if (s->segment.history) {
        push_step(&self, self.room.kept, false);
    }
    int64_t t = s->segment.first;
    bool accurate = true;
    for (; accurate && t < s->segment.end && !history_is_full(s); t += accurate) {
        accurate = s->ld == SHORT_LD ? step(SHORT_LD, &self, t) : step(s->ld, &self, t);
    }
    s->segment.end = (int32_t)t;

    /* A pass that resumes needs its own vector back. */
    memmove(mean, s->a, (size_t)s->ld * sizeof *mean);
    s->a = mean;
    if (!accurate) {
        return NKAL_INACCURATE;
    }
    if (s->segment.history && s->system->copies) {
        self.count = 0;
        push_step(&self, self.room.all, false);
    }
    ISA_NAME(add_terms)(s, self.room.update.term_count, self.room.update.terms, s->p);
    s->ops->symmetrize(s->m, true, s->p, s->ld);
    if (state[NKAL_STATE_DIFFUSE] > 0) {
        state[NKAL_STATE_DIFFUSE] = (double)self.diffuse.k;
        copy_matrix(s->m, self.diffuse.k, self.diffuse.a, s->ld, state + NKAL_STATE_HEADER + s->m * (s->m + 2), s->m);
    }
    return NKAL_OK;
}

#include "kalman/blocked_update.h"
#include "kalman/collapse.h"
#include "kalman/moments.h"
#include "kalman/negligible.h"
#include "kalman/steady_space.h"
#include "kalman/sums.h"
#include "kalman/transition.h"

enum { SHORTEST_RUN = 12 };

void carve_steady(pass *s, arena *from)
{
    if (s->system->series && s->system->form == NKAL_FORM_AUTOMATIC) {
        s->steady_space = take(from, 0);
        carve_space(s, from);
    }
}

/* The reverse of a run multiplies by a dense Phi, which costs more than a step with small blocks in T. */
bool can_run_steady(const pass *s, const nkal_filter_outputs *out)
{
    return s->steady_space && !out->residuals &&
           (!s->segment.history || s->m <= 64 || s->system->transition_block == s->m);
}

/* The steps from t on that miss the same series as t - 1 and are followed by the same entry, within the history. */
static int64_t run_length(const pass *s, int64_t t, int64_t constants_size, int64_t limit)
{
    const int64_t p = s->system->series;
    const double *values = s->system->values + t * p;
    int64_t most = smaller(s->segment.end - 1 - t, limit);
    if (s->segment.history) {
        most = smaller(most,
                       (s->segment.capacity - s->segment.used - s->step_history - constants_size - 16) / (s->ld + p));
    }
    int64_t length = 0;
    while (length < most) {
        const int64_t tried = smaller(most - length, SLAB);
        const int64_t end = length + s->ops->count_alike(p, tried, values + length * p, values - p);
        const int64_t start = length;
        while (length < end && entry_of(s->system, t + length + 1) == entry_of(s->system, t)) {
            length++;
        }
        if (length < start + tried) {
            break;
        }
    }
    return length;
}

/* room->v <- (E R)' (series x count), where R takes the series to the panel's values. */
static void decorrelating_map(const pass *s, const batch *values, int64_t t, const updates *panel, const space *room)
{
    const int64_t p = s->system->series;
    const int64_t k = values->count;
    if (values->first_value < 0) {
        collapse_map(s, values, s->system->values + t * p, room->inverse);
        product(s, AB, p, k, k, 1, room->inverse, p, panel->mixing, k, 0, room->v, p);
        return;
    }
    clear(p * k, room->v);
    for (int64_t j = 0; j < k; j++) {
        for (int64_t i = 0; i <= j; i++) {
            room->v[values->index[i] + j * p] = panel->mixing[i + j * k];
        }
    }
}

/* Phi = T (I - K W' S) and the information S'W D^-1 W' S, from the panel's decorrelated loadings W. */
static void form_recursion(const pass *s, int64_t entry, int64_t k, const updates *panel, const constants *c)
{
    const int64_t m = s->m;
    const int64_t ld = s->ld;
    double *w = s->work[0];
    double *l = s->work[2];
    product(s, AB, s->q, k, k, 1, s->work[1], s->q, panel->mixing, k, 0, panel->loadings, s->q);
    clear(ld * k, w);
    add_spread(s, k, 1, panel->loadings, s->q, w, ld);
    product(s, ABt, m, m, k, -1, panel->gains, ld, w, ld, 0, l, ld);
    for (int64_t j = 0; j < m; j++) {
        l[j + j * ld] += 1;
    }
    clear(ld * m, c->phi);
    transition_times(s, entry, NKAL_PLAIN, m, l, ld, c->phi, ld);
    if (s->segment.history) {
        for (int64_t j = 0; j < k; j++) {
            add_scaled(s, m, sqrt(panel->precisions[j]), w + j * ld, NULL, w + j * ld);
        }
        product(s, ABt, m, m, k, 1, w, ld, w, ld, 0, c->information, ld);
    }
}

/* F^-1 in the form that weigh_run uses, and its diagonal. */
static void form_inverse(const pass *s, const batch *values, int64_t t, const updates *panel, const space *room)
{
    const int64_t p = s->system->series;
    const constants *c = &room->own;
    if (values->first_value >= 0) {
        for (int64_t j = 0; j < values->count; j++) {
            add_scaled(s, p, sqrt(panel->precisions[j]), room->v + j * p, NULL, room->v + j * p);
        }
        product(s, ABt, p, p, values->count, 1, room->v, p, room->v, p, 0, room->inverse, p);
        for (int64_t i = 0; i < p; i++) {
            c->precisions[i] = room->inverse[i + i * p];
        }
        return;
    }
    const view sg = sum_rows(s, s->system->signal, p, c->gain, s->ld, room->inverse);
    if (sg.at != room->inverse) {
        copy_matrix(s->q, p, sg.at, sg.ld, room->inverse, s->q);
    }
    s->ops->column_dots(s->q, p, s->system->loadings, s->q, room->inverse, s->q, c->precisions);
    for (int64_t i = 0; i < p; i++) {
        room->weights[i] = isnan(s->system->values[t * p + i]) ? 0 : 1 / s->system->noise[i];
        c->precisions[i] = room->weights[i] * (1 - c->precisions[i]);
    }
}

/* Fills in the constants, and the part of a step's log-likelihood that does not depend on the values. */
static bool prepare_run(pass *s, int64_t t, const space *room, bool *collapsed, double *constant_term)
{
    const int64_t p = s->system->series;
    const constants *c = &room->own;
    const tally before = s->tally;
    batch values = batch_of(s, t);
    s->tally = (tally){.product = 1};
    *collapsed = p >= s->collapse_from && collapse(s, &values);
    tally determinant = s->tally;
    s->tally = before;
    if (*collapsed) {
        determinant.sum -= s->collapse.squares;
    } else {
        values.count = s->ops->list(p, values.values, false, s->index);
        values.index = s->index;
    }
    if (values.count == 0 || (!*collapsed && p > s->panel)) {
        return false;
    }

    const updates panel = updates_at(s, s->ld, s->spare_record, RECORD_PANEL, values.count, *collapsed);
    copy(s->ld * s->m, s->p, c->predicted);
    copy(s->ld * s->m, s->p, c->filtered);
    if (!panel_gains(s, &values, 0, values.count, &panel, c->filtered)) {
        return false;
    }
    for (int64_t j = 0; j < values.count; j++) {
        tally_value(&determinant, 1 / panel.precisions[j], 0);
    }
    *constant_term = tally_settle(&determinant);

    const int64_t entry = entry_of(s->system, t);
    form_recursion(s, entry, values.count, &panel, c);
    decorrelating_map(s, &values, t, &panel, room);
    product(s, ABt, s->m, p, values.count, 1, panel.gains, s->ld, room->v, p, 0, c->gain, s->ld);
    transition_times(s, entry, NKAL_PLAIN, p, c->gain, s->ld, c->tg, s->ld);
    form_inverse(s, &values, t, &panel, room);
    return true;
}

/* w <- F^-1 v for `count` steps. */
static void weigh_run(const pass *s, const space *room, bool collapsed, int64_t count, double *w)
{
    const int64_t p = s->system->series;
    if (!collapsed) {
        product(s, AB, p, count, p, 1, room->inverse, p, room->v, p, 0, w, p);
        return;
    }
    product(s, AB, s->q, count, p, 1, room->inverse, s->q, room->v, p, 0, s->work[0], s->q);
    copy(p * count, room->v, w);
    product(s, AtB, p, count, s->q, -1, s->system->loadings, s->q, s->work[0], s->q, 1, w, p);
    s->ops->weigh(p, count, w, NULL, room->weights, w);
}

/* Step t of a run that began at `first`. */
static void write_step(const pass *s, const nkal_moments *out, int64_t first, int64_t t, const double *a,
                       const double *p)
{
    write_means(s, out, t, a);
    if (t == first) {
        write_spreads(s, out, t, p, NULL);
    } else {
        repeat_spreads(s, out, t, first);
    }
}

static void write_slab(const pass *s, const nkal_filter_outputs *out, const space *room, int64_t first, int64_t t,
                       int64_t count)
{
    const int64_t ld = s->ld;
    for (int64_t i = 0; wants_moments(&out->predicted) && i < count; i++) {
        write_step(s, &out->predicted, first, t + i, room->a + i * ld, room->own.predicted);
    }
    if (wants_moments(&out->filtered)) {
        const int64_t p = s->system->series;
        copy(ld * count, room->a, room->x);
        product(s, AB, s->m, count, p, 1, room->own.gain, ld, room->v, p, 1, room->x, ld);
        for (int64_t i = 0; i < count; i++) {
            write_step(s, &out->filtered, first, t + i, room->x + i * ld, room->own.filtered);
        }
    }
}

/* room->a <- the predicted means of steps t to t + count, and room->v <- the errors of all but the last. */
static void predict_slab(const pass *s, const space *room, int64_t t, int64_t count)
{
    const nkal_system *system = s->system;
    const int64_t p = system->series;
    const int64_t ld = s->ld;
    s->ops->weigh(p, count, system->values + t * p, system->offsets, NULL, room->v);
    copy(ld, s->a, room->a);
    product(s, AB, s->m, count, p, 1, room->own.tg, ld, room->v, p, 0, room->a + ld, ld);
    if (system->intercepts) {
        s->ops->outer(s->m, count, 1, system->intercepts + entry_of(system, t) * s->m, s->ones, room->a + ld, ld);
    }
    s->steps->recur(s, count, room->own.phi, room->a, ld);
    copy(ld, room->a + count * ld, s->a);
    clear_negligible(s, s->m, s->a);
    const view x = sum_rows(s, system->signal, count, room->a, ld, s->work[0]);
    product(s, AtB, p, count, s->q, -1, system->loadings, s->q, x.at, x.ld, 1, room->v, p);
}

int64_t run_steady(pass *s, const nkal_filter_outputs *out, int64_t t)
{
    const int64_t p = s->system->series;
    arena counted = {0};
    carve_constants(s, &counted);

    const space room = carve_space(s, ARENA_OVER(s->steady_space));
    bool collapsed = false;
    double constant_term = 0;

    /* Counting a whole run that is then declined, as empty rows are, would take quadratic time. */
    if (run_length(s, t, counted.used, SHORTEST_RUN) < SHORTEST_RUN || !same_to_rounding(s, s->p, s->earlier_p) ||
        !prepare_run(s, t, &room, &collapsed, &constant_term)) {
        return 0;
    }

    const int64_t length = run_length(s, t, counted.used, INT64_MAX);
    double *kept = NULL;
    if (s->segment.history) {
        kept = push(s, RECORD_STEADY, length, 0, counted.used + length * (s->ld + p));
        copy(counted.used, s->steady_space, kept);
        kept += counted.used;
    }
    clear(s->ld * (SLAB + 1), room.a);
    for (int64_t done = 0; done < length; done += SLAB) {
        const int64_t count = smaller(SLAB, length - done);
        double *w = kept ? kept + length * s->ld + done * p : room.w;
        double *terms = out->terms ? out->terms + t + done : room.x;
        predict_slab(s, &room, t + done, count);
        weigh_run(s, &room, collapsed, count, w);
        s->ops->column_dots(p, count, room.v, p, w, p, terms);
        double sum = 0;
        for (int64_t i = 0; i < count; i++) {
            terms[i] = constant_term - 0.5 * terms[i];
            sum += terms[i];
        }
        s->tally.settled += sum;
        write_slab(s, out, &room, t, t + done, count);
        if (kept) {
            copy(s->ld * count, room.a, kept + done * s->ld);
        }
    }
    return length;
}

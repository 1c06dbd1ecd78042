#include "kalman/history.h"
#include "kalman/moments.h"
#include "kalman/negligible.h"
#include "kalman/steady_space.h"
#include "kalman/sums.h"
#include "kalman/transition.h"

/* For steps t to t + count - 1, last first: r <- Phi' r + Z'w. Then x = a + P r, and u = w - (T G)' r[t+1]. */
static void reverse_slab(pass *s, const nkal_reverse_outputs *out, const space *room, const constants *c, int64_t t,
                         int64_t count, const double *a, const double *w)
{
    const nkal_system *system = s->system;
    const int64_t p = system->series;
    const int64_t ld = s->ld;
    const int64_t entry = entry_of(system, t);
    double *r = room->a;
    clear(ld * count, r);
    copy(ld, s->r, r + count * ld);
    if (system->signal.target) {
        product(s, AB, s->q, count, p, 1, system->loadings, s->q, w, p, 0, s->work[0], s->q);
        add_spread(s, count, 1, s->work[0], s->q, r, ld);
    } else {
        product(s, AB, s->q, count, p, 1, system->loadings, s->q, w, p, 0, r, ld);
    }
    s->steps->recur(s, count, room->own.phi, r + count * ld, -ld);
    copy(ld, r, s->r);
    clear_negligible(s, s->m, s->r);

    copy(ld * count, a, room->x);
    product(s, AB, s->m, count, s->m, 1, c->predicted, ld, r, ld, 1, room->x, ld);
    for (int64_t i = 0; wants_moments(&out->smoothed) && i < count; i++) {
        write_means(s, &out->smoothed, t + i, room->x + i * ld);
    }
    credit_process(s, out, entry, count, r + ld, NULL);
    credit_transition(s, out, entry, ABt, count, 1, r + ld, ld, room->x, ld);
    if (wants_values(out)) {
        const batch values = batch_of(s, t);
        copy(p * count, w, room->v);
        product(s, AtB, p, count, s->m, -1, c->tg, ld, r + ld, ld, 1, room->v, p);
        credit_values(s, out, &values, count, room->v);
    }
    if (out->grad_loading) {
        const view x = sum_rows(s, system->signal, count, room->x, ld, s->work[0]);
        product(s, ABt, s->q, p, count, 1, x.at, x.ld, room->v, p, 1, out->grad_loading, s->q);
    }
}

/* The derivatives are linear in N, so they are taken once, for the sum of N[t+1] over the run's steps t. */
static void credit_run(const pass *s, const nkal_reverse_outputs *out, const space *room, const constants *c,
                       int64_t entry, int64_t length, const double *sum)
{
    const int64_t m = s->m;
    const int64_t ld = s->ld;
    const int64_t p = s->system->series;
    double *tn = s->work[0];
    double *nk = room->own.gain;
    credit_process(s, out, entry, 0, NULL, sum);
    transition_times(s, entry, NKAL_TRANSPOSED, m, sum, ld, tn, ld);
    credit_transition(s, out, entry, AtB, m, -1, tn, ld, c->filtered, ld);
    if (out->grad_noise) {
        product(s, AB, m, p, m, 1, sum, ld, c->tg, ld, 0, nk, ld);
        s->ops->column_dots(m, p, c->tg, ld, nk, ld, room->weights);
        for (int64_t i = 0; i < p; i++) {
            out->grad_noise[i] -= 0.5 * ((double)length * c->precisions[i] + room->weights[i]);
        }
    }
    if (out->grad_loading) {
        double *grad_z = room->own.tg;
        product(s, AB, m, p, m, 1, tn, ld, c->tg, ld, 0, nk, ld);
        copy_matrix(m, p, c->gain, ld, grad_z, ld);
        product(s, AB, m, p, m, 1, c->filtered, ld, nk, ld, -(double)length, grad_z, ld);
        const view summed = sum_rows(s, s->system->signal, p, grad_z, ld, nk);
        for (int64_t i = 0; i < p; i++) {
            add_scaled(s, s->q, 1, summed.at + i * summed.ld, out->grad_loading + i * s->q,
                       out->grad_loading + i * s->q);
        }
    }
}

/* The smoothed spreads of step t, and its covariance with the next, from N[t+1]. */
static bool write_smoothed(const pass *s, const nkal_reverse_outputs *out, const constants *c, int64_t t)
{
    const int64_t entry = entry_of(s->system, t);
    if (out->lag_covariance) {
        write_lag_covariance(s, entry, c->filtered, s->n, out->lag_covariance + (t + 1) * s->m * s->m);
    }
    if (!wants_spread(&out->smoothed)) {
        return true;
    }
    transition_times(s, entry, NKAL_TRANSPOSED, s->m, s->n, s->ld, s->work[0], s->ld);
    times_transition(s, entry, NKAL_PLAIN, s->m, s->work[0], s->ld, s->work[3], s->ld);
    return write_spreads(s, &out->smoothed, t, c->filtered, s->work[3]);
}

/* N <- Z'F^-1 Z + Phi' N Phi, from step end - 1 down to `first`, until it settles too. */
static bool reverse_spreads(pass *s, const nkal_reverse_outputs *out, const space *room, const constants *c,
                            int64_t first, int64_t end)
{
    const int64_t m = s->m;
    const int64_t ld = s->ld;
    double *sum = room->own.predicted;
    double *later = room->own.filtered;
    int64_t t = end - 1;
    clear(ld * m, sum);
    for (bool settled = false; t >= first && !settled; t--) {
        if (!write_smoothed(s, out, c, t)) {
            return false;
        }
        add_scaled(s, ld * m, 1, s->n, sum, sum);
        copy(ld * m, s->n, later);
        product(s, AB, m, m, m, 1, room->own.phi, ld, later, ld, 0, s->work[0], ld);
        copy_matrix(m, m, c->information, ld, s->n, ld);
        product(s, AB, m, m, m, 1, s->work[0], ld, c->phi, ld, 1, s->n, ld);
        settled = same_to_rounding(s, s->n, later);
    }
    add_scaled(s, ld * m, (double)(t + 1 - first), s->n, sum, sum);
    for (int64_t i = first; (wants_spread(&out->smoothed) || out->lag_covariance) && i <= t; i++) {
        repeat_spreads(s, &out->smoothed, i, t + 1);
        if (out->lag_covariance) {
            copy(m * m, out->lag_covariance + (t + 2) * m * m, out->lag_covariance + (i + 1) * m * m);
        }
    }
    credit_run(s, out, room, c, entry_of(s->system, first), end - first, sum);
    return true;
}

bool reverse_steady(pass *s, const nkal_reverse_outputs *out, int64_t *t)
{
    const int64_t p = s->system->series;
    const int64_t length = pop(s).count;
    const int64_t first = *t - length;
    const space room = carve_space(s, ARENA_OVER(s->steady_space));
    arena kept = *ARENA_OVER(popped(s));
    const constants c = carve_constants(s, &kept);
    const double *a = kept.base + kept.used;
    const double *w = a + length * s->ld;

    /* Here the workspace's own Phi is the transpose. */
    clear(s->ld * s->m, room.own.phi);
    for (int64_t j = 0; j < s->m; j++) {
        for (int64_t i = 0; i < s->m; i++) {
            room.own.phi[i + j * s->ld] = c.phi[j + i * s->ld];
        }
    }
    for (int64_t left = length; left > 0; left -= SLAB) {
        const int64_t start = larger(left - SLAB, 0);
        reverse_slab(s, out, &room, &c, first + start, left - start, a + start * s->ld, w + start * p);
    }
    *t = first;
    return reverse_spreads(s, out, &room, &c, first, first + length);
}

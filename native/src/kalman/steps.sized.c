/* The loops over the steps in the covariance form. Built once for each size in cmake/KalmanSizes.cmake. */
#include "kalman/blocked_update.h"
#include "kalman/collapse.h"
#include "kalman/moments.h"
#include "kalman/negligible.h"
#include "kalman/pair_update.h"
#include "kalman/scalar_update.h"
#include "kalman/small_predict.h"
#include "kalman/steady.h"

/* What the predicted variances have done since the step before. */
typedef enum drift { MOVING, SETTLED, FALLEN } drift;

/* Also sets s->scale, the size of the numbers whose rounding errors are in P. */
INLINE drift watch_variances(pass *s)
{
    bool moving = false;
    bool fallen = false;
    const double negligible = s->system->negligible;
    EACH_STATE(s, j) {
        const double now = s->p[j + j * LD(s)];
        const double before = s->variances[j];
        moving |= fabs(now - before) > STEADY_TOLERANCE * before;
        fallen |= (now + negligible) * MOST_CANCELLATION < before;
        if (!(now * MOST_CANCELLATION < s->scale[j])) {
            s->scale[j] = now < before ? before : now;
        }
        s->variances[j] = now;
    }
    if (fallen) {
        return FALLEN;
    }
    return moving ? MOVING : SETTLED;
}

/* A value without noise makes variances fall to zero by right. */
static bool follows_exact_value(const pass *s, int64_t t)
{
    const batch values = batch_of(s, t - 1);
    for (int64_t i = 0; i < values.length; i++) {
        if (values.noise[i] == 0 && !isnan(values.values[i])) {
            return true;
        }
    }
    return false;
}

INLINE bool update(pass *s, int64_t t, double *residuals)
{
    batch values = batch_of(s, t);
    if (!residuals && suits_pair(s, &values) && update_pair(s, &values)) {
        return true;
    }
    if (values.length < s->collapse_from || residuals || !collapse(s, &values)) {
        for (int64_t i = 0; i < values.length; i++) {
            s->index[values.count] = (int32_t)i;
            values.count += !isnan(values.values[i]);
        }
        values.index = s->index;
    }
    if (values.count == 0) {
        return true;
    }
    if (prefers_panels(s, M(s), values.count)) {
        return update_panels(s, &values, residuals);
    }
    const bool accurate = update_scalars(s, &values, residuals);
    symmetrize_state(s, s->p);
    return accurate;
}

INLINE void push_state(pass *s)
{
    if (s->segment.history) {
        double *state = push(s, RECORD_STATE, 0, s->started, LD(s) * (M(s) + 1));
        copy_columns(s, 1, s->a, state);
        copy_columns(s, M(s), s->p, state + LD(s));
    }
}

static nkal_status filter(pass *s, const nkal_filter_outputs *out)
{
    const bool show_predicted = wants_moments(&out->predicted);
    const bool show_filtered = wants_moments(&out->filtered);
    const bool may_settle = can_run_steady(s, out);
    int64_t settled_steps = 0;
    int64_t t = s->segment.first;
    bool accurate = true;

    for (push_state(s); t < s->segment.end && !history_is_full(s); t++) {
        if (s->started) {
            predict(s, entry_of(s->system, t));
        }
        s->started = true;
        if (clears_at(s, t)) {
            clear_negligible_moments(s, s->a, s->p);
        }
        const drift change = watch_variances(s);
        settled_steps = change == MOVING ? 0 : settled_steps + 1;
        if (may_settle && settled_steps > 0) {
            t += settled_steps > 1 ? run_steady(s, out, t) : 0;
            copy_columns(s, M(s), s->p, s->earlier_p);
        }
        if (show_predicted) {
            write_moments(s, &out->predicted, t, s->a, s->p, NULL);
        }
        accurate = (change != FALLEN || t == 0 || follows_exact_value(s, t)) && update(s, t, out->residuals);
        if (!accurate) {
            break;
        }
        if (show_filtered) {
            write_moments(s, &out->filtered, t, s->a, s->p, NULL);
        }
        if (out->terms) {
            out->terms[t] = tally_settle(&s->tally);
        }
        push_state(s);
    }
    s->segment.end = (int32_t)t;
    return accurate ? NKAL_OK : NKAL_INACCURATE;
}

/* Takes r and N back through the updates of step t, whose filtered covariance is P. */
INLINE void reverse_update(pass *s, const nkal_reverse_outputs *out, int64_t t, const double *p)
{
    record entry = peek(s);
    if (HAS_PAIR_UPDATE && entry.kind == RECORD_PAIR) {
        reverse_pair(s, out, t, p);
    }
    if (entry.kind != RECORD_SCALARS && entry.kind != RECORD_PANEL) {
        return;
    }
    if (entry.detail && wants_values(out)) {
        credit_collapsed(s, out, t, p);
    }
    if (entry.kind == RECORD_PANEL) {
        reverse_panels(s, out, t, p);
        return;
    }
    if (out->grad_loading && !entry.detail) {
        form_complement(s, p);
    }
    entry = pop(s);
    reverse_scalars(s, out, t, &entry);
}

static nkal_status reverse(pass *s, const nkal_reverse_outputs *out)
{
    const bool show = wants_moments(&out->smoothed);
    if (FIXED_LD) {
        EACH_STATE(s, j) {
            s->q_dense[j + j * LD(s)] = 1;
        }
    }
    pop(s);
    const double *a = popped(s);
    state_times(s, a + LD(s), s->r, a, s->smoothed);

    for (int64_t t = s->segment.end - 1; t >= s->segment.first; t--) {
        if (show && !write_moments(s, &out->smoothed, t, s->smoothed, a + LD(s), s->n)) {
            return NKAL_INACCURATE;
        }
        if (clears_at(s, t)) {
            clear_negligible_moments(s, s->r, s->n);
        }
        reverse_update(s, out, t, a + LD(s));
        if (peek(s).kind == RECORD_STEADY && !reverse_steady(s, out, &t)) {
            return NKAL_INACCURATE;
        }
        const bool predicted = pop(s).detail;
        a = popped(s);
        if (predicted) {
            const int64_t entry = entry_of(s->system, t);
            if (out->lag_covariance) {
                write_lag_covariance(s, entry, a + LD(s), s->n, out->lag_covariance + t * s->m * s->m);
            }
            reverse_predict(s, out, entry, a, a + LD(s));
        }
    }
    close_entry(s, out);
    finish_collapsed(s, out);
    return NKAL_OK;
}

static void recur(const pass *s, int64_t count, const double *a, double *x, int64_t stride)
{
    for (int64_t i = 0; i < count; i++, x += stride) {
        state_times(s, a, x, x + stride, x + stride);
    }
}

const sized_steps STEPS_NAME = {LANES, filter, reverse, recur};

#include "kalman/blocked_update.h"

#include "kalman/sums.h"

/* F = L D L', by columns: F's lower triangle becomes L D, and the mixing L^-T. */
static bool decorrelate(const pass *s, int64_t k, double *f, const updates *panel)
{
    double *row = s->vectors[0];
    clear(k * k, panel->mixing);
    for (int64_t j = 0; j < k; j++) {
        for (int64_t i = 0; i < j; i++) {
            row[i] = f[j + i * k] * panel->precisions[i];
        }
        double *column = f + j + j * k;
        s->ops->times(k - j, j, -1, f + j, k, row, column, column);
        if (!(*column > 0)) {
            return false;
        }
        panel->precisions[j] = 1 / *column;
        s->ops->times(j, j, -1, panel->mixing, k, row, NULL, panel->mixing + j * k);
        panel->mixing[j + j * k] = 1;
    }
    return true;
}

/* Whether each F is not much smaller than the terms it is made of. */
static bool keeps_digits(const pass *s, const batch *values, int64_t first, int64_t k, const double *z,
                         const double *precisions)
{
    const double *scale = sum_rows(s, s->system->signal, 1, s->scale, s->ld, s->vectors[0]).at;
    for (int64_t j = 0; j < k; j++) {
        const double terms = s->ops->weigh(s->q, 1, z + j * s->q, NULL, scale, s->vectors[1]);
        if (!(terms * precisions[j] < MOST_CANCELLATION) ||
            too_sharp(s, 1 / precisions[j], values->noise[values->index[first + j]])) {
            return false;
        }
    }
    return true;
}

bool panel_gains(pass *s, const batch *values, int64_t first, int64_t count, const updates *panel, double *p)
{
    const int64_t m = s->m;
    const int64_t ld = s->ld;
    const int64_t q = s->q;
    double *z = s->work[1];
    double *pz = s->work[2];
    double *f = s->work[3];
    for (int64_t j = 0; j < count; j++) {
        panel->index[j] = values->index[first + j];
        copy(q, values->loadings + panel->index[j] * values->stride, z + j * q);
    }

    const view ps = sum_columns(s, s->system->signal, m, p, ld, s->work[0]);
    product(s, AB, m, count, q, 1, ps.at, ps.ld, z, q, 0, pz, ld);
    const view spz = sum_rows(s, s->system->signal, count, pz, ld, s->work[0]);
    product(s, AtB, count, count, q, 1, z, q, spz.at, spz.ld, 0, f, count);
    for (int64_t j = 0; j < count; j++) {
        f[j + j * count] += values->noise[panel->index[j]];
    }
    if (!decorrelate(s, count, f, panel) || !keeps_digits(s, values, first, count, z, panel->precisions)) {
        return false;
    }

    double *kd = s->work[0];
    product(s, AB, m, count, count, 1, pz, ld, panel->mixing, count, 0, kd, ld);
    for (int64_t j = 0; j < count; j++) {
        add_scaled(s, m, panel->precisions[j], kd + j * ld, NULL, panel->gains + j * ld);
    }
    lower_product(s, ABt, m, count, -1, panel->gains, ld, kd, ld, 1, p, ld);
    s->ops->symmetrize(m, false, p, ld);
    return true;
}

bool update_panels(pass *s, const batch *values, double *residuals)
{
    for (int64_t first = 0; first < values->count; first += panel_width(s)) {
        const int64_t k = smaller(panel_width(s), values->count - first);
        const updates panel = push_updates(s, s->ld, RECORD_PANEL, k, values->first_value < 0);
        if (!panel_gains(s, values, first, k, &panel, s->p)) {
            return false;
        }
        const double *z = s->work[1];
        double *v = s->vectors[0];
        for (int64_t j = 0; j < k; j++) {
            v[j] = centred(values, panel.index[j]);
        }
        s->ops->dots(s->q, k, -1, z, s->q, sum_rows(s, s->system->signal, 1, s->a, s->ld, s->vectors[1]).at, v, v);
        s->ops->dots(k, k, 1, panel.mixing, k, v, NULL, panel.errors);
        s->ops->times(s->m, k, 1, panel.gains, s->ld, panel.errors, s->a, s->a);
        for (int64_t j = 0; j < k; j++) {
            tally_value(&s->tally, 1 / panel.precisions[j], panel.errors[j] * panel.errors[j] * panel.precisions[j]);
            if (residuals) {
                residuals[values->first_value + panel.index[j]] = panel.errors[j] * sqrt(panel.precisions[j]);
            }
        }
        if (s->segment.history) {
            product(s, AB, s->q, k, k, 1, z, s->q, panel.mixing, k, 0, panel.loadings, s->q);
        }
    }
    return true;
}

/* The derivatives by a panel's values, from those of its decorrelated ones: u = E' w and D = diag(E' C E); and by the
   loadings, S (x u' - (K - P N K) E). N K is in s->work[0] and C in s->work[1]. */
static void credit_panel(const pass *s, const nkal_reverse_outputs *out, int64_t t, int64_t k, const updates *panel,
                         const double *w, const double *p)
{
    const batch values = batch_of(s, t);
    double *u = s->vectors[1];
    double *d = s->vectors[2];
    double *ec = s->work[2];
    s->ops->times(k, k, 1, panel->mixing, k, w, NULL, u);
    product(s, AB, k, k, k, 1, panel->mixing, k, s->work[1], k, 0, ec, k);
    clear(k, d);
    for (int64_t j = 0; j < k; j++) {
        for (int64_t i = 0; i <= j; i++) {
            d[i] += ec[i + j * k] * panel->mixing[i + j * k];
        }
    }
    for (int64_t j = 0; j < k; j++) {
        credit_value(out, &values, panel->index[j], u[j], d[j]);
    }
    if (!out->grad_loading) {
        return;
    }

    double *ck = s->work[2];
    double *grad_z = s->work[3];
    copy_matrix(s->m, k, panel->gains, s->ld, ck, s->ld);
    product(s, AB, s->m, k, s->m, -1, p, s->ld, s->work[0], s->ld, 1, ck, s->ld);
    product(s, ABt, s->m, k, k, -1, ck, s->ld, panel->mixing, k, 0, grad_z, s->ld);
    s->ops->outer(s->m, k, 1, s->smoothed, u, grad_z, s->ld);
    const view summed = sum_rows(s, s->system->signal, k, grad_z, s->ld, s->work[2]);
    for (int64_t j = 0; j < k; j++) {
        double *row = out->grad_loading + (values.first_row + panel->index[j]) * s->q;
        add_scaled(s, s->q, 1, summed.at + j * summed.ld, row, row);
    }
}

/* The covariance before a panel, P + K D K', in s->p. */
static const double *covariance_before(pass *s, int64_t k, const updates *panel, const double *p)
{
    double *kd = s->work[0];
    if (p != s->p) {
        copy(s->ld * s->m, p, s->p);
    }
    for (int64_t j = 0; j < k; j++) {
        add_scaled(s, s->m, 1 / panel->precisions[j], panel->gains + j * s->ld, NULL, kd + j * s->ld);
    }
    product(s, ABt, s->m, s->m, k, 1, kd, s->ld, panel->gains, s->ld, 1, s->p, s->ld);
    return s->p;
}

/* With W the decorrelated loadings over the states: w = D^-1 e - K'r, C = D^-1 + K'N K, r <- r + W w, and
   N <- N - G W' - W G' with G = N K - W C / 2. */
void reverse_panels(pass *s, const nkal_reverse_outputs *out, int64_t t, const double *p)
{
    const int64_t m = s->m;
    const int64_t ld = s->ld;
    const int64_t q = s->q;
    while (peek(s).kind == RECORD_PANEL) {
        const record entry = pop(s);
        const int64_t k = entry.count;
        const updates panel = updates_at(s, ld, popped(s), RECORD_PANEL, k, entry.detail);
        double *w = s->vectors[0];
        double *g = s->work[0];
        double *c = s->work[1];
        product(s, AB, m, k, m, 1, s->n, ld, panel.gains, ld, 0, g, ld);
        product(s, AtB, k, k, m, 1, panel.gains, ld, g, ld, 0, c, k);
        for (int64_t j = 0; j < k; j++) {
            c[j + j * k] += panel.precisions[j];
            w[j] = panel.errors[j] * panel.precisions[j];
        }
        s->ops->dots(m, k, -1, panel.gains, ld, s->r, w, w);
        if (!entry.detail && wants_values(out)) {
            credit_panel(s, out, t, k, &panel, w, p);
        }

        s->ops->times(q, k, 1, panel.loadings, q, w, NULL, s->vectors[1]);
        add_spread(s, 1, 1, s->vectors[1], q, s->r, ld);
        product(s, AB, q, k, k, 1, panel.loadings, q, c, k, 0, s->work[2], q);
        add_spread(s, k, -0.5, s->work[2], q, g, ld);
        if (s->system->signal.target) {
            product(s, ABt, m, q, k, 1, g, ld, panel.loadings, q, 0, s->work[1], ld);
            add_spread_columns(s, -2, s->work[1], ld, s->n);
        } else {
            product(s, ABt, m, m, k, -2, g, ld, panel.loadings, m, 1, s->n, ld);
        }
        s->ops->symmetrize(m, true, s->n, ld);
        if (out->grad_loading && peek(s).kind == RECORD_PANEL) {
            p = covariance_before(s, k, &panel, p);
        }
    }
}

/* Each gap is doubled again, keeping every level, and its derivatives go back through the levels to the terms of the
   series. The terms' recurrence is then reversed once for all gaps. A name such as grad_t means the derivative by T. */
#include "matrix_functions/sde_series.h"

typedef struct reverse_work {
    sde_series series;
    double *levels;     /* the pair before each doubling of one gap */
    double *grad_terms; /* laid out like the terms */
} reverse_work;

/* grad_t <- grad_t T' + T' grad_t + 2 grad_q T Q and grad_q <- grad_q + T' grad_q T, for the pair before the doubling.
 */
INLINE void halve_gap(const sde_series *s, int64_t m, const double *pair, double *restrict grad_pair)
{
    const double *t = pair, *q = pair + m * m;
    double *grad_t = grad_pair, *grad_q = grad_pair + m * m, *restrict sum = s->spare, *grad_q_t = sum + m * m;
    product(s->context, NKAL_PLAIN, NKAL_PLAIN, m, 1, grad_q, t, 0, grad_q_t);
    product(s->context, NKAL_PLAIN, NKAL_TRANSPOSED, m, 1, grad_t, t, 0, sum);
    product(s->context, NKAL_TRANSPOSED, NKAL_PLAIN, m, 1, t, grad_t, 1, sum);
    product(s->context, NKAL_TRANSPOSED, NKAL_PLAIN, m, 1, t, grad_q_t, 1, grad_q);
    product(s->context, NKAL_PLAIN, NKAL_PLAIN, m, 2, grad_q_t, q, 1, sum);
    copy(m * m, sum, grad_t);
}

/* Leaves in `levels` the pair of a short gap, given as [T - I, Q], and that after each doubling but the last. */
INLINE void keep_levels(const sde_series *s, int64_t m, int64_t doublings, const double *pair, double *levels)
{
    copy(2 * m * m, pair, levels);
    add_identity(m, levels, s->excess);
    for (int64_t left = doublings; left > 1; left--, levels += 2 * m * m) {
        copy(2 * m * m, levels, levels + 2 * m * m);
        double_gap(s, m, left, levels + 2 * m * m);
    }
}

INLINE void reverse_gaps(const reverse_work *w, int64_t m, const nkal_sde *sde, int64_t first,
                         const double *grad_transitions, const double *grad_covariances)
{
    const sde_series *s = &w->series;
    const int64_t pair = 2 * m * m, order = block_order(sde, first);
    clear(TERMS * pair, w->grad_terms);
    for (int64_t done = 0; done < sde->gap_count; done += BATCH) {
        const int64_t count = smaller(BATCH, sde->gap_count - done);
        int64_t doublings[BATCH];
        sum_batch(s, count, sde->gaps + done, doublings);
        for (int64_t g = 0; g < count; g++) {
            double *slot = s->pairs + g * pair; /* the pair, and then the derivatives by it */
            const int64_t place = ((done + g) * sde->states + first) * m;
            if (doublings[g] > 0) {
                keep_levels(s, m, doublings[g], slot, w->levels);
            }
            read_block(m, order, grad_transitions + place, slot);
            read_block(m, order, grad_covariances + place, slot + m * m);
            for (int64_t level = doublings[g] - 1; level >= 0; level--) {
                halve_gap(s, m, w->levels + level * pair, slot);
            }
        }
        multiply_here(NKAL_PLAIN, NKAL_PLAIN, pair, TERMS, count, 1, s->pairs, pair, s->powers, BATCH, 1, w->grad_terms,
                      pair);
    }
}

/* The reverse of expand_block. It leaves the derivatives by A unit and S unit in the first pair of grad_terms. */
static void reverse_terms(const reverse_work *w)
{
    const sde_series *s = &w->series;
    const int32_t m = (int32_t)s->m;
    const int64_t size = s->m * m;
    for (int64_t k = TERMS - 1; k > 0; k--) {
        double *grad_term = w->grad_terms + k * 2 * size;
        const double factor = 1 / (double)(k + 1);
        add_transpose(m, 1, grad_term + size, grad_term + size);
        nkal_multiply(s->context, NKAL_PLAIN, NKAL_TRANSPOSED, m, m, 2 * m, factor, grad_term, m,
                      s->terms + (k - 1) * 2 * size, m, 1, w->grad_terms, m);
        nkal_multiply(s->context, NKAL_TRANSPOSED, NKAL_PLAIN, m, 2 * m, m, factor, s->drift, m, grad_term, m, 1,
                      grad_term - 2 * size, m);
    }
    add_transpose(m, 0.5, w->grad_terms + size, w->grad_terms + size);
}

static reverse_work carve(const nkal_context *context, const nkal_sde *sde, arena *memory)
{
    reverse_work w = {.series = carve_series(context, sde, memory)};
    const int64_t m = sde->block;
    int64_t levels = 0;
    for (int64_t first = 0; first < sde->states; first += m) {
        const int64_t doublings = halvings(w.series.longest_gap, short_gap(sde, first));
        levels = doublings > levels ? doublings : levels;
    }
    w.levels = take(memory, levels * 2 * m * m);
    w.grad_terms = take(memory, m * m * 2 * TERMS);
    return w;
}

void ISA_NAME(discretize_reverse)(const nkal_context *context, const nkal_sde *sde, const double *grad_transitions,
                                  const double *grad_covariances, double *grad_drift, double *grad_diffusion,
                                  arena *memory)
{
    reverse_work w = carve(context, sde, memory);
    const int64_t m = sde->block;
    for (int64_t first = 0; memory->carves && first < sde->states; first += m) {
        expand_block(&w.series, sde, first);
        if (m == 1) {
            reverse_gaps(&w, 1, sde, first, grad_transitions, grad_covariances);
        } else if (m == 2) {
            reverse_gaps(&w, 2, sde, first, grad_transitions, grad_covariances);
        } else if (m == 3) {
            reverse_gaps(&w, 3, sde, first, grad_transitions, grad_covariances);
        } else {
            reverse_gaps(&w, m, sde, first, grad_transitions, grad_covariances);
        }
        reverse_terms(&w);
        const int64_t stored = block_order(sde, first) * m;
        add_scaled(stored, w.series.unit, w.grad_terms, grad_drift + first * m);
        add_scaled(stored, w.series.unit, w.grad_terms + m * m, grad_diffusion + first * m);
    }
}

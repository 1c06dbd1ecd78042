/* Prediction and its reverse for a small state, with the table entry written out as padded dense matrices. */
#ifndef NKAL_SMALL_PREDICT_H
#define NKAL_SMALL_PREDICT_H

#include "kalman/sizes.h"
#include "kalman/transition.h"

#if FIXED_LD

/* It divides FIXED_LD. */
enum { TILE_COLUMNS = FIXED_M ? FIXED_M : FIXED_LD == 6 ? 3 : 4 };

/* C <- base + sign A op(B), where base may be C or NULL. Columns go in tiles, so C and op(B) need their padding. */
INLINE void small_product(const pass *s, double sign, const double *restrict a, nkal_operand op,
                          const double *restrict b, const double *base, double *c)
{
    for (int64_t j = 0; j < M(s); j += TILE_COLUMNS) {
        vec tile[TILE_COLUMNS][FIXED_LD / LANES];
        UNROLL for (int64_t k = 0; k < TILE_COLUMNS; k++)
        {
            EACH_VECTOR(s, i) {
                tile[k][i / LANES] = base ? load(base + i + (j + k) * FIXED_LD) : splat(0);
            }
        }
        EACH_STATE(s, l) {
            UNROLL for (int64_t k = 0; k < TILE_COLUMNS; k++)
            {
                const double entry = op == NKAL_TRANSPOSED ? b[j + k + l * FIXED_LD] : b[l + (j + k) * FIXED_LD];
                EACH_VECTOR(s, i) {
                    tile[k][i / LANES] += sign * load(a + i + l * FIXED_LD) * entry;
                }
            }
        }
        UNROLL for (int64_t k = 0; k < TILE_COLUMNS; k++)
        {
            EACH_VECTOR(s, i) {
                store(c + i + (j + k) * FIXED_LD, tile[k][i / LANES]);
            }
        }
    }
}

INLINE void write_out(const pass *s, const double *blocks, int64_t size, nkal_operand op, double *dense)
{
    if (size != M(s)) {
        clear(FIXED_LD * s->m, dense);
        add_from_blocks(s, blocks, size, op, dense);
        return;
    }
    EACH_STATE(s, j) {
        if (op == NKAL_PLAIN) {
            EACH_VECTOR(s, i) {
                store(dense + i + j * FIXED_LD, load_tight(s, blocks + j * M(s), i));
            }
        } else {
            EACH_STATE(s, i) {
                dense[i + j * FIXED_LD] = blocks[j + i * M(s)];
            }
        }
    }
}

/* a <- T a + c and P <- T P T' + Q. */
INLINE void predict(pass *s, int64_t entry)
{
    const nkal_system *system = s->system;
    if (entry != s->entry) {
        write_out(s, transition_at(s, entry), system->transition_block, NKAL_PLAIN, s->t);
        write_out(s, process_at(s, entry), system->process_block, NKAL_PLAIN, s->q_dense);
        s->entry = entry;
    }
    double *ta = s->vectors[0];
    state_times(s, s->t, s->a, NULL, ta);
    EACH_VECTOR(s, i) {
        const vec moved = load(ta + i);
        store(s->a + i, system->intercepts ? moved + load_tight(s, system->intercepts + entry * M(s), i) : moved);
    }
    small_product(s, 1, s->t, NKAL_TRANSPOSED, s->p, NULL, s->product);
    small_product(s, 1, s->product, NKAL_TRANSPOSED, s->t, s->q_dense, s->p);
}

/* Moves alpha times a padded sum into the blocks of a table entry's derivative. */
INLINE void hand_over(const pass *s, double alpha, double *sum, double *table, int64_t size)
{
    if (table && size != M(s)) {
        add_to_blocks(s, alpha, sum, table + s->entry * M(s) * size, size);
    }
    EACH_STATE(s, j) {
        EACH_VECTOR(s, i) {
            if (table && size == M(s)) {
                add_tight(s, table + (s->entry * M(s) + j) * M(s), i, alpha * load(sum + i + j * FIXED_LD));
            }
            store(sum + i + j * FIXED_LD, splat(0));
        }
    }
}

/* The derivatives by T and Q are summed in padded matrices for as long as the entry stays the same. */
static void close_entry(pass *s, const nkal_reverse_outputs *out)
{
    if (s->entry >= 0) {
        hand_over(s, 1, s->grad_t, out->grad_transition, s->system->transition_block);
        hand_over(s, 0.5, s->grad_q, out->grad_process, s->system->process_block);
    }
}

/* As reverse_predict_any. Here s->t holds T'. */
INLINE void reverse_predict(pass *s, const nkal_reverse_outputs *out, int64_t entry, const double *a, const double *p)
{
    if (entry != s->entry) {
        close_entry(s, out);
        write_out(s, transition_at(s, entry), s->system->transition_block, NKAL_TRANSPOSED, s->t);
        s->entry = entry;
    }
    double *restrict later_r = s->vectors[0];
    double *nt = s->product;
    copy_columns(s, 1, s->r, later_r);
    state_times(s, s->t, later_r, NULL, s->r);
    state_times(s, p, s->r, a, s->smoothed);
    small_product(s, 1, s->n, NKAL_TRANSPOSED, s->t, NULL, nt);

    if (out->grad_transition || out->grad_process) {
        EACH_STATE(s, j) {
            EACH_VECTOR(s, i) {
                const int64_t at = i + j * FIXED_LD;
                store(s->grad_q + at, load(s->grad_q + at) + (load(later_r + i) * later_r[j] - load(s->n + at)));
                store(s->grad_t + at, load(s->grad_t + at) + load(later_r + i) * s->smoothed[j]);
            }
        }
        small_product(s, -1, nt, NKAL_TRANSPOSED, p, s->grad_t, s->grad_t);
    }
    if (out->grad_intercept) {
        EACH_VECTOR(s, i) {
            add_tight(s, out->grad_intercept + entry * M(s), i, load(later_r + i));
        }
    }
    small_product(s, 1, s->t, NKAL_PLAIN, nt, NULL, s->n);
}

/* s->complement <- I - P N. s->q_dense holds I. */
INLINE void form_complement(pass *s, const double *p)
{
    small_product(s, -1, p, NKAL_TRANSPOSED, s->n, s->q_dense, s->complement);
}

#else

#define predict predict_any
#define reverse_predict reverse_predict_any
#define close_entry(s, out) ((void)0)

INLINE void form_complement(pass *s, const double *p)
{
    clear(s->ld * s->m, s->complement);
    product(s, AB, s->m, s->m, s->m, -1, p, s->ld, s->n, s->ld, 0, s->complement, s->ld);
    for (int64_t j = 0; j < s->m; j++) {
        s->complement[j + j * s->ld] += 1;
    }
}

#endif

#endif

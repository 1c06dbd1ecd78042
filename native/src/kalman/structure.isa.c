#include "kalman/sparse_ops.h"
#include "kalman/transition.h"
#include "simd/transpose.h"

/* The most terms that one pass over a matrix holds in registers. */
enum { FUSED_TERMS = 3 };

void ISA_NAME(sparse_times)(const pass *s, const sparse_matrix *t, int64_t columns, const double *a, double *b)
{
    for (int64_t j = 0; j < columns; j++) {
        move_state(s->ld, t, 1, a + j * s->ld, b + j * s->ld);
    }
}

/* B <- S A S' + the terms, two columns at a time; or B + the terms if there is no T. */
INLINE void pass_over(int count, const pass *s, bool shifts, const sparse_matrix *t, const double *a, const term *terms,
                      double *b)
{
    const int64_t ld = s->ld;
    const int32_t *first_source = shifts ? t->first_source : NULL;
    const double *mask = shifts ? t->mask : NULL;
    term own[FUSED_TERMS];
    UNROLL for (int l = 0; l < count; l++)
    {
        own[l] = terms[l];
    }
    for (int64_t j = 0, m = s->m; j < m; j += 2, b += 2 * ld) {
        const double *from[2] = {b, b + ld};
        vec factors[FUSED_TERMS][2];
        UNROLL for (int64_t c = 0; c < 2; c++)
        {
            if (shifts) {
                from[c] = t->source[j + c] < 0 ? s->structure->zeros : a + t->source[j + c] * ld;
            }
            UNROLL for (int l = 0; l < count; l++)
            {
                factors[l][c] = splat(own[l].right[j + c]) * own[l].weight;
            }
        }
        for (int64_t i = 0, vector = 0; i < ld; i += LANES, vector++) {
            vec sums[2];
            UNROLL for (int64_t c = 0; c < 2; c++)
            {
                sums[c] = shifts ? load_shifted(from[c] + first_source[vector], load(mask + i)) : load(from[c] + i);
                UNROLL for (int l = 0; l < count; l++)
                {
                    sums[c] += load(own[l].left + i) * factors[l][c];
                }
            }
            store(b + i, sums[0]);
            store(b + i + ld, sums[1]);
        }
    }
}

void ISA_NAME(add_terms)(const pass *s, int64_t count, const term *terms, double *a)
{
    for (; count >= 2; count -= 2, terms += 2) {
        pass_over(2, s, false, NULL, NULL, terms, a);
    }
    if (count == 1) {
        pass_over(1, s, false, NULL, NULL, terms, a);
    }
}

static void shift_and_add(const pass *s, const sparse_matrix *t, const double *a, int64_t count, const term *terms,
                          double *b)
{
    if (count == 0) {
        pass_over(0, s, true, t, a, terms, b);
    } else if (count == 1) {
        pass_over(1, s, true, t, a, terms, b);
    } else if (count == 2) {
        pass_over(2, s, true, t, a, terms, b);
    } else {
        pass_over(FUSED_TERMS, s, true, t, a, terms, b);
        ISA_NAME(add_terms)(s, count - FUSED_TERMS, terms + FUSED_TERMS, b);
    }
}

/* T A T' = S A S' + the sum of h u' + u h' over the pieces u v', with h = (S + T) A v / 2. */
INLINE void find_partner(const pass *s, const sparse_matrix *t, const piece *part, const double *a, double *h)
{
    const double *w = a + part->at * s->ld;
    if (!part->is_column && part->entries.count == 1 && part->entries.value[0] == 1) {
        w = a + part->entries.index[0] * s->ld;
    } else if (!part->is_column) {
        combine(s->ld, a, &part->entries, s->structure->w);
        w = s->structure->w;
    }
    move_state(s->ld, t, 0.5, w, h);
}

static void sandwich_pieces(const pass *s, const sparse_matrix *t, const double *a, low_rank moved, double *b)
{
    const piece *end = t->pieces + t->piece_count;
    for (const piece *part = t->pieces; part < end; part++) {
        if (part->is_column && part->entries.dense) {
            double *h = moved.vectors + moved.vector_count++ * s->ld;
            find_partner(s, t, part, a, h);
            moved.terms[moved.term_count++] = (term){h, part->entries.dense, 1};
            moved.terms[moved.term_count++] = (term){part->entries.dense, h, 1};
        }
    }
    shift_and_add(s, t, a, moved.term_count, moved.terms, b);
    for (const piece *part = t->pieces; part < end; part++) {
        double *h = s->structure->h;
        if (part->is_column && part->entries.dense) {
            continue;
        }
        find_partner(s, t, part, a, h);
        for (int64_t k = 0; k < (part->is_column ? part->entries.count : 1); k++) {
            add_cross(s, part->is_column ? part->entries.value[k] : 1, h,
                      part->is_column ? part->entries.index[k] : part->at, b);
        }
    }
}

/* B <- A T', with zeros in its padding. */
static void times_rows(const pass *s, const sparse_matrix *t, const double *a, double *b)
{
    for (int64_t j = 0; j < s->m; j++) {
        const sparse_vector row = row_of(t, j);
        combine(s->ld, a, &row, b + j * s->ld);
    }
    clear((s->ld - s->m) * s->ld, b + s->m * s->ld);
}

/* B <- (A T')' T'. */
static void sandwich_rows(const pass *s, const sparse_matrix *t, const double *a, double *b)
{
    const int64_t ld = s->ld;
    times_rows(s, t, a, b);
    for (int64_t j = 0; j < ld; j += LANES) {
        for (int64_t i = 0; i < ld; i += LANES) {
            vec tile[LANES];
            UNROLL for (int l = 0; l < LANES; l++)
            {
                tile[l] = load(b + j + (i + l) * ld);
            }
            transpose_tile(tile);
            UNROLL for (int l = 0; l < LANES; l++)
            {
                store(s->work[2] + i + (j + l) * ld, tile[l]);
            }
        }
    }
    times_rows(s, t, s->work[2], b);
}

void ISA_NAME(sparse_sandwich)(const pass *s, const sparse_matrix *t, const double *a, const low_rank *update,
                               double *b)
{
    low_rank moved = s->structure->moved;
    if (update) {
        moved.vector_count = update->vector_count;
        ISA_NAME(sparse_times)(s, t, moved.vector_count, update->vectors, moved.vectors);
        for (; moved.term_count < update->term_count; moved.term_count++) {
            const term *given = update->terms + moved.term_count;
            moved.terms[moved.term_count] = (term){moved.vectors + (given->left - update->vectors),
                                                   moved.vectors + (given->right - update->vectors), given->weight};
        }
    }

    /* Measured: a piece costs about as much as four rows of the product by rows. */
    if (4 * t->piece_count <= s->m + 4) {
        sandwich_pieces(s, t, a, moved, b);
        return;
    }
    if (s->system->transition_block <= 2) {
        copy(s->ld * s->m, a, b);
        sandwich_in_pairs(s, t->entry, t->op, NULL, b);
    } else {
        sandwich_rows(s, t, a, b);
    }
    ISA_NAME(add_terms)(s, moved.term_count, moved.terms, b);
    s->ops->symmetrize(s->m, true, b, s->ld);
}

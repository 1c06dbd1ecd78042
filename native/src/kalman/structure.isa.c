#include "kalman/sparse_ops.h"
#include "kalman/transition.h"
#include "simd/transpose.h"

/* The most terms that one pass over a matrix holds in registers. */
enum { FUSED_TERMS = 3 };

void ISA_NAME(sparse_times)(const pass *s, const sparse_matrix *t, int64_t columns, double *a)
{
    for (int64_t j = 0; j < columns; j++) {
        move_state(s->ld, t, 1, a + j * s->ld, s->structure->spare);
        padded_set(s->ld, 1, s->structure->spare, a + j * s->ld);
    }
}

INLINE void add_some_terms(int count, const pass *s, const term *terms, double *restrict a)
{
    const int64_t ld = s->ld;
    for (int64_t j = 0; j < s->m; j++, a += ld) {
        const double *left[2] = {terms[0].left, terms[count - 1].left};
        const double factors[2] = {terms[0].weight * terms[0].right[j],
                                   terms[count - 1].weight * terms[count - 1].right[j]};
        for (int64_t i = 0; i < ld; i += LANES) {
            const vec sum = load(a + i) + load(left[0] + i) * factors[0];
            store(a + i, count == 2 ? sum + load(left[1] + i) * factors[1] : sum);
        }
    }
}

void ISA_NAME(add_terms)(const pass *s, int64_t count, const term *terms, double *a)
{
    for (; count >= 2; count -= 2, terms += 2) {
        add_some_terms(2, s, terms, a);
    }
    if (count == 1) {
        add_some_terms(1, s, terms, a);
    }
}

INLINE vec plus_terms(int count, const term *terms, const vec *factors, int64_t i, vec sum)
{
    UNROLL for (int l = 0; l < count; l++)
    {
        sum += load(terms[l].left + i) * factors[l];
    }
    return sum;
}

INLINE void shift_masked(int count, const sparse_matrix *t, int64_t i, const double *from, const term *terms,
                         const vec *factors, double *to)
{
    const vec copied = load_shifted(from + t->first_source[(uint64_t)i / LANES], load(t->mask + i));
    store(to + i, plus_terms(count, terms, factors, i, copied));
}

/* to <- S from + the terms' left vectors times their factors. */
INLINE void shift_column(int count, int64_t ld, const sparse_matrix *t, const double *from, const term *terms,
                         const vec *factors, double *to)
{
    if (__builtin_constant_p(ld)) {
        EACH_LANES(ld, i) {
            shift_masked(count, t, i, from, terms, factors, to);
        }
        return;
    }
    int64_t i = 0;
    for (; i < t->run_first; i += LANES) {
        shift_masked(count, t, i, from, terms, factors, to);
    }
    for (const double *run = from + t->run_shift; i < t->run_end; i += (int64_t)2 * LANES) {
        store(to + i, plus_terms(count, terms, factors, i, load(run + i)));
        store(to + i + LANES, plus_terms(count, terms, factors, i + LANES, load(run + i + LANES)));
    }
    for (; i < ld; i += LANES) {
        shift_masked(count, t, i, from, terms, factors, to);
    }
}

/* A <- S A S' + the terms. In place, so that a column is written while it is still in the nearest cache. */
INLINE void shift_and_add(int count, int64_t ld, const pass *s, const sparse_matrix *t, const term *terms, double *a)
{
    const sparse_matrix shift = *t;
    double *saved = s->structure->spare;
    const double *zeros = s->structure->zeros;
    term own[FUSED_TERMS];
    UNROLL for (int l = 0; l < count; l++)
    {
        own[l] = terms[l];
    }
    for (const column_move *move = t->moves, *end = move + s->m; move < end; move++) {
        double *to = a + move->to * ld;
        const double *from = move->from == FROM_SAVED ? saved : zeros;
        from = move->from >= 0 ? a + move->from * ld : from;
        if (move->saves) {
            padded_set(ld, 1, to, saved);
        }
        vec factors[FUSED_TERMS];
        UNROLL for (int l = 0; l < count; l++)
        {
            factors[l] = splat(own[l].right[move->to]) * own[l].weight;
        }
        shift_column(count, ld, &shift, from, own, factors, to);
    }
}

/* T A T' = S A S' + the sum of h u' + u h' over the pieces u v', with h = (S + T) A v / 2. */
INLINE void find_partner(int64_t ld, const pass *s, const sparse_matrix *t, const piece *part, const double *a,
                         double *h)
{
    const double *w = a + part->at * ld;
    if (!part->is_column && part->entries.count == 1 && part->entries.value[0] == 1) {
        w = a + part->entries.index[0] * ld;
    } else if (!part->is_column) {
        combine(ld, a, &part->entries, s->structure->spare);
        w = s->structure->spare;
    }
    move_state(ld, t, 0.5, w, h);
}

/* Adds h u', or u h', for each piece with a short u. Columns go first, since a vector cannot be loaded until the single
   entries that were stored in it have reached the cache. */
INLINE void add_short_pieces(bool rows, int64_t ld, const pass *s, const sparse_matrix *t, const double *h, double *a)
{
    static const double one = 1;
    for (const piece *part = t->pieces; part < t->pieces + t->piece_count; part++, h += ld) {
        const sparse_vector u = part->is_column ? part->entries : (sparse_vector){&part->at, &one, 1, NULL};
        for (int64_t k = 0; !u.dense && k < u.count; k++) {
            if (rows) {
                add_to_row(ld, s->m, u.value[k], h, u.index[k], a);
            } else {
                padded_add(ld, u.value[k], h, a + u.index[k] * ld);
            }
        }
    }
}

INLINE void sandwich_pieces(int64_t ld, const pass *s, const sparse_matrix *t, int64_t count, term *terms, double *a)
{
    double *h = s->work[2];
    for (const piece *part = t->pieces; part < t->pieces + t->piece_count; part++, h += ld) {
        find_partner(ld, s, t, part, a, h);
        if (part->is_column && part->entries.dense) {
            terms[count++] = (term){h, part->entries.dense, 1};
            terms[count++] = (term){part->entries.dense, h, 1};
        }
    }
    if (count == 0) {
        shift_and_add(0, ld, s, t, terms, a);
    } else if (count == 1) {
        shift_and_add(1, ld, s, t, terms, a);
    } else if (count == 2) {
        shift_and_add(2, ld, s, t, terms, a);
    } else {
        shift_and_add(FUSED_TERMS, ld, s, t, terms, a);
    }
    if (count > FUSED_TERMS) {
        ISA_NAME(add_terms)(s, count - FUSED_TERMS, terms + FUSED_TERMS, a);
    }
    add_short_pieces(false, ld, s, t, s->work[2], a);
    add_short_pieces(true, ld, s, t, s->work[2], a);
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

/* A <- (A T')' T'. */
static void sandwich_rows(const pass *s, const sparse_matrix *t, double *a)
{
    const int64_t ld = s->ld;
    double *b = s->work[1];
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
    times_rows(s, t, s->work[2], a);
}

INLINE void sandwich(int64_t ld, const pass *s, const sparse_matrix *t, const low_rank *update, double *a)
{
    double *vectors = s->structure->moved.vectors;
    term *terms = s->structure->moved.terms;
    const int64_t count = update ? update->term_count : 0;
    for (int64_t l = 0; update && l < update->vector_count; l++) {
        move_state(ld, t, 1, update->vectors + l * ld, vectors + l * ld);
    }
    for (int64_t l = 0; l < count; l++) {
        const term *given = update->terms + l;
        terms[l] = (term){vectors + (given->left - update->vectors), vectors + (given->right - update->vectors),
                          given->weight};
    }

    /* A piece costs about as much as four rows of the product by rows. */
    if (4 * t->piece_count <= s->m + 4) {
        sandwich_pieces(ld, s, t, count, terms, a);
        return;
    }
    if (s->system->transition_block <= 2) {
        sandwich_in_pairs(s, t->entry, t->op, NULL, a);
    } else {
        sandwich_rows(s, t, a);
    }
    ISA_NAME(add_terms)(s, count, terms, a);
    s->ops->symmetrize(s->m, true, a, ld);
}

void ISA_NAME(sparse_sandwich)(const pass *s, const sparse_matrix *t, const low_rank *update, double *a)
{
    if (s->ld == SHORT_LD) {
        sandwich(SHORT_LD, s, t, update, a);
    } else {
        sandwich(s->ld, s, t, update, a);
    }
}

#include "kalman/structure.h"

#include "kalman/transition.h"

static void *take_structs(arena *from, int64_t count, size_t size)
{
    return take(from, (count * (int64_t)size + 7) / 8);
}

low_rank carve_low_rank(const pass *s, int64_t count, arena *from)
{
    low_rank room = {0};
    room.vectors = take(from, s->ld * count);
    room.terms = take_structs(from, count, sizeof(term));
    return room;
}

static sparse_matrix carve_matrix(const pass *s, nkal_operand op, arena *from)
{
    const int64_t nonzeros = s->system->transition_nonzeros;
    sparse_matrix t = {.entry = -1, .op = op};
    t.row_start = take_integers(from, s->m + 1);
    t.index = take_integers(from, nonzeros);
    t.value = take(from, nonzeros);
    t.source = take_integers(from, s->ld);
    t.first_source = take_integers(from, s->ld);
    t.mask = take(from, s->ld);
    t.moves = take_structs(from, s->m, sizeof(column_move));
    t.pieces = take_structs(from, 2 * s->m, sizeof(piece));
    t.piece_index = take_integers(from, nonzeros);
    t.piece_value = take(from, nonzeros);
    t.dense = take(from, MOST_DENSE_PIECES * s->ld);
    return t;
}

void carve_structure(pass *s, arena *from)
{
    if (s->system->transition_nonzeros == 0) {
        return;
    }
    const int64_t values = s->system->form == NKAL_FORM_SPARSE ? s->system->widest : 0;
    structure found;
    s->structure = take_structs(from, 1, sizeof found);
    found.of[0] = carve_matrix(s, NKAL_PLAIN, from);
    found.of[1] = carve_matrix(s, NKAL_TRANSPOSED, from);
    found.moved = carve_low_rank(s, 2 * (values + MOST_DENSE_PIECES), from);
    found.zeros = take(from, s->ld);
    found.spare = take(from, s->ld);
    found.counts = take_integers(from, 3 * s->m);
    if (from->carves) {
        clear(s->ld, found.zeros);
        *s->structure = found;
    }
}

static void list_rows(const pass *s, const double *blocks, sparse_matrix *t)
{
    const int64_t size = s->system->transition_block;
    const int64_t along = t->op == NKAL_PLAIN ? size : 1;
    const int64_t down = t->op == NKAL_PLAIN ? 1 : size;
    int32_t count = 0;
    for (int64_t top = 0; top < s->m; top += size) {
        const int64_t n = smaller(size, s->m - top);
        for (int64_t i = 0; i < n; i++) {
            const double *row = blocks + top * size + i * down;
            t->row_start[top + i] = count;
            for (int64_t j = 0; j < n; j++) {
                if (row[j * along] != 0) {
                    t->index[count] = (int32_t)(top + j);
                    t->value[count++] = row[j * along];
                }
            }
        }
    }
    t->row_start[s->m] = count;
}

/* The diagonal on which the rows from `first` to `end` have the most ones. `votes` is zero before and after. */
static int64_t commonest_shift(const sparse_matrix *t, int64_t first, int64_t end, int32_t *votes)
{
    int64_t best = 0;
    for (int64_t i = first; i < end; i++) {
        for (int64_t k = t->row_start[i]; k < t->row_start[i + 1]; k++) {
            const int64_t shift = t->index[k] - i;
            votes[shift] += t->value[k] == 1;
            best = votes[shift] > votes[best] ? shift : best;
        }
    }
    for (int64_t i = first; i < end; i++) {
        for (int64_t k = t->row_start[i]; k < t->row_start[i + 1]; k++) {
            votes[t->index[k] - i] = 0;
        }
    }
    return best;
}

static void find_shifts(const pass *s, sparse_matrix *t)
{
    const int64_t lanes = s->steps->lanes;
    int32_t *votes = s->structure->counts;
    memset(votes, 0, (size_t)(2 * s->m) * sizeof *votes);
    clear(s->ld, t->mask);
    memset(t->source, -1, (size_t)s->ld * sizeof *t->source);
    for (int64_t first = 0, vector = 0; first < s->ld; first += lanes, vector++) {
        const int64_t end = smaller(first + lanes, s->m);
        const int64_t shift = commonest_shift(t, first, end, votes + s->m);
        t->first_source[vector] = (int32_t)(first + shift);
        for (int64_t i = first; i < end; i++) {
            for (int64_t k = t->row_start[i]; k < t->row_start[i + 1]; k++) {
                if (t->index[k] == i + shift && t->value[k] == 1) {
                    t->source[i] = t->index[k];
                    memset(t->mask + i, -1, sizeof *t->mask);
                }
            }
        }
    }
}

static void find_run(const pass *s, sparse_matrix *t)
{
    const int64_t lanes = s->steps->lanes;
    t->run_first = t->run_end = t->run_shift = 0;
    for (int64_t first = 0, end; first < s->m; first = larger(first + lanes, end & -lanes)) {
        for (end = first; end < s->m && t->source[end] >= 0 && t->source[end] - t->source[first] == end - first;) {
            end++;
        }
        const int64_t length = (end - first) & -(2 * lanes);
        if (length > t->run_end - t->run_first) {
            t->run_first = first;
            t->run_end = first + length;
            t->run_shift = t->source[first] - first;
        }
    }
}

/* Moves column j, and then the chain of those that this frees. A column in a cycle is set aside. */
static column_move *move_chain(const sparse_matrix *t, int32_t j, int32_t *readers, column_move *move)
{
    const int32_t saved = readers[j] > 0 ? j : -1;
    do {
        const int32_t from = t->source[j];
        *move++ = (column_move){j, from >= 0 && from == saved ? FROM_SAVED : from, j == saved};
        readers[j] = -1;
        j = from;
    } while (j >= 0 && --readers[j] == 0);
    return move;
}

static void order_moves(const pass *s, sparse_matrix *t)
{
    int32_t *readers = s->structure->counts; /* of each column; negative once it has moved */
    column_move *move = t->moves;
    memset(readers, 0, (size_t)s->m * sizeof *readers);
    for (int64_t j = 0; j < s->m; j++) {
        readers[larger(t->source[j], 0)] += t->source[j] >= 0;
    }
    for (int32_t j = 0; j < s->m; j++) {
        move = readers[j] == 0 ? move_chain(t, j, readers, move) : move;
    }
    for (int32_t j = 0; j < s->m; j++) {
        move = readers[j] > 0 ? move_chain(t, j, readers, move) : move;
    }
}

/* The line of entry k of row i: its column, as m + j, if more is left in that than in its row; or -1 if S has it. */
static int64_t line_of(const pass *s, const sparse_matrix *t, const int32_t *in_column, int64_t i, int64_t k)
{
    const int64_t j = t->index[k];
    if (j == t->source[i]) {
        return -1;
    }
    return in_column[j] > t->row_start[i + 1] - t->row_start[i] - (t->source[i] >= 0) ? s->m + j : i;
}

/* A counting sort of what S leaves, by line. */
static void find_pieces(const pass *s, sparse_matrix *t)
{
    const int64_t m = s->m;
    int32_t *in_column = s->structure->counts;
    int32_t *places = in_column + m;
    memset(in_column, 0, (size_t)(3 * m) * sizeof *in_column);
    for (int64_t i = 0; i < m; i++) {
        for (int64_t k = t->row_start[i]; k < t->row_start[i + 1]; k++) {
            in_column[t->index[k]] += t->index[k] != t->source[i];
        }
    }
    for (int64_t i = 0; i < m; i++) {
        for (int64_t k = t->row_start[i]; k < t->row_start[i + 1]; k++) {
            const int64_t line = line_of(s, t, in_column, i, k);
            places[larger(line, 0)] += line >= 0;
        }
    }
    t->piece_count = 0;
    for (int32_t line = 0, used = 0; line < 2 * m; line++) {
        const sparse_vector entries = {t->piece_index + used, t->piece_value + used, places[line], NULL};
        if (entries.count > 0) {
            t->pieces[t->piece_count++] = (piece){entries, line < m ? line : line - (int32_t)m, line >= m};
        }
        places[line] = used;
        used += (int32_t)entries.count;
    }
    for (int64_t i = 0; i < m; i++) {
        for (int64_t k = t->row_start[i]; k < t->row_start[i + 1]; k++) {
            const int64_t line = line_of(s, t, in_column, i, k);
            if (line >= 0) {
                t->piece_index[places[line]] = line < m ? t->index[k] : (int32_t)i;
                t->piece_value[places[line]++] = t->value[k];
            }
        }
    }
}

static void write_out_long_pieces(const pass *s, sparse_matrix *t)
{
    for (int64_t l = 0, written = 0; l < t->piece_count && written < MOST_DENSE_PIECES; l++) {
        sparse_vector *entries = &t->pieces[l].entries;
        if (is_long(s, entries->count)) {
            double *dense = t->dense + written++ * s->ld;
            clear(s->ld, dense);
            for (int64_t k = 0; k < entries->count; k++) {
                dense[entries->index[k]] = entries->value[k];
            }
            entries->dense = dense;
        }
    }
}

void find_structure(const pass *s, int64_t entry, sparse_matrix *t)
{
    const size_t bytes = (size_t)(s->m * s->system->transition_block) * sizeof(double);
    if (t->entry < 0 || memcmp(transition_at(s, entry), transition_at(s, t->entry), bytes) != 0) {
        list_rows(s, transition_at(s, entry), t);
        find_shifts(s, t);
        find_run(s, t);
        order_moves(s, t);
        find_pieces(s, t);
        write_out_long_pieces(s, t);
    }
    t->entry = entry;
}

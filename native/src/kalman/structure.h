/* The structure of a sparse T, found from its entries alone. T or T' is split into
       S + the sum of u v' over its pieces,
   where S only copies states, by one shift for each vector of rows, and a piece is what is left of one row or one
   column. A dummy seasonal or a companion matrix has a few pieces, so T P T' is one pass over P. */
#ifndef NKAL_STRUCTURE_H
#define NKAL_STRUCTURE_H

#include "kalman/pass.h"

/* The most pieces that are also written out in full. */
enum { MOST_DENSE_PIECES = 4 };

/* The inner loops are also built for this ld, which monthly models have. */
enum { SHORT_LD = 16 };

typedef struct sparse_vector {
    const int32_t *index;
    const double *value;
    int64_t count;
    const double *dense; /* the same with its zeros and padding, if it is long; or NULL */
} sparse_vector;

typedef struct piece {
    sparse_vector entries;
    int32_t at; /* the row or column */
    bool is_column;
} piece;

/* One step of S A S' in place. */
typedef struct column_move {
    int32_t to;
    int32_t from; /* or one of those below */
    bool saves;   /* whether the column is still needed, and must first be set aside */
} column_move;

enum { FROM_ZEROS = -1, FROM_SAVED = -2 };

typedef struct sparse_matrix {
    int64_t entry; /* of the table, or -1 */
    nkal_operand op;
    int32_t *row_start, *index; /* all entries, row after row */
    double *value;

    int32_t *source;       /* for each padded row, the state that S copies to it, or -1 */
    int32_t *first_source; /* for each vector of rows, where S loads it; up to a vector outside the states */
    double *mask;          /* for each padded row, all bits set if S copies to it */
    int64_t run_first, run_end, run_shift; /* the longest run of pairs of vectors that S copies whole, by one shift */
    column_move *moves;                    /* in an order that overwrites no column too early */
    piece *pieces;
    int64_t piece_count;
    int32_t *piece_index;
    double *piece_value, *dense;
} sparse_matrix;

/* weight left right'. */
typedef struct term {
    const double *left, *right;
    double weight;
} term;

/* A symmetric sum of terms over a few vectors, which is yet to be added to a matrix. */
typedef struct low_rank {
    double *vectors;
    term *terms;
    int64_t vector_count, term_count;
} low_rank;

struct structure {
    sparse_matrix of[2]; /* T and T' */
    low_rank moved;      /* room for T times a low_rank, and for the dense pieces */
    double *zeros, *spare;
    int32_t *counts;
};

/* Measured: from here a pass over all of a vector beats going through its entries. */
static inline bool is_long(const pass *s, int64_t count)
{
    return s->ld <= SHORT_LD ? count > 2 : 5 * count > s->m;
}

static inline sparse_vector row_of(const sparse_matrix *t, int64_t i)
{
    return (sparse_vector){t->index + t->row_start[i], t->value + t->row_start[i],
                           t->row_start[i + 1] - t->row_start[i], NULL};
}

/* Room for `count` vectors and as many terms. */
low_rank carve_low_rank(const pass *s, int64_t count, arena *from);

/* Sets s->structure, if the system has a sparse T. */
void carve_structure(pass *s, arena *from);

void find_structure(const pass *s, int64_t entry, sparse_matrix *t);

/* op(T) of a table entry. It lasts until that of another entry is asked for. */
static inline const sparse_matrix *sparse_transition(const pass *s, int64_t entry, nkal_operand op)
{
    sparse_matrix *t = &s->structure->of[op == NKAL_TRANSPOSED];
    if (t->entry != entry) {
        find_structure(s, entry, t);
    }
    return t;
}

/* A <- T A for `columns` padded columns. A vector's length before and after A must be readable. */
typedef void sparse_times_kernel(const pass *s, const sparse_matrix *t, int64_t columns, double *a);
ISA_DECLARE(sparse_times_kernel, sparse_times);

/* A <- T (A + the update) T' for a symmetric A that is ld x ld and readable as above. The update may be NULL. Uses
   s->work[1] and s->work[2]. */
typedef void sparse_sandwich_kernel(const pass *s, const sparse_matrix *t, const low_rank *update, double *a);
ISA_DECLARE(sparse_sandwich_kernel, sparse_sandwich);

/* A <- A + the terms. A is ld x ld. */
typedef void add_terms_kernel(const pass *s, int64_t count, const term *terms, double *a);
ISA_DECLARE(add_terms_kernel, add_terms);

#endif

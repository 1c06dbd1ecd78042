/* The sparse form: the covariance form for a sparse T and a few values a step, at O(m^2) a step in both directions.
   A step's updates wait as terms of low rank, and go into the pass over P that predicts. A diffuse start is filtered
   exactly, as x = a + A d + N(0, P) with d diffuse (Koopman 1997). The history holds only those columns of P that the
   reverse sweep will read, and a step in the steady state shares those of the step before. */
#ifndef NKAL_SPARSE_H
#define NKAL_SPARSE_H

#include "kalman/history.h"
#include "kalman/structure.h"

/* Some of the states, in ascending order. */
typedef struct selection {
    int32_t *states;
    int64_t count;
} selection;

/* What both directions carve. */
typedef struct sparse_space {
    selection kept, all, free_rows, free_process;
    sparse_vector *loadings; /* over the states, for each value of a step */
    int32_t *loading_index;
    double *loading_value, *loading_dense;
    double *vectors[5];

    /* The filter's. */
    low_rank update;                                 /* the filtered P less the predicted one */
    double *gains, *errors, *variances, *precisions; /* for each value of the step that is not missing */
    int32_t *process_places;                         /* of the entries of Q in P, if there are at most 2 ld */
    double *process_values;

    /* The reverse sweep's. */
    double *transition_part; /* N T P + Y A', for each kept column */
    double *loading_part;    /* (I - P N - A Y') K in the kept rows, for each value */
    double *d;               /* 1 / F + K'N K, for each value */
} sparse_space;

/* The payload of RECORD_SPREAD: what does not depend on the values, after a step's updates. */
typedef struct spread {
    double *header;
    double *columns;    /* of P, ld x kept */
    double *gains;      /* ld x values */
    double *diffuse;    /* the kept rows of A, transposed: k x kept */
    double *precisions; /* 1 / F, or 0 for a value that determined a diffuse coordinate */
    int32_t *index;
} spread;

enum { SPREAD_DIFFUSE, SPREAD_STARTED, SPREAD_HEADER = 8 };

static inline int64_t spread_payload(const pass *s, int64_t kept, int64_t values, int64_t k)
{
    return SPREAD_HEADER + s->ld * (kept + values) + k * kept + 2 * values;
}

static inline spread spread_at(const pass *s, double *start, int64_t kept, int64_t values, int64_t k)
{
    double *gains = start + SPREAD_HEADER + s->ld * kept;
    double *precisions = gains + s->ld * values + k * kept;
    return (spread){start,      start + SPREAD_HEADER,           gains, gains + s->ld * values,
                    precisions, (int32_t *)(precisions + values)};
}

/* Sets s->sparse_space, if the system has this form. */
void carve_sparse(pass *s, arena *from);

/* Lays out s->sparse_space, and lists the states by role and any shared loadings. */
sparse_space open_sparse(const pass *s);

/* Lists the loadings of a step's values. */
void list_loadings(const pass *s, const sparse_space *room, const batch *values);

/* Whether no value of the step has noise. */
bool is_noiseless(const batch *values);

void measure_sparse(const pass *s, nkal_kalman_sizes *sizes);

/* The most history that one step writes, with the record that closes a segment. */
int64_t sparse_step_history(const pass *s);

/* The state's matrix is P, and once it has started, A follows it. NKAL_INACCURATE also declines a diffuse start that
   needs the square-root form. */
typedef nkal_status sparse_filter_kernel(pass *s, const nkal_filter_outputs *out, double *state);
ISA_DECLARE(sparse_filter_kernel, sparse_filter);

typedef nkal_status sparse_reverse_kernel(pass *s, const nkal_reverse_outputs *out, double *adjoint);
ISA_DECLARE(sparse_reverse_kernel, sparse_reverse);

#endif

/* Prediction and its reverse at any size, with T and Q as the table stores them. */
#ifndef NKAL_TRANSITION_H
#define NKAL_TRANSITION_H

#include "kalman/pass.h"

/* B <- op(T) A. A is m x columns and must not overlap B. */
void transition_times(const pass *s, int64_t entry, nkal_operand op, int64_t columns, const double *a, int64_t lda,
                      double *b, int64_t ldb);

/* B <- A op(T). A is rows x m and must not overlap B. */
void times_transition(const pass *s, int64_t entry, nkal_operand op, int64_t rows, const double *a, int64_t lda,
                      double *b, int64_t ldb);

/* D <- D + op(B), for a matrix B stored in blocks and a dense one D with ld rows. */
void add_from_blocks(const pass *s, const double *blocks, int64_t size, nkal_operand op, double *dense);

/* B <- B + alpha D, on the blocks of B only. */
void add_to_blocks(const pass *s, double alpha, const double *dense, double *blocks, int64_t size);

/* C <- C + alpha (A B' or A' B), on the blocks of C only. */
void add_product_to_blocks(const pass *s, shape form, int64_t inner, double alpha, const double *a, int64_t lda,
                           const double *b, int64_t ldb, double *blocks, int64_t size);

static inline const double *transition_at(const pass *s, int64_t entry)
{
    return s->system->transitions + entry * s->m * s->system->transition_block;
}

static inline const double *process_at(const pass *s, int64_t entry)
{
    return s->system->process + entry * s->m * s->system->process_block;
}

/* A <- op(T) A op(T)' + Q for blocks of at most two states. Q is tight, or NULL for zero. */
void sandwich_in_pairs(const pass *s, int64_t entry, nkal_operand op, const double *q, double *a);

/* a <- T a + c. */
void predict_mean(pass *s, int64_t entry);

/* a <- T a + c and P <- T P T' + Q. */
void predict_any(pass *s, int64_t entry);

/* For `count` predictions with the adjoints R (ld x count) and the sum N of their N, adds the derivatives by c, R 1,
   and by Q, (R R' - N) / 2. N may be NULL for zero. */
void credit_process(const pass *s, const nkal_reverse_outputs *out, int64_t entry, int64_t count, const double *r,
                    const double *n);

/* Adds alpha (A B' or A' B) to the derivative by T. */
void credit_transition(const pass *s, const nkal_reverse_outputs *out, int64_t entry, shape form, int64_t inner,
                       double alpha, const double *a, int64_t lda, const double *b, int64_t ldb);

/* r <- T' r and N <- T' N T, with the derivatives by the entry: that by T is r x' - N T P, where a and P are filtered
   and x, which is left in s->smoothed, is smoothed, all at the step before. */
void reverse_predict_any(pass *s, const nkal_reverse_outputs *out, int64_t entry, const double *a, const double *p);

#endif

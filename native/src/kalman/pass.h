/* What the parts of a Kalman pass share while one segment runs. Letters are those of Durbin and Koopman: a and P are
   the state's mean and covariance, v and F a value's prediction error and its variance, K the gain, and r and N the
   adjoint. m is the size of the state and q that of the signal S x. */
#ifndef NKAL_PASS_H
#define NKAL_PASS_H

#include "core/arena.h"
#include "core/basics.h"
#include "kalman/tally.h"
#include "nativekalman/dense.h"
#include "nativekalman/kalman.h"
#include "simd/vector_ops.h"

#include <string.h>

/* The covariance form gives up when a result is this many times smaller than the terms it is the difference of. */
#define MOST_CANCELLATION 1e7

enum {
    SLAB = 64, /* rows of loadings, or steady steps, handled by one matrix product */
    WORK_MATRICES = 4
};

typedef struct pass pass;
typedef struct record record;
typedef struct structure structure;

/* The values of a step, or the few that stand for them after a collapse. */
typedef struct batch {
    const double *values, *offsets, *noise, *loadings;
    int64_t stride;      /* of the loadings */
    int64_t length;      /* of the arrays */
    int64_t first_value; /* in the system, or -1 after a collapse */
    int64_t first_row;
    const int32_t *index; /* the entries that are not missing, */
    int64_t count;        /* and how many */
} batch;

/* The parts that are built for each state size. */
typedef struct sized_steps {
    int64_t lanes;
    nkal_status (*filter)(pass *s, const nkal_filter_outputs *out);
    nkal_status (*reverse)(pass *s, const nkal_reverse_outputs *out);

    /* x[i] <- x[i] + A x[i - 1] for i = 1 .. count, where x[i] is at x + i stride. */
    void (*recur)(const pass *s, int64_t count, const double *a, double *x, int64_t stride);
} sized_steps;

typedef struct collapse_space {
    double *columns, *weights, *logs, *gram, *sharpest; /* of shared loadings, once `ready` */
    double *weighed, *slab, *factor, *values, *noise;
    double *grad_columns, *spread_sum; /* derivatives gathered over `steps` steps */
    int32_t *listed, *kept;
    double squares; /* that the last collapse left unexplained */
    int64_t steps;
    bool ready, singular;
} collapse_space;

/* Vectors and matrices over the state have `ld` rows, with zeros below the m-th. */
struct pass {
    const nkal_context *context;
    const nkal_system *system;
    const vector_ops *ops;
    const sized_steps *steps;
    nkal_segment segment;
    int64_t m, ld, q;
    int64_t panel;         /* the most values of one matrix product */
    int64_t collapse_from; /* the fewest values worth collapsing */
    int64_t step_history;  /* the most history that one step writes */
    bool started;          /* whether the segment's first step is predicted into */
    tally tally;

    double *a, *p, *variances, *scale, *earlier_p;   /* forward */
    double *r, *n, *smoothed, *complement;           /* reverse; the complement is I - P N */
    double *t, *q_dense, *product, *grad_t, *grad_q; /* small sizes: one table entry, written out */
    int64_t entry;                                   /* which one, or -1 */
    int64_t process_count;                           /* the sparse form: how many entries of its Q are listed, or -1 */
    double *vectors[6];                              /* each has room for max(ld, panel) numbers */
    double *ones;                                    /* SLAB of them */
    double *work[WORK_MATRICES]; /* each has room for a matrix of states, values of a panel or both */
    double *spare_record;        /* stands in for the history when none is kept */
    double *steady_space, *root_space, *sparse_space;
    structure *structure; /* of a sparse T, or NULL */
    int32_t *index;
    collapse_space collapse;
};

static inline bool all_finite(int64_t count, const double *x)
{
    double zero = 0;
    for (int64_t i = 0; i < count; i++) {
        zero += 0 * x[i];
    }
    return zero == 0;
}

static inline void copy_matrix(int64_t rows, int64_t columns, const double *from, int64_t ld_from, double *to,
                               int64_t ld_to)
{
    for (int64_t j = 0; j < columns; j++) {
        copy(rows, from + j * ld_from, to + j * ld_to);
    }
}

/* y <- base + alpha x; base may be y, or NULL for zero. */
static inline void add_scaled(const pass *s, int64_t count, double alpha, const double *x, const double *base,
                              double *y)
{
    const double one = 1;
    s->ops->times(count, 1, alpha, x, count, &one, base, y);
}

static inline double dot(const pass *s, int64_t count, const double *x, const double *y)
{
    double sum = 0;
    s->ops->dots(count, 1, 1, x, count, y, NULL, &sum);
    return sum;
}

typedef enum shape { AB = 0, AtB = 1, ABt = 2 } shape;

/* C <- alpha (A B, A' B or A B') + beta C. C is rows x columns. */
static inline void product(const pass *s, shape form, int64_t rows, int64_t columns, int64_t inner, double alpha,
                           const double *a, int64_t lda, const double *b, int64_t ldb, double beta, double *c,
                           int64_t ldc)
{
    if (rows > 0 && columns > 0) {
        nkal_multiply(s->context, form == AtB ? NKAL_TRANSPOSED : NKAL_PLAIN,
                      form == ABt ? NKAL_TRANSPOSED : NKAL_PLAIN, (int32_t)rows, (int32_t)columns, (int32_t)inner,
                      alpha, a, (int32_t)larger(lda, 1), b, (int32_t)larger(ldb, 1), beta, c, (int32_t)ldc);
    }
}

static inline int64_t entry_of(const nkal_system *system, int64_t t)
{
    return system->transition_index ? system->transition_index[t] : 0;
}

static inline bool has_role(const pass *s, int64_t state, nkal_state_role role)
{
    return !s->system->roles || (s->system->roles[state] & (int32_t)role) != 0;
}

/* Whether so few states are kept that a product is best taken a column at a time. */
static inline bool keeps_few(const pass *s)
{
    return s->system->roles && 4 * (int64_t)s->system->kept <= s->m;
}

/* The values of step t, without their index. */
static inline batch batch_of(const pass *s, int64_t t)
{
    const nkal_system *system = s->system;
    const int64_t first = system->series ? t * system->series : system->step_start[t];
    const int64_t row = system->series ? 0 : first;
    return (batch){.values = system->values + first,
                   .offsets = system->offsets ? system->offsets + row : NULL,
                   .noise = system->noise + row,
                   .loadings = system->loadings + row * s->q,
                   .stride = s->q,
                   .length = system->series ? system->series : system->step_start[t + 1] - first,
                   .first_value = first,
                   .first_row = row};
}

static inline double centred(const batch *values, int64_t i)
{
    return values->offsets ? values->values[i] - values->offsets[i] : values->values[i];
}

/* Whether P - P z z' P / F has cancelled more than the segment's caution allows. After an exact value, the rounding
   errors that it leaves are harmless if the next step's shocks bury them. */
static inline bool too_sharp(const pass *s, double variance, double noise)
{
    return s->segment.caution != NKAL_GUARD_LIKELIHOOD &&
           variance > MOST_CANCELLATION * (noise > 0 ? noise : s->segment.renewal) &&
           (noise > 0 || s->segment.caution == NKAL_GUARD_STREAM);
}

/* Adds one value's derivatives by itself, its offset and its noise: -u, u and (u^2 - d) / 2. */
static inline void credit_value(const nkal_reverse_outputs *out, const batch *values, int64_t i, double u, double d)
{
    if (out->grad_value) {
        out->grad_value[values->first_value + i] -= u;
    }
    if (out->grad_offset) {
        out->grad_offset[values->first_row + i] += u;
    }
    if (out->grad_noise) {
        out->grad_noise[values->first_row + i] += 0.5 * (u * u - d);
    }
}

/* The same without d, for all values of `steps` steps from this one on. U has a column for each. */
static inline void credit_values(const pass *s, const nkal_reverse_outputs *out, const batch *values, int64_t steps,
                                 const double *u)
{
    const int64_t length = values->length;
    if (out->grad_value) {
        add_scaled(s, length * steps, -1, u, NULL, out->grad_value + values->first_value);
    }
    if (out->grad_offset) {
        double *grad_offset = out->grad_offset + values->first_row;
        s->ops->times(length, steps, 1, u, length, s->ones, grad_offset, grad_offset);
    }
    if (out->grad_noise) {
        s->ops->add_row_squares(length, steps, 0.5, u, length, out->grad_noise + values->first_row);
    }
}

static inline bool wants_values(const nkal_reverse_outputs *out)
{
    return out->grad_loading || out->grad_noise || out->grad_offset || out->grad_value;
}

#endif

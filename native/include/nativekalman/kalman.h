/* The Kalman filter and its reverse sweep, which smooths and differentiates, for
       x[t] = T x[t-1] + c + N(0, Q),      value = offset + z'(S x[t]) + N(0, noise).
   A pass is cut into segments. The caller carries the state from segment to segment, and the adjoint back again. */
#ifndef NATIVEKALMAN_KALMAN_H
#define NATIVEKALMAN_KALMAN_H

#include "nativekalman/core.h"

typedef enum nkal_update_form {
    NKAL_FORM_AUTOMATIC = 0,
    NKAL_FORM_SCALAR = 1,
    NKAL_FORM_BLOCKED = 2,
    NKAL_FORM_COLLAPSED = 3,
    NKAL_FORM_SQUARE_ROOT = 4,
    NKAL_FORM_SPARSE = 5 /* needs transition_nonzeros, and has no smoothed or lag covariances */
} nkal_update_form;

/* Which cancellation in the covariance form is NKAL_INACCURATE. Each level includes those before it. */
typedef enum nkal_caution {
    NKAL_GUARD_LIKELIHOOD = 0, /* what reaches a later prediction */
    NKAL_GUARD_VARIANCES = 1,  /* also what only reaches a filtered variance */
    NKAL_GUARD_STREAM = 2      /* also an exact value that no shock renews: a stream cannot start again */
} nkal_caution;

/* Sums of the states: state i goes into sum target[i], or into none for -1. A NULL target is the identity, and then
   count is the number of states. */
typedef struct nkal_sums {
    const int32_t *target;
    int32_t count;
    const double *weights; /* or, in the view of nkal_moments only: m numbers for each sum, in place of the target */
} nkal_sums;

/* What the reverse sweep is asked for about a state. Other entries of the derivatives may be left wrong. */
typedef enum nkal_state_role {
    NKAL_ROLE_TRANSITION_ROW = 1,    /* the derivative by T, in these rows */
    NKAL_ROLE_TRANSITION_COLUMN = 2, /* and these columns */
    NKAL_ROLE_PROCESS = 4,           /* that by Q, in these rows and columns */
    NKAL_ROLE_LOADING = 8,           /* that by the loadings on these states */
    NKAL_ROLE_KEPT = 16              /* its column of P is read: for a column of T, a loading or a smoothed sum */
} nkal_state_role;

/* A matrix in diagonal blocks of size b has entry (i, j) at j b + i mod b. The last block may be smaller. */
typedef struct nkal_system {
    const double *transitions;       /* a table of T, in blocks of transition_block */
    const double *process;           /* of Q, in blocks of process_block */
    const double *intercepts;        /* of c, or NULL */
    const int32_t *transition_index; /* the entry that leads to each step, or NULL for entry 0 */
    const int32_t *step_start;       /* if series is 0: each step's first value; every value has its own row */
    const double *values;            /* NaN is missing */
    const double *loadings;          /* z for each row, signal.count numbers each */
    const double *noise;             /* for each row */
    const double *offsets;           /* for each row, or NULL */
    const int32_t *roles;            /* for each state, or NULL for every role */
    const int32_t *copies; /* for each state, the one that equals it a step later, or -1; or NULL. The smoothed state
                              itself needs each to be kept or copied */
    nkal_sums signal;      /* S */
    double negligible;     /* entries of the state and the adjoint below this may be set to zero; or 0 */
    int32_t states;
    int32_t transition_block;
    int32_t process_block;
    int32_t series;              /* the rows that all steps share, or 0 */
    int32_t widest;              /* the most values of one step */
    int32_t transition_nonzeros; /* the most of one T, if it is to be taken as sparse; or 0 */
    int32_t kept;                /* how many states are kept */
    nkal_update_form form;
} nkal_system;

/* Arrays over all steps of the system. NULL is not computed. */
typedef struct nkal_moments {
    nkal_sums view;
    double *mean, *variance, *covariance;  /* of the view */
    double *signal_mean, *signal_variance; /* for each value */
} nkal_moments;

typedef struct nkal_filter_outputs {
    nkal_moments predicted, filtered;
    double *terms;     /* of the log-likelihood, for each step */
    double *residuals; /* standardised, for each value; one that has none is left as it is */
} nkal_filter_outputs;

/* Derivatives are laid out like what they belong to, and are added to what is there. */
typedef struct nkal_reverse_outputs {
    nkal_moments smoothed;
    double *lag_covariance; /* Cov(x[t], x[t-1]) */
    double *grad_transition, *grad_process, *grad_intercept, *grad_loading, *grad_noise, *grad_offset, *grad_value;
    int32_t grad_start; /* 1 if the caller will read N, for the derivative by the start's covariance */
} nkal_reverse_outputs;

typedef struct nkal_segment {
    double *history;       /* what the reverse sweep needs, or NULL */
    int64_t capacity;      /* of the history, in doubles: at least least_history */
    int64_t used;          /* set by the filter */
    double log_likelihood; /* of the steps taken */
    double renewal;        /* for NKAL_GUARD_STREAM: the least variance that a step's shocks give any value; or 0 */
    int32_t first;
    int32_t end;          /* lowered by the filter to where it stopped: the history is full, or the step failed */
    int32_t failed_value; /* within the step, for NKAL_CONTRADICTION */
    int32_t square_root;  /* 1: the square-root form, which stops after the diffuse phase unless it is the system's */
    int32_t prepared;     /* carried from segment to segment while the system and workspace stay the same; at first 0 */
    int32_t horizon;      /* the step before which all values end, or 0 if more may follow */
    int32_t held;         /* set by the filter: how many terms it held back, as the diffuse states were too weak */
    int32_t earlier_steps; /* of a stream before step 0, modulo NKAL_CLEARING_PERIOD */
    int32_t resumes;       /* 1 if the workspace's last use was the covariance form's successful filter that wrote this
                              state, for a system that differs only in its values, own rows and intercepts */
    nkal_caution caution;
} nkal_segment;

/* The steps between two clearings of negligible entries. */
enum { NKAL_CLEARING_PERIOD = 64 };

/* In doubles. */
typedef struct nkal_kalman_sizes {
    int64_t workspace;     /* for either direction */
    int64_t usual_step;    /* the history of a step, where every collapse succeeds */
    int64_t least_history; /* in which a segment takes at least one step */
} nkal_kalman_sizes;

/* The state is a header, the mean (m), the last predicted variances (m) and a matrix: the covariance (m x m, infinite
   on the diagonal for a diffuse state of the start) or its transposed factor (width x m, with width <= 2 m).
   While values are being gathered on the k diffuse rows of a factor, their information follows it: k x (k + 2). In the
   sparse form the covariance of a state that has started is finite, and its loadings on k diffuse coordinates follow
   it: m x k. */
enum { NKAL_STATE_STARTED = 0, NKAL_STATE_FACTORED = 1, NKAL_STATE_WIDTH = 2, NKAL_STATE_DIFFUSE = 3 };
enum { NKAL_STATE_GATHERED = 4, NKAL_STATE_OWED = 5, NKAL_STATE_HEADER = 6 };

/* The adjoint is a header, r (m) and N (m x m), all zero after the last step. The square-root form needs m (20 m + 3)
   numbers more, which begin with the low part of N as a double-double. The sparse form needs m (2 m + 1)
   more for a diffuse start. The derivatives by the state's mean and
   covariance are r and (r r' - N) / 2. */
enum { NKAL_ADJOINT_HEADER = 4 };

NKAL_API void nkal_kalman_measure(const nkal_context *context, const nkal_system *system, int32_t square_root,
                                  nkal_kalman_sizes *sizes);

/* Takes the state through the steps of a segment. On failure the state is unchanged. In the square-root form,
   NKAL_INACCURATE means that the values barely tell the diffuse states apart. */
NKAL_API nkal_status nkal_kalman_filter(const nkal_context *context, const nkal_system *system,
                                        const nkal_filter_outputs *outputs, nkal_segment *segment, double *state,
                                        double *workspace);

/* Takes the adjoint back through a segment that the filter has run with a history. */
NKAL_API nkal_status nkal_kalman_reverse(const nkal_context *context, const nkal_system *system,
                                         const nkal_reverse_outputs *outputs, const nkal_segment *segment,
                                         double *adjoint, double *workspace);

enum { NKAL_MOST_LANE_STATES = 6 };

/* Independent sequences that share a system, whose values hold one after another. The series are shared too. */
typedef struct nkal_sequences {
    const double *mean, *covariance; /* of the start; a NULL mean is zero */
    double *log_likelihoods;         /* NaN where the covariance form has lost digits, so that a full pass is needed */
    double *filtered;                /* the means of the view, sequence after sequence; or NULL */
    nkal_sums view;
    int32_t count;
    int32_t steps;
} nkal_sequences;

/* Filters a sequence in each lane of a vector, for at most NKAL_MOST_LANE_STATES states. */
NKAL_API void nkal_kalman_lanes(const nkal_context *context, const nkal_system *system, const nkal_sequences *all);

#endif

/* Probabilistic sequential matrix factorisation: (y - offset) / scale = C x + noise, where the dictionary C and the
   coefficients x are filtered together. Matrices are column-major, and workspaces are counted in doubles. */
#ifndef NATIVEKALMAN_PSMF_H
#define NATIVEKALMAN_PSMF_H

#include "nativekalman/core.h"

/* How the state moves into row k. The periodic forms work entry by entry, and have as many states as coefficients. */
typedef enum nkal_psmf_dynamics {
    NKAL_PSMF_RANDOM_WALK = 0, /* x; no parameters */
    NKAL_PSMF_LINEAR = 1,      /* A x; the parameters are A */
    NKAL_PSMF_COSINE = 2,      /* cos(2 pi f k + x); one f for each state */
    NKAL_PSMF_HARMONIC = 3,    /* a sin(2 pi f k + b x) + c cos(2 pi g k + h x); a f b c g h for each state in turn */
    NKAL_PSMF_GIVEN = 4        /* the parameters are the next state and then its Jacobian, for a single row */
} nkal_psmf_dynamics;

/* A filter between two rows. A pass changes all that is not const, from `dictionary` on. */
typedef struct nkal_psmf {
    int32_t series; /* d */
    int32_t rank;   /* r */
    int32_t states; /* m, of which the first r are the coefficients */
    int32_t parameter_count;
    nkal_psmf_dynamics dynamics;
    double learning_rate;                        /* if positive, the parameters take a step of Adam after each row */
    const double *offsets, *scales, *log_scales; /* d each */

    double *dictionary;            /* C, d x r */
    double *dictionary_covariance; /* V, r x r */
    double *mean, *covariance;     /* m and m x m */
    double *process_covariance;    /* Q, m x m */
    double *noise;                 /* the diagonal of R, positive */
    double *parameters;
    double *gradient;          /* of the log-likelihood by the parameters; added to, and used up by a step of Adam */
    double *moments;           /* Adam's running means of the gradient, and then of its square */
    double degrees_of_freedom; /* 0 for the Gaussian filter */
    double log_likelihood;     /* added to */
    int64_t step;              /* the k of the last row */
    int64_t updates;           /* Adam's steps so far */
} nkal_psmf;

/* What a pass writes, row after row. Any may be NULL, but the first two only together. */
typedef struct nkal_psmf_outputs {
    double *predicted_means, *predicted_variances; /* d each: the signal given the earlier rows, without noise */
    double *means, *covariances;                   /* m and m x m: the filtered state */
    double *spreads;                               /* 2: x'V x and eta, whose sum is the likelihood's variance */
} nkal_psmf_outputs;

/* Filters `rows` rows of d values, NaN where missing, at O(d r^2 + m^3) each. After NKAL_OVERFLOW, `failed_row` says
   where, and the filter is of no further use. How rows are split between calls matters only to rounding. */
NKAL_API int64_t nkal_psmf_workspace(const nkal_context *context, const nkal_psmf *filter);
NKAL_API nkal_status nkal_psmf_pass(const nkal_context *context, nkal_psmf *filter, int32_t rows, const double *values,
                                    const nkal_psmf_outputs *outputs, int32_t *failed_row, double *workspace);

/* The mean and variance of offset + scale C x under the filter's dictionary, for each of `rows` states. */
NKAL_API void nkal_psmf_signal(const nkal_context *context, const nkal_psmf *filter, int32_t rows, const double *means,
                               const double *covariances, double *signal_means, double *signal_variances,
                               double *workspace);

#endif

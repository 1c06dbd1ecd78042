/* Functions of square column-major matrices. Inputs are finite and overlap no output. Workspaces are counted in
   doubles. */
#ifndef NATIVEKALMAN_MATRIX_FUNCTIONS_H
#define NATIVEKALMAN_MATRIX_FUNCTIONS_H

#include "nativekalman/core.h"

/* result <- exp(A), or NKAL_OVERFLOW. */
NKAL_API int64_t nkal_exponential_workspace(int32_t n);
NKAL_API nkal_status nkal_exponential(const nkal_context *context, int32_t n, const double *a, double *result,
                                      double *workspace);

typedef enum nkal_time_domain { NKAL_CONTINUOUS = 0, NKAL_DISCRETE = 1 } nkal_time_domain;

/* Solves A P + P A' + Q = 0, or in discrete time P = A P A' + Q, for a symmetric Q. NKAL_NOT_STABLE means that A is
   unstable, or within rounding of it. */
NKAL_API int64_t nkal_lyapunov_workspace(int32_t n);
NKAL_API nkal_status nkal_lyapunov(const nkal_context *context, nkal_time_domain domain, int32_t n, const double *a,
                                   const double *q, double *p, double *workspace);

/* dx = A x dt + S^1/2 dW, and the gaps to cross. Matrices are stored as diagonal blocks, entry (i, j) at
   j block + i mod block; the last block may be cut short. */
typedef struct nkal_sde {
    int32_t states, block, gap_count;
    const double *drift;     /* A */
    const double *diffusion; /* S, symmetric */
    const double *gaps;      /* not negative */
} nkal_sde;

/* For each gap h in turn, T = exp(A h) and Q = the integral of exp(A t) S exp(A t)' up to h; or NKAL_OVERFLOW. */
NKAL_API int64_t nkal_discretize_workspace(const nkal_sde *sde);
NKAL_API nkal_status nkal_discretize(const nkal_context *context, const nkal_sde *sde, double *transitions,
                                     double *covariances, double *workspace);

/* The reverse of a discretisation that succeeded: from derivatives by each T and Q, adds to those by A and S.
   Derivatives by symmetric matrices are symmetric. */
NKAL_API int64_t nkal_discretize_reverse_workspace(const nkal_sde *sde);
NKAL_API void nkal_discretize_reverse(const nkal_context *context, const nkal_sde *sde, const double *grad_transitions,
                                      const double *grad_covariances, double *grad_drift, double *grad_diffusion,
                                      double *workspace);

#endif

/* What the parts of the sparse form's reverse sweep share. Everything that N gives is worked out apart from what r
   gives, since in the steady state N settles too and only r goes on. */
#ifndef NKAL_SPARSE_SWEEP_H
#define NKAL_SPARSE_SWEEP_H

#include "kalman/sparse_diffuse.h"

/* The records of a step. */
typedef struct kept_step {
    selection states;
    spread own;
    const double *means, *errors;
    int64_t count, k;
    bool repeats; /* the step before it */
} kept_step;

/* Writes the smoothed variances of step t, but for those of states that are not kept. False if digits are lost. */
typedef bool sparse_variances_kernel(const pass *s, const diffuse_adjoint *diffuse, const kept_step *step,
                                     const nkal_moments *out, int64_t t);
ISA_DECLARE(sparse_variances_kernel, sparse_variances);

#endif

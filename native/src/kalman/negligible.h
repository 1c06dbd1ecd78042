/* A state without shocks decays towards the subnormal numbers, on which arithmetic is slow and where it then sticks.
   Every so often, entries below the system's `negligible` are therefore set to zero. That leaves the processor's
   floating-point mode alone, which threads that a BLAS starts would inherit. */
#ifndef NKAL_NEGLIGIBLE_H
#define NKAL_NEGLIGIBLE_H

#include "kalman/pass.h"

static inline bool clears_at(const pass *s, int64_t t)
{
    return (uint64_t)(t + s->segment.earlier_steps) % NKAL_CLEARING_PERIOD == NKAL_CLEARING_PERIOD - 1;
}

static inline void clear_negligible(const pass *s, int64_t count, double *x)
{
    s->ops->clear_small(count, s->system->negligible, x);
}

/* Of a and P, or of r and N. A negligible diagonal entry takes its row and column along, so that the matrix stays
   semidefinite. */
void clear_negligible_moments(const pass *s, double *vector, double *matrix);

#endif

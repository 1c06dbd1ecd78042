/* Collapses many values to at most q that say the same about the state (Jungbacker and Koopman). With weights
   W = H^-1 and Z'W Z = L D L', they have the loadings L', the noise D^-1 and the errors D^-1 L^-1 Z'W v. */
#ifndef NKAL_COLLAPSE_H
#define NKAL_COLLAPSE_H

#include "kalman/pass.h"

/* The largest ratio of a value's signal to its noise, in variance, at which dividing by the noise is safe. The
   derivative by that noise cancels by its square. */
#define SHARPEST 2e5

void carve_collapse(pass *s, arena *from);

/* Replaces the values by their collapse, and tallies what that leaves out of the likelihood. Declines, changing
   nothing, where too few are observed or a noise variance is too small to divide by. */
bool collapse(pass *s, batch *values);

/* R' (series x count), where R takes the errors of the shared series to those of the collapse just made. */
void collapse_map(const pass *s, const batch *collapsed, const double *values, double *map);

/* The derivatives by the values of a collapsed step, from its smoothed state: with u = W (y - Z x) and the smoothed
   covariance V, they are (u^2 - w + w^2 z'V z) / 2 by the noise and u x - w V z by z. P is filtered. */
void credit_collapsed(pass *s, const nkal_reverse_outputs *out, int64_t t, const double *p);

/* Adds what credit_collapsed has gathered over the segment. */
void finish_collapsed(pass *s, const nkal_reverse_outputs *out);

#endif

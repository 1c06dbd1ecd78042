/* N in the square-root form's reverse sweep. Its recursion cancels as much as that of P would, so it runs in
   double-double arithmetic. The high part is s->n, and the low part is laid out alike. */
#ifndef NKAL_PRECISE_ADJOINT_H
#define NKAL_PRECISE_ADJOINT_H

#include "kalman/pass.h"

/* N <- L'N L + z z' / F with L = I - K z'. Returns D = 1 / F + K'N K. */
double precise_value(const pass *s, double *n_low, const double *z, const double *gain, double precision);

/* N <- N - h z' - z h'. A NULL h_low is zero. */
void precise_subtract(const pass *s, double *n_low, const double *z, const double *h, const double *h_low);

/* N <- T'N T. */
void precise_transition(const pass *s, double *n_low, int64_t entry);

#endif

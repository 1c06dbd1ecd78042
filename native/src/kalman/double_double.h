/* Numbers held as the sum of a high and a low double, for about 23 digits. */
#ifndef NKAL_DOUBLE_DOUBLE_H
#define NKAL_DOUBLE_DOUBLE_H

#include "simd/isa.h"

/* A vector or matrix of them. */
typedef struct double_doubles {
    double *high, *low;
} double_doubles;

/* y <- y + alpha x for `count` numbers. A NULL x_low is zero. */
typedef void add_precisely_kernel(int64_t count, double alpha, const double *x_high, const double *x_low,
                                  double_doubles y);
ISA_DECLARE(add_precisely_kernel, add_precisely);

#endif

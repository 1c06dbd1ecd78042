/* The builds of the matrix functions. With an arena of zeros, each only counts its workspace. */
#ifndef NKAL_MATRIX_FUNCTION_KERNELS_H
#define NKAL_MATRIX_FUNCTION_KERNELS_H

#include "core/arena.h"
#include "nativekalman/matrix_functions.h"
#include "simd/isa.h"

typedef nkal_status exponential_kernel(const nkal_context *context, int64_t n, const double *a, double *result,
                                       arena *memory);
typedef nkal_status lyapunov_kernel(const nkal_context *context, nkal_time_domain domain, int64_t n, const double *a,
                                    const double *q, double *p, arena *memory);
typedef nkal_status discretize_kernel(const nkal_context *context, const nkal_sde *sde, double *transitions,
                                      double *covariances, arena *memory);
typedef void discretize_reverse_kernel(const nkal_context *context, const nkal_sde *sde, const double *grad_transitions,
                                       const double *grad_covariances, double *grad_drift, double *grad_diffusion,
                                       arena *memory);

ISA_DECLARE(exponential_kernel, exponential);
ISA_DECLARE(lyapunov_kernel, lyapunov);
ISA_DECLARE(discretize_kernel, discretize);
ISA_DECLARE(discretize_reverse_kernel, discretize_reverse);

#endif

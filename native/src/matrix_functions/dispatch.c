#include "matrix_functions/kernels.h"

int64_t nkal_exponential_workspace(int32_t n)
{
    arena counter = {0};
    exponential_baseline(NULL, n, NULL, NULL, &counter);
    return counter.used;
}

nkal_status nkal_exponential(const nkal_context *context, int32_t n, const double *a, double *result, double *workspace)
{
    return ISA_SELECT(context, exponential)(context, n, a, result, ARENA_OVER(workspace));
}

int64_t nkal_lyapunov_workspace(int32_t n)
{
    arena counter = {0};
    lyapunov_baseline(NULL, NKAL_CONTINUOUS, n, NULL, NULL, NULL, &counter);
    return counter.used;
}

nkal_status nkal_lyapunov(const nkal_context *context, nkal_time_domain domain, int32_t n, const double *a,
                          const double *q, double *p, double *workspace)
{
    return ISA_SELECT(context, lyapunov)(context, domain, n, a, q, p, ARENA_OVER(workspace));
}

int64_t nkal_discretize_workspace(const nkal_sde *sde)
{
    arena counter = {0};
    discretize_baseline(NULL, sde, NULL, NULL, &counter);
    return counter.used;
}

nkal_status nkal_discretize(const nkal_context *context, const nkal_sde *sde, double *transitions, double *covariances,
                            double *workspace)
{
    return ISA_SELECT(context, discretize)(context, sde, transitions, covariances, ARENA_OVER(workspace));
}

int64_t nkal_discretize_reverse_workspace(const nkal_sde *sde)
{
    arena counter = {0};
    discretize_reverse_baseline(NULL, sde, NULL, NULL, NULL, NULL, &counter);
    return counter.used;
}

void nkal_discretize_reverse(const nkal_context *context, const nkal_sde *sde, const double *grad_transitions,
                             const double *grad_covariances, double *grad_drift, double *grad_diffusion,
                             double *workspace)
{
    discretize_reverse_kernel *const kernel = ISA_SELECT(context, discretize_reverse);
    kernel(context, sde, grad_transitions, grad_covariances, grad_drift, grad_diffusion, ARENA_OVER(workspace));
}

#include "psmf/kernels.h"

int64_t nkal_psmf_workspace(const nkal_context *context, const nkal_psmf *filter)
{
    /* A pass needs more than a signal. */
    nkal_psmf copy = *filter;
    arena counter = {0};
    ISA_SELECT(context, psmf_pass)(&copy, 0, NULL, NULL, NULL, &counter);
    return counter.used;
}

nkal_status nkal_psmf_pass(const nkal_context *context, nkal_psmf *filter, int32_t rows, const double *values,
                           const nkal_psmf_outputs *outputs, int32_t *failed_row, double *workspace)
{
    return ISA_SELECT(context, psmf_pass)(filter, rows, values, outputs, failed_row, ARENA_OVER(workspace));
}

void nkal_psmf_signal(const nkal_context *context, const nkal_psmf *filter, int32_t rows, const double *means,
                      const double *covariances, double *signal_means, double *signal_variances, double *workspace)
{
    psmf_signal_kernel *const kernel = ISA_SELECT(context, psmf_signal);
    kernel(filter, rows, means, covariances, signal_means, signal_variances, ARENA_OVER(workspace));
}

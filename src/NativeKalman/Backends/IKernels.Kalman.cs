using NativeKalman.Interop;

namespace NativeKalman.Backends;

/// <summary>
/// Both backends keep the contract of <c>nativekalman/kalman.h</c> and work on its structs, which
/// the engine fills with pinned addresses. Only the state means the same to both.
/// </summary>
internal unsafe partial interface IKernels
{
    /// <summary>
    /// Whether the kernels know <c>NKAL_FORM_SPARSE</c>. All predict with a sparse T in the other forms.
    /// </summary>
    bool HasSparseForm { get; }

    nkal_kalman_sizes KalmanSizes(nkal_system* system, bool squareRoot);

    KernelStatus KalmanFilter(
        nkal_system* system,
        nkal_filter_outputs* outputs,
        nkal_segment* segment,
        double* state,
        double* workspace
    );

    KernelStatus KalmanReverse(
        nkal_system* system,
        nkal_reverse_outputs* outputs,
        nkal_segment* segment,
        double* adjoint,
        double* workspace
    );

    /// <summary>False, with nothing done, on a backend that has no such kernel or for too many states.</summary>
    bool KalmanLanes(nkal_system* system, nkal_sequences* all);
}

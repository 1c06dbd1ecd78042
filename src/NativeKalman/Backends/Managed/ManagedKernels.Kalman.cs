using NativeKalman.Backends.Managed.Kalman;
using NativeKalman.Interop;

namespace NativeKalman.Backends.Managed;

internal sealed unsafe partial class ManagedKernels
{
    [ThreadStatic]
    private static SegmentParts? parts;

    public bool HasSparseForm => false;

    private static SegmentParts Parts => parts ??= new();

    public nkal_kalman_sizes KalmanSizes(nkal_system* system, bool squareRoot) =>
        Parts.Measure(this, system, squareRoot);

    public KernelStatus KalmanFilter(
        nkal_system* system,
        nkal_filter_outputs* outputs,
        nkal_segment* segment,
        double* state,
        double* workspace
    ) => Parts.Begin(this, system, segment, workspace).Filter(outputs, segment, state);

    public KernelStatus KalmanReverse(
        nkal_system* system,
        nkal_reverse_outputs* outputs,
        nkal_segment* segment,
        double* adjoint,
        double* workspace
    ) => Parts.Begin(this, system, segment, workspace).Reverse(outputs, adjoint);

    public bool KalmanLanes(nkal_system* system, nkal_sequences* all) => false;
}

using NativeKalman.Backends.Managed.Kalman;
using NativeKalman.Interop;

namespace NativeKalman.Backends.Managed;

internal sealed unsafe partial class ManagedKernels
{
    [ThreadStatic]
    private static LegParts? parts;

    private static LegParts Parts => parts ??= new();

    public nkal_kalman_sizes KalmanSizes(nkal_system* system, bool squareRoot) =>
        Parts.Measure(this, system, squareRoot);

    public KernelStatus KalmanFilter(
        nkal_system* system,
        nkal_filter_outputs* outputs,
        nkal_leg* leg,
        double* state,
        double* workspace
    ) => Parts.Begin(this, system, leg, workspace).Filter(outputs, leg, state);

    public KernelStatus KalmanReverse(
        nkal_system* system,
        nkal_reverse_outputs* outputs,
        nkal_leg* leg,
        double* adjoint,
        double* workspace
    ) => Parts.Begin(this, system, leg, workspace).Reverse(outputs, adjoint);

    public bool KalmanLanes(nkal_system* system, nkal_sequences* all) => false;
}

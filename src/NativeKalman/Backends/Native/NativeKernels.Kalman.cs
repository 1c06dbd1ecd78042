using NativeKalman.Interop;
using static NativeKalman.Interop.NativeMethods;

namespace NativeKalman.Backends.Native;

internal sealed unsafe partial class NativeKernels
{
    public bool HasSparseForm => true;

    public nkal_kalman_sizes KalmanSizes(nkal_system* system, bool squareRoot)
    {
        nkal_kalman_sizes sizes;
        nkal_kalman_measure(Context, system, squareRoot ? 1 : 0, &sizes);
        return sizes;
    }

    public KernelStatus KalmanFilter(
        nkal_system* system,
        nkal_filter_outputs* outputs,
        nkal_segment* segment,
        double* state,
        double* workspace
    ) => (KernelStatus)nkal_kalman_filter(Context, system, outputs, segment, state, workspace);

    public KernelStatus KalmanReverse(
        nkal_system* system,
        nkal_reverse_outputs* outputs,
        nkal_segment* segment,
        double* adjoint,
        double* workspace
    ) => (KernelStatus)nkal_kalman_reverse(Context, system, outputs, segment, adjoint, workspace);

    public bool KalmanLanes(nkal_system* system, nkal_sequences* all)
    {
        if (system->states > NKAL_MOST_LANE_STATES)
        {
            return false;
        }

        nkal_kalman_lanes(Context, system, all);
        return true;
    }
}

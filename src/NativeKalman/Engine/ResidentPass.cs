using NativeKalman.Backends;

namespace NativeKalman.Engine;

/// <summary>
/// Takes a stream's steps in the covariance form, one to a call, without setting the pass up each time. The workspace
/// belongs to the thread, so an idle stream costs no memory, and it is set up again whenever another stream has used
/// it.
/// </summary>
internal sealed class ResidentPass
{
    [ThreadStatic]
    private static Residence? residence;

    private static long lastIdentity;

    private readonly long identity = Interlocked.Increment(ref lastIdentity);
    private long workspaceLength;

    /// <summary>
    /// Counts the changes to the stream, so that an older copy in some thread's workspace is not used.
    /// </summary>
    private long version;

    /// <summary>Must be called when anything else changes the state.</summary>
    public void Forget() => version++;

    /// <summary>
    /// Must be called first, and when the system changes in more than its values, rows and intercepts.
    /// </summary>
    public void Prepare(in KalmanSystem system, in PassSettings settings)
    {
        ShapeCheck.Run(system, default(FilterOutputs));
        workspaceLength = new KalmanCalls(settings.Kernels, in system, settings.Form).Measure(false).Workspace;
        Forget();
    }

    /// <summary>
    /// The step's term of the log-likelihood. NaN, with the state as it was, if the step needs
    /// <see cref="KalmanEngine.Advance"/>.
    /// </summary>
    /// <param name="system">Has one step, and the shape of the prepared one.</param>
    /// <param name="state">In the covariance form.</param>
    /// <param name="residuals">One for each value; those that have none are left as they are.</param>
    /// <param name="earlierSteps">How many steps the state has seen.</param>
    /// <param name="settings">Those that it was prepared with.</param>
    public double TryAdvance(
        in KalmanSystem system,
        Span<double> state,
        Span<double> residuals,
        long earlierSteps,
        in PassSettings settings
    )
    {
        Residence home = residence ??= new();
        if (home.Workspace.Length < workspaceLength)
        {
            home.Workspace.Dispose();
            (home.Workspace, home.Holds) = (default, default);
            home.Workspace = Scratch.Rent(workspaceLength);
        }

        var segment = new Segment
        {
            End = 1,
            Caution = Caution.Stream,
            Resumes = home.Holds == (identity, version),
            EarlierSteps = earlierSteps,
            Renewal = settings.Renewal,
        };
        home.Holds = default;
        var calls = new KalmanCalls(settings.Kernels, in system, settings.Form);
        if (calls.Filter(new() { Residuals = residuals }, ref segment, [], state, home.Workspace) != KernelStatus.Ok)
        {
            return double.NaN;
        }

        home.Holds = (identity, ++version);
        return segment.LogLikelihood;
    }

    private sealed class Residence
    {
        public Scratch Workspace { get; set; }

        public (long Identity, long Version) Holds { get; set; }
    }
}

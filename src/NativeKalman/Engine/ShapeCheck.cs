using System.Runtime.CompilerServices;
using static NativeKalman.Interop.NativeMethods;

namespace NativeKalman.Engine;

/// <summary>
/// The last check before the kernels, which trust every length and index. The methods have already refused what a user
/// can get wrong, in the user's terms.
/// </summary>
internal static class ShapeCheck
{
    public static void Run(in KalmanSystem system, in FilterOutputs outputs)
    {
        Run(system);
        Run(system, outputs.Predicted);
        Run(system, outputs.Filtered);
        Optional(outputs.Terms.Length, system.Steps);
        Optional(outputs.Residuals.Length, system.Values.Length);
    }

    public static void Run(in KalmanSystem system, in ReverseOutputs outputs)
    {
        long m = system.States;
        Run(system);
        Run(system, outputs.Smoothed);
        Optional(outputs.LagCovariance.Length, system.Steps * m * m);
        Optional(outputs.TransitionGradient.Length, system.Transitions.Length);
        Optional(outputs.ProcessCovarianceGradient.Length, system.ProcessCovariances.Length);
        Optional(outputs.StateInterceptGradient.Length, system.TableSize * m);
        Optional(outputs.LoadingGradient.Length, system.Loadings.Length);
        Optional(outputs.NoiseGradient.Length, system.Rows);
        Optional(outputs.OffsetGradient.Length, system.Rows);
        Optional(outputs.ValueGradient.Length, system.Values.Length);
        Optional(outputs.InitialMeanGradient.Length, m);
        Optional(outputs.FreeStates.Length, m);
        Optional(outputs.InitialCovarianceGradient.Length, m * m);
        Optional(outputs.InitialCovarianceGradientLow.Length, m * m);
    }

    public static void Run(in KalmanSystem system, in StateSums view, long sequences, int values, int means)
    {
        Run(system);
        Run(view, system.States);
        Holds(values == sequences * system.Values.Length);
        Optional(means, sequences * system.Steps * view.SizeFor(system.States));
    }

    /// <summary>A stream's state may come from a file.</summary>
    public static void Run(int states, ReadOnlySpan<double> state)
    {
        Holds(state.Length == KalmanState.Length(states));
        double width = state[NKAL_STATE_WIDTH],
            diffuse = state[NKAL_STATE_DIFFUSE];
        Holds(double.IsInteger(width) && double.IsInteger(diffuse) && diffuse >= 0 && diffuse <= states);
        Holds(!KalmanState.IsFactored(state) || (width >= diffuse && width <= 2 * states));
    }

    private static void Run(in KalmanSystem system)
    {
        long m = system.States,
            rows = system.Rows;
        Holds(m > 0 && system.Steps >= 0 && system.Series >= 0);
        Holds(system.Block > 0 && system.Block <= m && system.ProcessBlock <= m);
        Run(system.Signal, m);
        int entries = system.TableSize;
        Holds(entries > 0 && system.ProcessCovariances.Length == entries * m * system.ProcessBlock);
        Optional(system.StateIntercepts.Length, entries * m);
        Optional(system.TransitionIndex.Length, system.Steps);
        Holds(!system.TransitionIndex.Span.ContainsAnyExceptInRange(0, entries - 1));
        Holds(system.Loadings.Length == rows * system.SignalSize && system.InitialCovariance.Length == m * m);
        Optional(system.Offsets.Length, rows);
        Optional(system.InitialMean.Length, m);
        Optional(system.Diffuse.Length, m);
        if (system.Series > 0)
        {
            Holds(rows == system.Series && system.Values.Length == rows * system.Steps);
            return;
        }

        ReadOnlySpan<int> start = system.StepStart.Span;
        Holds(start.Length == system.Steps + 1 && start[0] == 0 && start[^1] == rows && system.Values.Length == rows);
        for (int t = 0; t < system.Steps; t++)
        {
            Holds(start[t] <= start[t + 1]);
        }
    }

    public static void Run(in KalmanSystem system, in Moments moments)
    {
        long size = moments.View.SizeFor(system.States);
        Run(moments.View, system.States);
        Optional(moments.Mean.Length, system.Steps * size);
        Optional(moments.Variance.Length, system.Steps * size);
        Optional(moments.Covariance.Length, system.Steps * size * size);
        Optional(moments.SignalMean.Length, system.Values.Length);
        Optional(moments.SignalVariance.Length, system.Values.Length);
    }

    private static void Run(in StateSums sums, long m)
    {
        Holds(sums.IsIdentity || (sums.Count > 0 && sums.Count <= m));
        Optional(sums.Weights.Length, m * sums.Count);
        Optional(sums.Target.Length, m);
        Holds(!sums.Target.Span.ContainsAnyExceptInRange(-1, sums.Count - 1));
    }

    private static void Optional(
        int length,
        long expected,
        [CallerArgumentExpression(nameof(length))] string what = ""
    ) => Holds(length == 0 || length == expected, what);

    private static void Holds(bool condition, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        if (!condition)
        {
            Refuse(what);
        }
    }

    private static void Refuse(string what) =>
        throw new ArgumentException($"The parts of the system do not fit together: {what}.");
}

using System.Diagnostics;

namespace NativeKalman;

/// <summary>One backend's answer and times in a <see cref="BackendComparison"/>.</summary>
public sealed record BackendTrial
{
    // Long enough for the runtime to recompile a short call's hot paths.
    private static readonly TimeSpan WarmUp = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(5);

    internal BackendTrial(Backend backend, double logLikelihood, double difference) =>
        (Backend, LogLikelihood, Difference) = (backend, logLikelihood, difference);

    /// <summary>The backend.</summary>
    public Backend Backend { get; }

    /// <summary>Its log-likelihood.</summary>
    public double LogLikelihood { get; }

    /// <summary>
    /// The largest relative difference of that, or of a smoothed state's mean or variance, from the first backend's.
    /// </summary>
    public double Difference { get; }

    /// <summary>The best of several warm calls for the log-likelihood.</summary>
    public TimeSpan LikelihoodTime { get; internal init; }

    /// <summary>The best of several warm calls for the smoothed states.</summary>
    public TimeSpan SmoothingTime { get; internal init; }

    /// <summary>Each quantity is judged by its own largest magnitude, and a log-likelihood near 0 by 1.</summary>
    internal static double Compare(
        (double LogLikelihood, Estimates States) own,
        (double LogLikelihood, Estimates States) reference
    ) =>
        Math.Max(
            Relative([own.LogLikelihood, 1], [reference.LogLikelihood, 1]),
            Math.Max(
                Relative(own.States.Means.Span, reference.States.Means.Span),
                Relative(own.States.Variances.Span, reference.States.Variances.Span, Rounding(reference.States))
            )
        );

    internal static (T Result, TimeSpan Time) Best<T>(Func<T> run, CancellationToken cancellationToken)
    {
        T result = run();
        TimeSpan best = TimeSpan.MaxValue;
        var all = Stopwatch.StartNew();
        for (int count = 0; all.Elapsed < (count < 3 ? Slow : WarmUp) || count == 0; count++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            long start = Stopwatch.GetTimestamp();
            run();
            best = TimeSpan.FromTicks(Math.Min(best.Ticks, Stopwatch.GetElapsedTime(start).Ticks));
        }

        return (result, best);
    }

    // States that the data fix exactly have variances that are all rounding, of the order of the squared steps.
    private static double Rounding(Estimates states)
    {
        ReadOnlySpan<double> means = states.Means.Span;
        double step = 0;
        for (int i = states.ColumnCount; i < means.Length; i++)
        {
            step = Math.Max(step, Math.Abs(means[i] - means[i - states.ColumnCount]));
        }

        return 1e-8 * step * step;
    }

    private static double Relative(ReadOnlySpan<double> actual, ReadOnlySpan<double> expected, double leastScale = 0)
    {
        double gap = 0,
            scale = leastScale;
        for (int i = 0; i < expected.Length; i++)
        {
            gap = actual[i] == expected[i] ? gap : Math.Max(gap, Math.Abs(actual[i] - expected[i]));
            scale = double.IsFinite(expected[i]) ? Math.Max(scale, Math.Abs(expected[i])) : scale;
        }

        return gap == 0 ? 0
            : double.IsNaN(gap) ? double.PositiveInfinity
            : gap / scale;
    }
}

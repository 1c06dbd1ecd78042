using NativeKalman.Engine;

namespace NativeKalman.Tests.Engine;

/// <summary>One kind of estimate, laid out as <see cref="Moments"/> is.</summary>
internal sealed class MomentArrays(KalmanSystem system, StateSums view)
{
    public double[] Mean { get; } = Unwritten(system.Steps * view.SizeFor(system.States));

    public double[] Variance { get; } = Unwritten(system.Steps * view.SizeFor(system.States));

    public double[] Covariance { get; } =
        Unwritten(system.Steps * view.SizeFor(system.States) * view.SizeFor(system.States));

    public double[] SignalMean { get; } = Unwritten(system.Values.Length);

    public double[] SignalVariance { get; } = Unwritten(system.Values.Length);

    /// <summary>An array of a number that no output should be left at.</summary>
    public static double[] Unwritten(int length) => [.. Enumerable.Repeat(-7.77e77, length)];

    /// <summary>The outputs of the given steps, for the engine to write.</summary>
    public Moments Steps(int first, int count, MomentParts parts = MomentParts.All)
    {
        int v = view.SizeFor(system.States);
        Range values = Reading.First(system, first)..Reading.First(system, first + count);
        return new Moments
        {
            View = view,
            Mean = parts.HasFlag(MomentParts.Mean) ? Mean.AsSpan(first * v, count * v) : [],
            Variance = parts.HasFlag(MomentParts.Variance) ? Variance.AsSpan(first * v, count * v) : [],
            Covariance = parts.HasFlag(MomentParts.Covariance) ? Covariance.AsSpan(first * v * v, count * v * v) : [],
            SignalMean = parts.HasFlag(MomentParts.SignalMean) ? SignalMean.AsSpan(values) : [],
            SignalVariance = parts.HasFlag(MomentParts.SignalVariance) ? SignalVariance.AsSpan(values) : [],
        };
    }
}

[Flags]
internal enum MomentParts
{
    None = 0,
    Mean = 1,
    Variance = 2,
    Covariance = 4,
    SignalMean = 8,
    SignalVariance = 16,
    All = 31,
}

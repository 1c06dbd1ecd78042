namespace NativeKalman.Benchmarks.Frame;

/// <summary>A time only counts if the contestants' answers agree.</summary>
internal static class Agreement
{
    /// <summary>The tolerance is relative to the largest expected magnitude.</summary>
    public static void Require(
        string what,
        ReadOnlySpan<double> expected,
        ReadOnlySpan<double> actual,
        double tolerance = 1e-8
    )
    {
        double scale = 0,
            worst = expected.Length == actual.Length ? 0 : double.NaN;
        for (int i = 0; i < Math.Min(expected.Length, actual.Length); i++)
        {
            scale = Math.Max(scale, Math.Abs(expected[i]));
            worst = Math.Max(worst, Math.Abs(expected[i] - actual[i]));
        }

        if (!(worst <= tolerance * scale))
        {
            throw new InvalidOperationException(
                $"The contestants disagree on {what}, by {worst / scale:g2} of its size."
            );
        }
    }
}

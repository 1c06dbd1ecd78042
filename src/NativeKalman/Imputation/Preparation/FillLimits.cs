namespace NativeKalman.Imputation;

/// <summary>
/// Keeps the fills of one series within what its values allow. Each works on the series' columns in place.
/// </summary>
internal static class FillLimits
{
    /// <summary>
    /// Moves each fill within the bounds. Unless a lower one is given, it is zero for a series with no negative value.
    /// </summary>
    public static void Bound(double[] observed, double[] fills, ImputationOptions options)
    {
        // A start's fills are the user's model's, as its variances are.
        bool staysPositive =
            options.Start is null && !(options.Upper < 0) && !Array.Exists(observed, value => value < 0);
        double lower = options.Lower ?? (staysPositive ? 0 : double.NegativeInfinity);
        foreach (ref double fill in fills.AsSpan())
        {
            fill = Math.Clamp(fill, lower, options.Upper ?? double.PositiveInfinity);
        }
    }

    /// <summary>
    /// Makes the fills of a running total rise from the value before each hole to the one after it. A hole across which
    /// the total falls, as when a meter is replaced, is left as it is.
    /// </summary>
    public static void Accumulate(double[] observed, double[] fills, double[] variances)
    {
        foreach ((int first, int end) in SeriesColumn.Holes(observed))
        {
            double before = first > 0 ? observed[first - 1] : double.NegativeInfinity,
                after = end < observed.Length ? observed[end] : double.PositiveInfinity;
            if (after < before)
            {
                continue;
            }

            // Midway between the least rising sequence above the fills and the greatest one below them.
            double[] above = fills[first..end];
            for (int k = 1; k < above.Length; k++)
            {
                above[k] = Math.Max(above[k], above[k - 1]);
            }

            double below = double.PositiveInfinity;
            for (int row = end - 1; row >= first; row--)
            {
                below = Math.Min(below, fills[row]);
                fills[row] = Math.Clamp((above[row - first] + below) / 2, before, after);

                // Nothing between two values varies by more than half their distance.
                variances[row] = Math.Min(variances[row], Math.Pow((after - before) / 2, 2));
            }
        }
    }
}

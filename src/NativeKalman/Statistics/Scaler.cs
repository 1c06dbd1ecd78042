namespace NativeKalman.Statistics;

/// <summary>The standard units of some values: value = centre + scale × standard value. NaN is missing.</summary>
internal readonly record struct Scaler(double Centre, double Scale)
{
    /// <summary>Whether the values differ, so that there are standard units.</summary>
    public bool Varies => Scale != 0;

    /// <summary>
    /// The mean and the root mean square about it, which do not overflow where the values do not. They are exactly the
    /// value and 0 for a constant series, and zeros for an empty one.
    /// </summary>
    public static Scaler Of(ReadOnlySpan<double> values)
    {
        (double mean, double reach, double squares, int count) = (0, 0, 0, 0);
        foreach (double value in values)
        {
            mean += double.IsNaN(value) ? 0 : (value - mean) / ++count;
        }

        foreach (double value in values)
        {
            reach = double.IsNaN(value) ? reach : Math.Max(reach, Math.Abs(value - mean));
        }

        foreach (double value in values)
        {
            double share = (value - mean) / reach;
            squares += double.IsNaN(share) ? 0 : share * share;
        }

        return new(mean, reach * Math.Sqrt(squares / Math.Max(1, count)));
    }

    /// <summary>
    /// The median and the range of the middle 80%, or that of all values if those are equal. There must be a value.
    /// </summary>
    public static Scaler Robust(double[] values)
    {
        double[] sorted = Array.FindAll(values, value => !double.IsNaN(value));
        Array.Sort(sorted);
        int tenth = sorted.Length / 10;
        double middle = sorted[^(tenth + 1)] - sorted[tenth];
        return new(sorted[sorted.Length / 2], middle > 0 ? middle : sorted[^1] - sorted[0]);
    }

    public double Standardize(double value) => (value - Centre) / Scale;

    public double[] Standardize(double[] values) => Array.ConvertAll(values, Standardize);

    public double Restore(double standard) => Centre + (Scale * standard);
}

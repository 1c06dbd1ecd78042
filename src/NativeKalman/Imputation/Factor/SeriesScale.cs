namespace NativeKalman.Imputation;

/// <summary>The standard units of a series, and the limits of its fills.</summary>
internal readonly record struct SeriesScale(double Mean, double Deviation, double Lowest, double Highest)
{
    /// <summary>An extreme that keeps coming back, like the zero of rainfall, is a limit.</summary>
    public static SeriesScale Of(double[] column)
    {
        (double mean, double deviation) = SeriesColumn.Moments(column);
        double[] values = Array.FindAll(column, value => !double.IsNaN(value));
        double Limit(double extreme, double none) =>
            values.AsSpan().Count(extreme) >= Math.Max(5, values.Length / 50) ? extreme : none;
        return new(
            mean,
            deviation,
            Limit(values.Min(), double.NegativeInfinity),
            Limit(values.Max(), double.PositiveInfinity)
        );
    }

    public double Standardize(double value) => (value - Mean) / Deviation;

    public double Restore(double fill) => Math.Clamp(Mean + (Deviation * fill), Lowest, Highest);
}

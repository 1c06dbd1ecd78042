namespace NativeKalman.Changepoints;

/// <summary>
/// The least-squares line of some values y at times t, from sums about their means, which do not cancel.
/// </summary>
internal readonly record struct Line(int Count, double MeanT, double MeanY, double Stt, double Sty, double Syy)
{
    public double Slope => Stt > 0 ? Sty / Stt : 0;

    /// <summary>The sum of the squared residuals.</summary>
    public double Squares => Math.Max(0, Syy - (Slope * Sty));

    public static Line Of(ReadOnlySpan<double> times, ReadOnlySpan<double> values)
    {
        Line line = default;
        for (int k = 0; k < times.Length; k++)
        {
            line = line.With(times[k], values[k]);
        }

        return line;
    }

    public double At(double time) => MeanY + (Slope * (time - MeanT));

    /// <summary>The variance of <see cref="At"/>, for values of variance 1.</summary>
    public double Leverage(double time) => (1.0 / Count) + ((time - MeanT) * (time - MeanT) / Stt);

    public Line With(double time, double value) => With(new Line(1, time, value, 0, 0, 0));

    /// <summary>The line of these values and those of another.</summary>
    public Line With(in Line other)
    {
        double share = (double)other.Count / Math.Max(1, Count + other.Count),
            weight = Count * share,
            dt = other.MeanT - MeanT,
            dy = other.MeanY - MeanY;
        return new(
            Count + other.Count,
            MeanT + (share * dt),
            MeanY + (share * dy),
            Stt + other.Stt + (weight * dt * dt),
            Sty + other.Sty + (weight * dt * dy),
            Syy + other.Syy + (weight * dy * dy)
        );
    }
}

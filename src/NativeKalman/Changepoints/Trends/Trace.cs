using NativeKalman.Statistics;

namespace NativeKalman.Changepoints;

/// <summary>The values that one series has, at about unit scale.</summary>
/// <param name="Series">Its place in the data.</param>
/// <param name="Rows">The row of each value, among the rows that are searched.</param>
/// <param name="Times">The time of each value, in steps.</param>
/// <param name="Values">The values.</param>
internal sealed record Trace(int Series, int[] Rows, double[] Times, double[] Values)
{
    // A running median of 7 ignores a burst of up to 3 values, and keeps steps and ramps as they are.
    private const int MedianReach = 3;

    public int Count => Values.Length;

    /// <summary>How many numbers were fitted to take a season out of the values.</summary>
    public int SeasonParameters { get; init; }

    /// <summary>The index of the first value at or after a row.</summary>
    public int IndexOf(int row) => Array.BinarySearch(Rows, row) is var index && index < 0 ? ~index : index;

    public Line LineOver(int start, int end) => Line.Of(Times.AsSpan(start..end), Values.AsSpan(start..end));

    /// <summary>The share of the variance that is explained by breaking the line between two rows at a third.</summary>
    public double Explained(int start, int row, int end)
    {
        (Line left, Line right) = (LineOver(IndexOf(start), IndexOf(row)), LineOver(IndexOf(row), IndexOf(end)));
        return (left.With(right).Squares - left.Squares - right.Squares) / Count;
    }

    public BrokenLine Broken(int start, int end) => new(Times[start..end], Values[start..end]);

    /// <summary>What a line between each two of some rows leaves, or else a mean.</summary>
    public double[] Residuals(int[] edges, bool flat = false)
    {
        double[] residuals = new double[Count];
        for (int i = 1; i < edges.Length; i++)
        {
            (int start, int end) = (IndexOf(edges[i - 1]), IndexOf(edges[i]));
            Line line = LineOver(start, end);
            for (int k = start; k < end; k++)
            {
                residuals[k] = Values[k] - (flat ? line.MeanY : line.At(Times[k]));
            }
        }

        return residuals;
    }

    /// <summary>The values at mean 0 and variance 1, or zeros if they are constant.</summary>
    public Trace Standardized() =>
        this with
        {
            Values = Scaler.Of(Values) is { Varies: true } scaler ? scaler.Standardize(Values) : new double[Count],
        };

    /// <summary>The size of each step from one value to the next.</summary>
    public IEnumerable<double> Differences() => Values.Zip(Values.Skip(1), (a, b) => Math.Abs(b - a));

    /// <summary>Each value drawn in to within some distance of a running median.</summary>
    public Trace Clipped(double limit)
    {
        double[] medians = new double[Count];
        Span<double> window = stackalloc double[(2 * MedianReach) + 1];
        for (int k = 0; k < Count; k++)
        {
            int reach = Math.Min(MedianReach, Math.Min(k, Count - 1 - k));
            Span<double> near = window[..((2 * reach) + 1)];
            Values.AsSpan(k - reach, near.Length).CopyTo(near);
            near.Sort();
            medians[k] = near[reach];
        }

        // Tukey's rule for the ends: between the next median and the line through the next two.
        static double End(double value, double next, double beyond) =>
            Math.Clamp(value, Math.Min(next, (3 * next) - (2 * beyond)), Math.Max(next, (3 * next) - (2 * beyond)));
        (medians[0], medians[^1]) = (End(Values[0], medians[1], medians[2]), End(Values[^1], medians[^2], medians[^3]));
        return this with
        {
            Values = [.. Values.Zip(medians, (value, median) => Math.Clamp(value, median - limit, median + limit))],
        };
    }
}

using System.Collections.Concurrent;
using MathNet.Numerics;

namespace NativeKalman.Changepoints;

/// <summary>
/// Minus twice the Gaussian log-likelihood of a segment at its own mean and covariance, from running sums. A short
/// segment fits its own noise better than a long one, and is charged what that is expected to gain.
/// </summary>
internal abstract class SegmentCost
{
    /// <summary>Added to each variance, so that a run of equal values does not have a cost of minus infinity.</summary>
    protected const double Floor = 1e-3;

    private readonly double[] sums;
    private readonly int size;
    private readonly double[] surcharges;

    /// <summary>Each row adds to <paramref name="size"/> sums, and a covariance has the given order.</summary>
    protected SegmentCost(FeatureTable table, int[] cuts, int size, int order, RowAdder add)
    {
        (Cuts, Width, this.size) = (cuts, table.Width, size);
        sums = new double[Require.Size((long)cuts.Length * size, "The running sums")];
        for (int cut = 1; cut < cuts.Length; cut++)
        {
            Span<double> total = sums.AsSpan(cut * size, size);
            SumsAt(cut - 1).CopyTo(total);
            for (int row = cuts[cut - 1]; row < cuts[cut]; row++)
            {
                add(table.Values.AsSpan(row * Width, Width), total);
            }
        }

        surcharges = Surcharges.GetOrAdd(order, Tabulate);
    }

    protected delegate void RowAdder(ReadOnlySpan<double> row, Span<double> sums);

    /// <summary>The rows at which a segment may begin or end.</summary>
    public int[] Cuts { get; }

    protected int Width { get; }

    private static ConcurrentDictionary<int, double[]> Surcharges { get; } = new();

    /// <summary>The cost of the rows between two cuts, given by their places in <see cref="Cuts"/>.</summary>
    public abstract double Of(int from, int to);

    /// <summary>How much the cost between two cuts falls when it is split at a third.</summary>
    public double Gain(int from, int split, int to) => Of(from, to) - Of(from, split) - Of(split, to);

    /// <summary>The most that splitting a segment into parts of at least this length can add to its cost.</summary>
    public abstract double Slack(int length);

    protected ReadOnlySpan<double> SumsAt(int cut) => sums.AsSpan(cut * size, size);

    protected double Surcharge(int count) =>
        count < surcharges.Length ? surcharges[count] : surcharges[^1] * (surcharges.Length - 1) / count;

    /// <summary>-n E log det of a Wishart matrix over n, less its limit. It falls as 1 / n.</summary>
    private static double[] Tabulate(int order) =>
        [
            .. Enumerable
                .Range(0, 40 * (order + 1))
                .Select(count => Math.Max(count, order + 2))
                .Select(n =>
                    (
                        -n
                        * Enumerable
                            .Range(1, order)
                            .Sum(i => SpecialFunctions.DiGamma((n - i) / 2.0) - Math.Log(n / 2.0))
                    ) - (order * (order + 3) / 2.0)
                ),
        ];
}

using NativeKalman.Backends;
using NativeKalman.Statistics;

namespace NativeKalman.Changepoints;

/// <summary>
/// The fits of a line with one change to a stretch of values, for every shape and place of the change. A split is the
/// index of the first value after the change.
/// </summary>
internal sealed class BrokenLine
{
    // The 95% points of the likelihood ratio for the place of a step (Hansen 2000), and of a kink, a chi-square.
    private const double StepRatio = 7.35;
    private const double KinkRatio = 3.84;

    // Added to a variance, so that rounding error explains nothing.
    private const double Floor = 1e-9;

    // Autocorrelation that one lag misses shows in the means of this many blocks.
    private const int Blocks = 64;

    private readonly double[] times;
    private readonly double[] values;

    // At k: the line of the values before k, and of those from k on.
    private readonly Line[] before;
    private readonly Line[] after;

    /// <summary>The values have about unit scale, and no holes.</summary>
    public BrokenLine(double[] times, double[] values)
    {
        (this.times, this.values) = (times, values);
        (before, after) = (new Line[Count + 1], new Line[Count + 1]);
        for (int k = 0, back = Count - 1; k < Count; k++, back--)
        {
            before[k + 1] = before[k].With(times[k], values[k]);
            after[back] = after[back + 1].With(times[back], values[back]);
        }
    }

    public int Count => values.Length;

    /// <summary>Twice the log-likelihood ratio of one line to a mean.</summary>
    public double SlopeGain =>
        Count * Math.Log((after[0].Syy + (Count * Floor)) / (after[0].Squares + (Count * Floor)));

    /// <summary>The shape that BIC prefers, each at its best split from one to another.</summary>
    public (BreakShape Shape, int Split) Best(int first, int last)
    {
        (BreakShape Shape, int Split)[] fits =
        [
            .. Enum.GetValues<BreakShape>().Select(shape => (shape, BestSplit(shape, first, last))),
        ];

        // Autocorrelated values count for fewer, though never for so few that the plainest shape always wins.
        double count = Math.Max(Math.Min(Count, 20), Count / Inflation(Residuals(BreakShape.Free, fits[^1].Split)));
        return fits.MinBy(fit =>
            (count * Math.Log(Squares(fit.Shape, fit.Split))) + (Parameters(fit.Shape) * Math.Log(count))
        );
    }

    /// <summary>Twice the log-likelihood ratio of the change, were the values independent.</summary>
    public double Gain(BreakShape shape, int split) =>
        GainOverLine(shape, split) + (shape == BreakShape.FlatStep ? SlopeGain : 0);

    /// <summary>The same against one line, also for a flat step.</summary>
    public double GainOverLine(BreakShape shape, int split) =>
        Count * Math.Log((after[0].Squares + (Count * Floor)) / Squares(shape, split));

    /// <summary>
    /// The first and the last split that a likelihood ratio test at 5% does not reject, and the given one.
    /// </summary>
    public (int First, int Last) Interval(BreakShape shape, int split)
    {
        (int first, int last) = (Math.Min(2, split), Math.Max(Count - 2, split));
        double[] residuals = Residuals(shape, split);
        double variance = Math.Max(
            StepwiseAutoregression.Variance(residuals.AsSpan(..split)),
            StepwiseAutoregression.Variance(residuals.AsSpan(split..))
        );
        double limit =
            Squares(shape, BestSplit(shape, first, last))
            + ((shape == BreakShape.Kink ? KinkRatio : StepRatio) * variance * Inflation(residuals));
        while (first < split && Squares(shape, first) > limit)
        {
            first++;
        }

        while (last > split && Squares(shape, last) > limit)
        {
            last--;
        }

        return (first, last);
    }

    /// <summary>What the fit without the change leaves: a mean for a flat step, and otherwise a line.</summary>
    public double[] Residuals(BreakShape shape)
    {
        Line whole = shape == BreakShape.FlatStep ? after[0] with { Sty = 0 } : after[0];
        return Residuals(whole, whole, 0);
    }

    /// <summary>What the fit with the change leaves.</summary>
    public double[] Residuals(BreakShape shape, int split)
    {
        (Line left, Line right) = (before[split], after[split]);
        if (shape == BreakShape.Kink)
        {
            double knot = times[split - 1],
                pull = (right.At(knot) - left.At(knot)) / (left.Leverage(knot) + right.Leverage(knot));
            (left, right) = (Pulled(left, knot, pull), Pulled(right, knot, -pull));
        }
        else if (shape != BreakShape.Free)
        {
            double slope = shape == BreakShape.Step ? (left.Sty + right.Sty) / (left.Stt + right.Stt) : 0;
            (left, right) = (left with { Sty = slope * left.Stt }, right with { Sty = slope * right.Stt });
        }

        return Residuals(left, right, split);
    }

    /// <summary>The line after a weight is added to a value at some time.</summary>
    private static Line Pulled(Line line, double time, double pull) =>
        line with
        {
            MeanY = line.MeanY + (pull / line.Count),
            Sty = line.Sty + (pull * (time - line.MeanT)),
        };

    private static int Parameters(BreakShape shape) =>
        shape switch
        {
            BreakShape.FlatStep => 2,
            BreakShape.Free => 4,
            _ => 3,
        };

    /// <summary>
    /// The long-run variance over the variance, at least 1, from an AR(1) of the values or of block means.
    /// </summary>
    private static double Inflation(double[] residuals)
    {
        double LongRun(int block)
        {
            double[] means = [.. BlockMeans.Of(residuals, block)];
            double variance = StepwiseAutoregression.Variance(means),
                phi = Spans.Dot(means.AsSpan(1), means.AsSpan(..^1)) / (means.Length * variance);
            return block * variance * (1 + phi) / (1 - phi);
        }

        double longRun = Math.Max(LongRun(1), LongRun(Math.Max(1, residuals.Length / Blocks)));
        return Math.Max(1, longRun / StepwiseAutoregression.Variance(residuals));
    }

    private double[] Residuals(Line left, Line right, int split)
    {
        double[] residuals = new double[Count];
        for (int k = 0; k < Count; k++)
        {
            residuals[k] = values[k] - (k < split ? left : right).At(times[k]);
        }

        return residuals;
    }

    private int BestSplit(BreakShape shape, int first, int last)
    {
        (int best, double least) = (first, double.PositiveInfinity);
        for (int split = first; split <= last; split++)
        {
            if (Squares(shape, split) is var squares && squares < least)
            {
                (best, least) = (split, squares);
            }
        }

        return best;
    }

    /// <summary>
    /// The squares about two free lines, plus d² / var(d) for the difference d that the shape forbids.
    /// </summary>
    private double Squares(BreakShape shape, int split)
    {
        (Line left, Line right) = (before[split], after[split]);
        if (shape == BreakShape.FlatStep)
        {
            return left.Syy + right.Syy + (Count * Floor);
        }

        if (!(left.Stt > 0 && right.Stt > 0))
        {
            return double.PositiveInfinity;
        }

        double knot = times[split - 1];
        (double difference, double variance) = shape switch
        {
            BreakShape.Step => (right.Slope - left.Slope, (1 / left.Stt) + (1 / right.Stt)),
            BreakShape.Kink => (right.At(knot) - left.At(knot), left.Leverage(knot) + right.Leverage(knot)),
            _ => (0, 1),
        };
        return left.Squares + right.Squares + (difference * difference / variance) + (Count * Floor);
    }
}

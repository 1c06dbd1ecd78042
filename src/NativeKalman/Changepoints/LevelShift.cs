using NativeKalman.Statistics;

namespace NativeKalman.Changepoints;

/// <summary>
/// Weighs a step in the mean of a sequence against autocorrelation. To a cost that takes rows as independent, any slow
/// cycle or drift is a string of steps; an autoregression explains those more cheaply, but not a real step.
/// </summary>
internal static class LevelShift
{
    private const int ShortestSide = 3;

    /// <summary>How far the step's gain exceeds a bar; negative, and only a bound, if it does not.</summary>
    public static double Margin(double[] values, int split, double bar)
    {
        if (Math.Min(split, values.Length - split) < ShortestSide)
        {
            return -bar;
        }

        // The step must hold without memory, which is quick to see, and with memory in both directions of time. The
        // poor first forecasts of an autoregression can imitate a step in only one.
        double[] whole = StepwiseAutoregression.Centered(values);
        double[] parts =
        [
            .. StepwiseAutoregression.Centered(values.AsSpan(..split)),
            .. StepwiseAutoregression.Centered(values.AsSpan(split..)),
        ];
        double gain =
            values.Length * Math.Log(StepwiseAutoregression.Variance(whole) / StepwiseAutoregression.Variance(parts));
        for (int direction = 0; direction < 2 && gain > bar; direction++)
        {
            gain = Math.Min(gain, Gain(whole, parts, split));
            Array.Reverse(whole);
            Array.Reverse(parts);
            split = values.Length - split;
        }

        return gain - bar;
    }

    /// <summary>How much lower BIC is for values centred on each side of the split than as a whole.</summary>
    private static double Gain(double[] whole, double[] parts, int split)
    {
        var with = new StepwiseAutoregression(parts);

        // Trying the same order keeps the luck of a stepwise search from counting as gain.
        double without = Math.Min(
            new StepwiseAutoregression(whole).Bic,
            new StepwiseAutoregression(whole, with.Order).Bic
        );

        // Under memory a step is mostly one large error, and each row is a fresh chance of that.
        double gain = without - with.Bic - (with.HasMemory ? Math.Log(parts.Length) : 0);

        // Welch: the step's variance is v1 / n1 + v2 / n2, which pooling understates if the short side is the noisier.
        ReadOnlySpan<double> before = with.Errors.AsSpan(..(split - 1)),
            after = with.Errors.AsSpan((split - 1)..);
        (double v1, double v2) = (StepwiseAutoregression.Variance(before), StepwiseAutoregression.Variance(after));
        (int n1, int n2) = (before.Length, after.Length);
        return gain / Math.Max(1, ((v1 * n2) + (v2 * n1)) / ((v1 * n1) + (v2 * n2)));
    }
}

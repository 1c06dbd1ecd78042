using NativeKalman.Statistics;

namespace NativeKalman.Changepoints;

/// <summary>
/// Weighs a step in the mean of a sequence against autocorrelation. To a cost that takes rows as independent, any slow
/// cycle or drift is a string of steps; an autoregression explains those more cheaply, but not a real step.
/// </summary>
internal static class LevelShift
{
    private const int ShortestSide = 3;

    /// <summary>
    /// The gain of a step between two means. A result of no more than is needed is only an upper bound.
    /// </summary>
    public static double Gain(double[] values, int split, double needed) =>
        Math.Min(split, values.Length - split) < ShortestSide
            ? 0
            : Gain(
                StepwiseAutoregression.Centered(values),
                [
                    .. StepwiseAutoregression.Centered(values.AsSpan(..split)),
                    .. StepwiseAutoregression.Centered(values.AsSpan(split..)),
                ],
                split,
                needed
            );

    /// <summary>
    /// The same for any change, from the residuals without it and with it, which may be left reversed.
    /// </summary>
    public static double Gain(double[] whole, double[] parts, int split, double needed)
    {
        if (Math.Min(split, whole.Length - split) < ShortestSide)
        {
            return 0;
        }

        // The change must hold without memory, which is quick to see, and with memory in both directions of time. The
        // poor first forecasts of an autoregression can imitate a step in only one.
        double gain =
            whole.Length * Math.Log(StepwiseAutoregression.Variance(whole) / StepwiseAutoregression.Variance(parts));
        for (int direction = 0; direction < 2 && gain > needed; direction++)
        {
            gain = Math.Min(gain, ForwardGain(whole, parts, split));
            Array.Reverse(whole);
            Array.Reverse(parts);
            split = whole.Length - split;
        }

        return gain;
    }

    /// <summary>How much lower BIC is with the change than without it.</summary>
    private static double ForwardGain(double[] whole, double[] parts, int split)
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

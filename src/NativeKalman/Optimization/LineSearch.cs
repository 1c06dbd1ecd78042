using NativeKalman.Backends;

namespace NativeKalman.Optimization;

/// <summary>
/// Finds a step that meets Wolfe's conditions. A step to where the objective has no value is shortened.
/// </summary>
internal sealed class LineSearch(Objective objective, int size)
{
    private const double SufficientRise = 1e-4;
    private const double SufficientFlattening = 0.9;
    private const int MaxTrials = 30;

    /// <summary>
    /// If the trials run out, a step must gain this share of what the slope promised. Less is rounding, or a wall, and
    /// a search that took it would creep along at 30 trials a step.
    /// </summary>
    private const double LeastShare = 1e-3;

    /// <summary>The next trial lies between these shares of a bracket, which therefore always shrinks.</summary>
    private const double LeastCut = 0.05,
        MostCut = 0.7;

    /// <summary>The share where the far end has no value.</summary>
    private const double BlindCut = 0.25;

    private readonly Probe trial = new(size);

    /// <summary>Where the last successful search ended.</summary>
    public Probe Best { get; } = new(size);

    /// <summary>The step taken, starting the trials at <paramref name="step"/>; 0 if none gains anything.</summary>
    public double Run(Probe origin, ReadOnlySpan<double> direction, double step, double longest)
    {
        double slope = Spans.Dot(origin.Gradient, direction);
        var low = new Sample(0, origin.Value, slope);
        Sample? high = null;
        double promised = step * slope;
        for (int count = 0; count < MaxTrials && origin.Value + (step * slope) > origin.Value; count++)
        {
            Sample sample = trial.TryStep(objective, origin, step, direction)
                ? new Sample(step, trial.Value, Spans.Dot(trial.Gradient, direction))
                : new Sample(step, double.NaN, double.NaN);
            if (sample.Value > low.Value && sample.Value >= origin.Value + (SufficientRise * step * slope))
            {
                low = sample;
                Best.CopyFrom(trial);
                if (sample.Slope <= SufficientFlattening * slope || step >= longest)
                {
                    return step;
                }
            }
            else
            {
                high = sample;
            }

            step = high is null ? Math.Min(4 * step, longest) : Between(low, high.Value);
        }

        return low.Value - origin.Value >= LeastShare * promised ? low.Step : 0;
    }

    /// <summary>Tries a direction of upward curvature both ways, and returns whether that gains enough.</summary>
    public bool Escape(Probe origin, ReadOnlySpan<double> direction, double enough)
    {
        for (double step = 1; step * step > enough; step /= 4)
        {
            foreach (double signed in (ReadOnlySpan<double>)[step, -step])
            {
                if (Best.TryStep(objective, origin, signed, direction) && Best.Value > origin.Value + enough)
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>The maximum of the cubic through two samples, kept away from both.</summary>
    private static double Between(Sample low, Sample high)
    {
        double width = high.Step - low.Step;
        double z = (3 * (low.Value - high.Value) / width) + low.Slope + high.Slope;
        double w = Math.Sqrt((z * z) - (low.Slope * high.Slope));
        double share = 1 - ((w + z - high.Slope) / (low.Slope - high.Slope + (2 * w)));
        return low.Step + (width * (double.IsFinite(share) ? Math.Clamp(share, LeastCut, MostCut) : BlindCut));
    }

    private readonly record struct Sample(double Step, double Value, double Slope);
}

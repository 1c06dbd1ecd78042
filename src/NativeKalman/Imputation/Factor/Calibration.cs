using NativeKalman.Statistics;

namespace NativeKalman.Imputation;

/// <summary>
/// A fill's variance is the model's, times the scale, times a power of each of its two measures of local volatility.
/// </summary>
internal sealed record Calibration(double Scale, double SeriesPower, double RowPower)
{
    /// <summary>The log-likelihood that a power of 1 must gain, which is more than chance would give.</summary>
    private const double PowerCharge = 10;

    private const double ReachSquared = ErrorTally.Reach95 * ErrorTally.Reach95;
    private const int MostTrials = 10_000;

    // The model's own variance counts as this many hidden values.
    private const double Trust = 40;

    public static Calibration None { get; } = new(1, 0, 0);

    /// <summary>
    /// The powers under which the hidden values are likeliest, and the scale at which 95% of them are covered.
    /// </summary>
    public static Calibration Fit(Trial[] trials)
    {
        if (trials.Length == 0)
        {
            return None;
        }

        // Laplace errors, so that a few outliers do not choose.
        Trial[] some = [.. trials.Where((_, j) => j % (1 + (trials.Length / MostTrials)) == 0)];
        double Loss(Calibration c) =>
            Math.Log(some.Average(trial => Math.Abs(trial.Truth - trial.Fill.Mean) / Math.Sqrt(c.Variance(trial.Fill))))
            + (some.Average(trial => c.Exponent(trial.Fill)) / 2)
            + (PowerCharge * (c.SeriesPower + c.RowPower) / some.Length);

        double[] powers = [0, 0.25, 0.5, 0.75, 1];
        Calibration best = powers
            .SelectMany(_ => powers, (series, row) => new Calibration(1, series, row))
            .MinBy(Loss)!;
        double[] ratios =
        [
            .. trials.Select(trial => Math.Pow(trial.Truth - trial.Fill.Mean, 2) / best.Variance(trial.Fill)),
        ];
        Array.Sort(ratios);
        double needed = Math.Max(1e-6, ratios[(int)(0.95 * ratios.Length)] / ReachSquared);
        return best with { Scale = Math.Pow(needed, ratios.Length / (ratios.Length + Trust)) };
    }

    /// <summary>The share inside the 95% intervals, each half being judged by a calibration on the other.</summary>
    public static double Coverage(Trial[] trials) =>
        trials
            .GroupBy(trial => trial.Half)
            .Sum(half =>
            {
                Calibration other = Fit(Array.FindAll(trials, trial => trial.Half != half.Key));
                return half.Count(trial =>
                    Math.Pow(trial.Truth - trial.Fill.Mean, 2) <= ReachSquared * other.Variance(trial.Fill)
                );
            }) / (double)trials.Length;

    public double Variance(in Fill fill) => fill.Variance * Scale * Math.Exp(Exponent(fill));

    private double Exponent(in Fill fill) => (SeriesPower * fill.SeriesVolatility) + (RowPower * fill.RowVolatility);
}

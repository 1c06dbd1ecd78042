using MathNet.Numerics;

namespace NativeKalman.StateSpace;

/// <summary>
/// Tests of whether one series of standardised residuals is Gaussian white noise. NaN marks a residual that is missing.
/// </summary>
public static class ResidualDiagnostics
{
    /// <summary>The autocorrelations at lags 1 to <paramref name="lags"/>, counted in rows.</summary>
    public static double[] Autocorrelations(ReadOnlySpan<double> residuals, int lags)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(lags);
        double[] centred = Standardize(residuals, out int count);
        double[] correlations = new double[Require.Size(lags, "The autocorrelations")];
        for (int lag = 1; lag <= lags; lag++)
        {
            correlations[lag - 1] = LaggedSum(centred, lag, out _) / count;
        }

        return correlations;
    }

    /// <summary>The Ljung-Box test for autocorrelation.</summary>
    /// <remarks>
    /// Each lag is weighted by the pairs that it has, so gaps do not bias the test; a lag with none is left out.
    /// </remarks>
    /// <param name="residuals">One series, in order of time.</param>
    /// <param name="lags">How many lags; by default a fifth of the residuals, and at most 10.</param>
    /// <param name="fittedParameters">
    /// How many to take off the degrees of freedom, such as p + q for an ARMA fit.
    /// </param>
    public static ResidualTest LjungBox(ReadOnlySpan<double> residuals, int? lags = null, int fittedParameters = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(lags ?? 1, nameof(lags));
        ArgumentOutOfRangeException.ThrowIfNegative(fittedParameters);
        double[] centred = Standardize(residuals, out int count);
        double statistic = 0;
        int used = 0;
        for (int lag = 1; lag <= Math.Min(lags ?? Math.Clamp(count / 5, 1, 10), centred.Length); lag++)
        {
            double correlation = LaggedSum(centred, lag, out int pairs) / count;
            if (pairs > 0)
            {
                statistic += count * (count + 2.0) * correlation * correlation / pairs;
                used++;
            }
        }

        return ChiSquared(statistic, used - fittedParameters);
    }

    /// <summary>The Jarque-Bera test of normality, from skewness and kurtosis.</summary>
    public static ResidualTest JarqueBera(ReadOnlySpan<double> residuals)
    {
        double[] present = Array.FindAll(Standardize(residuals, out int count), double.IsFinite);
        double skewness = present.Sum(e => e * e * e) / count;
        double excess = (present.Sum(e => e * e * e * e) / count) - 3;
        return ChiSquared(
            present.Length < 3 ? double.NaN : count * ((skewness * skewness / 6) + (excess * excess / 24)),
            2
        );
    }

    /// <summary>To mean 0 and variance 1. A constant series becomes all NaN.</summary>
    private static double[] Standardize(ReadOnlySpan<double> residuals, out int count)
    {
        count = Require.FiniteOrMissing(residuals, nameof(residuals));
        double[] all = residuals.ToArray(),
            present = Array.FindAll(all, double.IsFinite);
        bool varies = Array.Exists(present, e => e != present[0]);
        double mean = present.Sum() / count;
        double deviation = varies ? Math.Sqrt(present.Sum(e => (e - mean) * (e - mean)) / count) : double.NaN;
        return Array.ConvertAll(all, e => (e - mean) / deviation);
    }

    private static double LaggedSum(double[] values, int lag, out int pairs)
    {
        double sum = 0;
        pairs = 0;
        for (int t = lag; t < values.Length; t++)
        {
            if (values[t] * values[t - lag] is double product and not double.NaN)
            {
                sum += product;
                pairs++;
            }
        }

        return pairs > 0 ? sum : double.NaN;
    }

    private static ResidualTest ChiSquared(double statistic, int degrees) =>
        degrees > 0 && !double.IsNaN(statistic)
            ? new(statistic, degrees, SpecialFunctions.GammaUpperRegularized(degrees / 2.0, statistic / 2))
            : new(double.NaN, Math.Max(0, degrees), double.NaN);
}

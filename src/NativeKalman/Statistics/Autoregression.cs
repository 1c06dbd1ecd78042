using NativeKalman.Optimization;

namespace NativeKalman.Statistics;

/// <summary>A stationary process x[t] = k1 x[t-1] + ... + kp x[t-p] + N(0, variance).</summary>
/// <remarks>
/// Its first values have fewer than p before them. The k-th is predicted from those k by <see cref="Filter"/>, with the
/// error variance <see cref="Spread"/> times the process's; together these give the exact stationary density.
/// </remarks>
internal sealed class Autoregression
{
    public const int MaxOrder = 48;

    /// <summary>A partial autocorrelation beyond this counts as a unit root.</summary>
    private const double LargestCorrelation = 1 - 1e-7;

    private readonly double[][] filters;
    private readonly double[] spreads;

    private Autoregression(double[][] filters, double[] spreads, double variance) =>
        (this.filters, this.spreads, Variance) = (filters, spreads, variance);

    public int Order => filters.Length - 1;

    public double[] Coefficients => Array.ConvertAll(filters[^1][1..], a => 0 - a);

    /// <summary>Of the innovations.</summary>
    public double Variance { get; }

    public double StationaryVariance => Variance * spreads[0];

    /// <summary>
    /// Null unless the process is stationary, which the Durbin-Levinson recursion shows when run downwards.
    /// </summary>
    public static Autoregression? TryCreate(ReadOnlySpan<double> coefficients, double variance)
    {
        int p = coefficients.Length;
        double[][] filters = new double[p + 1][];
        double[] spreads = new double[p + 1];
        (filters[p], spreads[p]) = ([1, .. coefficients.ToArray().Select(k => -k)], 1);
        for (int k = p; k > 0; k--)
        {
            double[] a = filters[k];
            if (!(Math.Abs(a[k]) <= LargestCorrelation))
            {
                return null;
            }

            filters[k - 1] = a[..k];
            Levinson.StepDown(filters[k - 1].AsSpan(1), -a[k]);
            spreads[k - 1] = spreads[k] / (1 - (a[k] * a[k]));
        }

        return variance >= 0 && double.IsFinite(variance * spreads[0])
            ? new Autoregression(filters, spreads, variance)
            : null;
    }

    /// <summary>Fills the holes of a series with their expectation under x[t] = φ x[t-1] + noise.</summary>
    public static void Bridge(double[] x, double phi)
    {
        foreach ((int first, int end) in SeriesColumn.Holes(x))
        {
            double link = first > 0 && end < x.Length ? Math.Pow(phi, end - first + 1) : 0;
            (double before, double after) = (first > 0 ? x[first - 1] : 0, end < x.Length ? x[end] : 0);
            double left = (before - (link * after)) / (1 - (link * link)),
                right = (after - (link * before)) / (1 - (link * link));
            for (int t = first; t < end; t++)
            {
                x[t] = left *= phi;
            }

            for (int t = end - 1; t >= first; t--)
            {
                x[t] += right *= phi;
            }
        }
    }

    /// <summary>
    /// The weights of a value and the k before it in its prediction error: 1, then minus the predictor.
    /// </summary>
    public double[] Filter(int k) => filters[Math.Min(k, Order)];

    public double Spread(int k) => spreads[Math.Min(k, Order)];

    public Autoregression WithVariance(double variance) => new(filters, spreads, variance);

    /// <summary>The process of another order that has the same autocovariances as far as both orders go.</summary>
    public Autoregression WithOrder(int order) =>
        TryCreate(
            [.. Filter(order).Skip(1).Select(a => -a), .. new double[Math.Max(0, order - Order)]],
            Variance * Spread(order)
        )!;

    /// <summary>At lags 0 to p, for innovations of variance 1.</summary>
    public double[] Autocovariances()
    {
        double[] gamma = new double[Order + 1];
        gamma[0] = spreads[0];
        for (int k = 1; k <= Order; k++)
        {
            for (int i = 1; i <= k; i++)
            {
                gamma[k] -= filters[k][i] * gamma[k - i];
            }
        }

        return gamma;
    }

    public double[] Draw(int count, Random random)
    {
        double[] x = new double[count];
        for (int t = 0; t < count; t++)
        {
            double[] a = Filter(t);
            x[t] = Math.Sqrt(Variance * Spread(t)) * random.NextGaussian();
            for (int i = 1; i < a.Length; i++)
            {
                x[t] -= a[i] * x[t - i];
            }
        }

        return x;
    }
}

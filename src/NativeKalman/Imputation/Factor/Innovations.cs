using MathNet.Numerics.LinearAlgebra;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Imputation;

/// <summary>The table of what a fit leaves unexplained, whitened and of variance 1, with zeros in the holes.</summary>
internal static class Innovations
{
    /// <summary>Its leading singular triples.</summary>
    public static ThinSvd Components(FactorFit fit, int count, int seed, Backend backend)
    {
        int n = fit.Panel.Rows,
            d = fit.Panel.Series;
        double[] entries = new double[n * d];
        for (int i = 0; i < d; i++)
        {
            SeriesEquation series = fit.Model.Series[i];
            double[] u = fit.Smoother.Residuals(i);
            (double step, double whole) = (1 / Math.Sqrt(series.Innovation), 1 / Math.Sqrt(series.Variance));
            for (int t = 0; t < n; t++)
            {
                entries[(i * n) + t] =
                    double.IsNaN(u[t]) ? 0
                    : t == 0 || double.IsNaN(u[t - 1]) ? u[t] * whole
                    : (u[t] - (series.Persistence * u[t - 1])) * step;
            }
        }

        return backend.LeadingSvd(
            Matrix<double>.Build.Dense(n, d, entries),
            count,
            RandomSource.Create(seed, fit.Model.Rank)
        );
    }
}

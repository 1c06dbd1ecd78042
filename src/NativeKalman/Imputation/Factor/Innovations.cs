using MathNet.Numerics.LinearAlgebra;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Imputation;

/// <summary>The table of what a fit leaves unexplained, whitened and of variance 1, with zeros in the holes.</summary>
internal static class Innovations
{
    /// <summary>
    /// Its leading singular vectors, by subspace iteration, which takes time linear in rows and in series.
    /// </summary>
    public static ThinSvd Components(FactorFit fit, int count, int seed, Backend backend)
    {
        int n = fit.Panel.Rows,
            d = fit.Panel.Series,
            width = Math.Min(count + 4, Math.Min(n, d));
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

        // The random start is along time, so that the order of the series does not matter.
        Random random = RandomSource.Create(seed, fit.Model.Rank);
        Matrix<double> table = Matrix<double>.Build.Dense(n, d, entries);
        Matrix<double> left = Matrix<double>.Build.Dense(n, width, (_, _) => random.NextDouble() - 0.5);
        for (int round = 0; round < 3; round++)
        {
            left = backend.Product(table, backend.Svd(backend.Product(table, left, transposeA: true)).U);
        }

        ThinSvd basis = backend.Svd(left),
            small = backend.Svd(backend.Product(table, basis.U, transposeA: true));
        return new ThinSvd(backend.Product(basis.U, small.V), small.SingularValues, small.U);
    }
}

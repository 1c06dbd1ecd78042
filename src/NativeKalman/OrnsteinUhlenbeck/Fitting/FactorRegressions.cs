using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// How sharply each series determines its loadings and mean. A short series sees only a little of a slow factor.
/// </summary>
internal static class FactorRegressions
{
    /// <summary>
    /// For each series, the rows of a B with (B'B)⁻¹ the sum of [x 1]'[x 1] where it has values, over the number of
    /// rows.
    /// </summary>
    /// <param name="data">The series.</param>
    /// <param name="means">The smoothed factors x, a column for each row of the data.</param>
    /// <param name="variances">Their variances.</param>
    /// <param name="backend">For the products.</param>
    public static double[][][] InverseRoots(TimeSeries data, DenseMatrix means, DenseMatrix variances, Backend backend)
    {
        int m = means.RowCount;
        double[][] InverseRoot(int[] rows, double ridge)
        {
            double[] design = new double[(m + 1) * rows.Length],
                varianceSums = new double[m + 1];
            for (int t = 0; t < rows.Length; t++)
            {
                means.Values.AsSpan(rows[t] * m, m).CopyTo(design.AsSpan(t * (m + 1)));
                design[(t * (m + 1)) + m] = 1;
                Spans.AddScaled(1, variances.Values.AsSpan(rows[t] * m, m), varianceSums.AsSpan(0, m));
            }

            var x = new DenseMatrix(m + 1, rows.Length, design);
            Matrix<double> moments = backend
                .Product(x, x, transposeB: true)
                .MapIndexed(
                    (i, j, sum) => (sum + (i == j ? varianceSums[i] + ridge : 0)) / data.RowCount,
                    Zeros.Include
                );
            return (
                backend.TryCholesky(moments) is { } root ? backend.Inverse(root) : DenseMatrix.CreateIdentity(m + 1)
            ).ToRowArrays();
        }

        int[] all = [.. Enumerable.Range(0, data.RowCount)];
        double[][] whole = InverseRoot(all, 1e-8 * all.Length);
        return
        [
            .. Enumerable
                .Range(0, data.SeriesCount)
                .Select(series => Array.FindAll(all, row => !double.IsNaN(data[row, series])))
                .Select(rows => rows.Length == all.Length ? whole : InverseRoot(rows, 0.01)),
        ];
    }
}

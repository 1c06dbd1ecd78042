using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.LinearAlgebra;
using NativeKalman.Statistics;

namespace NativeKalman.Factorization;

/// <summary>The data without units, outliers or holes, from which a fit takes its start.</summary>
internal sealed class Standardized
{
    /// <summary>A value further out than this many standard deviations is moved in to there.</summary>
    private const double OutlierLimit = 6;

    private readonly TimeSeries data;

    public Standardized(TimeSeries data)
    {
        this.data = data;
        (int n, int d) = (data.RowCount, data.SeriesCount);
        (Scalers, Varies) = (new Scaler[d], new bool[d]);
        double[] entries = new double[n * d];
        for (int i = 0; i < d; i++)
        {
            Span<double> column = entries.AsSpan(i * n, n);
            SeriesColumn.Copy(data, i, column);
            var scaler = Scaler.Of(column);
            Varies[i] = scaler.Varies;
            Scalers[i] = scaler.Varies
                ? scaler
                : scaler with
                {
                    Scale = scaler.Centre == 0 ? 1 : Math.Abs(scaler.Centre),
                };
            SeriesColumn.Interpolate(column, holdsEnds: false);
            foreach (ref double value in column)
            {
                value = double.IsNaN(value)
                    ? 0
                    : Math.Clamp(Scalers[i].Standardize(value), -OutlierLimit, OutlierLimit);
            }
        }

        Table = new DenseMatrix(n, d, entries);
    }

    /// <summary>Each series' mean and standard deviation; for a constant series, its size.</summary>
    public Scaler[] Scalers { get; }

    public bool[] Varies { get; }

    /// <summary>n x d. Holes are bridged by straight lines, and a series is at its mean before it starts.</summary>
    public Matrix<double> Table { get; }

    /// <summary>Half the mean square of each column's change over <paramref name="lag"/> rows.</summary>
    public static double[] Variogram(Matrix<double> table, int lag) =>
        [
            .. table
                .ToColumnArrays()
                .Select(column =>
                    column
                        .Skip(lag)
                        .Zip(column, (now, then) => (now - then) * (now - then) / 2)
                        .DefaultIfEmpty()
                        .Average()
                ),
        ];

    /// <summary>
    /// Regresses each series on the n x r coefficients and a constant, over the rows where it was observed. The
    /// residual variance is pooled over the series that vary.
    /// </summary>
    public (Matrix<double> Dictionary, Vector<double> Intercepts, double Residual) Regress(
        Matrix<double> x,
        Backend backend,
        CancellationToken cancellationToken
    )
    {
        (int n, int d, int r) = (data.RowCount, data.SeriesCount, x.ColumnCount);
        var solved = new DenseMatrix(d, r + 1);
        double[] design = x.Append(DenseMatrix.Create(n, 2, 1)).ToRowMajorArray();
        double[] seen = new double[design.Length],
            column = new double[n];
        (double squares, long total) = (0, 0);
        foreach (int i in Enumerable.Range(0, d).Where(i => Varies[i]))
        {
            cancellationToken.ThrowIfCancellationRequested();
            SeriesColumn.Copy(data, i, column);
            int count = 0,
                width = r + 2;
            for (int k = 0; k < n; k++)
            {
                if (!double.IsNaN(column[k]))
                {
                    design.AsSpan(k * width, width).CopyTo(seen.AsSpan(count * width));
                    seen[(++count * width) - 1] = Table.At(k, i);
                }
            }

            var gram = new DenseMatrix(width);
            backend.Kernels.Multiply(
                false,
                true,
                width,
                width,
                count,
                1,
                seen,
                width,
                seen,
                width,
                0,
                gram.Values,
                width
            );

            // A series with few values is drawn towards its mean, by up to one row's worth.
            double ridge = 1 - ((double)count / n) + (1e-9 * n);
            Vector<double> right = gram.Column(r + 1, 0, r + 1);
            Vector<double> row = backend.SolvePositiveDefinite(
                gram.SubMatrix(0, r + 1, 0, r + 1)
                    .MapIndexed((a, b, entry) => a == b ? entry + ridge : entry, Zeros.Include),
                right
            );
            solved.SetRow(i, row);
            squares += gram[r + 1, r + 1] - row.Zip(right, (b, z) => b * (z + (ridge * b))).Sum();
            total += count;
        }

        return (solved.SubMatrix(0, d, 0, r), solved.Column(r), squares / Math.Max(1, total));
    }
}

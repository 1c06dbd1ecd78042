using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// Starting points. Each takes some uncorrelated combinations of the series as the factors: their correlations with the
/// series give the loadings, and those with the row before give the dynamics.
/// </summary>
internal sealed class OuStarts
{
    /// <summary>The size of the random loadings of a factor that no combination of series stands for.</summary>
    private const double RandomStrength = 0.4;

    /// <summary>That of a factor added to a maximum, which must hardly lower its likelihood.</summary>
    private const double FaintStrength = 0.02;

    /// <summary>The standard deviation of the subjects' offsets: a quarter of each series' variance.</summary>
    private const double OffsetRoot = 0.5;

    /// <summary>The largest singular value of a starting transition.</summary>
    private const double MostPersistence = 0.999;

    /// <summary>
    /// The combinations are of at most this many series, so that memory and time grow only linearly with the rest.
    /// </summary>
    private const int MostCombined = 256;

    /// <summary>The least variance of a component. Moments over different rows can give a negative one.</summary>
    private const double LeastVariance = 1e-3;

    /// <summary>The series that are combined: all, or an even sample of them.</summary>
    private readonly int[] combined;

    private readonly StandardData data;
    private readonly Backend backend;
    private readonly CancellationToken cancellationToken;
    private readonly LeadingSeries leading;

    /// <summary>The correlations of those series with their principal components, the largest first.</summary>
    private readonly Matrix<double> components;

    /// <summary>The same for every series.</summary>
    private readonly Matrix<double> correlations;

    /// <summary>The correlations of the components with those of the row before.</summary>
    private readonly Matrix<double> lagged;

    public OuStarts(StandardData data, Backend backend, CancellationToken cancellationToken)
    {
        (this.data, this.backend, this.cancellationToken) = (data, backend, cancellationToken);
        int p = data.Series.SeriesCount,
            q = Math.Min(p, MostCombined);
        combined = [.. Enumerable.Range(0, q).Select(i => (int)((long)i * p / q))];
        Matrix<double> now = Moments(combined, lag: 0),
            before = Moments(combined, lag: 1);
        leading = new LeadingSeries(now, before);
        var (values, vectors) = backend.SymmetricEigen(now);
        double Root(int k) => Math.Sqrt(Math.Max(values[q - 1 - k], LeastVariance));
        double[] signs =
        [
            .. Enumerable
                .Range(0, q)
                .Select(k => vectors.Column(q - 1 - k).Select((x, i) => x / (i + 1)).Sum() < 0 ? -1.0 : 1),
        ];
        Matrix<double> weights = DenseMatrix.Create(q, q, (i, k) => signs[k] * vectors[i, q - 1 - k] / Root(k));
        components = DenseMatrix.Create(q, q, (i, k) => signs[k] * vectors[i, q - 1 - k] * Root(k));
        lagged = Project(before, weights);
        correlations = q == p ? components : new DenseMatrix(p, q);
        for (int first = 0; first < p && q < p; first += q)
        {
            int[] block = [.. Enumerable.Range(first, Math.Min(q, p - first))];
            correlations.SetSubMatrix(first, 0, backend.Product(Moments(block, lag: 0), weights));
        }
    }

    /// <summary>Start 0 uses the leading principal components, and the others are drawn from the seed.</summary>
    public double[] Create(OuLayout layout, int index, int seed)
    {
        (int m, int p) = layout;
        Random random = RandomSource.Create(seed, (index * 1009) + m);
        int found = Math.Min(index % 3 == 2 ? m - 1 : m, combined.Length);
        Matrix<double> theta = new DenseMatrix(m, m),
            loadings = new DenseMatrix(p, m);
        if (found > 0)
        {
            Matrix<double> directions = Directions(found, index, random);
            theta.SetSubMatrix(0, 0, Dynamics(Project(lagged, directions)));
            loadings.SetSubMatrix(0, 0, backend.Product(correlations, directions));
        }

        for (int k = found; k < m; k++)
        {
            AddFactor(theta, loadings, k, RandomStrength, random);
        }

        double[] point = new double[layout.Length];
        layout.SetFactors(point, theta, loadings, backend, 1 / data.Duration, 2);
        for (int i = 0; i < p; i++)
        {
            Span<double> row = point.AsSpan(layout.Loading(i, 0), m);
            double explained = Spans.Dot(row, row);
            double share = Math.Min(explained, 1) * (index == 0 ? 0.9 : 1 - (0.6 * Math.Pow(random.NextDouble(), 2)));
            Spans.Scale(explained > 0 ? Math.Sqrt(share / explained) : 0, row);
            point[layout.Root(i)] = Math.Sqrt(Math.Max(1 - share, 0.01));
        }

        point.AsSpan(layout.OffsetRoot(0), layout.Offsets).Fill(OffsetRoot);
        for (int k = 0; k < m && index > 0; k++)
        {
            point[layout.Dynamics(k, k)] *= Math.Exp((0.5 * random.NextGaussian()) - 0.25);
        }

        return point;
    }

    /// <summary>A maximum found with fewer factors, and faint new ones.</summary>
    public double[] Grow(OuLayout layout, OuOptimum smaller, int index, int seed)
    {
        (int m, int p) = layout;
        OuLayout before = smaller.Layout;
        Matrix<double> theta = new DenseMatrix(m, m),
            loadings = new DenseMatrix(p, m);
        theta.SetSubMatrix(0, 0, before.Theta(smaller.Point));
        loadings.SetSubMatrix(0, 0, before.Loadings(smaller.Point));
        Random random = RandomSource.Create(seed, (index * 1009) + m);
        for (int k = before.Factors; k < m; k++)
        {
            AddFactor(theta, loadings, k, FaintStrength, random);
        }

        double[] point = new double[layout.Length];
        smaller.Point.AsSpan(before.Mean(0)..before.Shift(0, 0)).CopyTo(point.AsSpan(layout.Mean(0)));
        smaller.Point.AsSpan(before.Shift(0, 0)).CopyTo(point.AsSpan(layout.Shift(0, 0)));
        layout.SetFactors(point, theta, loadings, backend, 1 / data.Duration, double.MaxValue);
        for (int i = 0; i < p + layout.Offsets; i++)
        {
            point[layout.Root(i)] = Math.Max(Math.Abs(point[layout.Root(i)]), 0.03);
        }

        return point;
    }

    // Maxima differ mostly in which series are free of noise, so half the starts take some series as they are.
    private DenseMatrix Directions(int count, int index, Random random)
    {
        int p = components.RowCount;
        int[] series = [.. Enumerable.Range(0, p)];
        random.Shuffle(series);
        if (index % 4 == 1)
        {
            leading.Improve(series.AsSpan(0, count), cancellationToken);
        }

        double[][] directions = new double[count][];
        for (int k = 0; k < count; k++)
        {
            double[] direction = directions[k] =
                index == 0 ? [.. Enumerable.Range(0, p).Select(i => i == k ? 1.0 : 0)]
                : index % 2 == 1 ? components.Row(series[k]).ToArray()
                : [.. Enumerable.Range(0, p).Select(i => random.NextGaussian() * components.Column(i).Sum(x => x * x))];
            foreach (double[] earlier in directions.AsSpan(0, k))
            {
                Spans.AddScaled(-Spans.Dot(earlier, direction), earlier, direction);
            }

            Spans.Scale(1 / Math.Sqrt(Spans.Dot(direction, direction)), direction);
        }

        return DenseMatrix.OfColumnArrays(directions);
    }

    private void AddFactor(Matrix<double> theta, Matrix<double> loadings, int k, double strength, Random random)
    {
        theta[k, k] = Math.Pow(Math.Min(3 / data.Duration, 0.1), random.NextDouble());
        for (int j = 0; j < k; j++)
        {
            theta[k, j] = strength * Math.Sqrt(Math.Abs(theta[k, k] * theta[j, j])) * random.NextGaussian();
            theta[j, k] = -theta[k, j];
        }

        for (int i = 0; i < loadings.RowCount; i++)
        {
            loadings[i, k] = strength * random.NextGaussian();
        }
    }

    // -log T is about 2 (I + T)⁻¹ (I - T). Noise in the moments can carry T beyond a contraction, so it is cut back.
    private Matrix<double> Dynamics(Matrix<double> transition)
    {
        int k = transition.RowCount;
        double shrink = Math.Min(1, MostPersistence / backend.Svd(transition).SingularValues[0]);
        return backend.Solve(
            DenseMatrix.Create(k, k, (i, j) => (i == j ? 1 : 0) + (shrink * transition[i, j])),
            DenseMatrix.Create(k, k, (i, j) => 2 * ((i == j ? 1 : 0) - (shrink * transition[i, j])))
        );
    }

    private Matrix<double> Project(Matrix<double> moments, Matrix<double> directions) =>
        backend.Product(directions, backend.Product(moments, directions), transposeA: true);

    /// <summary>
    /// The mean of y[t] z[t - lag]' over the rows that have both values, for some series y and the combined ones z.
    /// </summary>
    private DenseMatrix Moments(int[] series, int lag)
    {
        int rows = data.Series.RowCount - lag;
        Matrix<double> Sums(Func<double, double> entry)
        {
            DenseMatrix Table(int[] columns, int from)
            {
                cancellationToken.ThrowIfCancellationRequested();
                return DenseMatrix.Create(columns.Length, rows, (i, t) =>
                    from > 0 && data.Rows.Starts(from + t) ? 0 : entry(data.Series[from + t, columns[i]])
                );
            }

            return backend.Product(Table(series, lag), Table(combined, 0), transposeB: true);
        }

        Matrix<double> sums = Sums(value => double.IsNaN(value) ? 0 : value),
            counts = Sums(value => double.IsNaN(value) ? 0 : 1);
        return DenseMatrix.Create(series.Length, combined.Length, (i, j) => sums[i, j] / Math.Max(counts[i, j], 1));
    }
}

using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Factorization;

/// <summary>
/// A starting model whose every setting comes from the standardised data, so that units do not matter.
/// </summary>
internal static class PsmfStart
{
    /// <summary>The rank that the paper uses for imputation.</summary>
    private const int MostDefaultRank = 10;

    // V as a share of R: the starting dictionary counts for ten rows.
    private const double DictionaryVarianceShare = 0.1;
    private const double LeastVariance = 1e-8;
    private const int MostRank = 200;

    public static int DefaultRank(int series) => Math.Clamp((int)Math.Sqrt(series), 1, MostDefaultRank);

    public static PsmfModel From(
        TimeSeries data,
        PsmfFitOptions options,
        List<CodedWarning> warnings,
        CancellationToken cancellationToken
    )
    {
        Backend backend = options.Backend ?? Backend.Auto;
        var table = new Standardized(data);
        bool periodic = options.Dynamics is PsmfDynamicsKind.Cosine or PsmfDynamicsKind.Harmonic;
        int most = Math.Min(data.RowCount, periodic ? MostRank : data.SeriesCount);
        int rank = options.Rank ?? Math.Min(DefaultRank(table.Varies.Count(varies => varies)), most);
        if (rank > most)
        {
            throw new ArgumentException(
                $"The rank is {rank}; with {data.RowCount} rows of {data.SeriesCount} series it can be at most {most}."
            );
        }

        string[] flat = [.. data.Names.Where((_, i) => !table.Varies[i])];
        if (flat.Length > 0)
        {
            string names = SeriesColumn.List(flat);
            warnings.Add(
                new("constant-series", names, $"Nothing can be learned of {names}, for want of two different values.")
            );
        }

        ThinSvd leading = backend.LeadingSvd(
            table.Table,
            periodic ? 2 * rank : rank,
            RandomSource.Create(options.Seed),
            cancellationToken
        );
        PsmfDefinition start = periodic
            ? Periodic(
                table,
                new FrequencySearch(leading, options.Dynamics!.Value, rank, cancellationToken),
                backend,
                cancellationToken
            )
            : FromComponents(table, leading, options, cancellationToken);
        return new PsmfModel(
            start with
            {
                SeriesNames = data.Names,
                Mean = DenseVector.Create(data.SeriesCount, i => table.Scalers[i].Restore(start.Mean![i])),
                Scale = DenseVector.Create(data.SeriesCount, i => table.Scalers[i].Scale),
            }
        );
    }

    /// <summary>The principal components, with unit variance, are the coefficients.</summary>
    private static PsmfDefinition FromComponents(
        Standardized table,
        ThinSvd leading,
        PsmfFitOptions options,
        CancellationToken cancellationToken
    )
    {
        Backend backend = options.Backend ?? Backend.Auto;
        (int n, int r) = (leading.U.RowCount, leading.U.ColumnCount);
        Matrix<double> x = leading.U.Map(entry => entry * Math.Sqrt(n));
        (Matrix<double> c, Vector<double> intercepts, double residual) = table.Regress(x, backend, cancellationToken);
        double[] near = Standardized.Variogram(x, 1),
            far = Standardized.Variogram(x, 2);
        double[] weights = [.. leading.SingularValues.Select(value => value * value / n)];
        double Pooled(double[] each) => each.Zip(weights, (value, weight) => value * weight).Sum();

        // With no series to spare there are no residuals, and the noise is the variogram carried back to lag 0.
        int varying = Math.Max(1, table.Varies.Count(varies => varies));
        double noise =
            r < varying
                ? Math.Max(residual * varying / (varying - r), 1e-3 * Pooled(near) / varying)
                : Math.Max((2 * Pooled(near)) - Pooled(far), 0.1 * Pooled(near)) / varying;
        PsmfDefinition walk = Settings(c, intercepts, noise) with
        {
            StateMean = x.Row(0),
            StateCovariance = Diagonal(r, _ => 1),
            ProcessCovariance = Diagonal(r, j => Math.Max(2 * near[j], LeastVariance)),
        };
        if (options.Dynamics == PsmfDynamicsKind.Matern32)
        {
            // The variogram of a smooth process of unit variance rises by 4.5 / length² from lag 1 to lag 2.
            double rise = (Pooled(far) - Pooled(near)) / weights.Sum();
            var dynamics = PsmfDynamics.Matern32(
                options.LengthScale ?? (rise > 0 ? Math.Min(Math.Sqrt(4.5 / rise), n) : n)
            );
            return walk with
            {
                Dynamics = dynamics,
                StateMean = DenseVector.Create(2 * r, j => j < r ? x[0, j] : 0),
                StateCovariance = new DenseMatrix(2 * r, 2 * r, dynamics.Matern!.StationaryCovariance(r)),
                ProcessCovariance = null,
            };
        }

        if (options.Dynamics == PsmfDynamicsKind.Linear)
        {
            Matrix<double> transposed =
                n > 2 * r
                    ? backend.LeastSquares(x.SubMatrix(0, n - 1, 0, r), x.SubMatrix(1, n - 1, 0, r))
                    : Diagonal(r, _ => 1);
            Matrix<double> next = backend.Product(x, transposed);
            double Shock(int j) => Enumerable.Range(1, n - 1).Sum(k => Math.Pow(x.At(k, j) - next.At(k - 1, j), 2)) / n;
            return walk with
            {
                Dynamics = PsmfDynamics.Linear(transposed.Transpose()),
                ProcessCovariance = Diagonal(r, j => Math.Max(Shock(j), LeastVariance)),
            };
        }

        return walk;
    }

    /// <summary>
    /// The dictionary and the means are the regression of the data on the paths that the search found.
    /// </summary>
    private static PsmfDefinition Periodic(
        Standardized table,
        FrequencySearch search,
        Backend backend,
        CancellationToken cancellationToken
    )
    {
        (Matrix<double> c, Vector<double> intercepts, double residual) = table.Regress(
            DenseMatrix.OfColumnArrays(search.Paths),
            backend,
            cancellationToken
        );
        return Settings(c, intercepts, residual) with { Dynamics = search.Dynamics };
    }

    /// <summary>A model whose state is zero, and known.</summary>
    private static PsmfDefinition Settings(Matrix<double> c, Vector<double> intercepts, double noise)
    {
        (int r, noise) = (c.ColumnCount, Math.Max(noise, LeastVariance));
        return new PsmfDefinition
        {
            Dictionary = c,
            DictionaryCovariance = Diagonal(r, _ => DictionaryVarianceShare * noise),
            StateMean = new DenseVector(r),
            StateCovariance = new DenseMatrix(r),
            ProcessCovariance = new DenseMatrix(r),
            NoiseVariance = DenseVector.Create(c.RowCount, noise),
            Mean = intercepts,
        };
    }

    private static DenseMatrix Diagonal(int order, Func<int, double> entry) =>
        DenseMatrix.CreateDiagonal(order, order, entry);
}

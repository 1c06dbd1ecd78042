using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Factorization;
using NativeKalman.Persistence;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace NativeKalman.Tests.Factorization;

/// <summary>A random model, its dynamics written out plainly, and data with holes and an empty row.</summary>
internal sealed record PsmfCase(PsmfDefinition Definition, Func<double[], Vector, long, Vector> Move, TimeSeries Data)
{
    public static readonly string[] Forms =
    [
        "walk",
        "linear",
        "wide",
        "cosine",
        "harmonic",
        "matern",
        "dual",
        "supplied",
    ];

    private static readonly MatrixBuilder<double> Build = Matrix<double>.Build;

    public static PsmfModel Small => ModelFile.Load<PsmfModel>(Paths.Reference("psmf-small/model.json"));

    public static TimeSeries SmallData => PlainCsv.Load(Paths.Reference("psmf-small/data.csv")).Series();

    public PsmfModel Model => new(Definition);

    /// <summary>The bits of the seed turn on rPSMF, unequal noise, and means and scales.</summary>
    public static PsmfCase Make(string form, int d, int r, int seed, int rows = 14)
    {
        Random random = RandomSource.Create(seed);
        int m = form switch
        {
            "wide" or "dual" => r + 2,
            "matern" => 2 * r,
            _ => r,
        };
        Matrix<double> Any(int height, int width, double size) =>
            Build.Dense(height, width, (_, _) => size * random.NextGaussian());
        Matrix<double> Covariance(int order, int rank, double size) =>
            Any(order, rank, size) is var root ? root * root.Transpose() : null!;
        Vector Positive() => Vector.Build.Dense(d, _ => 0.3 + random.NextDouble());

        (PsmfDynamics dynamics, var move) = Dynamics(form, m, Any(m, Math.Max(m, 6), 0.5 / Math.Sqrt(m)));
        var definition = new PsmfDefinition
        {
            Dictionary = Any(d, r, 1),
            DictionaryCovariance = Covariance(r, r, 0.2),
            StateMean = Any(m, 1, 1).Column(0),
            StateCovariance = Covariance(m, Math.Max(1, m - 2), 0.5),
            ProcessCovariance = Covariance(m, seed % 3 == 0 ? 1 : m, 0.2),
            NoiseVariance = (seed & 2) == 0 ? Vector.Build.Dense(d, 0.7) : Positive(),
            Dynamics = dynamics,
            DegreesOfFreedom = (seed & 1) == 0 ? null : 2.5,
            Mean = (seed & 4) == 0 ? null : Positive(),
            Scale = (seed & 4) == 0 ? null : Positive(),
            Step = 3,
        };
        double[] values =
        [
            .. Enumerable
                .Range(0, rows * d)
                .Select(cell => cell / d == 4 || random.NextDouble() < 0.3 ? double.NaN : 2 * random.NextGaussian()),
        ];
        return new PsmfCase(definition, move, new TimeSeries(values, d));
    }

    public PsmfOracle Oracle() => new PsmfOracle(Definition, Move).Run(Data);

    /// <summary>The same values with a share of them removed.</summary>
    public static TimeSeries WithHoles(TimeSeries data, double share, int seed = 1)
    {
        Random random = RandomSource.Create(seed);
        return Map(data, (_, _, value) => random.NextDouble() < share ? double.NaN : value);
    }

    public static TimeSeries Map(TimeSeries data, Func<int, int, double, double> change) =>
        new(
            data.Timeline,
            [
                .. data
                    .Values.ToArray()
                    .Select((value, cell) => change(cell / data.SeriesCount, cell % data.SeriesCount, value)),
            ],
            data.SeriesCount
        )
        {
            Names = data.Names,
        };

    /// <summary>Two slow waves mixed into the series, with noise of sd 0.1.</summary>
    public static TimeSeries Waves(int rows, int series, int seed = 1)
    {
        Random random = RandomSource.Create(seed);
        return Map(new TimeSeries(new double[rows * series], series), (k, i, _) =>
            (3 * i)
            + (Math.Cos(i) * Math.Sin(k / 9.0))
            + (Math.Sin(i + 0.5) * Math.Cos(k / 23.0))
            + (0.1 * random.NextGaussian())
        );
    }

    private static (PsmfDynamics, Func<double[], Vector, long, Vector>) Dynamics(
        string form,
        int m,
        Matrix<double> numbers
    )
    {
        static Vector Coupled(double[] t, Vector x, long k) =>
            x.MapIndexed((i, value) => (t[0] * Math.Tanh(value)) + (t[1] * Math.Sin(x[(i + 1) % x.Count] + k)));

        double kappa = Math.Sqrt(3) / 4;
        return form switch
        {
            "walk" => (PsmfDynamics.RandomWalk, (_, x, _) => x),
            "linear" or "wide" => (PsmfDynamics.Linear(numbers.SubMatrix(0, m, 0, m)), (t, x, _) =>
                Build.Dense(m, m, t) * x
            ),
            "cosine" => (PsmfDynamics.Cosine(numbers.Column(0).PointwiseAbs().ToArray()), (t, x, k) =>
                x.MapIndexed((i, value) => Math.Cos((2 * Math.PI * t[i] * k) + value))
            ),
            "harmonic" => (PsmfDynamics.Harmonic(numbers.SubMatrix(0, m, 0, 6).PointwiseAbs()), (t, x, k) =>
                x.MapIndexed(
                    (i, value) =>
                        (t[6 * i] * Math.Sin((2 * Math.PI * t[(6 * i) + 1] * k) + (t[(6 * i) + 2] * value)))
                        + (t[(6 * i) + 3] * Math.Cos((2 * Math.PI * t[(6 * i) + 4] * k) + (t[(6 * i) + 5] * value)))
                )
            ),
            "matern" => (PsmfDynamics.Matern32(4), (_, x, _) =>
                Math.Exp(-kappa)
                * Build
                    .DenseOfRowMajor(2, 2, [1 + kappa, 1, -kappa * kappa, 1 - kappa])
                    .KroneckerProduct(Build.DenseIdentity(m / 2))
                * x
            ),
            "dual" => (PsmfDynamics.Custom(CoupledOverDuals, [0.8, 0.3]), Coupled),
            _ => (PsmfDynamics.Custom(CoupledWithDerivatives, [0.8, 0.3]), Coupled),
        };
    }

    private static void CoupledOverDuals(ReadOnlySpan<Dual> x, ReadOnlySpan<Dual> t, long k, Span<Dual> next)
    {
        for (int i = 0; i < x.Length; i++)
        {
            next[i] = (t[0] * Dual.Tanh(x[i])) + (t[1] * Dual.Sin(x[(i + 1) % x.Length] + k));
        }
    }

    private static void CoupledWithDerivatives(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> t,
        long k,
        Span<double> next,
        Span<double> byState,
        Span<double> byParameters
    )
    {
        for (int i = 0, m = x.Length; i < m; i++)
        {
            int j = (i + 1) % m;
            (byParameters[i], byParameters[i + m]) = (Math.Tanh(x[i]), Math.Sin(x[j] + k));
            next[i] = (t[0] * byParameters[i]) + (t[1] * byParameters[i + m]);
            byState[i + (i * m)] += t[0] * (1 - (byParameters[i] * byParameters[i]));
            byState[i + (j * m)] += t[1] * Math.Cos(x[j] + k);
        }
    }
}

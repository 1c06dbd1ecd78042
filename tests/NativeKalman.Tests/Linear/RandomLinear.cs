using MathNet.Numerics.LinearAlgebra;
using NativeKalman.StateSpace;
using NativeKalman.Tests.LinearAlgebra;

namespace NativeKalman.Tests.Linear;

/// <summary>A seeded model with its data, which draws each feature of a definition independently.</summary>
internal sealed class RandomLinear
{
    public const int Rows = 9;

    /// <summary>Seeds from this one on have many series with correlated noise, and gaps of every width.</summary>
    private const int FirstWide = 120;

    private readonly Random random;

    public RandomLinear(int seed)
    {
        random = new Random(seed);
        bool wide = seed >= FirstWide;
        int m = random.Next(1, 5),
            p = wide ? 8 : random.Next(1, 4),
            k = Chance(0.5) ? random.Next(1, 3) : 0;
        bool continuous = Chance(0.4),
            correlated = wide || Chance(0.4),
            ragged = p == 1 && Chance(0.5);
        StateStart[] starts = [.. Enumerable.Range(0, m).Select(_ => (StateStart)random.Next(3))];
        starts = Chance(0.4) ? [.. starts.Select(_ => starts[0])] : starts;
        ModelMatrix dynamics = MaybeVarying(() =>
            (Matrices.Around(continuous ? -1.2 : 0.4, m, random.Next()) * 0.7).MapIndexed(
                (i, j, x) => starts[i] == StateStart.Stationary && starts[j] != StateStart.Stationary ? 0 : x
            )
        );
        ModelMatrix shocks = MaybeVarying(() => Covariance(m));
        Model = new LinearModel(
            new LinearDefinition
            {
                Transition = continuous ? ModelMatrix.Empty : dynamics,
                ProcessCovariance = continuous ? ModelMatrix.Empty : shocks,
                Drift = continuous ? dynamics : ModelMatrix.Empty,
                Diffusion = continuous ? shocks : ModelMatrix.Empty,
                StateIntercept = Optional(m, 1),
                StateRegression = Optional(m, k),
                Loadings = MaybeVarying(() => Draw(p, m)),
                NoiseVariance = correlated
                    ? ModelMatrix.Empty
                    : MaybeVarying(() => Covariance(p).Diagonal().ToColumnMatrix()),
                NoiseCovariance = correlated ? MaybeVarying(() => Covariance(p)) : ModelMatrix.Empty,
                Mean = Optional(p, 1),
                Regression = Optional(p, k),
                RegressorNames = [.. Enumerable.Range(0, k).Select(j => $"u{j}")],
                CoefficientStates =
                    k > 0 && Chance(0.4)
                        ? [.. Enumerable.Range(0, k).Select(j => j == 0 ? random.Next(m) : (int?)null)]
                        : null,
                Initial = InitialState.Mixed(starts, Draw(m, 1), Covariance(m)),
            }
        );
        double time = 0;
        bool even = Chance(0.3);
        Times = new Timeline([
            .. Enumerable
                .Range(0, Rows)
                .Select(_ =>
                    time +=
                        even ? 0.5
                        : Chance(0.1) ? 0
                        : random.NextDouble()
                ),
        ]);
        Counts =
        [
            .. Enumerable
                .Range(0, Rows)
                .Select(row =>
                    !ragged ? p
                    : row == 3 ? 0
                    : random.Next(1, 4)
                ),
        ];
        double holes =
            wide ? 0.25
            : Chance(0.5) ? 0.12
            : 0;
        Values =
        [
            .. Counts.SelectMany(
                (count, row) =>
                    Enumerable
                        .Range(0, count)
                        .Select(_ => row == 5 || Chance(holes) ? double.NaN : Draw(1, 1)[0, 0] * 3)
            ),
        ];
        Regressors = k > 0 ? new TimeSeries(Draw(k, Rows).ToColumnMajorArray(), k) : null;
        IsRagged = ragged;
        OwnLoadings = ragged && Chance(0.6) ? Draw(m, Values.Length).ToColumnMajorArray() : [];
        OwnNoise = ragged && Chance(0.6) ? [.. Values.Select(_ => 0.2 + random.NextDouble())] : [];
    }

    public LinearModel Model { get; }

    public Timeline Times { get; }

    public int[] Counts { get; }

    public double[] Values { get; }

    public double[] OwnLoadings { get; }

    public double[] OwnNoise { get; }

    public TimeSeries? Regressors { get; }

    public bool IsRagged { get; }

    public LinearData Data =>
        IsRagged
            ? LinearData.Ragged(Times, Counts, Values, OwnLoadings, OwnNoise, Regressors)
            : new LinearData(new TimeSeries(Times, Values, Model.SeriesCount), Regressors);

    /// <summary>Checks many cases, of those whose data determine the start well before the last row.</summary>
    public static void CheckAll(Action<RandomLinear> check)
    {
        Assert.InRange(Cases.Value.Length, 90, 130);
        foreach ((int seed, RandomLinear sample) in Cases.Value)
        {
            if (Record.Exception(() => check(sample)) is { } error)
            {
                Assert.Fail($"Seed {seed}: {error}");
            }
        }
    }

    private static Lazy<(int Seed, RandomLinear Sample)[]> Cases { get; } =
        new(() =>
            [
                .. Enumerable
                    .Range(0, FirstWide + 10)
                    .Select(seed => (seed, new RandomLinear(seed)))
                    .Where(it => new JointGaussian(it.Item2, Rows - 1).IsWellPosed),
            ]
        );

    public int First(int row) => Counts.Take(row).Sum();

    private bool Chance(double probability) => random.NextDouble() < probability;

    private Matrix<double> Draw(int rows, int columns) => Matrices.Random(rows, columns, random.Next());

    private Matrix<double> Covariance(int size) =>
        Matrices.Covariance(size, random.Next()) + (0.1 * Matrices.Identity(size));

    private ModelMatrix MaybeVarying(Func<Matrix<double>> draw) =>
        Chance(0.2) ? ModelMatrix.PerStep(Rows, _ => draw()) : draw();

    private ModelMatrix Optional(int rows, int columns) =>
        columns > 0 && Chance(0.5) ? MaybeVarying(() => Draw(rows, columns)) : ModelMatrix.Empty;
}

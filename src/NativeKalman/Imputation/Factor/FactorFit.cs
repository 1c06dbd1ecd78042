using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Backends;
using NativeKalman.Engine;
using NativeKalman.LinearAlgebra;
using NativeKalman.Optimization;

namespace NativeKalman.Imputation;

/// <summary>A model with its smoothed factors, and the ways to a better one: a step of EM, or more factors.</summary>
internal sealed class FactorFit
{
    /// <summary>
    /// No factor may leave a series less than this share of the innovation variance that it has alone.
    /// </summary>
    private const double FloorShare = 1e-5;

    private const double LevelPrior = 100;

    private readonly PassSettings settings;
    private readonly FactorMoments moments;

    public FactorFit(Panel panel, FactorModel model, in PassSettings settings)
    {
        (Panel, Model, this.settings) = (panel, model, settings);
        moments = new FactorMoments(panel, model, settings);
    }

    public Panel Panel { get; }

    public FactorModel Model { get; }

    public FactorSmoother Smoother => moments.Smoother;

    private static MatrixBuilder<double> Build => Matrix<double>.Build;

    private Backend Backend => settings.Backend!;

    /// <summary>Each series on its own.</summary>
    public static FactorFit WithoutFactors(Panel panel, in PassSettings settings)
    {
        int k = panel.KnownCount;
        var blank = new SeriesEquation(new double[k], 0, 1);
        var start = new FactorModel(
            [.. Enumerable.Repeat(blank, panel.Series)],
            null,
            Build.DenseDiagonal(k, k, j => j == 0 ? LevelPrior : 1)
        );
        FactorModel model = Improve(panel, start, 2, settings);
        return new FactorFit(
            panel,
            model with
            {
                Series = [.. model.Series.Select(s => s with { Floor = FloorShare * s.Innovation })],
            },
            settings
        );
    }

    /// <summary>The model after some iterations of EM.</summary>
    public static FactorModel Improve(
        Panel panel,
        FactorModel model,
        int iterations,
        in PassSettings settings,
        Action<int>? onIteration = null
    ) => ExpectationMaximization.Iterate(new Steps(panel, settings), model, iterations, onIteration);

    /// <summary>The new factors start as the leading components of the innovations that are left.</summary>
    public FactorModel Grow(int rank, int seed)
    {
        int old = Model.Rank,
            k = Panel.KnownCount,
            added = rank - old;
        ThinSvd leading = Innovations.Components(this, added, seed, Backend);
        double persistence = Model.Series.Average(series => series.Persistence);
        SeriesEquation[] equations =
        [
            .. Model.Series.Select(
                (series, i) =>
                {
                    double seen = Math.Max(Panel.Rows - Panel.Columns[i].AsSpan().Count(double.NaN), Panel.Rows / 20.0);
                    double[] shares =
                    [
                        .. Enumerable
                            .Range(0, added)
                            .Select(j => leading.V[i, j] * leading.SingularValues[j] / Math.Sqrt(seen)),
                    ];
                    return series with
                    {
                        Coefficients =
                        [
                            .. series.Coefficients,
                            .. shares.Select(share => share * Math.Sqrt(series.Innovation)),
                        ],
                        Innovation =
                            series.Floor + (series.Innovation * Math.Max(0.1, 1 - shares.Sum(share => share * share))),
                    };
                }
            ),
        ];

        double variance = 1 / (1 - (persistence * persistence));
        Matrix<double> transition = Build.DenseDiagonal(rank, 2 * rank, persistence),
            process = Build.DenseIdentity(rank);
        Matrix<double> start = Build.Dense(2 * rank, 2 * rank, (a, b) => a == b ? variance
            : (a - b) % rank == 0 ? persistence * variance
            : 0);
        if (Model.Dynamics is { } known)
        {
            process.SetSubMatrix(0, 0, known.Process);
            for (int lag = 0; lag < 2; lag++)
            {
                transition.SetSubMatrix(0, lag * rank, known.Transition.SubMatrix(0, old, lag * old, old));
                start.SetSubMatrix(0, lag * rank, known.Start.SubMatrix(0, old, lag * old, old));
                start.SetSubMatrix(rank, lag * rank, known.Start.SubMatrix(old, old, lag * old, old));
            }
        }

        double spread = equations.Average(series =>
            series.Innovation + series.Coefficients[(k + old)..].Sum(z => z * z)
        );
        return new FactorModel(
            equations,
            new(transition, process, start),
            Model.Prior.DiagonalStack(Build.DenseDiagonal(added, spread))
        );
    }

    /// <summary>The M-step.</summary>
    private FactorModel Improved()
    {
        int p = Model.Prior.RowCount,
            d = Panel.Series;
        Matrix<double> precision = Backend.SolvePositiveDefinite(Model.Prior, Build.DenseIdentity(p));
        var equations = new SeriesEquation[d];
        double[] squares = new double[p * p];
        for (int i = 0; i < d; i++)
        {
            settings.CancellationToken.ThrowIfCancellationRequested();
            LaggedSums sums = moments.Of(i);
            (equations[i], double[] square) = sums.Improve(
                sums.Improve(Model.Series[i], precision, Backend).Equation,
                precision,
                Backend
            );
            Spans.AddScaled(1.0 / d, square, squares);
        }

        // Levels are not drawn towards each other.
        Matrix<double> prior = Build.Dense(p, p, (a, b) => a * b > 0 ? squares[a + (b * p)]
            : a == b ? LevelPrior
            : 0);
        return new FactorModel(equations, Model.Dynamics is { } dynamics ? Improved(dynamics) : null, Ridged(prior));
    }

    /// <summary>
    /// The regression of f[t] on the state before, from the gradients. With S the state's summed squares and e the
    /// innovations, sum e x' = Q dA and sum e e' = (n - 1) Q + 2 Q dQ Q.
    /// </summary>
    private FactorDynamics Improved(FactorDynamics old)
    {
        int r = Model.Rank,
            m = 2 * r,
            steps = Panel.Rows - 1;
        Matrix<double> q = old.Process,
            squares = Ridged(moments.States);
        Matrix<double> cross = Backend.Product(q, Build.Dense(m, m, moments.TransitionGradient).SubMatrix(0, r, 0, m));
        Matrix<double> change = Backend.SolvePositiveDefinite(squares, cross.Transpose()).Transpose();
        Matrix<double> correction = Backend.Product(
            Backend.Product(q, Build.Dense(m, m, moments.ProcessGradient).SubMatrix(0, r, 0, r)),
            q
        );
        Matrix<double> gain = Backend.Product(change, cross, transposeB: true);
        Matrix<double> process = Build.Dense(r, r, (a, b) =>
            q[a, b] + ((correction[a, b] + correction[b, a] - (0.5 * (gain[a, b] + gain[b, a]))) / steps)
        );
        Matrix<double> transition = Build.Dense(r, m, (a, b) => old.Transition[a, b] + change[a, b]);
        double radius = Math.Max(1, Radius(FactorSmoother.Companion(transition)));
        return new(
            transition.MapIndexed((_, b, entry) => entry / (b < r ? radius : radius * radius)),
            Ridged(process),
            squares.Map(entry => entry / steps)
        );
    }

    /// <summary>
    /// The largest eigenvalue in size, as the root of a high power. Above 1, a long hole's fill would explode.
    /// </summary>
    private double Radius(Matrix<double> power)
    {
        double log = 0;
        for (double weight = 1; weight > 1e-6; weight /= 2)
        {
            double norm = Math.Max(power.ToColumnArrays().Max(column => column.Sum(Math.Abs)), 1e-100);
            log += weight * Math.Log(norm);
            power.MapInplace(entry => entry / norm);
            power = Backend.Product(power, power);
        }

        return Math.Exp(log);
    }

    /// <summary>Factors that the data have no use for make these matrices nearly singular.</summary>
    private static Matrix<double> Ridged(Matrix<double> a) =>
        a.MapIndexed((i, j, entry) => i == j ? (entry * (1 + 1e-8)) + 1e-30 : entry, Zeros.Include);

    private sealed class Steps(Panel panel, PassSettings settings) : IEmSteps<FactorModel>
    {
        private FactorFit? expected;

        public void Expect(FactorModel at) => expected = new FactorFit(panel, at, settings);

        public FactorModel Maximize(FactorModel from)
        {
            // Let go of the sums before the next E-step makes its own.
            (FactorFit fit, expected) = (expected!, null);
            return fit.Improved();
        }
    }
}

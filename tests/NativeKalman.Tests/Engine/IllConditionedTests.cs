using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Persistence;
using NativeKalman.StateSpace;

namespace NativeKalman.Tests.Engine;

/// <summary>Models whose covariances span more digits than a double has, against a filter with hundreds.</summary>
public class IllConditionedTests
{
    private static readonly Lazy<Sample[]> ClusteredRoots = new(() =>
        [
            Load("clustered-roots"),
            Drawn(Clustered(3, 0.999, noise: 0, continuous: false), Timeline.Regular(15)),
            Drawn(Clustered(5, 0.97, noise: 0.5, continuous: false), Timeline.Regular(15)),
            Drawn(Clustered(4, 0.99, noise: 0.01, continuous: true), Timeline.Regular(15)),
        ]
    );

    private static readonly Lazy<Sample[]> MixedGaps = new(() =>
        [
            Load("mixed-gaps"),
            Drawn(Integrated(2), Gaps(1e-6, 1, 3e4)),
            Drawn(Integrated(3), Gaps(1e-5, 1, 900)),
            Drawn(Integrated(5), Gaps(1e-3, 1, 30)),
        ]
    );

    public static TheoryData<string> Backends => TestBackends.All;

    [Theory, MemberData(nameof(Backends))]
    public void ClusteredRoots_KeepTheirDigits(string backend) =>
        CheckAll(ClusteredRoots.Value, TestBackends.Get(backend));

    [Theory, MemberData(nameof(Backends))]
    public void MixedGaps_KeepTheirDigits(string backend) => CheckAll(MixedGaps.Value, TestBackends.Get(backend));

    [Theory, MemberData(nameof(Backends))]
    public void ClusteredRoots_AreSmoothedAndStreamed(string backend)
    {
        (LinearModel model, TimeSeries data) = (ClusteredRoots.Value[0].Model, ClusteredRoots.Value[0].Data);
        double[] means = new double[4 * data.RowCount],
            variances = new double[means.Length];
        model.SmoothStates(data, means, variances, TestBackends.Get(backend));
        Assert.Equal(0.0208, Math.Sqrt(variances[(2 * 4) + 1]), 4);

        var stream = new StreamingFilter(model, TestBackends.Get(backend));
        for (int row = 0; row < data.RowCount; row++)
        {
            stream.Update(data.Row(row));
        }

        Assert.Equal(-56.4722548793, stream.LogLikelihood, 7);
    }

    /// <summary>
    /// Two states that are one process have a singular start, which is no reason for the slower form.
    /// </summary>
    [Fact]
    public void ASingularStart_NeedsNoFactor()
    {
        var model = new LinearModel(
            new()
            {
                Transition = ModelMatrix.Diagonal(0.9, 0.9),
                ProcessCovariance = new[,]
                {
                    { 0.3 * 0.3, 0.3 * 0.7 },
                    { 0.3 * 0.7, 0.7 * 0.7 },
                },
                Loadings = new double[,]
                {
                    { 1, 1 },
                },
                NoiseVariance = 1,
                Initial = InitialState.Stationary,
            }
        );
        Assert.Null(model.Start.Factor!.Value);
    }

    private static void CheckAll(Sample[] samples, Backend backend) =>
        Assert.All(samples, sample => sample.Check(backend));

    private static Sample Load(string name)
    {
        string path = Path.Combine(Paths.Root, "tests", "fixtures", "faults", "fits", name);
        return new(
            (LinearModel)ModelFile.Load(path + ".json"),
            PlainCsv.Parse(File.ReadAllText(path + ".csv").Replace("NA", "")).Series()
        );
    }

    private static Sample Drawn(LinearDefinition definition, Timeline times)
    {
        int m = definition.Loadings.ColumnCount;
        var known = new LinearModel(
            definition with
            {
                Initial = InitialState.Known(new double[m], ModelMatrix.Zeros(m, m)),
            }
        );
        return new(new LinearModel(definition), known.Simulate(times, seed: m));
    }

    /// <summary>
    /// An autoregression with nearly equal roots, or a chain of nearly equal rates seen in another basis.
    /// </summary>
    private static LinearDefinition Clustered(int m, double root, double noise, bool continuous)
    {
        double[] polynomial = [1, .. new double[m]];
        for (int k = 0; k < m; k++)
        {
            for (int j = k + 1; j > 0; j--)
            {
                polynomial[j] -= (root - (0.1 * k * (1 - root))) * polynomial[j - 1];
            }
        }

        var companion = DenseMatrix.Create(m, m, (i, j) => i == 0 ? -polynomial[j + 1]
            : i == j + 1 ? 1
            : 0);
        ModelMatrix shocks = ModelMatrix.Diagonal([1, .. new double[m - 1]]);
        var common = new LinearDefinition
        {
            Loadings = DenseMatrix.Create(1, m, (_, j) => j == 0 ? 1 : 0),
            NoiseVariance = noise,
            Initial = InitialState.Stationary,
        };
        return continuous
            ? common with
            {
                Drift = companion - DenseMatrix.CreateIdentity(m),
                Diffusion = shocks,
            }
            : common with
            {
                Transition = companion,
                ProcessCovariance = shocks,
            };
    }

    /// <summary>White noise integrated m times, seen by two sensors.</summary>
    private static LinearDefinition Integrated(int m) =>
        new()
        {
            Drift = DenseMatrix.Create(m, m, (i, j) => j == i + 1 ? 1 : 0),
            Diffusion = ModelMatrix.Diagonal([.. new double[m - 1], 1]),
            Loadings = DenseMatrix.Create(2, m, (_, j) => j == 0 ? 1 : 0),
            NoiseVariance = new[] { 2, 0.5 },
            Initial = InitialState.Diffuse,
        };

    private static Timeline Gaps(params double[] gaps)
    {
        Random random = RandomSource.Create(0);
        double time = 0;
        return new Timeline([
            .. Enumerable.Range(0, 16).Select(row => time += gaps[row < 6 ? row % 3 : random.Next(3)]),
        ]);
    }

    private sealed class Sample
    {
        private readonly double logLikelihood;
        private readonly (Slot Slot, int Row, int Column, double Value)[] slopes;

        public Sample(LinearModel model, TimeSeries data)
        {
            (Model, Data) = (model, data);
            var exact = new PreciseFilter(model, data);
            int last = model.StateCount - 1;
            (Slot Slot, int Row, int Column)[] entries =
            [
                (model.DynamicsSlot, 0, 0),
                (model.ShockSlot, 0, 0),
                (model.ShockSlot, last, last),
                (Slot.Loadings, 0, 0),
                (Slot.NoiseVariance, 0, 0),
            ];
            logLikelihood = exact.LogLikelihood;
            slopes = [.. entries.Select(at => (at.Slot, at.Row, at.Column, exact.Slope(at.Slot, at.Row, at.Column)))];
        }

        public LinearModel Model { get; }

        public TimeSeries Data { get; }

        public override string ToString() => $"{Model.StateCount} states, {Data.RowCount} rows";

        public void Check(Backend backend)
        {
            foreach (bool squareRoot in new[] { false, true })
            {
                var options = new EngineOptions { Backend = backend, SquareRoot = squareRoot };
                Close.To(logLikelihood, Model.LogLikelihood(Data, options), 1e-7, "The log-likelihood");
                LinearDefinition gradient = Model.Gradient(Data, options).By;
                foreach ((Slot slot, int row, int column, double value) in slopes)
                {
                    Close.To(value, gradient[slot][row, column], 2e-5, $"The derivative by {slot}[{row}, {column}]");
                }
            }
        }
    }
}

using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;
using NativeKalman.Factorization;
using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.Splines;
using NativeKalman.StateSpace;

namespace NativeKalman;

/// <summary>A call on a small model, which reaches kernels that need a whole system around them.</summary>
/// <param name="Name">What is computed.</param>
/// <param name="Run">Its numbers on a backend.</param>
/// <param name="Known">What they must be; null where only the managed backend can say.</param>
internal sealed record ModelCase(string Name, Func<Backend, double[]> Run, double[]? Known = null)
{
    public static IEnumerable<ModelCase> All =>
        [
            Smoother(2),
            Smoother(7),
            Smoother(45),
            Smoother(5, squareRoot: true),
            Batch(),
            new("seasonal model from a diffuse start", Seasonal),
            new("gradient at uneven times", backend => OuGradient(backend, series: 4, Uneven(20))),
            new("gradient in the steady state of many series", backend =>
                OuGradient(backend, 30, Timeline.Regular(120))
            ),
            new("matrix factorisation", Psmf),
            Spline(),
        ];

    private static ModelCase Smoother(int states, bool squareRoot = false)
    {
        var chains = new RotatedChains(states);
        return new(
            $"{(squareRoot ? "square-root" : "Kalman")} smoother of order {states}",
            backend =>
                Model(chains, states)
                    .Smooth(new TimeSeries(chains.Values, states), new() { Backend = backend, SquareRoot = squareRoot })
                    .Means.ToArray(),
            chains.Smoothed
        );
    }

    private static ModelCase Batch()
    {
        const int States = 3,
            Sequences = 11;
        var chains = new RotatedChains(States);
        return new(
            "batch of sequences",
            backend =>
            {
                double[] values = [.. Enumerable.Repeat(chains.Values, Sequences).SelectMany(sequence => sequence)],
                    logLikelihoods = new double[Sequences];
                var options = new EngineOptions { Backend = backend, Threads = 1 };
                LinearBatch.Filter(
                    Model(chains, States),
                    Timeline.Regular(RotatedChains.Rows),
                    values,
                    logLikelihoods,
                    options: options
                );
                return logLikelihoods;
            },
            [.. Enumerable.Repeat(chains.LogLikelihood, Sequences)]
        );
    }

    private static LinearModel Model(RotatedChains chains, int m) =>
        new(
            new()
            {
                Transition = new DenseMatrix(m, m, chains.Transition),
                ProcessCovariance = new DenseMatrix(m, m, chains.Process),
                Loadings = new DenseMatrix(m, m, chains.Loadings),
                NoiseVariance = DenseVector.Create(m, RotatedChains.Noise),
                Initial = InitialState.Known(new DenseVector(m), DenseMatrix.CreateIdentity(m)),
            }
        );

    private static double[] Seasonal(Backend backend)
    {
        LinearModel model = (Part.Trend() + Part.Seasonal(30) + Part.Noise()).ToModel();
        TimeSeries data = Data(Timeline.Regular(70), 1, gaps: true);
        Estimates signal = model.Smooth(data, backend);
        return [model.LogLikelihood(data, backend), .. signal.Means.Span, .. signal.Variances.Span];
    }

    private static double[] OuGradient(Backend backend, int series, Timeline times)
    {
        const int Factors = 3;
        var model = new FactorOuModel(
            DenseMatrix.Create(Factors, Factors, (i, j) => i == j ? 1 : 0.3 * Math.Sin(i + (2 * j))),
            DenseMatrix.Create(series, Factors, (i, j) => Math.Cos((i * j) + i + j)),
            new DenseVector(series),
            DenseVector.Create(series, 0.5)
        );
        double[] gradient = new double[model.GradientLength];
        return [model.Gradient(Data(times, series, gaps: !times.IsRegular), gradient, backend), .. gradient];
    }

    private static double[] Psmf(Backend backend)
    {
        TimeSeries data = Data(Timeline.Regular(12), 11, gaps: true);
        var model = new PsmfModel(
            new()
            {
                Dictionary = DenseMatrix.Create(11, 2, (i, j) => Math.Cos((i * j) + i)),
                DictionaryCovariance = DenseMatrix.CreateIdentity(2),
                StateMean = DenseVector.Create(2, 0.5),
                StateCovariance = DenseMatrix.CreateIdentity(2),
                ProcessCovariance = DenseMatrix.CreateIdentity(2),
                NoiseVariance = DenseVector.Create(11, 0.5),
            }
        );
        Estimates signal = model.Filter(data, backend);
        return [.. signal.Means.Span, .. signal.Variances.Span];
    }

    /// <summary>A plane has no roughness, so a smoothing spline reproduces it under any penalty.</summary>
    private static ModelCase Spline()
    {
        const int Points = 41;
        double[] places = [.. Enumerable.Range(0, 2 * Points).Select(i => 0.5 + (0.49 * Math.Sin(i * i)))];
        double[] plane = [.. places.Chunk(2).Select(point => 1 + (2 * point[0]) - point[1])];
        return new(
            "smoothing spline",
            backend =>
            {
                var mesh = new Triangulation(new Locations([0, 0, 1, 0, 1, 1, 0, 1], 2), [0, 1, 2, 0, 2, 3]);
                var points = new Locations(places, 2);
                return new SplineSpace(mesh, backend: backend)
                    .Fit(points, plane, penalty: 0.1)
                    .Surface.Evaluate(points, backend: backend);
            },
            plane
        );
    }

    private static Timeline Uneven(int rows) =>
        new([.. Enumerable.Range(0, rows).Select(t => t + (0.4 * Math.Sin(t)))]);

    private static TimeSeries Data(Timeline times, int series, bool gaps) =>
        new(
            times,
            [
                .. Enumerable
                    .Range(0, times.Count * series)
                    .Select(i => gaps && i % 7 == 3 ? double.NaN : Math.Sin(i * i)),
            ],
            series
        );
}

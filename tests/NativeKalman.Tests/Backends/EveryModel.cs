using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Changepoints;
using NativeKalman.Factorization;
using NativeKalman.FunctionalPca;
using NativeKalman.Imputation;
using NativeKalman.LinearAlgebra;
using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.Persistence;
using NativeKalman.Resonators;
using NativeKalman.Splines;
using NativeKalman.StateSpace;

namespace NativeKalman.Tests.Backends;

/// <summary>Fits and uses each kind of model, wholly on the calling thread.</summary>
internal static class EveryModel
{
    public static void Run(Backend backend)
    {
        var options = new EngineOptions { Backend = backend, Threads = 1 };
        var random = new Random(1);
        var table = new TimeSeries(
            [
                .. Enumerable
                    .Range(0, 240)
                    .Select(i =>
                        i % 17 == 3 ? double.NaN : (Math.Sin(i / 4 / 2.0) * (1 + (i % 4))) + random.NextDouble()
                    ),
            ],
            4
        );
        var series = new TimeSeries([.. table.Values.ToArray().Where((_, i) => i % 4 == 0)], 1);
        LinearModel structural = (Part.Trend() + Part.Seasonal(4) + Part.Noise()).ToModel();
        Use(structural.Fit(series, new() { Backend = backend, Threads = 1 }).Model, series, options);
        Use(
            FactorOuModel
                .Fit(
                    table,
                    new()
                    {
                        Backend = backend,
                        Threads = 1,
                        Factors = 2,
                        Restarts = 1,
                    }
                )
                .Model,
            table,
            options
        );
        Use(PsmfModel.Fit(table, new() { Backend = backend, Threads = 1 }).Model, table, options);
        Assert.True(double.IsFinite(Imputer.Impute(table, new() { Backend = backend, Threads = 1 }).Values.Mean(0, 3)));
        Assert.NotNull(ChangepointSearch.Find(table, new() { Backend = backend }).Changes);
        RunLarge(options, series.Slice(0, 3));
        RunFields(options, random);
    }

    /// <summary>Enough states for the blocked multiply, which has the largest frame.</summary>
    private static void RunLarge(EngineOptions options, TimeSeries series)
    {
        const int States = 100;
        var drift = DenseMatrix.Create(States, States, (i, j) => i == j ? -1 : 0.02 * Math.Sin((i * j) + i));
        var model = new LinearModel(
            new()
            {
                Drift = drift,
                Diffusion = DenseMatrix.CreateIdentity(States),
                Loadings = DenseMatrix.Create(1, States, 1),
                NoiseVariance = DenseVector.Create(1, 1),
                Initial = InitialState.Stationary,
            }
        );
        Use(model, series, options);
        Close.To(
            model.LogLikelihood(series, options),
            model.Gradient(series, options with { SquareRoot = true }).LogLikelihood,
            1e-9
        );
        Assert.Single(model.SampleStates(series, 1, options: options));
        Assert.True(MatrixFunctions.Svd(drift, options.Backend).SingularValues[0] > 1);
    }

    private static void RunFields(EngineOptions options, Random random)
    {
        double[] sites = [.. Enumerable.Range(0, 24).Select(_ => random.NextDouble())];
        int[] cells = [.. Enumerable.Range(0, 12 * 32)];
        var field = new FieldSeries(
            new Timeline([.. cells.Select(i => (double)(i / 12))]),
            new Locations([.. cells.SelectMany(i => sites.AsSpan(2 * (i % 12), 2).ToArray())], 2),
            [.. cells.Select(i => (Math.Sin(i / 12 * Math.PI / 4) * sites[2 * (i % 12)]) + (0.1 * random.NextDouble()))]
        );
        ResonatorFitOptions resonator = new()
        {
            Backend = options.Backend,
            Threads = 1,
            BasisSize = 4,
            Restarts = 1,
            MaxIterations = 5,
        };
        Use(ResonatorModel.Fit(field, resonator).Model, field, options);

        Triangulation mesh = new Boundary(new Locations([0, 0, 1, 0, 1, 1, 0, 1], 2)).Triangulate(triangles: 4);
        FunctionalPcaFitOptions sfpc = new()
        {
            Backend = options.Backend,
            Threads = 1,
            Degree = 2,
            Components = 1,
            Orders = [1],
            Folds = 2,
            MaxIterations = 5,
        };
        Use(FunctionalPcaModel.Fit(field, mesh, sfpc).Model, field, options);
    }

    private static void Use(ISeriesModel model, TimeSeries data, EngineOptions options)
    {
        Assert.NotEmpty(ModelFile.ToJson(model));
        Assert.True(double.IsFinite(model.LogLikelihood(data, options)));
        Assert.True(double.IsFinite(model.Smooth(data, options).Mean(0)));
        Assert.Equal(data.RowCount, model.StandardizedResiduals(data, options).RowCount);
        Assert.Equal(2, model.Forecast(data, data.Timeline.Next(2), options).RowCount);
        Assert.Equal(3, model.Simulate(Timeline.Regular(3), options: options).RowCount);
    }

    private static void Use(IFieldModel model, FieldSeries data, EngineOptions options)
    {
        var (when, where) = (new Timeline([32.0]), new Locations([0.5, 0.5], 2));
        Assert.NotEmpty(ModelFile.ToJson(model));
        Assert.True(double.IsFinite(model.LogLikelihood(data, options)));
        Assert.True(double.IsFinite(model.Smooth(data, options).Mean(0)));
        Assert.True(double.IsFinite(model.Forecast(data, when, where, options).Mean(0)));
        Assert.NotNull(model.Simulate(when, where, options: options));
    }
}

using System.Collections.Concurrent;
using System.Text;
using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Persistence;
using NativeKalman.StateSpace;
using NativeKalman.Tests.Linear;

namespace NativeKalman.Tests.Engine;

/// <summary>Harmonics of a long period are nearly collinear over the first rows, though not over all of them.</summary>
public class WeakStartTests
{
    private const int Rows = 220,
        Ahead = 20;

    private static readonly Dictionary<string, (int Rows, Func<double, LinearModel> Scaled)> Kinds = new()
    {
        ["weekly, by the hour"] = (Rows, Harmonics),
        ["yearly, by the day"] = (400, scale => (Yearly(scale) + Part.Noise(scale)).ToModel()),
        ["a third of a year"] = (120, scale => (Yearly(scale) + Part.Noise(scale)).ToModel()),
        ["no noise"] = (400, scale => Yearly(scale).ToModel()),
        ["two levels"] = (300, scale => (Part.Level(0.02) + Yearly(scale) + Part.Noise(scale)).ToModel()),
        ["regressors"] = (400, WithRegressors),
    };

    private static readonly ConcurrentDictionary<string, Lazy<Sample>> Samples = new();

    public static TheoryData<string> Backends => TestBackends.Both;

    public static MatrixTheoryData<string, string> Cases => new(Kinds.Keys, ["managed", "native"]);

    [Theory, MemberData(nameof(Backends))]
    public void LongHarmonics_MatchGeneralisedLeastSquares(string backend)
    {
        LinearModel model = Harmonics(noise: 1);
        double[] values =
        [
            .. model.Simulate(Timeline.Regular(Rows), seed: 2).Values.ToArray().Select(value => value + 1000),
        ];
        var data = new TimeSeries(values, 1);
        (double logLikelihood, double[] means, double[] variances) = Dense(model, values);
        double slope =
            (Dense(Harmonics(1.0001), values).LogLikelihood - Dense(Harmonics(0.9999), values).LogLikelihood) / 0.0002;
        foreach (bool squareRoot in new[] { false, true })
        {
            var options = new EngineOptions { Backend = TestBackends.Get(backend), SquareRoot = squareRoot };
            Estimates smoothed = model.Smooth(data, options);
            Close.To(logLikelihood, model.LogLikelihood(data, options), 1e-10);
            Close.To(means, smoothed.Means.Span, 1e-11);
            Close.To(variances, smoothed.Variances.Span, 1e-9);
            Close.To(slope, model.Gradient(data, options).By.NoiseVariance[0], 1e-5);
        }
    }

    /// <summary>Errors are in standard deviations. Early rows may be undetermined, but never wrong.</summary>
    [Theory, MemberData(nameof(Cases))]
    public void EveryRow_MatchesLongHand_OrIsUndetermined(string kind, string backend)
    {
        (LinearModel model, TimeSeries data, LongHand exact) = Get(kind);
        int rows = data.RowCount,
            m = model.StateCount;
        foreach (bool squareRoot in new[] { false, true })
        {
            var options = new EngineOptions { Backend = TestBackends.Get(backend), SquareRoot = squareRoot };
            FilterResult result = model.Filter(data, options);
            Assert.Equal(squareRoot, result.UsedSquareRoot);
            Assert.InRange(result.HeldRows, 1, rows - 50);
            Assert.Equal(exact.LogLikelihood, result.LogLikelihood, 1e-8);

            double[] terms = result.Terms.ToArray(),
                exactTerms = exact.Terms,
                residuals = exact.Residuals;
            Assert.Equal(result.HeldRows, terms[..^40].Count(term => term == 0));
            for (int t = 0; t < rows; t++)
            {
                double residual = result.Residuals.Span[t];
                Assert.Equal(terms[t] == 0 ? 0 : exactTerms[..(t + 1)].Sum() - terms[..t].Sum(), terms[t], 1e-7);
                Assert.Equal(double.IsNaN(residual) && t < rows - 40 ? double.NaN : residuals[t], residual, 1e-7);
            }

            StateEstimates filtered = result.Filtered;
            Same(exact.FilteredMeans, exact.FilteredVariances, filtered.Means.Span, filtered.Variances.Span, m);
            Estimates next = model.PredictOneStep(data, options);
            Same(exact.Predictions, exact.PredictionVariances, next.Means.Span, next.Variances.Span, 1);
            next = model.Forecast(data, Ahead, options);
            (double[] means, double[] variances) = (exact.Predictions[rows..], exact.PredictionVariances[rows..]);
            Same(means, variances, next.Means.Span, next.Variances.Span, Ahead);
        }
    }

    [Theory, MemberData(nameof(Cases))]
    public void SmootherAndGradient_MatchLongHand(string kind, string backend)
    {
        Sample sample = Get(kind);
        (LinearModel model, TimeSeries data, _) = sample;
        LinearDefinition at = model.Definition,
            twice = Kinds[kind].Scaled(2).Definition;
        Backend on = TestBackends.Get(backend);
        EngineOptions[] routes =
        [
            on,
            new() { Backend = on, SquareRoot = true },
            new() { Backend = on, MemoryBudget = 1 << 20 },
        ];
        foreach (EngineOptions options in routes)
        {
            StateEstimates states = model.SmoothStates(data, options);
            int m = model.StateCount;
            Same(sample.First.Means, sample.First.Variances, states.Means.Span[..m], states.Variances.Span[..m], m);

            LinearDefinition by = model.Gradient(data, options).By;
            double slope =
                Along(by.ProcessCovariance, at.ProcessCovariance, twice.ProcessCovariance)
                + Along(by.NoiseVariance, at.NoiseVariance, twice.NoiseVariance);
            Close.To(sample.Slope, slope, 1e-6);
        }
    }

    /// <summary>The stream is saved and restored every few rows, so also while it gathers and holds.</summary>
    [Theory, MemberData(nameof(Cases))]
    public void AStream_MatchesLongHand_OrSaysThatItHolds(string kind, string backend)
    {
        (LinearModel model, TimeSeries data, LongHand exact) = Get(kind);
        var filter = new StreamingFilter(model, TestBackends.Get(backend));
        int m = model.StateCount;
        double[] terms = exact.Terms;
        List<double> means = [],
            variances = [];
        for (int t = 0; t < data.RowCount; t++)
        {
            double term = filter.Update(data.Row(t));
            bool holds = filter.IsHolding;
            filter = t % 17 == 0 ? StreamFile.Load(new MemoryStream(Saved(filter)), filter.Backend) : filter;
            Assert.Equal(holds, filter.IsHolding);
            Assert.Equal(holds ? 0 : terms[..(t + 1)].Sum(), holds ? term : filter.LogLikelihood, 1e-7);
            means.AddRange(filter.Mean);
            variances.AddRange(Plain.Make(m, i => filter.Covariance[i * (m + 1)]));
        }

        Assert.False(filter.IsHolding);
        Same(exact.FilteredMeans, exact.FilteredVariances, [.. means], [.. variances], m);
    }

    [Theory, MemberData(nameof(Backends))]
    public void Gathering_AllocatesNothing(string backend)
    {
        (LinearModel model, TimeSeries data, _) = Get("yearly, by the day");
        Backend on = TestBackends.Get(backend);
        var filter = new StreamingFilter(model, on);
        double[] means = new double[data.RowCount],
            variances = new double[data.RowCount];
        while (filter.RowCount < 350)
        {
            Assert.Equal(0, Models.Allocated(() => filter.Update(data.Row((int)filter.RowCount))));
        }

        Assert.Equal(0, Models.Allocated(() => model.LogLikelihood(data, on)));
        Assert.Equal(0, Models.Allocated(() => model.Smooth(data, means, variances, on)));
    }

    [Theory, MemberData(nameof(Backends))]
    public void TheLikelihoodInWindows_IsTheSame(string backend)
    {
        (LinearModel model, TimeSeries data, LongHand exact) = Get("regressors");
        double InWindows(LinearData rows) =>
            LikelihoodPass.Run(model, rows.For(model), new(TestBackends.Get(backend)), windowNumbers: 100);
        Assert.Equal(exact.LogLikelihood, InWindows(data), 1e-8);
        Assert.Throws<NumericalException>(() => InWindows(new TimeSeries(data.Values.Span[..30].ToArray(), 1)));
    }

    [Theory, MemberData(nameof(Backends))]
    public void AMonthOfAYear_IsRefused(string backend)
    {
        (LinearModel model, TimeSeries year, _) = Get("yearly, by the day");
        var data = new TimeSeries(year.Values.Span[..30].ToArray(), 1);
        Backend on = TestBackends.Get(backend);
        Func<object>[] calls =
        [
            () => model.LogLikelihood(data, on),
            () => model.Filter(data, on),
            () => model.Forecast(data, 1, on),
            () => model.Smooth(data, on),
            () => model.Gradient(data, on),
        ];
        Assert.All(calls, call => Assert.Contains("too faintly", Assert.Throws<NumericalException>(call).Message));

        using var folder = new Support.Scratch();
        string file = folder.Write("model.json", ModelFile.ToJson(model));
        string table = folder.Write("d.csv", "time,y1\n" + string.Concat(Plain.Make(30, t => $"{t},{t % 7}\n")));
        Nkalman.Run("forecast", file, table, "--steps", "1", "--backend", backend).Fails(1, "too faintly", "more rows");
    }

    [Fact]
    public void DamagedInformation_IsRefused()
    {
        var filter = new StreamingFilter(Get("yearly, by the day").Model);
        Array.ForEach(new double[20], value => filter.Update([value]));
        JsonNode file = JsonNode.Parse(Saved(filter))!;
        file["state"]!["evidence"]!["columns"]!.AsArray().RemoveAt(0);
        var damaged = new MemoryStream(Encoding.UTF8.GetBytes(file.ToJsonString()));
        Assert.Contains("columns", Assert.Throws<InvalidDataException>(() => StreamFile.Load(damaged)).Message);
    }

    /// <summary>Any may be undetermined, but the last few only by right, and those must be within 1e-8.</summary>
    private static void Same(
        double[] means,
        double[] variances,
        ReadOnlySpan<double> found,
        ReadOnlySpan<double> spreads,
        int last
    )
    {
        for (int i = 0; i < found.Length; i++)
        {
            bool early = i < found.Length - last;
            if (double.IsPositiveInfinity(spreads[i]) && (early || double.IsInfinity(variances[i])))
            {
                continue;
            }

            Assert.Equal(1, spreads[i] / variances[i], early ? 1e-7 : 1e-8);
            Assert.Equal(0, (found[i] - means[i]) / Math.Sqrt(variances[i]), early ? 1e-7 : 1e-8);
        }
    }

    private static double Along(ModelMatrix gradient, ModelMatrix from, ModelMatrix to) =>
        from.IsEmpty ? 0 : gradient.ToMatrix().PointwiseMultiply(to.ToMatrix() - from.ToMatrix()).Enumerate().Sum();

    private static byte[] Saved(StreamingFilter filter)
    {
        var file = new MemoryStream();
        StreamFile.Save(filter, file);
        return file.ToArray();
    }

    private static Sample Get(string kind) => Samples.GetOrAdd(kind, _ => new(() => new Sample(kind))).Value;

    private static Part Yearly(double scale) =>
        Part.Trend(0.01 * scale, 1e-6) + Part.Harmonics(365.25, 4, 1e-4 * scale);

    /// <summary>One regressor is in the millions, and the other is zero until after the rest has settled.</summary>
    private static LinearModel WithRegressors(double scale)
    {
        LinearDefinition sum = (Part.Level(0) + Part.Level(0) + Yearly(scale) + Part.Noise(scale)).ToModel().Definition;
        double[] rest = sum.Loadings.ToMatrix().Row(0).ToArray()[2..];
        ModelMatrix Loadings(int t) => DenseMatrix.OfRowArrays([1e6 * (2 + Math.Sin(t * t)), t < 330 ? 0 : 1, .. rest]);
        return new LinearModel(sum with { Loadings = ModelMatrix.PerStep(400 + Ahead, Loadings) });
    }

    private static LinearModel Harmonics(double noise) =>
        (Part.Trend(0.01, 1e-6) + Part.Harmonics(168, 8, 1e-4) + Part.Noise(noise)).ToModel();

    /// <summary>y = X d + e with a flat d. With R = Ω^-1 less its part along X, the signal is y - h R y.</summary>
    private static (double LogLikelihood, double[] Means, double[] Variances) Dense(LinearModel model, double[] values)
    {
        Matrix<double> t = model.Definition.Transition.ToMatrix(),
            x = new DenseMatrix(Rows, model.StateCount);
        x.SetRow(0, model.Definition.Loadings.ToMatrix().Row(0));
        for (int i = 1; i < Rows; i++)
        {
            x.SetRow(i, x.Row(i - 1) * t);
        }

        double h = model.Definition.NoiseVariance[0];
        Matrix<double> shocks = x * model.Definition.ProcessCovariance.ToMatrix() * x.Transpose();
        var omega = DenseMatrix.Create(Rows, Rows, (i, j) =>
            (i == j ? h : 0) + Enumerable.Range(1, Math.Min(i, j)).Sum(k => shocks[i - k, j - k])
        );
        var root = omega.Cholesky();
        Matrix<double> weighed = root.Solve(x);
        var information = (x.Transpose() * weighed).Cholesky();
        Matrix<double> r =
            root.Solve(DenseMatrix.CreateIdentity(Rows)) - (weighed * information.Solve(weighed.Transpose()));
        Vector<double> y = new DenseVector(values),
            errors = y - (x * information.Solve(y * weighed));
        Vector<double> ry = root.Solve(errors);
        double logLikelihood =
            -0.5 * ((Rows * Math.Log(Math.Tau)) + root.DeterminantLn + information.DeterminantLn + (errors * ry));
        return (logLikelihood, (y - (h * ry)).ToArray(), (h - (h * h * r.Diagonal())).ToArray());
    }

    /// <summary>Data far from zero, with a few values missing early and late, and the exact answers.</summary>
    private sealed class Sample
    {
        public Sample(string kind)
        {
            (int rows, Func<double, LinearModel> scaled) = Kinds[kind];
            Model = scaled(1);
            ReadOnlyMemory<double> drawn = Model.Simulate(Timeline.Regular(rows), seed: 2).Values;
            double[] values = Plain.Make(rows, t => t == 30 || t == rows - 9 ? double.NaN : drawn.Span[t] + 1000);
            Data = new TimeSeries(values, 1);
            Exact = new LongHand(Model, [.. values, .. Enumerable.Repeat(double.NaN, Ahead)]);
            First = Exact.SmoothFirst();
            double At(double scale) => new LongHand(scaled(scale), values).LogLikelihood;
            Slope = (At(1.00001) - At(0.99999)) / 0.00002;
        }

        public LinearModel Model { get; }

        public TimeSeries Data { get; }

        public LongHand Exact { get; }

        /// <summary>The smoothed state of the first row, to which the whole sweep leads.</summary>
        public (double[] Means, double[] Variances) First { get; }

        /// <summary>The derivative of the log-likelihood by the scale.</summary>
        public double Slope { get; }

        public void Deconstruct(out LinearModel model, out TimeSeries data, out LongHand exact) =>
            (model, data, exact) = (Model, Data, Exact);
    }
}

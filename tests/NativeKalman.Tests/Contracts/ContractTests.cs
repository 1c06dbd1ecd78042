using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.StateSpace;

namespace NativeKalman.Tests.Contracts;

/// <summary>What must hold of every kind of model.</summary>
public class ContractTests
{
    public static MatrixTheoryData<string, string> SeriesKinds =>
        new(["linear", "continuous", "ou", "psmf"], ["managed", "native"]);

    public static MatrixTheoryData<string, string> FieldKinds => new(["resonator", "sfpc"], ["managed", "native"]);

    [Fact]
    public void EveryModel_HasAContract() =>
        Assert.All(
            typeof(IModel)
                .Assembly.GetExportedTypes()
                .Where(type => type.IsClass && type.IsAssignableTo(typeof(IModel))),
            type => Assert.True(type.IsAssignableTo(typeof(ISeriesModel)) || type.IsAssignableTo(typeof(IFieldModel)))
        );

    [Theory]
    [MemberData(nameof(SeriesKinds))]
    public void Series_ResultsKnowTheirTimesNamesAndBackend(string kind, string backend)
    {
        (ISeriesModel model, TimeSeries data) = Kinds.Series(kind);
        Backend on = TestBackends.Get(backend);
        Estimates signal = model.Smooth(data, on),
            states = model.SmoothStates(data, on);
        foreach (Estimates result in new[] { signal, model.WithNoise(signal), model.PredictOneStep(data, on), states })
        {
            Assert.Equal(data.Timeline.Dates.ToArray(), result.Timeline.Dates.ToArray());
            Assert.Equal(result == states ? "state1" : "a", result.Names[0]);
            Assert.Same(on, result.Backend);
            Assert.Empty(result.Warnings);
        }

        Estimates robust = model.Smooth(data, new EngineOptions { Backend = on, SquareRoot = true });
        Close.To(signal.Means.Span, robust.Means.Span, 1e-9);
        Close.To(signal.Variances.Span, robust.Variances.Span, 1e-9);
        Assert.Throws<ArgumentException>(() =>
            model.Smooth(data, new EngineOptions { Backend = on, MemoryBudget = 1 })
        );
        Assert.ThrowsAny<OperationCanceledException>(() =>
            model.LogLikelihood(data, on, null, new CancellationToken(true))
        );
    }

    [Theory]
    [MemberData(nameof(SeriesKinds))]
    public void Series_AForecastIsForItsDate(string kind, string backend)
    {
        (ISeriesModel model, TimeSeries data) = Kinds.Series(kind);
        Backend on = TestBackends.Get(backend);
        Timeline next = data.Timeline.Next(9);
        Estimates far = model.Forecast(data, next.Select([2, 8]), on);
        Estimates expected = model
            .PredictOneStep(data.AppendEmpty(data.Timeline.Append(next)), on)
            .Select([Kinds.Rows + 2, Kinds.Rows + 8], far.Timeline);
        Close.To(expected.Means.Span, far.Means.Span, 1e-10);
        Close.To(expected.Variances.Span, far.Variances.Span, 1e-10);
        Assert.Equal("2024-11-04", far.Timeline.Label(1));
        Assert.Throws<ArgumentException>(() => model.Forecast(data, data.Timeline.Slice(5, 1), on));
        Assert.Throws<ArgumentException>(() => model.Forecast(data, Timeline.Regular(2), on));
    }

    [Theory]
    [MemberData(nameof(SeriesKinds))]
    public void Series_ResidualsOfItsOwnDraws_AreStandard(string kind, string backend)
    {
        (ISeriesModel model, TimeSeries data) = Kinds.Series(kind);
        Backend on = TestBackends.Get(backend);
        AssertStandard(data, model.StandardizedResiduals(data, on), model.PredictOneStep(data, on));
    }

    [Theory]
    [MemberData(nameof(SeriesKinds))]
    public void Series_AreMatchedByName_AndAbsentStepsWarnWhereRowsAreSteps(string kind, string backend)
    {
        (ISeriesModel model, TimeSeries data) = Kinds.Series(kind);
        Backend on = TestBackends.Get(backend);
        TimeSeries swapped = data.InOrderOf(["b", "a"]);
        Assert.Equal(model.LogLikelihood(data, on), model.LogLikelihood(swapped, on));
        Assert.Equal(data.Values.ToArray(), model.SeriesOf(swapped).Values.ToArray());
        Assert.Equal(model.Smooth(data, on).Means.ToArray(), model.Smooth(swapped, on).Means.ToArray());

        var gappy = new TimeSeries(data.Timeline.Select([0, 1, 2, 5, 6]), data.Values.Span[..10], 2);
        IEnumerable<string> Codes(TimeSeries rows) =>
            model.Forecast(rows, rows.Timeline.Next(1), on).Warnings.Select(warning => warning.Code);
        Assert.Equal(model.IsContinuous ? [] : ["absent-steps"], Codes(gappy));
        Assert.Empty(Codes(gappy.FillSteps()));
    }

    [Fact]
    public void Regressors_AreColumnsOfTheData_AndAreNeededForEachTimeAskedFor()
    {
        ISeriesModel model = Kinds.Parse(
            """
            "kind": "linear", "series": ["sales"], "regressors": ["price"], "transition": [[0.5]], "loadings": [[1]],
            "processCovariance": [[1]], "noiseVariance": [0], "regression": [[-2]], "initial": "stationary"
            """
        );
        var data = new TimeSeries([1, 0, 3, 2], 2) { Names = ["price", "sales"] };
        var later = new Timeline([4.0]);

        // The last state is 2 + 2 x 3, and halves in each of three steps.
        Assert.Equal(1 - 20, model.Forecast(data, later, regressors: new TimeSeries([10], 1)).Mean(0), 1e-12);
        Assert.Contains(
            "price",
            Assert.Throws<ArgumentException>(() => model.Forecast(data, later)).Message,
            StringComparison.Ordinal
        );
        Assert.Throws<ArgumentException>(() =>
            model.Forecast(data, new Timeline([3.5]), regressors: new TimeSeries([10], 1))
        );
    }

    [Fact]
    public void AClass_TakesTheContractsArguments_AndStillItsOwn()
    {
        (ISeriesModel any, TimeSeries data) = Kinds.Series("ou");
        var model = (FactorOuModel)any;
        Timeline next = data.Timeline.Next(2);
        Estimates byNumbers = model.Forecast(data, next.Times.Span, null);
        Assert.Equal(byNumbers.Means.ToArray(), model.Forecast(data, next, new EngineOptions()).Means.ToArray());
        Assert.Equal(next.Dates.ToArray(), byNumbers.Timeline.Dates.ToArray());
        Assert.Equal(model.LogLikelihood(data, null), model.LogLikelihood(data, default));
    }

    [Theory]
    [MemberData(nameof(FieldKinds))]
    public void Fields_PredictAStepAsTheyForecastIt(string kind, string backend)
    {
        (IFieldModel model, FieldSeries data) = Kinds.Field(kind);
        Backend on = TestBackends.Get(backend);
        FieldSeries next = data.Slice(20, 1).Scattered();
        Estimates forecast = model.Forecast(data.Slice(0, 20), next.Series.Timeline, next.Places, on);
        foreach (FieldSeries layout in new[] { data, data.Scattered() })
        {
            Estimates predicted = model.PredictOneStep(layout, on);
            Close.To(forecast.Means.Span, predicted.Means.Span[60..63], 1e-9);
            Close.To(forecast.Variances.Span, predicted.Variances.Span[60..63], 1e-9);
            Assert.Same(layout.Series.Timeline, predicted.Timeline);
            Assert.Same(layout.Places, predicted.Places);
        }

        Estimates signal = model.Smooth(data, on),
            states = model.SmoothStates(data, on);
        Close.To(
            signal.Means.Span,
            model.Smooth(data, new EngineOptions { Backend = on, SquareRoot = true }).Means.Span,
            1e-8
        );
        Assert.Equal(data.Series.Timeline.Times.ToArray(), states.Timeline.Times.ToArray());
        Assert.Same(on, states.Backend);
    }

    [Theory]
    [MemberData(nameof(FieldKinds))]
    public void Fields_ResidualsOfTheirOwnDraws_AreStandard(string kind, string backend)
    {
        (IFieldModel model, FieldSeries data) = Kinds.Field(kind);
        Backend on = TestBackends.Get(backend);
        AssertStandard(data.Series, model.StandardizedResiduals(data, on), model.PredictOneStep(data, on));
    }

    /// <summary>
    /// The first value of a row has only earlier rows before it. The bounds are four standard errors.
    /// </summary>
    private static void AssertStandard(TimeSeries data, TimeSeries residuals, Estimates predicted)
    {
        for (int row = 0; row < data.RowCount; row++)
        {
            Close.To((data[row, 0] - predicted.Mean(row)) / predicted.StandardDeviation(row), residuals[row, 0], 1e-6);
        }

        double[] values = [.. residuals.Values.ToArray().Where(double.IsFinite)];
        Assert.Equal(data.ObservedCount, values.Length);
        Assert.Equal(1, values.Average(value => value * value), 4 * Math.Sqrt(2.0 / values.Length));
    }
}

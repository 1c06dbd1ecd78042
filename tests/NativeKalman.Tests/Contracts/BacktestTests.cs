using NativeKalman.StateSpace;

namespace NativeKalman.Tests.Contracts;

public class BacktestTests
{
    private static readonly ISeriesModel RandomWalk = Kinds.Parse(
        """
        "kind": "linear", "series": ["y"], "transition": [[1]], "processCovariance": [[1]], "loadings": [[1]],
        "noiseVariance": [0], "initial": "diffuse"
        """
    );

    [Fact]
    public void Baselines_HaveTheErrorsThatAHandCalculationGives()
    {
        // From the origins 4 and 5 the values to come are 3, 9 and then 9, 6.
        var data = new TimeSeries([1, 5, 2, 8, 3, 9, 6], 1);
        BacktestResult result = Backtest.Run(
            data,
            RandomWalk,
            2,
            new()
            {
                Origins = 2,
                Stride = 1,
                Period = 2,
            }
        );
        Assert.Equal([3, 4], result.Origins.Times.ToArray());
        Assert.Equal(["naive", "seasonal naive", "mean"], result.Baselines.Select(scores => scores.Method));
        double[] Errors(BacktestScores scores) => [.. scores.ByHorizon.Select(step => step.MeanAbsoluteError)];
        Close.To([(5 + 6) / 2.0, (1 + 3) / 2.0], Errors(result.Baselines[0]), 1e-14);
        Close.To([(1 + 1) / 2.0, (1 + 3) / 2.0], Errors(result.Baselines[1]), 1e-14);
        Close.To([(1 + 5.2) / 2, (5 + 2.2) / 2], Errors(result.Baselines[2]), 1e-14);
        Close.To(Errors(result.Baselines[0]), Errors(result.Model), 1e-12);
        Assert.Equal(Math.Sqrt((25 + 1 + 36 + 9) / 4.0), result.Model.Overall.RootMeanSquareError, 1e-12);
        Assert.Equal(((6 / 2.0) + (9 / (5 / 3.0))) / 4, result.Model.Overall.MeanAbsoluteScaledError, 1e-12);
        Assert.Equal([0, 0.5], result.Model.ByHorizon.Select(step => step.Coverage));
        Assert.Equal(("loses-to-baseline", "seasonal naive"), (result.Warnings[0].Code, result.Warnings[0].Subject));
    }

    [Fact]
    public void TheSeason_KeepsToTheCalendarAcrossAbsentDays()
    {
        int[] days = [.. Enumerable.Range(0, 100).Where(day => day is not (70 or 71 or 88))];
        var data = new TimeSeries(Kinds.Days.Select(days), [.. days.Select(day => day % 7 * 1.0)], 1);
        BacktestResult result = Backtest.Run(data, RandomWalk, 7);
        Assert.Equal((7, 0), (result.Period, result.Baselines[1].Overall.MeanAbsoluteError));
        Assert.Contains(result.Warnings, warning => warning.Code == "absent-steps");
    }

    [Theory]
    [InlineData("linear")]
    [InlineData("continuous")]
    [InlineData("ou")]
    [InlineData("psmf")]
    public void TheTrueModel_Wins_AndAHoldOutIsOneStepFromEveryOrigin(string kind)
    {
        (ISeriesModel model, TimeSeries data) = Kinds.Series(kind);
        AssertAgree(Backtest.HoldOut(data, model, 100), Backtest.Run(data, model, 1, new() { Origins = 100 }));
    }

    [Theory]
    [InlineData("resonator")]
    [InlineData("sfpc")]
    public void Fields_ScoreAlikeInBothLayouts(string kind)
    {
        (IFieldModel model, FieldSeries data) = Kinds.Field(kind);
        data = data.Slice(0, 120);
        AssertAgree(
            Backtest.HoldOut(data, model, 50),
            Backtest.Run(data.Scattered(), model, 1, new() { Origins = 50 })
        );
    }

    [Fact]
    public void AFit_SeesOnlyThePast_AndOneFailureDiscardsNoOtherOrigin()
    {
        (ISeriesModel model, TimeSeries data) = Kinds.Series("linear");
        List<int> sizes = [];
        LinearFit Fit(TimeSeries seen)
        {
            sizes.Add(seen.RowCount);
            return seen.RowCount == 290
                ? throw new NumericalException("It overflows.")
                : ((LinearModel)model).Fit(seen);
        }

        BacktestResult result = Backtest.Run(data, Fit, steps: 5, new() { Origins = 3 });
        Assert.Equal([285, 290, 295], sizes.Order());
        Assert.Equal(2, result.Origins.Count);
        Assert.Equal(
            data.Timeline.Label(289),
            Assert.Single(result.Warnings, warning => warning.Code == "origin-failed").Subject
        );
        Assert.Contains(
            "fewer",
            Assert.Throws<ArgumentException>(() => Backtest.Run(data, model, 299)).Message,
            StringComparison.Ordinal
        );
    }

    private static void AssertAgree(BacktestResult held, BacktestResult rolled)
    {
        double[] Figures(BacktestResult result) =>
            [.. result.Baselines.Append(result.Model).Select(scores => scores.Overall.RootMeanSquareError)];
        Close.To(Figures(held), Figures(rolled), 1e-8);
        Assert.Empty(held.Warnings);
        Assert.InRange(held.Model.Overall.Coverage, 0.88, 1);
    }
}

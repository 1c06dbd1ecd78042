using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Tests.OrnsteinUhlenbeck;

public sealed class OuPreparationTests
{
    private static TimeSeries Counts { get; } =
        new([2, 3, 5, 0, 1, 3, 4, double.NaN, 1], 3) { Names = ["a", "b", "c"] };

    [Fact]
    public void LogRatios_DivideByTheReference_WithAPseudocountForZero()
    {
        TimeSeries ratios = new LogRatios { Reference = ["b", "c"] }.Apply(Counts);
        Assert.Equal(["a"], ratios.Names);
        Close.To([Math.Log(2 / 8.0), Math.Log(0.3 / 4), double.NaN], ratios.Values.Span, 1e-15);
        Close.To(Math.Log(0.5 / 4), new LogRatios { Pseudocount = 0.5 }.Apply(Counts)[1, 0], 1e-15);
    }

    [Fact]
    public void LogRatios_NameTheCountThatTheyCannotUse()
    {
        Assert.Equal(1, Assert.Throws<NumericalException>(() => new LogRatios { Reference = ["a"] }.Apply(Counts)).Row);
        var negative = Assert.Throws<NumericalException>(() => new LogRatios().Apply(new TimeSeries([1, 2, 3, -4], 2)));
        Assert.Equal((1, 1), (negative.Row, negative.Series));
        Assert.Throws<ArgumentException>(() => new LogRatios { Reference = ["d"] }.Apply(Counts));
        Assert.Throws<ArgumentException>(() => new LogRatios { Pseudocount = 0 });
    }

    [Fact]
    public void Anomalies_AreThoseOfThePublishedTable()
    {
        TimeSeries daily = PlainCsv.Load(Paths.SharedData("sst/daily.csv")).Series();
        TimeSeries anomalies = PlainCsv.Load(Paths.SharedData("sst/anomalies.csv")).Series();
        Close.To(anomalies.Values.Span, Climatology.Estimate(daily).Remove(daily).Values.Span, 2e-5);
    }

    [Fact]
    public void AModelOfAnomalies_TakesAndGivesRawValues()
    {
        CancellationToken token = TestContext.Current.CancellationToken;
        var first = new DateTime(2001, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        var times = new Timeline([.. Enumerable.Range(0, 3 * 365).Select(day => first.AddDays(day))]);
        static double Season(int row) => 50 * Math.Sin(2 * Math.PI * row / 365);
        TimeSeries plain = OuCases.Scalar().Simulate(times, 1),
            seasonal = plain.Mapped(1, (row, _) => plain[row, 0] + Season(row));
        var options = new FactorOuFitOptions
        {
            Factors = 1,
            Restarts = 1,
            DayOfYearAnomalies = true,
        };

        FactorOuModel model = FactorOuModel.Fit(seasonal, options, null, token).Model;
        Assert.InRange(model.Modes[0].Rate, 0.35, 0.7);
        Assert.InRange(model.Smooth(seasonal, null, null, token).Mean(90) - Season(90), -3, 3);
        Assert.InRange(
            model.Forecast(seasonal, [times.Times.Span[^1] + 91], null, null, token).Mean(0) - Season(90),
            -3,
            3
        );
        Assert.InRange(model.Simulate(times)[90, 0] - Season(90), -5, 5);
        Assert.Throws<ArgumentException>(() => model.LogLikelihood(new TimeSeries([1, 2], 1), null, null, token));
        Assert.Throws<ArgumentException>(() => FactorOuModel.Fit(seasonal.Slice(0, 400), options, null, token));
    }
}

using System.Text.RegularExpressions;
using System.Xml.Linq;
using NativeKalman.Persistence;
using NativeKalman.Reports;
using NativeKalman.Tests.Cli;
using NativeKalman.Tests.Resonators;

namespace NativeKalman.Tests.Reports;

/// <summary>The reports as a program makes them.</summary>
public sealed partial class ReportTests
{
    private static readonly ISeriesModel Walk = ModelFile.Parse<ISeriesModel>(Level.Model);

    private static readonly TimeSeries Line = new(
        Timeline.FromDays([.. Enumerable.Range(0, 40).Select(new DateOnly(2024, 1, 1).AddDays)]),
        [.. Enumerable.Range(0, 40).Select(day => (double)day)],
        1
    )
    {
        Names = ["y"],
    };

    [Fact]
    public void AModelOnData_PrintsAndSaves()
    {
        using var folder = new Scratch();
        var report = Report.Of(Walk, new TimeSeries([1, 2, 3], 1), new() { DataName = "<sales>" });
        report.Remarks.Add("Look twice.");
        report.Save(folder["page.html"]);
        Assert.Equal(Level.LogLikelihood, (double)report.Summary.Json["logLikelihood"]!, 1e-10);
        Assert.Matches(@"(?s)^  Log-likelihood +-5\.23159797065\n.*\n\nLook twice\.\n$", report.ToString());
        Assert.Contains(
            "<h1>How the linear model suits &lt;sales&gt;</h1>",
            File.ReadAllText(folder["page.html"]),
            StringComparison.Ordinal
        );
        Assert.Equal(report.ToHtml(), File.ReadAllText(folder["page.html"]));
    }

    [Fact]
    public void AFitOfAnUnknownKind_GetsAPageThroughTheContract()
    {
        var report = Report.Of(new OtherFit<ISeriesModel>(Walk), Line);
        Assert.Matches(@"slope +0\.25 +0\.125", report.ToString());
        Assert.Equal(["y", "y", "Autocorrelation", "Against the normal", "state1"], Figures(report));
    }

    [Fact]
    public void AFieldOfAnUnknownKind_GetsMapsAndResiduals()
    {
        FieldSeries data = Fields.Pair().SimulateSites(Timeline.Regular(12), Fields.RandomPlaces(5, 2));
        string[] figures = Figures(Report.Of(new OtherFit<IFieldModel>(Fields.Pair()), data));
        Assert.Equal(["At time 11", "Standard deviation"], figures[..2]);
        Assert.Contains("Autocorrelation", figures);
        Assert.Equal("At time 11", Figures(Report.Of(data))[0]);
    }

    [Fact]
    public void AForecast_FindsItsSeriesByName_AndRefusesOtherData()
    {
        Estimates forecast = Walk.Forecast(Line, Line.Timeline.Next(3));
        var wider = new TimeSeries(Line.Timeline, [.. Line.Values.ToArray().SelectMany(y => new[] { -1000, y })], 2)
        {
            Names = ["price", "y"],
        };
        Assert.Equal(Report.OfForecast(forecast, Line).ToHtml(), Report.OfForecast(forecast, wider).ToHtml());
        Assert.Throws<ArgumentException>(() => Report.OfForecast(forecast, new TimeSeries(new double[4], 2)));
        Assert.Throws<ArgumentException>(() => Report.OfSmoothed(forecast, Line));
    }

    [Fact]
    public void ABacktest_ShowsEachMethodByHorizon_AndJoinsAnotherReport()
    {
        // On a line of slope 1 the naive forecast errs by its horizon.
        var backtest = Report.Of(Backtest.Run(Line, Walk, 3, new() { Period = 1 }));
        var naive = backtest.Summary.Json["methods"]![1]!;
        Assert.Equal(
            ("naive", 2, 3),
            ((string?)naive["method"], (double)naive["mae"]!, (double)naive["byHorizon"]![2]!["mase"]!)
        );
        Report both = Report.Of(Line).Add(backtest);
        Assert.Matches(@"naive +2 +2\.16 +2\.000", both.ToString());
        Assert.Equal(["y", "MASE", "Inside the intervals (%)"], Figures(both));
        Assert.NotEmpty(both.Remarks);
    }

    [Fact]
    public void ARaggedTable_IsRefused() =>
        Assert.Throws<ArgumentException>(() =>
            new Summary().Table(
                ["a", "b"],
                [
                    ["1"],
                ]
            )
        );

    /// <summary>The titles of the figures, each of which must be well-formed.</summary>
    private static string[] Figures(Report report) =>
        [.. Svg().Matches(report.ToHtml()).Select(svg => XElement.Parse(svg.Value).Attribute("aria-label")!.Value)];

    [GeneratedRegex("<svg .*?</svg>", RegexOptions.Singleline)]
    private static partial Regex Svg();

    private sealed record OtherFit<TModel>(TModel Model) : IFit<TModel>
        where TModel : IModel
    {
        public FitSummary Summary { get; } = new() { RowCount = 1 };

        public IReadOnlyList<ParameterEstimate> Parameters => [ParameterEstimate.Symmetric("slope", 0.25, 0.125)];
    }
}

using MathNet.Numerics.Statistics;
using NativeKalman.FunctionalPca;
using NativeKalman.Persistence;
using NativeKalman.Splines;
using NativeKalman.Tests.Splines;

namespace NativeKalman.Tests.FunctionalPca;

public class FitTests
{
    private static double[] Fitted => SmallField.Fit.Model.Smooth(SmallField.Data).Means.ToArray();

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Fit_ReportsItsModelsLikelihood_OnEveryBackend(string backend)
    {
        FunctionalPcaFit fit = Fit(SmallField.Data, SmallField.Options with { Backend = TestBackends.Get(backend) });
        Assert.True(fit.Summary.Converged);
        Assert.Empty(fit.Summary.Warnings);
        Close.To(fit.Model.LogLikelihood(SmallField.Data), fit.Summary.LogLikelihood, 1e-9);
        Close.To(Fitted, fit.Model.Smooth(SmallField.Data).Means.Span, 1e-4);
        Close.To(SmallField.Fit.Model.Components[1].Coefficients.Span, fit.Model.Components[1].Coefficients.Span, 1e-2);
    }

    [Fact]
    public void EmptySteps_DoNotCountInBic_AndAStrayTimeIsNamed()
    {
        TimeSeries series = SmallField.Data.Series;
        var stray = new TimeSeries([.. series.Timeline.Times.Span[..^1], 995], series.Values.Span, series.SeriesCount);

        FitSummary summary = Fit(
            new FieldSeries(stray, SmallField.Sites),
            SmallField.Options with
            {
                MaxIterations = 2,
            }
        ).Summary;

        // One row of the data is empty.
        Assert.Equal(SmallField.Steps - 1, summary.RowCount);
        Assert.Contains(summary.CodedWarnings, warning => warning is { Code: "suspect-time", Subject: "995" });
    }

    [Fact]
    public void Fit_ChoosesTheSizesAndRecoversTheProcesses()
    {
        FunctionalPcaFit fit = Fit(
            SmallField.Draw(400, 2),
            new()
            {
                Period = 6,
                Criterion = InformationCriterion.Bic,
                Threads = 1,
            }
        );
        Assert.Equal((2, 1), (fit.Model.Components.Count, fit.Model.Order));
        Assert.Equal(7, fit.Candidates.Count);
        Close.To([0.7, -0.5], fit.Model.ArCoefficients.Column(0).ToArray(), 0.15);
        Close.To(0.04, fit.Model.NoiseVariance, 0.06);
        Assert.InRange(Math.Sqrt(fit.Model.Mean.Sites!.Variances[0]), 0.3, 0.7);
        Assert.InRange(fit.CrossValidationError!.Value, 0.35, 0.8);
    }

    [Fact]
    public void Fit_MatchesThePapersAccuracy_WithOrthonormalComponents()
    {
        var simulation = new PaperSimulation(setup: 1, variance: 1, seed: 1);
        FunctionalPcaModel model = FunctionalPcaModel
            .Fit(simulation.Data, Meshes.Frame, SmallField.Options with { Period = 12, TrendKnots = null })
            .Model;
        Assert.Null(model.Sites);

        // The paper's means, with three of its standard deviations.
        Assert.InRange(PaperSimulation.PrincipalAngle(model), 0, 4.63 + (3 * 0.76));
        Assert.InRange(simulation.Errors(model).Surface, 0, 0.1388 + (3 * 0.003));
        Locations points = Meshes.RandomPoints(Meshes.Frame, 100_000, 1);
        double[][] values = [.. model.Components.Select(component => component.Evaluate(points))];
        double Integral(int j, int l) => 3 * values[j].Zip(values[l], (a, b) => a * b).Average();
        Close.To([1, 0, 1], [Integral(0, 0), Integral(0, 1), Integral(1, 1)], 0.02);
    }

    [Fact]
    public void Fit_DoesNotDependOnTheOrderOrShapeOfTheTable_OrOnThreads()
    {
        FunctionalPcaFitOptions options = SmallField.Options with { Penalties = null, Folds = 2 };
        int width = SmallField.Sites.Count;
        var reversed = new FieldSeries(
            new TimeSeries(
                [.. SmallField.Data.Series.Values.ToArray().Chunk(width).SelectMany(Enumerable.Reverse)],
                width
            ),
            SmallField.Sites.Select(Enumerable.Range(0, width).Reverse())
        );
        string expected = ModelFile.ToJson(Fit(SmallField.Data, options).Model);
        Assert.Equal(expected, ModelFile.ToJson(Fit(reversed.Scattered(), options with { Threads = 3 }).Model));
    }

    [Theory]
    [InlineData(1e-8, 1, 0)]
    [InlineData(1e8, 1e3, 4e6)]
    public void Fit_DoesNotDependOnUnits(double scale, double length, double shift)
    {
        Locations Move(Locations places) =>
            Point2.Pack(
                Enumerable
                    .Range(0, places.Count)
                    .Select(i => new Point2(shift, shift) + (length * Point2.At(places, i))),
                false
            );
        var data = new FieldSeries(SmallField.Data.Map(value => scale * value).Series, Move(SmallField.Sites));
        FunctionalPcaFit fit = FunctionalPcaModel.Fit(
            data,
            new Triangulation(Move(Meshes.Fan.Vertices), Meshes.Fan.Triangles.Span),
            SmallField.Options
        );
        Close.To([.. Fitted.Select(value => scale * value)], fit.Model.Smooth(data).Means.Span, 1e-5);
        Assert.Equal(
            SmallField.Fit.Summary.LogLikelihood - (data.Series.ObservedCount * Math.Log(scale)),
            fit.Summary.LogLikelihood,
            0.01
        );
    }

    [Fact]
    public void Bootstrap_MatchesTheSpreadOverNewData()
    {
        Estimates bootstrap = Fit(SmallField.Data, SmallField.Options with { BootstrapReplicates = 40 })
            .ComponentsAt(SmallField.Sites);
        Estimates[] refits =
        [
            .. Enumerable
                .Range(10, 30)
                .Select(seed =>
                    Fit(SmallField.Draw(SmallField.Steps, seed), SmallField.Options).ComponentsAt(SmallField.Sites)
                ),
        ];
        double spread = Enumerable
            .Range(0, bootstrap.Means.Length)
            .Average(cell => refits.Select(refit => refit.Means.Span[cell]).Variance());
        Assert.InRange(Math.Sqrt(bootstrap.Variances.ToArray().Average() / spread), 0.6, 1.6);
        Assert.True(double.IsNaN(refits[0].StandardDeviation(0)));
    }

    [Fact]
    public void Fit_TakesNoComponentsFromNoise()
    {
        Random random = RandomSource.Create(8);
        FunctionalPcaFit fit = Fit(
            SmallField.Data.Map(_ => random.NextGaussian()),
            SmallField.Options with
            {
                Components = null,
                Orders = [0],
            }
        );
        Assert.Single(fit.Model.Components);
    }

    [Fact]
    public void Fit_KeepsComponentsOffAnIslandWithOneSite()
    {
        static Boundary Square(double x, double side) => new(Meshes.Points(x, 0, x + side, 0, x + side, side, x, side));
        Locations sites = Meshes.Points([
            .. Enumerable.Range(1, 23).SelectMany(i => SmallField.Sites[i].ToArray()),
            1.4,
            0.1,
        ]);
        Triangulation mesh = new Boundary([Square(0, 1.2), Square(1.3, 0.3)]).Triangulate(sites);
        FunctionalPcaModel model = FunctionalPcaModel
            .Fit(
                new FieldSeries(SmallField.Data.Series, sites.Select([23, .. Enumerable.Range(0, 23)])),
                mesh,
                SmallField.Options
            )
            .Model;
        Assert.All(model.Components, component =>
            Assert.InRange(component.Evaluate(sites).RootMeanSquare() * Math.Sqrt(mesh.Area), 0.5, 1.5)
        );
    }

    [Fact]
    public void Fit_SaysWhyItStopped()
    {
        Assert.Equal(
            StopReason.IterationLimit,
            Fit(SmallField.Data, SmallField.Options with { MaxIterations = 1 }).Summary.StopReason
        );
        double[] exact =
        [
            .. Enumerable.Range(0, 40).SelectMany(t => SmallField.Sites.Map((x, y) => x + (Math.Sin(t * t) * (1 + y)))),
        ];
        FitSummary summary = Fit(
            new FieldSeries(new TimeSeries(exact, SmallField.Sites.Count), SmallField.Sites),
            SmallField.Options
        ).Summary;
        Assert.Contains(summary.Warnings, warning => warning.Contains("noise variance is on its boundary"));
        Assert.Throws<OperationCanceledException>(() =>
            FunctionalPcaModel.Fit(SmallField.Data, Meshes.Fan, null, null, new CancellationToken(true))
        );
    }

    [Fact]
    public void Fit_RefusesWhatItCannotUse()
    {
        static void Refuses(string words, FieldSeries data, FunctionalPcaFitOptions options) =>
            Assert.Contains(words, Assert.ThrowsAny<ArgumentException>(() => Fit(data, options)).Message);
        (FieldSeries data, FunctionalPcaFitOptions options) = (SmallField.Data, SmallField.Options);
        Refuses("no variation", data.Map(_ => 3), options);
        Refuses("0 different times", data.Map(_ => double.NaN), options);
        Refuses(
            "in a line",
            new FieldSeries(data.Series, Meshes.Points([.. Enumerable.Range(0, 48).Select(i => i / 2 / 40.0)])),
            options
        );
        Refuses("outside the mesh", new FieldSeries(data.Series, Meshes.RandomPoints(Meshes.Frame, 24, 1)), options);
        Refuses("too many", data, options with { Components = 20 });
        Refuses("cover only 96 steps", data, options with { Period = 365 });
        Refuses("at least 2 steps", data, options with { Period = double.NaN });
        Refuses("harmonics is 4", data, options with { Harmonics = 4 });
        Refuses("order 48", data, options with { Orders = [48] });
        Refuses("penalties", data, options with { Penalties = new Penalties(1, double.NaN, 1) });
    }

    [Theory]
    [InlineData("2013-12-31 2014-01-31 2014-02-28 2014-04-30", "1 month", "2014-05-31")]
    [InlineData("2014-01-16 2014-02-15 2014-03-16 2014-05-16", "1 month", "2014-06-16")]
    [InlineData("2013-01-01 2013-04-01 2013-07-01 2014-01-01", "3 months", "2014-04-01")]
    [InlineData("2013-01-01 2014-01-01 2015-01-01 2017-01-01", "12 months", "2018-01-01")]
    [InlineData("2024-01-01T00:00 2024-01-01T06:00 2024-01-01T12:00 2024-01-02T00:00", "6 hours", "2024-01-02T06:00")]
    [InlineData("2014-01-01 2014-01-08 2014-01-15 2014-01-29", "7 days", "2014-02-05")]
    public void Steps_FollowTheCalendar(string dates, string step, string next)
    {
        static DateTime Date(string text) => DateTime.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
        var timeline = new Timeline([.. dates.Split(' ').Select(Date)]);
        double[] times = timeline.Times.ToArray();
        var grid = StepGrid.Of(timeline);
        Assert.Equal(step, grid.ToString());
        Assert.Equal([0, 1, 2, 4], grid.StepsOf(times));
        Assert.Equal(Date(next), grid.Times(5, 1).Dates.Span[0]);
    }

    [Fact]
    public void Steps_AllowRoundedTimes_AndNameOneThatIsAstray()
    {
        double[] years = [.. Enumerable.Range(0, 1200).Select(month => Math.Round(1915 + (month / 12.0), 2))];
        Assert.Equal(Enumerable.Range(0, 1200), StepGrid.Of(new Timeline(years)).StepsOf(years));
        double[] astray = [.. Enumerable.Range(0, 40).Select(t => t == 20 ? 20.5 : t)];
        Assert.Contains(
            "time 20.5",
            Assert.Throws<ArgumentException>(() => StepGrid.Of(new Timeline(astray)).StepsOf(astray)).Message
        );
    }

    [Fact]
    public void Fit_FillsAHiddenTenthOfTexas()
    {
        var sites = PlainCsv.Load(Paths.SharedData("texas/sites.csv"));
        TimeSeries series = PlainCsv
            .Load(Paths.SharedData("texas/monthly.csv"))
            .Series([.. sites.Rows.Select(row => row[0])]);
        var random = new Random(3);
        FieldSeries shown = new FieldSeries(series, Locations.Geographic(sites.Numbers("lon", "lat"))).Map(value =>
            random.NextDouble() < 0.1 ? double.NaN : value
        );
        FunctionalPcaModel model = FunctionalPcaModel
            .Fit(
                shown,
                MeshFile.Load(Paths.SharedData("texas/mesh.json")),
                new()
                {
                    Components = 3,
                    Orders = [4],
                    Penalties = SmallField.Options.Penalties,
                }
            )
            .Model;
        Estimates fill = model.Smooth(shown);
        int[] hidden =
        [
            .. Enumerable
                .Range(0, series.Values.Length)
                .Where(cell => double.IsNaN(shown.Series.Values.Span[cell]) && !double.IsNaN(series.Values.Span[cell])),
        ];
        double Error(int cell) => Math.Abs(fill.Means.Span[cell] - series.Values.Span[cell]);
        Assert.Equal(12, model.Period);
        Assert.InRange(hidden.Average(Error), 0, 0.55);
        Assert.InRange(
            hidden.Average(cell =>
                Error(cell) < 1.96 * Math.Sqrt(fill.Variances.Span[cell] + model.NoiseVariance) ? 1.0 : 0
            ),
            0.93,
            0.97
        );
    }

    private static FunctionalPcaFit Fit(FieldSeries data, FunctionalPcaFitOptions options) =>
        FunctionalPcaModel.Fit(data, Meshes.Fan, options);
}

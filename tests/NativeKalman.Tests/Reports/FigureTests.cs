using System.Text;
using System.Xml.Linq;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Reports;

namespace NativeKalman.Tests.Reports;

public sealed class FigureTests
{
    [Theory]
    [InlineData(200, 3)]
    [InlineData(2000, 500)]
    [InlineData(1_000_000, 1)]
    public void APage_IsSmallAndWholeAndNeedsNothingElse(int rows, int series)
    {
        (TimeSeries data, Estimates estimates) = Waves(rows, [.. Enumerable.Range(1, series).Select(i => $"gauge{i}")]);
        string page = Draw(report =>
            report
                .DataWithBands(data, estimates, "smoothed")
                .Add(HeatMap.Holes(data), HeatMap.Of("Loadings", Matrix<double>.Build.Random(series, 3, 1), data.Names))
                .ResidualChecks(data, estimates)
        );
        Assert.InRange(Encoding.UTF8.GetByteCount(page), 50_000, 2_500_000);
        Assert.DoesNotContain("To keep the page small", page, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"<script|<link|@import|src=|href=""(?!data:)|url\((?!#)", page);
    }

    [Fact]
    public void TooManyFigures_AreCutOffWithAWord()
    {
        string page = Draw(report => report.Add(Enumerable.Repeat(new Bulk(), 100)));
        Assert.InRange(page.Length, 3_000_000, 5_000_000);
        Assert.Contains("it stops 97 figures short", page, StringComparison.Ordinal);
    }

    [Fact]
    public void Names_StayText()
    {
        const string Name = "\"><i>&東京";
        (TimeSeries data, Estimates estimates) = Waves(40, [Name]);
        string page = Draw(
            report =>
                report
                    .Section(Name, Name)
                    .Add(
                        new Summary()
                            .Heading(Name)
                            .Facts((Name, Name))
                            .Table(
                                [Name],
                                [
                                    [Name],
                                ]
                            )
                    )
                    .DataWithBands(data, estimates, Name)
                    .Add(HeatMap.Holes(data), new Chart(Name) { XLabel = Name, YLabel = Name }),
            Name
        );
        Assert.DoesNotContain("<i>", page, StringComparison.Ordinal);
        Assert.Contains(">&quot;&gt;&lt;i&gt;&amp;東京</text>", page, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1e9, 1e-3)]
    [InlineData(0, 1e-200)]
    public void APoint_IsPaintedWhereTheAxesSay_AtAnyScale(double offset, double unit)
    {
        double[] ends = [offset, offset + unit];
        string svg = new Chart("") { YRange = (ends[0], ends[1]) }
            .Line(ends, [double.NaN, double.NaN])
            .Points([offset + (0.25 * unit)], [offset + (0.75 * unit)])
            .ToSvg("f");
        double Read(string element, string attribute) =>
            (double)XElement.Parse(svg).Descendants().First(it => it.Name.LocalName == element).Attribute(attribute)!;

        // The axes reach 4% and 5% beyond the data.
        Assert.Equal(0.29 / 1.08, (Read("circle", "cx") - Read("rect", "x")) / Read("rect", "width"), 0.001);
        Assert.Equal(0.30 / 1.10, (Read("circle", "cy") - Read("rect", "y")) / Read("rect", "height"), 0.001);
    }

    [Fact]
    public void ACloudOfPoints_IsAPictureOfTheSamePlaces()
    {
        var random = new Random(1);
        double[] Within(double low, double high) =>
            [.. Enumerable.Range(0, 100_000).Select(_ => double.Lerp(low, high, random.NextDouble()))];
        var picture = Picture.In(
            new Chart("") { YRange = (0, 1) }
                .Line([0, 1], [double.NaN, double.NaN])
                .Points(Within(0, 0.5), Within(0.5, 1))
                .ToSvg("f")
        );
        int[] inked = [.. picture.Pixels.Index().Where(pixel => pixel.Item.Alpha > 128).Select(pixel => pixel.Index)];
        Assert.Equal(0.29 / 1.08, inked.Average(i => i % picture.Width) / picture.Width, 0.004);
        Assert.Equal(0.30 / 1.10, inked.Average(i => i / picture.Width) / picture.Height, 0.004);
    }

    [Fact]
    public void Thinning_KeepsSpikesAndGaps()
    {
        List<Point[]> stretches = Thinning.Line(
            Enumerable
                .Range(0, 100_000)
                .Select(i => new Point(
                    i / 1e5,
                    i switch
                    {
                        12_345 => 1,
                        12_346 => 0,
                        > 50_000 and < 60_000 => double.NaN,
                        _ => 0.5,
                    }
                )),
            100
        );
        Assert.Equal(2, stretches.Count);
        Assert.InRange(stretches.Sum(stretch => stretch.Length), 90, 400);
        Assert.Equal((0, 1), (stretches[0].Min(point => point.Y), stretches[0].Max(point => point.Y)));
    }

    [Theory]
    [InlineData(-0.03, 1.02, false, "0 0.5 1")]
    [InlineData(1e6, 1e6 + 0.04, false, "1000000 1000000.01 1000000.02 1000000.03 1000000.04")]
    [InlineData(19_720, 21_000, true, "2024 2025 2026 2027")]
    [InlineData(19_723, 19_726.5, true, "2024-01-01 2024-01-02 2024-01-03 2024-01-04")]
    public void Ticks_AreRoundAndDistinct(double min, double max, bool dates, string expected) =>
        Assert.Equal(
            expected,
            string.Join(
                ' ',
                new Axis(min, max) { Dates = dates }
                    .Ticks(5)
                    .Select(tick => tick.Text)
            )
        );

    [Theory]
    [InlineData(double.NaN, 1)]
    [InlineData(5, 0)]
    [InlineData(1e308, double.PositiveInfinity)]
    public void OddValues_StillDraw(double value, double variance)
    {
        foreach (int rows in new[] { 1, 12 })
        {
            double[] values = [.. Enumerable.Repeat(value, rows)];
            var data = new TimeSeries(values, 1);
            var estimates = new Estimates(values, [.. Enumerable.Repeat(variance, rows)], 1, Backend.Managed);
            string page = Draw(report =>
                report
                    .DataWithBands(data, estimates, "smoothed")
                    .Add(HeatMap.Holes(data), HeatMap.Of("", Matrix<double>.Build.Dense(rows, 1, value)))
                    .ResidualChecks(data, estimates)
                    .Field(estimates, new Locations(new double[2 * rows], 2), null)
            );
            Assert.DoesNotMatch("NaN|Infinity|∞", Picture.Data().Replace(page, ""));
        }
    }

    [Fact]
    public void AMap_IsClippedToItsOutlineAndMarksWhatIsUncertain()
    {
        var outline = new Locations([0, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2], 2);
        var grid = new MapGrid(outline, (x, y) => x < 1 || y < 1);
        double[] values =
        [
            .. Enumerable.Range(0, grid.Places.Count).Select(i => Math.Sin(3 * grid.Places[i][0]) * grid.Places[i][1]),
        ];
        var sites = new Locations([0.5, 0.5, 1.5, 0.3, 0.2, 1.7], 2);
        string page = Draw(report =>
            report.Add(
                new Map("Surface", grid, values)
                {
                    Scale = ColourScale.Diverging(values),
                    Outline = [outline],
                    Sites = sites,
                    Uncertain = [.. values.Select(value => Math.Abs(value) < 0.1)],
                },
                new Map("Mesh", outline) { Mesh = (outline, [0, 1, 3, 1, 2, 3, 0, 3, 5, 3, 4, 5]), Sites = sites }
            )
        );
        Assert.Equal(80 * 80 * 3 / 4, values.Length);
        Assert.Matches(@"<image [^>]*clip-path=""url\(#f1clip\)""", page);
        Assert.Matches(@"<path d=""M[^""]+"" fill=""url\(#f1hatch\)""", page);
        Assert.Equal(6, page.Split("<circle").Length - 1);
    }

    [Fact]
    public void AMap_HasAPixelForEachCell_AndSaysWhenItThinsItsSites()
    {
        var random = new Random(1);
        var sites = new Locations([.. Enumerable.Range(0, 40_000).Select(_ => random.NextDouble())], 2);
        var grid = new MapGrid(new Locations([0, 0, 1, 1], 2));

        // Positive in the top left cell alone.
        double[] values = [.. Enumerable.Range(0, 6400).Select(i => grid.Places[i][1] - grid.Places[i][0] - 0.98)];
        values = Array.ConvertAll(values, value => (double)Math.Sign(value));
        string svg = new Map("", grid, values) { Scale = ColourScale.Diverging(values), Sites = sites }.ToSvg("f");
        var picture = Picture.In(svg);
        Assert.Equal((80, 80), (picture.Width, picture.Height));
        Assert.All(picture.Pixels.Index(), pixel =>
            Assert.Equal((255, pixel.Index == 0), (pixel.Item.Alpha, pixel.Item.Red > pixel.Item.Blue))
        );
        Assert.Contains(" of the 20,000 places", svg, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(new[] { 13, 14.5 }, new[] { 13, 14.5 }, 13, 14.5)]
    [InlineData(new[] { 23, 0.5 }, new[] { 23, 24.5 }, 23, 24.5)]
    [InlineData(new[] { 1.0, 9, 17 }, new[] { 1.0, 9, 17 }, 0, 24)]
    public void PhasesThatLieClose_GetAScaleOfTheirOwn(double[] hours, double[] drawn, double min, double max)
    {
        (double[] values, ColourScale scale) = ColourScale.ForPhases(hours, 0, 24);
        Assert.Equal(drawn, values);
        Assert.Equal((min, max), (scale.Range.Min, scale.Range.Max));
    }

    [Fact]
    public void LongEstimates_GetACloseUp()
    {
        (TimeSeries data, Estimates estimates) = Waves(5000, ["score"]);
        string page = Draw(report => report.Bands(data.Timeline, estimates, data.Names));
        Assert.Contains("score: the last 300 rows", page, StringComparison.Ordinal);
    }

    private static string Draw(Action<Page> fill, string title = "Title")
    {
        var report = new Page();
        fill(report);
        return report.ToHtml(title, [title], new Block.Facts([("Command", title)]));
    }

    private static (TimeSeries Data, Estimates Estimates) Waves(int rows, string[] names)
    {
        var random = new Random(1);
        int count = names.Length;
        double[] means =
        [
            .. Enumerable.Range(0, rows * count).Select(i => 3 * Math.Sin((20.0 * (i / count) / rows) + (i % count))),
        ];
        double[] values =
        [
            .. means.Select(
                (mean, i) =>
                    (((i / count) + (31 * (i % count))) % 97) < 9 ? double.NaN : mean + Normal.Sample(random, 0, 1)
            ),
        ];
        var times = new Timeline([.. Enumerable.Range(0, rows).Select(row => new DateTime(2020, 1, 1).AddHours(row))]);
        return (
            new TimeSeries(times, values, count) { Names = names },
            new Estimates(means, [.. means.Select(_ => 1.0)], count, Backend.Managed)
        );
    }

    private sealed class Bulk : IFigure
    {
        public string ToSvg(string id) => new(' ', 1_200_000);
    }
}

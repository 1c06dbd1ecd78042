using MathNet.Numerics.Distributions;
using NativeKalman.StateSpace;

namespace NativeKalman.Reports;

/// <summary>
/// Shows whether one-step prediction errors look like the independent standard normal ones of a right model.
/// </summary>
internal static class ResidualFigures
{
    private const int MaxSeries = 4;
    private const int MaxListed = 40;
    private const int MinResiduals = 8;

    /// <summary>A section of tests and figures, from the data and their one-step predictions with noise.</summary>
    public static Page ResidualChecks(this Page page, TimeSeries data, Estimates oneStep)
    {
        Residuals[] all =
        [
            .. Enumerable
                .Range(0, data.SeriesCount)
                .Select(series => new Residuals(data.Names[series], Standardise(data, oneStep, series)))
                .Where(series => series.Present.Length >= MinResiduals)
                .OrderBy(series => double.IsNaN(series.Memory) ? 1 : series.Memory),
        ];
        page.Section(
            "Residual checks",
            "A residual is the error in predicting a value from the rows before it, divided by the standard deviation "
                + "that the model expects. If the model is right, residuals have standard deviation 1, "
                + "are uncorrelated "
                + "and follow the normal line. A small p speaks against that."
        );
        if (all.Length == 0)
        {
            return page.Paragraph("There are too few values to check.");
        }

        double inside = all.Sum(series => (double)series.Inside) / all.Sum(series => (double)series.Present.Length);
        int correlated = all.Count(series => series.Memory < 0.01);
        page.Paragraph(
                $"{Format.Percent(inside)} of the values lie inside their 95% prediction intervals. "
                    + (
                        correlated == 0
                            ? "No series has clearly correlated residuals."
                            : $"The residuals of {Format.Count(correlated)} of "
                                + $"{Format.Count(all.Length, "series")} are "
                                + "correlated (p < 0.01), so the model misses some of their pattern in time."
                    )
                    + (all.Length > MaxSeries ? " Those with the clearest correlation are shown, first to last." : "")
            )
            .Table(
                [
                    "series",
                    "values",
                    "mean",
                    "sd",
                    "inside 95%",
                    "p, uncorrelated (Ljung-Box)",
                    "p, normal (Jarque-Bera)",
                ],
                all.Take(MaxListed).Select(series => series.Cells())
            );
        double[] times = data.Timeline.Times.ToArray();
        return page.Add(
            all.Take(MaxSeries)
                .SelectMany(series =>
                    new[]
                    {
                        new Chart(series.Name)
                        {
                            Size = FigureSize.Third,
                            Dates = !data.Timeline.Dates.IsEmpty,
                            XLabel = "time",
                        }
                            .Horizontal(SeriesFigures.Reach)
                            .Horizontal(-SeriesFigures.Reach)
                            .Points(times, series.Values),
                        Autocorrelation("Autocorrelation", series.Values),
                        NormalQuantiles("Against the normal", series.Values),
                    }
                )
        );
    }

    /// <summary>Bars by lag, over the band in which 95% of them lie for white noise.</summary>
    public static Chart Autocorrelation(string title, double[] residuals)
    {
        int count = residuals.Count(double.IsFinite),
            lags = Math.Clamp(count / 4, 1, 24);
        double reach = SeriesFigures.Reach / Math.Sqrt(count);
        return new Chart(title)
        {
            Size = FigureSize.Third,
            XLabel = "lag, in rows",
            WholeX = true,
        }
            .Band([0.5, lags + 0.5], [-reach, -reach], [reach, reach], ink: Ink.Grey)
            .Bars(
                [.. Enumerable.Range(1, lags).Select(lag => (double)lag)],
                ResidualDiagnostics.Autocorrelations(residuals, lags)
            );
    }

    /// <summary>The sorted residuals against the quantiles of the standard normal.</summary>
    public static Chart NormalQuantiles(string title, double[] residuals)
    {
        double[] sorted = Array.FindAll(residuals, double.IsFinite);
        Array.Sort(sorted);
        double[] normal = [.. sorted.Select((_, i) => Normal.InvCDF(0, 1, (i + 0.5) / sorted.Length))];
        double[] ends = [normal.FirstOrDefault(), normal.LastOrDefault()];
        return new Chart(title) { Size = FigureSize.Third, XLabel = "normal quantile" }
            .Line(ends, ends, ink: Ink.Orange)
            .Points(normal, sorted);
    }

    // From earlier rows alone, so that the order of the series plays no part. A value that is missing, known exactly or
    // not predictable at all, as under a diffuse start, has no residual.
    private static double[] Standardise(TimeSeries data, Estimates oneStep, int series) =>
        [
            .. Enumerable
                .Range(0, data.RowCount)
                .Select(row =>
                    oneStep.StandardDeviation(row, series) is > 0 and < double.PositiveInfinity and double sd
                        ? (data[row, series] - oneStep.Mean(row, series)) / sd
                        : double.NaN
                ),
        ];

    private sealed class Residuals(string name, double[] values)
    {
        public string Name => name;

        public double[] Values { get; } = values;

        public double[] Present { get; } = Array.FindAll(values, double.IsFinite);

        /// <summary>The p-value of the test for correlation.</summary>
        public double Memory { get; } = ResidualDiagnostics.LjungBox(values).PValue;

        public int Inside => Present.Count(value => Math.Abs(value) <= SeriesFigures.Reach);

        public string[] Cells() =>
            [
                Name,
                Format.Count(Present.Length),
                Format.Fixed(Present.Average()),
                Format.Fixed(MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation(Present)),
                Format.Percent((double)Inside / Present.Length),
                Format.Fixed(Memory, 3),
                Format.Fixed(ResidualDiagnostics.JarqueBera(Values).PValue, 3),
            ];
    }
}

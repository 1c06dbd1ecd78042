using System.Text.Json.Nodes;
using NativeKalman.Persistence;

namespace NativeKalman.Reports;

/// <summary>A model's forecasts beside the baselines', overall, by horizon and by series.</summary>
internal static class BacktestReport
{
    private const int MostListedHorizons = 12;

    public static Report Of(BacktestResult result, ReportOptions options)
    {
        BacktestScores[] methods = [result.Model, .. result.Baselines];
        Summary summary = new Summary()
            .Paragraph(Design(result))
            .Table(
                ["method", "MAE", "RMSE", "MASE", $"inside {Level(result)}"],
                methods.Select(method =>
                    (string[])
                        [
                            method.Method,
                            Format.Number(method.Overall.MeanAbsoluteError),
                            Format.Number(method.Overall.RootMeanSquareError),
                            Format.Fixed(method.Overall.MeanAbsoluteScaledError, 3),
                            Format.Percent(method.Overall.Coverage),
                        ]
                )
            )
            .With(Json(result, methods));
        void Compare(
            string heading,
            string first,
            IEnumerable<(int Index, string Name)> rows,
            Func<BacktestScores, IReadOnlyList<ForecastAccuracy>> of
        ) =>
            summary
                .Heading(heading)
                .Table(
                    [first, .. methods.Select(method => method.Method), $"model inside {Level(result)}"],
                    rows.Select(row =>
                        (string[])
                            [
                                row.Name,
                                .. methods.Select(method =>
                                    Format.Fixed(of(method)[row.Index].MeanAbsoluteScaledError, 3)
                                ),
                                Format.Percent(of(result.Model)[row.Index].Coverage),
                            ]
                    )
                );

        int horizon = result.Model.ByHorizon.Count;
        if (horizon > 1)
        {
            Compare(
                "MASE by horizon (smaller is better)",
                "steps ahead",
                SeriesFigures.Choose(horizon, MostListedHorizons).Select(i => (i, Format.Count(i + 1))),
                method => method.ByHorizon
            );
        }

        if (result.Names.Count > 1)
        {
            Compare("MASE by series (smaller is better)", "series", result.Names.Index(), method => method.BySeries);
        }

        return new Report(
            $"Forecasts tried on unseen rows of {options.DataName}",
            summary,
            options,
            page => Draw(page, result, methods),
            result.Warnings.Select(warning => warning.Text)
        );
    }

    private static string Level(BacktestResult result) => $"{Format.Number(100 * result.Probability)}%";

    private static string Design(BacktestResult result)
    {
        (Timeline origins, int horizon) = (result.Origins, result.Model.ByHorizon.Count);
        return $"{Format.Count(result.Model.Overall.Count, "value")} forecast "
            + $"{(horizon > 1 ? "1 to " : "")}{Format.Count(horizon, "step")} ahead, from "
            + (
                origins.Count == 1
                    ? origins.Label(0)
                    : $"{Format.Count(origins.Count, "origin")} between {origins.Label(0)} and "
                        + $"{origins.Label(origins.Count - 1)}"
            )
            + ". MASE is the mean absolute error over that of repeating the value "
            + (result.Period is int period ? $"one season ({Format.Count(period, "step")})" : "one step")
            + " back in the earlier data.";
    }

    private static void Draw(Page page, BacktestResult result, BacktestScores[] methods)
    {
        double[] steps = [.. Enumerable.Range(1, result.Model.ByHorizon.Count).Select(step => (double)step)];
        if (steps.Length < 2)
        {
            return;
        }

        Chart ByHorizon(string title, Func<ForecastAccuracy, double> figure)
        {
            var chart = new Chart(title) { XLabel = "steps ahead", WholeX = true };
            Array.ForEach(methods, method => chart.Joined(steps, [.. method.ByHorizon.Select(figure)], method.Method));
            return chart;
        }

        page.Section(
                "Errors by horizon",
                $"A useful model lies below the baselines on the left. Honest intervals hold about {Level(result)} "
                    + $"of the values, though from few origins that share is rough."
            )
            .Add(
                ByHorizon("MASE", accuracy => accuracy.MeanAbsoluteScaledError),
                ByHorizon("Inside the intervals (%)", accuracy => 100 * accuracy.Coverage)
                    .Horizontal(100 * result.Probability)
            );
    }

    private static JsonObject Json(BacktestResult result, BacktestScores[] methods) =>
        new JsonObject
        {
            ["steps"] = result.Model.ByHorizon.Count,
            ["origins"] = result.Origins.Count,
            ["period"] = result.Period,
            ["probability"] = result.Probability,
            ["methods"] = JsonOutput.List(methods, method => new JsonObject { ["method"] = method.Method }
                    .With(Json(method.Overall))
                    .With(
                        new()
                        {
                            ["byHorizon"] = JsonOutput.List(method.ByHorizon, Json),
                            ["bySeries"] = JsonOutput.List(result.Names.Zip(method.BySeries), series =>
                                new JsonObject { ["series"] = series.First }.With(Json(series.Second))
                            ),
                        }
                    )),
        }.With(FitSummaries.Json(result.Warnings));

    private static JsonObject Json(ForecastAccuracy accuracy) =>
        new()
        {
            ["count"] = accuracy.Count,
            ["mae"] = accuracy.MeanAbsoluteError,
            ["rmse"] = accuracy.RootMeanSquareError,
            ["mase"] = accuracy.MeanAbsoluteScaledError,
            ["coverage"] = accuracy.Coverage,
        };
}

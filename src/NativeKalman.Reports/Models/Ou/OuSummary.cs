using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Reports;

/// <summary>A fit in words and tables, for the terminal and the top of the page.</summary>
internal static class OuSummary
{
    /// <summary>With more factors than this, a matrix has no room for standard errors.</summary>
    private const int MostFactorsWithErrors = 5;

    /// <summary>A period is no finding if the ends of its interval are further apart than this factor.</summary>
    private const double WidestPeriod = 10;

    public static void Describe(Summary summary, FactorOuFit fit, FactorOuModel? blocks, TimeSeries data)
    {
        FactorOuModel model = fit.Model;
        summary.Candidates(
            "factors",
            [.. fit.Candidates.Select(tried => (tried.Model.FactorCount, tried.Summary))],
            model.FactorCount
        );
        if (model.LogRatios is { } ratios)
        {
            summary.Paragraph(
                $"All values are log(count / total of {Format.Count(ratios.Reference!.Count, "reference column")}), "
                    + $"with {Format.Number(ratios.Pseudocount)} in place of a zero count."
            );
        }

        if (model.DayOfYearMeans is not null)
        {
            summary.Paragraph("The factors describe the departures from each series' mean for the day of the year.");
        }

        TimeScales(summary, fit, data);
        Series(summary, fit);
        Inputs(summary, fit);
        Forms(summary, fit, blocks);
        if (fit.HoldOut is { } held)
        {
            summary
                .Heading(
                    $"The last {Format.Count(held.Predictions.RowCount, "row")}, held out and predicted one step ahead"
                )
                .Facts(
                    (
                        "Inside the 95% intervals",
                        $"{Format.Percent(held.Coverage)} of {Format.Count(held.ObservedCount, "value")}"
                    ),
                    ("Log-likelihood", Format.Fixed(held.LogLikelihood, 3))
                );
        }
    }

    /// <summary>
    /// The factors of the block-diagonal form, as "mode 1", or "mode 2a" and "mode 2b" for one that oscillates.
    /// </summary>
    public static string[] FactorNames(FactorOuModel model) =>
        [
            .. model.Modes.SelectMany(
                (mode, k) => mode.FactorCount == 1 ? [$"mode {k + 1}"] : (string[])[$"mode {k + 1}a", $"mode {k + 1}b"]
            ),
        ];

    public static string TimeUnit(TimeSeries data) =>
        data.Timeline.Dates.IsEmpty ? "the unit of the time column" : "days";

    public static bool IsEstablished(ParameterEstimate period) => !(period.Upper > WidestPeriod * period.Lower);

    private static void Inputs(Summary summary, FactorOuFit fit)
    {
        foreach ((int j, string name) in (fit.Model.Inputs?.Names ?? []).Index())
        {
            summary
                .Heading($"The effect of one unit of {name}{Intervals(fit.Estimates)}")
                .Table(
                    ["", "at once", "in the long run"],
                    fit.Model.SeriesNames.Select(
                        (series, i) =>
                            (string[])
                                [
                                    series,
                                    WithInterval(fit.Estimates.InputShifts[i][j]),
                                    WithInterval(fit.Estimates.LongRunEffects[i][j]),
                                ]
                    )
                );
        }
    }

    private static void TimeScales(Summary summary, FactorOuFit fit, TimeSeries data)
    {
        FactorOuEstimates estimates = fit.Estimates;
        summary
            .Heading($"Time scales, in {TimeUnit(data)}{Intervals(estimates)}")
            .Table(
                ["mode", "rate", "half-life", "period"],
                estimates.Rates.Select(
                    (rate, k) =>
                        (string[])
                            [
                                Format.Count(k + 1),
                                WithInterval(rate),
                                WithInterval(estimates.HalfLives[k]),
                                !double.IsFinite(estimates.Periods[k].Value) ? "no cycle"
                                : IsEstablished(estimates.Periods[k]) ? WithInterval(estimates.Periods[k])
                                : "no clear cycle",
                            ]
                )
            );
    }

    private static void Series(Summary summary, FactorOuFit fit)
    {
        double[] explained = [.. fit.Model.ExplainedShare];
        IReadOnlyList<double>? errors = fit.HoldOut?.RootMeanSquareErrors;
        summary
            .Heading($"Series{Intervals(fit.Estimates)}")
            .Table(
                [
                    "",
                    "mean",
                    "noise variance",
                    .. fit.Estimates.SubjectVariance.Take(1).Select(_ => "between subjects"),
                    "explained by factors",
                    .. errors is null ? [] : (string[])["held-out RMSE"],
                ],
                fit.Model.SeriesNames.Select(
                    (name, i) =>
                        (string[])
                            [
                                name,
                                WithInterval(fit.Estimates.Mean[i]),
                                WithInterval(fit.Estimates.NoiseVariance[i]),
                                .. fit.Estimates.SubjectVariance.Skip(i).Take(1).Select(WithInterval),
                                Format.Percent(explained[i]),
                                .. errors is null ? [] : (string[])[Format.Number(errors[i], 3)],
                            ]
                )
            );
    }

    private static void Forms(Summary summary, FactorOuFit fit, FactorOuModel? blocks)
    {
        FactorOuModel model = fit.Model;
        bool errors = fit.Estimates.HasStandardErrors && model.FactorCount <= MostFactorsWithErrors;
        void Matrix(
            string heading,
            IReadOnlyList<IReadOnlyList<ParameterEstimate>> cells,
            IReadOnlyList<string> rows,
            string[] columns
        ) =>
            summary
                .Heading(errors ? $"{heading}, ± standard error" : heading)
                .Table(
                    ["", .. columns],
                    cells.Select(
                        (row, i) =>
                            (string[])[rows[i], .. row.Select(cell => errors ? WithError(cell) : Short(cell.Value))]
                    )
                );

        if (blocks is not null && fit.Estimates.BlockDiagonalLoadings.Count > 0 && model.FactorCount > 1)
        {
            string[] modes = FactorNames(model);
            Matrix(
                "Loadings on the modes (block-diagonal form)",
                fit.Estimates.BlockDiagonalLoadings,
                model.SeriesNames,
                modes
            );
            summary
                .Heading("Correlation of the shocks to the modes")
                .Table(
                    ["", .. modes],
                    blocks
                        .Sigma.ToRowArrays()
                        .Select((row, i) => (string[])[modes[i], .. row.Select(x => Format.Fixed(x))])
                );
        }

        string[] factors = Format.Numbered("factor ", model.FactorCount);
        Matrix("Theta in the canonical form, which the model file holds", fit.Estimates.Theta, factors, factors);
        Matrix("Loadings in the canonical form", fit.Estimates.Loadings, model.SeriesNames, factors);
    }

    private static string Intervals(FactorOuEstimates estimates) =>
        estimates.HasStandardErrors ? " (95% intervals)" : "";

    private static string Short(double value) => Format.Number(value, 3);

    private static string WithInterval(ParameterEstimate estimate) =>
        Short(estimate.Value)
        + estimate switch
        {
            { OnBoundary: true } => " (boundary)",
            { StandardError: > 0 } => $" ({Short(estimate.Lower)} to {Short(estimate.Upper)})",
            _ => "",
        };

    private static string WithError(ParameterEstimate estimate) =>
        Short(estimate.Value) + (estimate.StandardError > 0 ? $" ± {Format.Number(estimate.StandardError, 2)}" : "");
}

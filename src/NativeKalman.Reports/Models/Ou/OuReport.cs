using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Reports;

/// <summary>The figures of a fit that are particular to the factor OU model.</summary>
internal static class OuReport
{
    private const int CurvePoints = 300;
    public const int MostCurves = 7;
    private const int MostHeldRows = 400;

    public static FitDetails Of(FactorOuFit fit, TimeSeries given, ReportOptions options)
    {
        TimeSeries data = ((ISeriesModel)fit.Model).SeriesOf(given);
        FactorOuModel? blocks = BlockDiagonal(fit.Model, options.Engine.Backend);
        return new FitDetails(
            data.Slice(0, data.RowCount - (fit.HoldOut?.Predictions.RowCount ?? 0)),
            summary => OuSummary.Describe(summary.With(OuJson.Of(fit, blocks)), fit, blocks, data),
            page =>
            {
                Parameters(page, fit, blocks, data, options);
                page.Suitability(fit.Model, given, options);
                Paths(
                    page,
                    fit,
                    blocks,
                    data,
                    (blocks ?? fit.Model).SmoothStates(
                        given,
                        options.Engine,
                        options.Progress,
                        options.CancellationToken
                    )
                );
            }
        );
    }

    public static FitDetails Of(
        FactorOuFit fit,
        IReadOnlyList<TimeSeries> subjects,
        IReadOnlyList<string> ids,
        ReportOptions options
    )
    {
        TimeSeries[] series = [.. subjects.Select(((ISeriesModel)fit.Model).SeriesOf)];
        TimeSeries longest = series.Where(data => data.RowCount > 0).MaxBy(Span)!;
        FactorOuModel? blocks = BlockDiagonal(fit.Model, options.Engine.Backend);
        return new FitDetails(
            SubjectReports.Stack(series),
            summary =>
                OuSummary.Describe(
                    summary
                        .Subjects(subjects)
                        .With(OuJson.Of(fit, blocks))
                        .With(SubjectReports.MeansJson(fit.Model, subjects, ids, options)),
                    fit,
                    blocks,
                    longest
                ),
            page =>
            {
                Parameters(page, fit, blocks, longest, options);
                page.Suitability(fit.Model, subjects, ids, options);
            }
        );
    }

    private static double Span(TimeSeries data) => data.Timeline.Times.Span[^1] - data.Timeline.Times.Span[0];

    /// <summary>Null if rates repeat, so that the modes cannot be told apart.</summary>
    private static FactorOuModel? BlockDiagonal(FactorOuModel model, Backend? backend)
    {
        try
        {
            return model.ToBlockDiagonal(backend);
        }
        catch (NumericalException)
        {
            return null;
        }
    }

    private static void Parameters(
        Page page,
        FactorOuFit fit,
        FactorOuModel? blocks,
        TimeSeries data,
        ReportOptions options
    )
    {
        if (fit.Candidates.Count > 1)
        {
            Criteria(page, fit);
        }

        TimeScales(page, fit, data);
        Loadings(page, fit, blocks);
        if (options.Sites is { Dimension: 2 } sites && sites.Count == fit.Model.SeriesCount)
        {
            double[][] loadings = (blocks ?? fit.Model).StandardizedLoadings.ToColumnArrays();
            page.Add(
                FactorNames(fit, blocks)
                    .Zip(loadings, (name, values) => new Map($"Loadings on {name}", sites)
                        {
                            Sites = sites,
                            SiteValues = values,
                            Scale = ColourScale.Diverging(values),
                        })
            );
        }
        else if (options.Sites is not null)
        {
            throw new ArgumentException("A map of the loadings needs a place with two coordinates for each series.");
        }

        if (blocks is not null)
        {
            OuDynamics.Draw(page, blocks, Span(data));
        }
    }

    /// <summary>The figures that come last, since a page that grows too large does best without them.</summary>
    private static void Paths(Page page, FactorOuFit fit, FactorOuModel? blocks, TimeSeries data, Estimates factors)
    {
        page.Section("The factors over time", "Estimated from all the data, with 95% bands.")
            .Bands(data.Timeline, factors, FactorNames(fit, blocks));
        if (fit.HoldOut is { Predictions: var predictions })
        {
            int shown = Math.Min(predictions.RowCount, MostHeldRows);
            page.Section(
                    "Held-out rows",
                    "The fit did not see these rows. Each is predicted from all rows before it, "
                        + "measurement noise included."
                        + (shown < predictions.RowCount ? $" Shown are the last {shown}." : "")
                )
                .DataWithBands(
                    data.Slice(data.RowCount - shown, shown),
                    SeriesFigures.Cells(
                        predictions,
                        [
                            .. Enumerable.Range(
                                (predictions.RowCount - shown) * data.SeriesCount,
                                shown * data.SeriesCount
                            ),
                        ],
                        data.Names
                    ),
                    "predicted"
                );
        }
    }

    private static string[] FactorNames(FactorOuFit fit, FactorOuModel? blocks) =>
        blocks is null ? Format.Numbered("factor ", fit.Model.FactorCount) : OuSummary.FactorNames(blocks);

    private static void Criteria(Page page, FactorOuFit fit)
    {
        double[] counts = [.. fit.Candidates.Select(tried => (double)tried.Model.FactorCount)];
        Chart Criterion(string name, Func<FitSummary, double> score) =>
            new Chart(name) { XLabel = "factors", WholeX = true }
                .Verticals([fit.Model.FactorCount], "chosen")
                .Joined(counts, [.. fit.Candidates.Select(tried => score(tried.Summary))]);
        page.Section(
                "How many factors",
                "Both criteria weigh the fit against the number of parameters, and the lowest point is best. "
                    + "BIC charges more "
                    + "for each parameter. A difference under 2 is weak evidence, and one over 10 is strong."
            )
            .Add(Criterion("AIC", summary => summary.Aic), Criterion("BIC", summary => summary.Bic));
    }

    private static void TimeScales(Page page, FactorOuFit fit, TimeSeries data)
    {
        IReadOnlyList<OuMode> modes = fit.Model.Modes;
        var halfLives = new Chart(fit.Estimates.HasStandardErrors ? "Half-lives, with 95% intervals" : "Half-lives")
        {
            XLabel = "mode",
            WholeX = true,
            LogY = true,
        }.Horizontal(data.Timeline.MedianGap, "median gap between rows");
        foreach ((int k, ParameterEstimate halfLife) in fit.Estimates.HalfLives.Index())
        {
            // An interval without practical end would squeeze the others flat.
            double[] ends =
            [
                Math.Max(halfLife.Lower, halfLife.Value / 100),
                Math.Min(halfLife.Upper, halfLife.Value * 100),
            ];
            halfLives.Line([k + 1, k + 1], ends, null, Ink.Nth(k)).Joined([k + 1], [halfLife.Value], null, Ink.Nth(k));
        }

        double horizon = Math.Min(4 * modes[^1].HalfLife, Span(data));
        double[] lags =
        [
            .. Enumerable.Range(0, CurvePoints).Select(i => horizon * Math.Pow(i / (CurvePoints - 1.0), 2)),
        ];
        var decay = new Chart("What is left of a disturbance") { XLabel = "time since" }.Horizontal(0);
        foreach (int k in SeriesFigures.Choose(modes.Count, MostCurves))
        {
            decay.Line(lags, Array.ConvertAll(lags, modes[k].Response), $"mode {k + 1}", Ink.Nth(k));
        }

        page.Section(
                "Time scales",
                $"Each mode is a way in which the series return to their means; "
                    + $"times are in {OuSummary.TimeUnit(data)}. A "
                    + "disturbance halves in one half-life, and in a mode with a period it also swings to and fro. "
                    + "A half-life "
                    + "well below the gap between rows is hard to tell from noise."
            )
            .Add(halfLives, decay);
    }

    private static void Loadings(Page page, FactorOuFit fit, FactorOuModel? blocks)
    {
        string[] names = FactorNames(fit, blocks);
        page.Section(
                "Loadings",
                "By how many standard deviations a series moves when a factor moves by one of its own. "
                    + "Factors that are "
                    + "correlated can offset each other, so an entry may pass 1."
                    + (blocks?.Modes.Count < names.Length ? " A mode that oscillates has two factors, a and b." : "")
            )
            .Add(
                HeatMap.Of(
                    "Standardised loadings",
                    (blocks ?? fit.Model).StandardizedLoadings,
                    fit.Model.SeriesNames,
                    names
                )
            );
        if (blocks is not null && names.Length > 1)
        {
            page.Add(HeatMap.Of("Correlation of the shocks", blocks.Sigma, names, names));
        }
    }
}

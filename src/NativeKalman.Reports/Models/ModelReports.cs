using NativeKalman.FunctionalPca;
using NativeKalman.Resonators;

namespace NativeKalman.Reports;

/// <summary>How well a model of any kind suits some data.</summary>
internal static class ModelReports
{
    private const string Signal = "Data and smoothed signal";

    public static Report Of(ISeriesModel model, TimeSeries data, ReportOptions options) =>
        Of(
            model,
            model.LogLikelihood(data, options.Engine, options.Progress, options.CancellationToken),
            model.SeriesOf(data),
            model.WarningsAbout(data),
            options,
            page => page.Suitability(model, data, options)
        );

    public static Report Of(
        ISeriesModel model,
        IReadOnlyList<TimeSeries> subjects,
        IReadOnlyList<string> ids,
        ReportOptions options
    )
    {
        Report report = Of(
            model,
            subjects.Sum(data => model.LogLikelihood(data, options.Engine, null, options.CancellationToken)),
            SubjectReports.Stack(subjects.Select(model.SeriesOf)),
            [.. subjects.SelectMany(model.WarningsAbout).DistinctBy(warning => warning.Code)],
            options,
            page => page.Suitability(model, subjects, ids, options)
        );
        report
            .Summary.Subjects(subjects)
            .With(
                model is OrnsteinUhlenbeck.FactorOuModel ou ? SubjectReports.MeansJson(ou, subjects, ids, options) : []
            );
        return report;
    }

    public static Report Of(IFieldModel model, FieldSeries data, ReportOptions options) =>
        Of(
            model,
            model.LogLikelihood(data, options.Engine, options.Progress, options.CancellationToken),
            data.Series,
            model.WarningsAbout(data),
            options,
            page =>
            {
                switch (model)
                {
                    case ResonatorModel resonator:
                        FitDetails details = ResonatorReport.Of(resonator, data, options);
                        var summary = new Summary();
                        details.Describe(summary);
                        details.Draw(page.Add(summary));
                        break;
                    case FunctionalPcaModel sfpc:
                        new SfpcReport(page, sfpc, data, options).Write(null);
                        break;
                    default:
                        page.Suitability(model, data, options);
                        break;
                }
            }
        );

    /// <summary>The data with smoothed bands, and checks of the residuals.</summary>
    public static Page Suitability(this Page page, ISeriesModel model, TimeSeries data, ReportOptions options)
    {
        TimeSeries series = model.SeriesOf(data);
        return page.Section(Signal, Wording.Smoothed(series, withNoise: false))
            .DataWithBands(
                series,
                model.Smooth(data, options.Engine, options.Progress, options.CancellationToken),
                "smoothed"
            )
            .ResidualChecks(
                series,
                model.PredictOneStep(data, options.Engine, options.Progress, options.CancellationToken)
            );
    }

    /// <summary>The smoothed field beside the data and, where sites are fixed, checks of their residuals.</summary>
    public static Page Suitability(this Page page, IFieldModel model, FieldSeries data, ReportOptions options)
    {
        page.Section(Signal, Wording.Smoothed(data.Series, withNoise: false))
            .Field(model.Smooth(data, options.Engine, options.Progress, options.CancellationToken), data);
        return data.HasFixedSites
            ? page.ResidualChecks(
                data.Series,
                model.PredictOneStep(data, options.Engine, options.Progress, options.CancellationToken)
            )
            : page;
    }

    private static Report Of(
        IModel model,
        double logLikelihood,
        TimeSeries series,
        IReadOnlyList<CodedWarning> warnings,
        ReportOptions options,
        Action<Page> draw
    )
    {
        Backend backend = options.Engine.Backend ?? Backend.Auto;
        Summary summary = new Summary()
            .Facts(
                ("Log-likelihood", Format.Number(logLikelihood, 12)),
                ("Observations", Format.Count(series.ObservedCount)),
                ("Backend", backend.ToString())
            )
            .With(
                new()
                {
                    ["logLikelihood"] = logLikelihood,
                    ["observations"] = series.ObservedCount,
                    ["backend"] = backend.Name,
                }
            );
        return new Report(
            $"How the {model.Kind} model suits {options.DataName}",
            summary,
            options,
            page =>
                draw(
                    page.Paragraph(
                        "Of two models for the same data, the one with the higher log-likelihood predicts them better."
                    )
                ),
            warnings.Select(warning => warning.Text)
        );
    }
}

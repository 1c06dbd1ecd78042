using NativeKalman.Factorization;
using NativeKalman.FunctionalPca;
using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.Resonators;

namespace NativeKalman.Reports;

/// <summary>What a kind of model adds to the report of its fit.</summary>
/// <param name="Data">The values that it was fitted to.</param>
/// <param name="Describe">Adds tables and JSON fields after the figures that all fits have.</param>
/// <param name="Draw">Adds the sections with figures.</param>
internal sealed record FitDetails(TimeSeries Data, Action<Summary> Describe, Action<Page> Draw);

/// <summary>The report of any fit. A kind that is not named here is shown through the contract alone.</summary>
internal static class FitReports
{
    public static Report Of(IFit<ISeriesModel> fit, TimeSeries data, ReportOptions options) =>
        Of(
            fit,
            options,
            fit switch
            {
                FactorOuFit ou => OuReport.Of(ou, data, options),
                PsmfFit psmf => PsmfReport.Of(psmf.Model, data, options),
                _ => AnyKind(fit, data, options),
            }
        );

    public static Report Of(IFit<IFieldModel> fit, FieldSeries data, ReportOptions options) =>
        Of(
            fit,
            options,
            fit switch
            {
                ResonatorFit resonator => ResonatorReport.Of(resonator.Model, data, options),
                FunctionalPcaFit sfpc => SfpcReport.Of(sfpc, data, options),
                _ => new FitDetails(
                    data.Series,
                    summary => summary.Estimates(fit.Parameters),
                    page => page.Suitability(fit.Model, data, options)
                ),
            }
        );

    public static Report Of(
        FactorOuFit fit,
        IReadOnlyList<TimeSeries> subjects,
        IReadOnlyList<string> ids,
        ReportOptions options
    ) => Of(fit, options, OuReport.Of(fit, subjects, ids, options));

    private static Report Of(IFit fit, ReportOptions options, FitDetails details)
    {
        Summary summary = new Summary()
            .Paragraph($"{Title(fit.Model)}, fitted to {options.DataName} ({Wording.Size(details.Data)}).")
            .With(new() { ["kind"] = fit.Model.Kind, ["observations"] = details.Data.ObservedCount })
            .Fit(fit.Summary);
        details.Describe(summary);
        return new Report(
            $"{Title(fit.Model)}: {options.DataName}",
            summary,
            options,
            details.Draw,
            fit.Summary.Warnings
        );
    }

    private static FitDetails AnyKind(IFit<ISeriesModel> fit, TimeSeries data, ReportOptions options) =>
        new(
            fit.Model.SeriesOf(data),
            summary => summary.Estimates(fit.Parameters),
            page =>
            {
                page.Suitability(fit.Model, data, options);
                Estimates states = fit.Model.SmoothStates(
                    data,
                    options.Engine,
                    options.Progress,
                    options.CancellationToken
                );
                page.Section("States", "The model's hidden states, estimated from all the data.")
                    .Bands(states.Timeline, states, states.Names);
            }
        );

    private static string Title(IModel model) =>
        model.ToString() is { } own && own != model.GetType().ToString() ? own : $"The {model.Kind} model";
}

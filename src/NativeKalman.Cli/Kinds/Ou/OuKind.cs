using System.CommandLine;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Cli.Kinds;

/// <summary>The factor Ornstein-Uhlenbeck model. With log-ratios, its data are counts.</summary>
internal sealed class OuKind : SeriesKind
{
    /// <summary>Where a simulation starts if the model needs dates.</summary>
    private static readonly DateTime FirstDate = new(2001, 1, 1, 0, 0, 0, DateTimeKind.Unspecified);

    public override string Name => "ou";

    public override string Description =>
        "Series driven by a few mean-reverting factors, observed with noise at any times.";

    public override string[] Examples =>
        [
            "nkalman fit ou samples/us-economy.csv --factors 1..4 --out model.json --report fit.html",
            "nkalman fit ou counts.csv --log-ratios --columns a,b --reference c,d --factors 2 --hold-out 10%",
        ];

    protected override bool UsesGaps => true;

    public override IEnumerable<Option> Options(Verb verb) => verb == Verb.Fit ? OuOptions.All : base.Options(verb);

    public override Fitted Fit(Invocation call)
    {
        LogRatios? ratios = OuOptions.LogRatios(call);
        TimeSeries read = (ratios is null ? call.Inputs.ReadSeries() : call.Inputs.ReadColumns(Counted(ratios))).Series;
        FactorOuFitOptions options = OuOptions.Bind(call, read.RowCount) with { LogRatios = ratios };
        FactorOuFit fit = FactorOuModel.Fit(read, options, call.Progress, call.Cancellation);
        return new(fit, Report.Of(fit, read, call.ReportOptions), TryOn(read, fit.Model, options.HoldOutRows, call));
    }

    protected override SeriesTable Read(ISeriesModel model, Invocation call) =>
        ((FactorOuModel)model).LogRatios is { } ratios
            ? call.Inputs.ReadSeries(Counted(ratios) is { Count: > 0 } columns ? columns : null)
            : base.Read(model, call);

    protected override Timeline SimulationTimes(ISeriesModel model, Invocation call) =>
        ((FactorOuModel)model).DayOfYearMeans is null
            ? call.SimulationTimes()
            : new Timeline(Array.ConvertAll(call.SimulationTimes().Times.ToArray(), FirstDate.AddDays));

    /// <summary>The columns that the log-ratios need; empty for all.</summary>
    private static IReadOnlyList<string> Counted(LogRatios ratios) =>
        ratios is { Series: { } series, Reference: { } reference } ? [.. series.Union(reference)] : [];
}

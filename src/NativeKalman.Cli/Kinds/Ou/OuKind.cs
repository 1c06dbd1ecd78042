using System.CommandLine;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Cli.Kinds;

/// <summary>The factor Ornstein-Uhlenbeck model. Counts become log-ratios as they are read.</summary>
internal sealed class OuKind : SeriesKind<FactorOuModel>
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

    public override (IFit Fit, Report Report) Fit(Invocation call)
    {
        LogRatios? ratios = OuOptions.LogRatios(call);
        TimeSeries read = (ratios is null ? call.Inputs.ReadSeries() : call.Inputs.ReadColumns(Counted(ratios))).Series;
        FactorOuFitOptions options = OuOptions.Bind(call, read.RowCount) with { LogRatios = ratios };
        FactorOuFit fit = FactorOuModel.Fit(read, options, call.Progress, call.Cancellation);
        return (fit, Report.Of(fit, read, call.ReportOptions));
    }

    protected override TimeSeries ReadWhole(FactorOuModel model, Invocation call) =>
        call
            .Inputs.ReadSeries(
                model.LogRatios is not { } ratios ? model.SeriesNames
                : Counted(ratios) is { Count: > 0 } columns ? columns
                : null
            )
            .Series;

    protected override SeriesTable Read(FactorOuModel model, Invocation call)
    {
        if (model.LogRatios is not { } ratios)
        {
            return base.Read(model, call);
        }

        SeriesTable counts = call.Inputs.ReadSeries(Counted(ratios) is { Count: > 0 } columns ? columns : null);
        return counts.With(ratios.Apply(counts.Series));
    }

    protected override IReadOnlyList<string> SeriesNames(FactorOuModel model) => model.SeriesNames;

    protected override Estimates Smooth(FactorOuModel model, TimeSeries data, Invocation call) =>
        model.WithoutLogRatios.Smooth(data, call.Backend, call.Progress, call.Cancellation);

    protected override Estimates SmoothStates(FactorOuModel model, TimeSeries data, Invocation call) =>
        model.WithoutLogRatios.SmoothStates(data, call.Backend, call.Progress, call.Cancellation);

    protected override Estimates Forecast(
        FactorOuModel model,
        TimeSeries data,
        double[] futureTimes,
        Invocation call
    ) => model.WithoutLogRatios.Forecast(data, futureTimes, call.Backend, call.Progress, call.Cancellation);

    protected override TimeSeries Simulate(FactorOuModel model, Timeline times, Invocation call) =>
        model.Simulate(
            model.DayOfYearMeans is null
                ? times
                : new Timeline(Array.ConvertAll(times.Times.ToArray(), FirstDate.AddDays)),
            call.Seed,
            call.Backend
        );

    /// <summary>The columns that the log-ratios need; empty for all.</summary>
    private static IReadOnlyList<string> Counted(LogRatios ratios) =>
        ratios is { Series: { } series, Reference: { } reference } ? [.. series.Union(reference)] : [];
}

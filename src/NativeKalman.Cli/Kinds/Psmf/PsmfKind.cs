using System.CommandLine;
using NativeKalman.Factorization;

namespace NativeKalman.Cli.Kinds;

/// <summary>Probabilistic sequential matrix factorisation.</summary>
internal sealed class PsmfKind : SeriesKind<PsmfModel>
{
    public override string Name => "psmf";

    public override string Description =>
        "Many series as a dictionary times a few moving coefficients, learned row by row.";

    public override string[] Examples =>
        [
            "nkalman fit psmf samples/us-economy.csv --rank 2 --out model.json --report fit.html",
            "nkalman fit psmf weather.csv --rank 1 --dynamics harmonic --passes 100 --out model.json",
        ];

    public override IEnumerable<Option> Options(Verb verb) =>
        verb switch
        {
            Verb.Fit => PsmfOptions.OfFit,
            Verb.Smooth => [.. base.Options(verb), PsmfOptions.Filtered],
            _ => base.Options(verb),
        };

    public override (IFit Fit, Report Report) Fit(Invocation call)
    {
        PsmfFitOptions options = PsmfOptions.Bind(call);
        TimeSeries data = call.Inputs.ReadSeries(options.Start?.SeriesNames).Series;
        PsmfFit fit = PsmfModel.Fit(data, options, call.Progress, call.Cancellation);
        return (fit, Report.Of(fit, data, call.ReportOptions));
    }

    protected override IReadOnlyList<string> SeriesNames(PsmfModel model) => model.SeriesNames;

    protected override Estimates Smooth(PsmfModel model, TimeSeries data, Invocation call) =>
        call.Has(PsmfOptions.Filtered)
            ? model.Filter(data, call.Backend, call.Progress, call.Cancellation)
            : model.Smooth(data, call.Backend, call.Progress, call.Cancellation);

    protected override Estimates SmoothStates(PsmfModel model, TimeSeries data, Invocation call) =>
        call.Has(PsmfOptions.Filtered)
            ? model.FilterStates(data, call.Backend, call.Progress, call.Cancellation)
            : model.SmoothStates(data, call.Backend, call.Progress, call.Cancellation);

    protected override Estimates Forecast(PsmfModel model, TimeSeries data, double[] futureTimes, Invocation call) =>
        model.Forecast(data, futureTimes.Length, call.Backend, call.Progress, call.Cancellation);

    protected override TimeSeries Simulate(PsmfModel model, Timeline times, Invocation call) =>
        model.Simulate(times, call.Seed);
}

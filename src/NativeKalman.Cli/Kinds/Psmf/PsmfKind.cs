using System.CommandLine;
using NativeKalman.Factorization;

namespace NativeKalman.Cli.Kinds;

/// <summary>Probabilistic sequential matrix factorisation.</summary>
internal sealed class PsmfKind : SeriesKind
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

    public override Fitted Fit(Invocation call)
    {
        PsmfFitOptions options = PsmfOptions.Bind(call);
        TimeSeries data = call.Inputs.ReadSeries(options.Start?.SeriesNames).Series;
        return Fit(data, seen => PsmfModel.Fit(seen, options, call.Progress, call.Cancellation), call);
    }

    protected override Estimates Smooth(ISeriesModel model, TimeSeries data, Invocation call) =>
        !call.Has(PsmfOptions.Filtered) ? base.Smooth(model, data, call)
        : call.Has(ModelOptions.States)
            ? ((PsmfModel)model).FilterStates(data, call.Backend, call.Progress, call.Cancellation)
        : ((PsmfModel)model).Filter(data, call.Backend, call.Progress, call.Cancellation);
}

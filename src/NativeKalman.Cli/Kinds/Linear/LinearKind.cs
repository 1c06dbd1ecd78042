using System.CommandLine;
using NativeKalman.StateSpace;

namespace NativeKalman.Cli.Kinds;

/// <summary>A linear-Gaussian model that the user writes down. Its regressors are further columns of DATA.</summary>
internal sealed class LinearKind : SeriesKind
{
    private static readonly FileOption Start = FileOption.Input(
        "--start",
        "MODEL",
        "The linear model to start from (required)."
    );

    private static readonly Option<string[]?> Free = Opt.Names(
        "--free",
        "A,B",
        "The entries to fit, such as transition,noiseVariance[0] (default: the model's list, else its variances)."
    );

    private static readonly Option<int?> Restarts = Opt.Integer(
        "--restarts",
        "N",
        "How many searches to run (default: 1, and up to 8 more if there may be several maxima)."
    );

    public override string Name => "linear";

    public override string Description => "Fit the free entries of a linear-Gaussian model that you write down.";

    public override string[] Examples =>
        [
            "nkalman fit linear data.csv --start guess.json --out model.json",
            "nkalman fit linear data.csv --start guess.json --free transition,noiseVariance --report fit.html",
        ];

    protected override bool UsesGaps => true;

    public override IEnumerable<Option> Options(Verb verb) =>
        verb switch
        {
            Verb.Fit => [Start, Free, Restarts, CommonOptions.MaxIterations],
            Verb.Forecast or Verb.Simulate => [.. base.Options(verb), ModelOptions.Regressors],
            _ => base.Options(verb),
        };

    public override Fitted Fit(Invocation call)
    {
        LinearModel start = call.Inputs.ReadModel<LinearModel>(
            call.Get(Start) ?? throw new UsageException("--start is missing; give a linear model file to start from.")
        );
        start = call.Get(Free) is { } free ? new LinearModel(start.Definition with { Free = free }) : start;
        TimeSeries data = Read(start, call).Series;
        LinearFitOptions options = call.Configure(new LinearFitOptions { Restarts = call.Get(Restarts) });
        Fitted fitted = Fit(
            data,
            seen => start.Fit(LinearData.Of(start, seen), options, call.Progress, call.Cancellation),
            call
        );
        if (start.Definition.Free is null)
        {
            call.Messages.Note(
                "the model lists no free entries, so its variances that are not zero"
                    + $"{(start.Definition.Regression.IsEmpty ? "" : " and its regression")} were fitted; "
                    + $"--free chooses others."
            );
        }

        return fitted;
    }

    public override void Simulate(IModel model, Invocation call)
    {
        var linear = (LinearModel)model;
        InitialState start = linear.Definition.Initial;
        if (
            start.Mean.IsEmpty
            && Enumerable.Range(0, linear.StateCount).Any(i => start.StartOf(i) == StateStart.Diffuse)
        )
        {
            call.Messages.Note(
                "a diffuse state has no distribution to draw from, so it starts at 0; initial.mean sets another value."
            );
        }

        base.Simulate(model, call);
    }
}

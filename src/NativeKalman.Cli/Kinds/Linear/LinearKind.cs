using System.CommandLine;
using NativeKalman.StateSpace;

namespace NativeKalman.Cli.Kinds;

/// <summary>A linear-Gaussian model that the user writes down. Its regressors are further columns of DATA.</summary>
internal sealed class LinearKind : SeriesKind<LinearModel>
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
        "How many searches to run (default: 1, or 8 if it stalls or ends on a boundary)."
    );

    private static readonly FileOption Regressors = FileOption.Input(
        "--regressors",
        "FILE",
        "A table of a linear model's regressors, with a row for each step to give."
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
            Verb.Forecast or Verb.Simulate => [.. base.Options(verb), Regressors],
            _ => base.Options(verb),
        };

    public override (IFit Fit, Report Report) Fit(Invocation call)
    {
        LinearModel start = call.Inputs.ReadModel<LinearModel>(
            call.Get(Start) ?? throw new UsageException("--start is missing; give a linear model file to start from.")
        );
        start = call.Get(Free) is { } free ? new LinearModel(start.Definition with { Free = free }) : start;
        TimeSeries data = Read(start, call).Series;
        LinearFitOptions options = call.Configure(new LinearFitOptions { Restarts = call.Get(Restarts) });
        LinearFit fit = start.Fit(With(data, call), options, call.Progress, call.Cancellation);
        if (start.Definition.Free is null)
        {
            call.Messages.Note(
                "the model lists no free entries, so its variances that are not zero"
                    + $"{(start.Definition.Regression.IsEmpty ? "" : " and its regression")} were fitted; "
                    + $"--free chooses others."
            );
        }

        return (fit, Report.Of(fit, Whole(data, call), call.ReportOptions));
    }

    protected override TimeSeries ReadWhole(LinearModel model, Invocation call) =>
        Whole(Read(model, call).Series, call);

    protected override SeriesTable Read(LinearModel model, Invocation call)
    {
        SeriesTable table = call.Inputs.ReadSeries(model.SeriesNames, model.RegressorNames);
        Timeline times = table.Series.Timeline;
        if (
            !model.IsContinuous
            && times.MedianGap is var usual
            && times.DistinctGaps.ToArray().Any(gap => Math.Abs(gap - usual) > 0.4 * usual)
        )
        {
            call.Messages.Note(
                "the times are uneven, but this model takes one step for each row; "
                    + "add an empty row for each absent time."
            );
        }

        return table;
    }

    protected override IReadOnlyList<string> SeriesNames(LinearModel model) => model.SeriesNames;

    protected override Estimates Smooth(LinearModel model, TimeSeries data, Invocation call) =>
        model.Smooth(With(data, call), call.Backend, call.Progress, call.Cancellation);

    protected override Estimates SmoothStates(LinearModel model, TimeSeries data, Invocation call) =>
        ((ISeriesModel)model).SmoothStates(Whole(data, call), call.Backend, call.Progress, call.Cancellation);

    protected override Estimates Forecast(LinearModel model, TimeSeries data, double[] futureTimes, Invocation call)
    {
        TimeSeries? all = ReadRegressors(model, futureTimes.Length, call) is { } future
            ? new TimeSeries([.. call.Inputs.Regressors!.Values.Span, .. future.Values.Span], future.SeriesCount)
            : null;
        return model.Forecast(new LinearData(data, all), futureTimes, call.Backend, call.Progress, call.Cancellation);
    }

    protected override TimeSeries Simulate(LinearModel model, Timeline times, Invocation call)
    {
        call.Refuse("to a model in discrete time", model.IsContinuous ? [] : [ModelOptions.Gap]);
        TimeSeries? regressors = ReadRegressors(model, times.Count, call);
        if (model.Start.Diffuse.Length > 0 && model.Definition.Initial.Mean.IsEmpty)
        {
            call.Messages.Note(
                "a diffuse state has no distribution to draw from, so it starts at 0; initial.mean sets another value."
            );
        }

        TimeSeries drawn = model.Simulate(times, call.Seed, call.Backend, regressors);
        return regressors is null ? drawn : Beside(drawn, regressors);
    }

    private static TimeSeries Whole(TimeSeries data, Invocation call) =>
        call.Inputs.Regressors is { } regressors ? Beside(data, regressors) : data;

    private static LinearData With(TimeSeries data, Invocation call) => new(data, call.Inputs.Regressors);

    /// <summary>Both in one table, which can then be fitted.</summary>
    private static TimeSeries Beside(TimeSeries drawn, TimeSeries regressors) =>
        new(
            drawn.Timeline,
            [
                .. Enumerable
                    .Range(0, drawn.RowCount)
                    .SelectMany(row => (double[])[.. drawn.Row(row), .. regressors.Row(row)]),
            ],
            drawn.SeriesCount + regressors.SeriesCount
        )
        {
            Names = [.. drawn.Names, .. regressors.Names],
        };

    private static TimeSeries? ReadRegressors(LinearModel model, int steps, Invocation call)
    {
        if (model.RegressorCount == 0)
        {
            call.Refuse("to a model without regressors", Regressors);
            return null;
        }

        string path = call.Get(Regressors)
            ?? throw new UsageException(
                $"--regressors is missing; give a table of {string.Join(", ", model.RegressorNames)} with a row "
                    + $"for each step."
            );
        (_, TimeSeries regressors) = call
            .Inputs.Tables.ReadSideSeries(path, model.RegressorNames)
            .SplitRegressors(model.RegressorCount);
        return regressors.RowCount == steps
            ? regressors
            : throw new InvalidDataException(
                $"{path} has {Format.Count(regressors.RowCount, "row")}, but --steps is {steps}; "
                    + $"it needs exactly one row for each step to give."
            );
    }
}

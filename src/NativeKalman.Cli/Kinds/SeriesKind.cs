using System.CommandLine;

namespace NativeKalman.Cli.Kinds;

/// <summary>A kind whose data are named series. Every verb but fit goes through <see cref="ISeriesModel"/>.</summary>
internal abstract class SeriesKind : Kind
{
    public override bool IsField => false;

    /// <summary>Whether a model of the kind may be in continuous time.</summary>
    protected virtual bool UsesGaps => false;

    public override IEnumerable<Option> Options(Verb verb) =>
        verb switch
        {
            Verb.Smooth => [ModelOptions.States, ModelOptions.WithNoise],
            Verb.Simulate when UsesGaps => [ModelOptions.Steps, ModelOptions.Gap],
            Verb.Simulate => [ModelOptions.Steps],
            Verb.Forecast => [ModelOptions.Steps, ModelOptions.At],
            _ => [],
        };

    public override Report Score(IModel model, Invocation call) =>
        Report.Of((ISeriesModel)model, Load(model, call).Data, call.ReportOptions);

    public override BackendComparison Compare(IModel model, IEnumerable<Backend> backends, Invocation call) =>
        BackendComparison.Run((ISeriesModel)model, Load(model, call).Data, backends, call.Progress, call.Cancellation);

    public override BacktestResult Backtest(IModel model, int steps, BacktestOptions options, Invocation call) =>
        NativeKalman.Backtest.Run(
            Read((ISeriesModel)model, call).Series,
            (ISeriesModel)model,
            steps,
            options,
            call.Progress,
            call.Cancellation
        );

    public override void Smooth(IModel model, Invocation call)
    {
        (ISeriesModel typed, SeriesTable table, TimeSeries data) = Load(model, call);
        Estimates estimates = Smooth(typed, data, call);
        bool withNoise = call.Has(ModelOptions.WithNoise);
        estimates = withNoise ? typed.WithNoise(estimates) : estimates;
        if (call.Has(ModelOptions.States))
        {
            call.Results.Table(writer => table.WriteEstimates(writer, estimates));
            call.Results.Page(Report.Of(estimates, call.ReportOptions), $"States of {call.Inputs.DataName}");
            return;
        }

        TimeSeries series = typed.SeriesOf(data);
        call.Results.Table(writer => table.WriteEstimates(writer, estimates));
        call.Results.Page(Report.OfSmoothed(estimates, series, withNoise, call.ReportOptions));
    }

    public override void Forecast(IModel model, Invocation call)
    {
        TimeColumn? at = ReadAt(call);
        int steps = at?.Timeline.Count ?? call.RequiredSteps();
        (ISeriesModel typed, SeriesTable table, TimeSeries data) = Load(model, call);
        if (at is null)
        {
            call.RequireRoom(typed.SeriesNames.Count);
        }

        Timeline future = at?.Timeline ?? table.Times.Next(steps);

        // A table of one row shows its frequency only in how its time is written, which the timeline does not know.
        Timeline times = typed.IsContinuous || at is not null ? future : data.Timeline.Next(steps);
        Estimates forecast = typed.Forecast(
            data,
            times,
            call.Backend,
            Regressors(typed, steps, call),
            call.Progress,
            call.Cancellation
        );
        TimeSeries series = typed.SeriesOf(data);
        call.Results.Table(writer => writer.WriteEstimates(forecast, table.Times.Labels(future)));
        call.Results.Page(Report.OfForecast(forecast, series, call.ReportOptions));
    }

    public override void Simulate(IModel model, Invocation call)
    {
        var typed = (ISeriesModel)model;
        call.Refuse("to a model in discrete time", typed.IsContinuous ? [] : [ModelOptions.Gap]);
        call.RequireRoom(typed.SeriesNames.Count);
        Timeline times = SimulationTimes(typed, call);
        TimeSeries? regressors = Regressors(typed, times.Count, call);
        TimeSeries drawn = typed.Simulate(times, call.Seed, call.Backend, regressors);
        drawn = regressors is null ? drawn : Beside(drawn, regressors);
        call.Results.Table(writer => writer.WriteSeries(drawn));
        call.Results.Page(Report.Of(drawn), $"One draw from the {Name} model, with seed {call.Seed}");
    }

    /// <summary>Fits to the data less any rows that are held out, and tries the model on those.</summary>
    protected static Fitted Fit(TimeSeries data, Func<TimeSeries, IFit<ISeriesModel>> fit, Invocation call)
    {
        int held = HoldOut.Steps(call, data.RowCount);
        TimeSeries seen = held == 0 ? data : data.Slice(0, data.RowCount - held);
        IFit<ISeriesModel> result = fit(seen);
        return new(result, Report.Of(result, seen, call.ReportOptions), TryOn(data, result.Model, held, call));
    }

    protected static BacktestResult? TryOn(TimeSeries data, ISeriesModel model, int held, Invocation call) =>
        held == 0
            ? null
            : NativeKalman.Backtest.HoldOut(
                data,
                model,
                held,
                new() { Engine = call.Backend },
                call.Progress,
                call.Cancellation
            );

    /// <summary>DATA as the model takes it: its series, and then its regressors.</summary>
    protected virtual SeriesTable Read(ISeriesModel model, Invocation call) =>
        call.Inputs.ReadSeries(model.SeriesNames, model.RegressorNames);

    /// <summary>The signal without noise, or under --states the states.</summary>
    protected virtual Estimates Smooth(ISeriesModel model, TimeSeries data, Invocation call) =>
        call.Has(ModelOptions.States)
            ? model.SmoothStates(data, call.Backend, call.Progress, call.Cancellation)
            : model.Smooth(data, call.Backend, call.Progress, call.Cancellation);

    protected virtual Timeline SimulationTimes(ISeriesModel model, Invocation call) => call.SimulationTimes();

    protected static TimeColumn? ReadAt(Invocation call)
    {
        call.Refuse("with --at", call.Has(ModelOptions.At) ? [ModelOptions.Steps] : []);
        return call.Get(ModelOptions.At) is { } path
            ? call.Inputs.Tables.ReadTimes(path, call.Get(SubjectVerbs.Subject))
            : null;
    }

    /// <summary>The regressors of the steps to give, if the model has any.</summary>
    protected static TimeSeries? Regressors(ISeriesModel model, int steps, Invocation call)
    {
        IReadOnlyList<string> names = model.RegressorNames;
        if (names.Count == 0)
        {
            call.Refuse("to a model without regressors", ModelOptions.Regressors);
            return null;
        }

        string path = call.Get(ModelOptions.Regressors)
            ?? throw new UsageException(
                $"--regressors is missing; give a table of {string.Join(", ", names)} with a row for each step."
            );
        TimeSeries regressors = call.Inputs.Tables.ReadSideSeries(path, names).Regressors(names.Count);
        return regressors.RowCount == steps
            ? regressors
            : throw new InvalidDataException(
                $"{path} has {Format.Count(regressors.RowCount, "row")}, "
                    + $"but {(call.Has(ModelOptions.At) ? "--at has" : "--steps is")} {steps}; "
                    + "it needs exactly one row for each step to give."
            );
    }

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

    private (ISeriesModel Model, SeriesTable Table, TimeSeries Data) Load(IModel model, Invocation call)
    {
        var typed = (ISeriesModel)model;
        SeriesTable table = Read(typed, call);
        call.Messages.Warn(typed.WarningsAbout(table.Series));
        return (typed, table, table.Series);
    }
}

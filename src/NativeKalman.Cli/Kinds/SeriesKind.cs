using System.CommandLine;

namespace NativeKalman.Cli.Kinds;

/// <summary>
/// A kind whose data are named series. Each verb is one call of the library, as in
/// <c>model.Smooth(data, call.Backend, call.Progress, call.Cancellation)</c>.
/// </summary>
internal abstract class SeriesKind<TModel> : Kind
    where TModel : ISeriesModel
{
    public override bool IsField => false;

    /// <summary>Whether the gaps between times matter; otherwise a row is a step.</summary>
    protected virtual bool UsesGaps => false;

    public override IEnumerable<Option> Options(Verb verb) =>
        verb switch
        {
            Verb.Smooth => [ModelOptions.States, ModelOptions.WithNoise],
            Verb.Simulate when UsesGaps => [ModelOptions.Steps, ModelOptions.Gap],
            Verb.Forecast or Verb.Simulate => [ModelOptions.Steps],
            _ => [],
        };

    public override Report Score(IModel model, Invocation call) =>
        Report.Of((TModel)model, ReadWhole((TModel)model, call), call.ReportOptions);

    public override BackendComparison Compare(IModel model, IEnumerable<Backend> backends, Invocation call) =>
        BackendComparison.Run(
            (TModel)model,
            ReadWhole((TModel)model, call),
            backends,
            call.Progress,
            call.Cancellation
        );

    public override void Smooth(IModel model, Invocation call)
    {
        var typed = (TModel)model;
        SeriesTable table = Read(typed, call);
        TimeSeries data = table.Series;
        if (call.Has(ModelOptions.States))
        {
            Estimates states = SmoothStates(typed, data, call);
            string[] names = Format.Numbered("state", states.ColumnCount);
            call.Results.Table(writer => table.WriteEstimates(writer, states, names));
            call.Results.Page(Report.Of(states, call.ReportOptions), $"States of {call.Inputs.DataName}");
            return;
        }

        bool withNoise = call.Has(ModelOptions.WithNoise);
        Estimates signal = Smooth(typed, data, call);
        Estimates estimates = withNoise ? typed.WithNoise(signal) : signal;
        call.Results.Table(writer => table.WriteEstimates(writer, estimates));
        call.Results.Page(Report.OfSmoothed(estimates, data, withNoise, call.ReportOptions));
    }

    public override void Forecast(IModel model, Invocation call)
    {
        int steps = call.RequiredSteps();
        SeriesTable table = Read((TModel)model, call);
        TimeSeries data = table.Series;
        call.RequireRoom(data.SeriesCount);
        Timeline future = table.Times.Next(steps);
        Estimates forecast = Forecast((TModel)model, data, future.Times.ToArray(), call);
        call.Results.Table(writer => writer.WriteEstimates(forecast, future, data.Names, table.Times.Labels(future)));
        call.Results.Page(Report.OfForecast(forecast, data, call.ReportOptions));
    }

    public override void Simulate(IModel model, Invocation call)
    {
        call.RequireRoom(SeriesNames((TModel)model).Count);
        TimeSeries drawn = Simulate((TModel)model, call.SimulationTimes(), call);
        call.Results.Table(writer => writer.WriteSeries(drawn));
        call.Results.Page(Report.Of(drawn), $"One draw from the {Name} model, with seed {call.Seed}");
    }

    /// <summary>The data as the contract takes them: with any regressors, and before any transform.</summary>
    protected virtual TimeSeries ReadWhole(TModel model, Invocation call) => Read(model, call).Series;

    protected virtual SeriesTable Read(TModel model, Invocation call) => call.Inputs.ReadSeries(SeriesNames(model));

    protected abstract IReadOnlyList<string> SeriesNames(TModel model);

    /// <summary>The signal without noise.</summary>
    protected abstract Estimates Smooth(TModel model, TimeSeries data, Invocation call);

    protected abstract Estimates SmoothStates(TModel model, TimeSeries data, Invocation call);

    protected abstract Estimates Forecast(TModel model, TimeSeries data, double[] futureTimes, Invocation call);

    protected abstract TimeSeries Simulate(TModel model, Timeline times, Invocation call);
}

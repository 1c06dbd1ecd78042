using System.CommandLine;

namespace NativeKalman.Cli.Kinds;

/// <summary>
/// A kind whose data are one quantity in space and time. Times and places come as pairs, in order of time.
/// </summary>
internal abstract class FieldKind<TModel> : Kind
    where TModel : IFieldModel
{
    public override bool IsField => true;

    /// <summary>Whether the gaps between times matter; otherwise the model has a step of its own.</summary>
    protected virtual bool UsesGaps => false;

    public override IEnumerable<Option> Options(Verb verb) =>
        verb switch
        {
            Verb.Smooth => [ModelOptions.States, ModelOptions.WithNoise, ModelOptions.At],
            Verb.Forecast => [ModelOptions.Steps, ModelOptions.At],
            Verb.Simulate when UsesGaps => [ModelOptions.Steps, ModelOptions.Gap, ModelOptions.At, ModelOptions.Sites],
            Verb.Simulate => [ModelOptions.Steps, ModelOptions.At, ModelOptions.Sites],
            _ => [],
        };

    public override Report Score(IModel model, Invocation call) =>
        OnData((TModel)model, call, data => Report.Of((TModel)model, data, call.ReportOptions));

    public override BackendComparison Compare(IModel model, IEnumerable<Backend> backends, Invocation call) =>
        OnData((TModel)model, call, data =>
            BackendComparison.Run((TModel)model, data, backends, call.Progress, call.Cancellation)
        );

    public override void Smooth(IModel model, Invocation call)
    {
        var typed = (TModel)model;
        FieldTable table = call.Inputs.ReadField();
        if (call.Has(ModelOptions.States))
        {
            WriteStates(typed, table, call);
            return;
        }

        bool withNoise = call.Has(ModelOptions.WithNoise);
        Targets targets = ReadAt(call)?.Targets(table.Times) ?? table.Targets();
        Estimates signal = Smooth(typed, table.Field, targets.Times, targets.Places, call);
        Estimates estimates = withNoise ? typed.WithNoise(signal) : signal;
        call.Results.Table(writer => targets.Write(writer, estimates));
        call.Results.Page(Report.OfSmoothed(estimates, table.Field, withNoise, call.ReportOptions));
    }

    public override void Forecast(IModel model, Invocation call)
    {
        PointsTable? at = ReadAt(call);
        int? steps = at is { HasTimes: true } && !call.Has(ModelOptions.Steps) ? null : call.RequiredSteps();
        FieldTable table = call.Inputs.ReadField();
        if (steps is not null)
        {
            call.RequireRoom((at?.Places ?? table.Field.Places).Distinct().Firsts.Count);
        }

        Targets targets = steps is int count ? table.FutureTargets(count, at) : at!.Targets(table.Times);
        Estimates forecast = Forecast((TModel)model, table.Field, targets.Times, targets.Places, call);
        call.Results.Table(writer => targets.Write(writer, forecast));
        call.Results.Page(Report.OfForecast(forecast, table.Field, call.ReportOptions));
    }

    public override void Simulate(IModel model, Invocation call)
    {
        var typed = (TModel)model;
        var layout = SimulationLayout.From(call, () => SimulationTimes(typed, call), Sites(typed));
        double[] values = Simulate(typed, layout.Times, layout.Places, call);
        call.Results.Table(writer => layout.Write(writer, values));
        call.Results.Page(
            Report.Of(new FieldSeries(layout.Times, layout.Places, values)),
            $"One draw from the {Name} model, with seed {call.Seed}"
        );
    }

    /// <summary>Reads the data and works on them, with whatever checks the kind has.</summary>
    protected abstract T OnData<T>(TModel model, Invocation call, Func<FieldSeries, T> work);

    /// <summary>
    /// The sites that the model remembers, where it is simulated unless --at or --sites says otherwise.
    /// </summary>
    protected virtual Locations? Sites(TModel model) => null;

    protected virtual Timeline SimulationTimes(TModel model, Invocation call) => call.SimulationTimes();

    /// <summary>
    /// The times of the rows of <see cref="SmoothStates"/>, with their labels; the data's distinct ones.
    /// </summary>
    protected virtual (Timeline Times, string[] Labels) StateTimes(TModel model, FieldTable table)
    {
        Timeline times = table.Field.Series.Timeline;
        int[] firsts = [.. Enumerable.Range(0, times.Count).Where(row => row == 0 || times.GapBefore(row) > 0)];
        return (times.Select(firsts), Array.ConvertAll(firsts, table.Times.Label));
    }

    /// <summary>The field with the noise of a measurement.</summary>
    protected virtual Estimates Forecast(
        TModel model,
        FieldSeries data,
        Timeline times,
        Locations places,
        Invocation call
    ) => model.WithNoise(Smooth(model, data, times, places, call));

    /// <summary>The field without noise, in one column.</summary>
    protected abstract Estimates Smooth(
        TModel model,
        FieldSeries data,
        Timeline times,
        Locations places,
        Invocation call
    );

    protected abstract Estimates SmoothStates(TModel model, FieldSeries data, Invocation call);

    /// <summary>A value for each pair.</summary>
    protected abstract double[] Simulate(TModel model, Timeline times, Locations places, Invocation call);

    private static PointsTable? ReadAt(Invocation call) =>
        call.Get(ModelOptions.At) is { } path ? call.Inputs.Tables.ReadPoints(path) : null;

    private void WriteStates(TModel model, FieldTable table, Invocation call)
    {
        Estimates states = SmoothStates(model, table.Field, call);
        string[] names = Format.Numbered("state", states.ColumnCount);
        (Timeline times, string[] labels) = StateTimes(model, table);
        Require.Length(states.RowCount, labels.Length, "The table of states");
        call.Results.Table(writer => writer.WriteEstimates(states, times, names, labels));
        call.Results.Page(Report.Of(states, call.ReportOptions), $"States of {call.Inputs.DataName}");
    }
}

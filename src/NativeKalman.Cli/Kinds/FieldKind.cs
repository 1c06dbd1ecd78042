using System.CommandLine;

namespace NativeKalman.Cli.Kinds;

/// <summary>
/// A kind whose data are one quantity in space and time. Every verb but fit goes through <see cref="IFieldModel"/>.
/// </summary>
internal abstract class FieldKind : Kind
{
    /// <summary>A row is at a model's step if it is within this share of the gap between steps.</summary>
    private const double NearStep = 0.25;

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
        OnData(model, call, (typed, table) => Report.Of(typed, table.Field, call.ReportOptions));

    public override BackendComparison Compare(IModel model, IEnumerable<Backend> backends, Invocation call) =>
        OnData(model, call, (typed, table) =>
            BackendComparison.Run(typed, table.Field, backends, call.Progress, call.Cancellation)
        );

    public override BacktestResult Backtest(IModel model, int steps, BacktestOptions options, Invocation call) =>
        OnData(model, call, (typed, table) =>
            NativeKalman.Backtest.Run(table.Field, typed, steps, options, call.Progress, call.Cancellation)
        );

    public override void Smooth(IModel model, Invocation call)
    {
        if (call.Has(ModelOptions.States))
        {
            call.Results.Page(
                OnData(model, call, (typed, table) => WriteStates(typed, table, call)),
                $"States of {call.Inputs.DataName}"
            );
            return;
        }

        call.Results.Page(OnData(model, call, (typed, table) =>
            {
                bool withNoise = call.Has(ModelOptions.WithNoise);
                Targets targets = ReadAt(call)?.Targets(table.Times) ?? table.Targets();
                Estimates signal = typed.Smooth(
                    table.Field,
                    targets.Times,
                    targets.Places,
                    call.Backend,
                    call.Progress,
                    call.Cancellation
                );
                Estimates estimates = withNoise ? typed.WithNoise(signal) : signal;
                call.Results.Table(writer => targets.Write(writer, estimates));
                return Report.OfSmoothed(estimates, table.Field, withNoise, call.ReportOptions);
            }));
    }

    public override void Forecast(IModel model, Invocation call)
    {
        PointsTable? at = ReadAt(call);
        int? steps = at is { HasTimes: true } && !call.Has(ModelOptions.Steps) ? null : call.RequiredSteps();
        call.Results.Page(OnData(model, call, (typed, table) =>
            {
                if (steps is not null)
                {
                    call.RequireRoom(SimulationLayout.Distinct(at?.Places ?? table.Field.Places).Count);
                }

                Targets targets = steps is int count ? table.FutureTargets(count, at) : at!.Targets(table.Times);
                Estimates forecast = typed.Forecast(
                    table.Field,
                    targets.Times,
                    targets.Places,
                    call.Backend,
                    call.Progress,
                    call.Cancellation
                );
                call.Results.Table(writer => targets.Write(writer, forecast));
                return Report.OfForecast(forecast, table.Field, call.ReportOptions);
            }));
    }

    public override void Simulate(IModel model, Invocation call)
    {
        var typed = (IFieldModel)model;
        var layout = SimulationLayout.From(call, () => SimulationTimes(typed, call), Sites(typed));
        FieldSeries drawn = OutsidePlaces.Naming(null, call, () =>
            typed.Simulate(layout.Times, layout.Places, call.Seed, call.Backend, call.Cancellation)
        );
        call.Results.Table(writer => layout.Write(writer, drawn.Series.Values.ToArray()));
        call.Results.Page(Report.Of(drawn), $"One draw from the {Name} model, with seed {call.Seed}");
    }

    /// <summary>Fits to the data less any times that are held out, and tries the model on those.</summary>
    protected static Fitted Fit(FieldSeries data, Func<FieldSeries, IFit<IFieldModel>> fit, Invocation call)
    {
        ReadOnlyMemory<double> times = data.Series.Timeline.Times;
        int[] steps =
        [
            .. Enumerable
                .Range(0, times.Length)
                .Where(row => data.HasFixedSites || row == 0 || times.Span[row] > times.Span[row - 1]),
        ];
        int held = HoldOut.Steps(call, steps.Length);
        FieldSeries seen = held == 0 ? data : data.Slice(0, steps[^held]);
        IFit<IFieldModel> result = fit(seen);
        return new(
            result,
            Report.Of(result, seen, call.ReportOptions),
            held == 0
                ? null
                : NativeKalman.Backtest.HoldOut(
                    data,
                    result.Model,
                    held,
                    new() { Engine = call.Backend },
                    call.Progress,
                    call.Cancellation
                )
        );
    }

    /// <summary>The model as the run's options change it.</summary>
    protected virtual IFieldModel Adapt(IFieldModel model, Invocation call) => model;

    /// <summary>Where the model is simulated unless --at or --sites says otherwise.</summary>
    protected virtual Locations? Sites(IFieldModel model) => model.Sites;

    protected virtual Timeline SimulationTimes(IFieldModel model, Invocation call) => call.SimulationTimes();

    private static PointsTable? ReadAt(Invocation call) =>
        call.Get(ModelOptions.At) is { } path ? call.Inputs.Tables.ReadPoints(path) : null;

    /// <summary>A step that the table has keeps its label.</summary>
    private static Report WriteStates(IFieldModel model, FieldTable table, Invocation call)
    {
        Estimates states = model.SmoothStates(table.Field, call.Backend, call.Progress, call.Cancellation);
        string[] labels = [.. table.Times.Labels(states.Timeline)];
        ReadOnlySpan<double> steps = states.Timeline.Times.Span,
            rows = table.Times.Timeline.Times.Span;
        double reach = model.IsContinuous ? 0 : NearStep * states.Timeline.MedianGap;
        for (int step = 0, row = 0; step < labels.Length; step++)
        {
            while (row + 1 < rows.Length && rows[row] < steps[step] - reach)
            {
                row++;
            }

            labels[step] = Math.Abs(rows[row] - steps[step]) <= reach ? table.Times.Label(row) : labels[step];
        }

        call.Results.Table(writer => writer.WriteEstimates(states, labels));
        return Report.Of(states, call.ReportOptions);
    }

    /// <summary>Reads DATA, says what the model must of it, and works on it.</summary>
    private T OnData<T>(IModel model, Invocation call, Func<IFieldModel, FieldTable, T> work)
    {
        IFieldModel typed = Adapt((IFieldModel)model, call);
        FieldTable table = call.Inputs.ReadField();
        call.Messages.Warn(typed.WarningsAbout(table.Field));
        return OutsidePlaces.Naming(table.Field, call, () => work(typed, table));
    }
}

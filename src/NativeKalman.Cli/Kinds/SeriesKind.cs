using System.CommandLine;
using NativeKalman.Cli.Reports;
using NativeKalman.Cli.Summaries;

namespace NativeKalman.Cli.Kinds;

/// <summary>
/// A kind whose data are named series. Each verb is one call of the library, as in
/// <c>model.Smooth(data, call.Backend, call.Progress, call.Cancellation)</c>.
/// </summary>
internal abstract class SeriesKind<TModel> : Kind
    where TModel : IModel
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

    public override Workload Load(IModel model, Invocation call)
    {
        var typed = (TModel)model;
        TimeSeries data = Read(typed, call).Series;
        return new Workload(
            data,
            on => LogLikelihood(typed, data, on),
            on => SmoothStates(typed, data, on),
            report => Illustrate(report, typed, data, call)
        );
    }

    public override void Smooth(IModel model, Invocation call)
    {
        var typed = (TModel)model;
        SeriesTable table = Read(typed, call);
        TimeSeries data = table.Series;
        if (call.Has(ModelOptions.States))
        {
            Estimates states = SmoothStates(typed, data, call);
            string[] names = Summary.Numbered("state", states.ColumnCount);
            call.Results.Table(writer => table.WriteEstimates(writer, states, names));
            call.Results.Report($"States of {call.Inputs.DataName}", report =>
                report.Paragraph(Wording.States(Name, data)).Bands(data.Timeline, states, names)
            );
            return;
        }

        bool withNoise = call.Has(ModelOptions.WithNoise);
        Estimates signal = Smooth(typed, data, call);
        Estimates estimates = withNoise ? signal.PlusNoise(NoiseVariances(typed)) : signal;
        call.Results.Table(writer => table.WriteEstimates(writer, estimates));
        call.Results.Report($"{call.Inputs.DataName}, smoothed", report =>
            report.Paragraph(Wording.Smoothed(Name, data, withNoise)).DataWithBands(data, estimates, "smoothed")
        );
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
        call.Results.Report($"Forecast of {call.Inputs.DataName}", report =>
            report.Paragraph(Wording.Forecast(Name, data)).Forecast(data, future.Times.ToArray(), forecast)
        );
    }

    public override void Simulate(IModel model, Invocation call)
    {
        call.RequireRoom(SeriesNames((TModel)model).Count);
        TimeSeries drawn = Simulate((TModel)model, call.SimulationTimes(), call);
        call.Results.Table(writer => writer.WriteSeries(drawn));
        call.Results.Report("Simulated data", report =>
            report.Paragraph(Wording.Simulated(Name, drawn.ObservedCount, call.Seed)).Series(drawn)
        );
    }

    /// <summary>
    /// The data with smoothed bands, and checks of the residuals: for score's report and for a fit's.
    /// </summary>
    protected virtual void Illustrate(Report report, TModel model, TimeSeries data, Invocation call) =>
        report
            .Section("Data and smoothed signal", Wording.Smoothed(Name, data, withNoise: false))
            .DataWithBands(data, Smooth(model, data, call), "smoothed")
            .ResidualChecks(data, PredictOneStep(model, data, call));

    protected virtual SeriesTable Read(TModel model, Invocation call) => call.Inputs.ReadSeries(SeriesNames(model));

    protected abstract IReadOnlyList<string> SeriesNames(TModel model);

    /// <summary>One for each series, and row after row if they vary.</summary>
    protected abstract IReadOnlyList<double> NoiseVariances(TModel model);

    protected abstract double LogLikelihood(TModel model, TimeSeries data, Invocation call);

    /// <summary>The signal without noise.</summary>
    protected abstract Estimates Smooth(TModel model, TimeSeries data, Invocation call);

    protected abstract Estimates SmoothStates(TModel model, TimeSeries data, Invocation call);

    protected abstract Estimates PredictOneStep(TModel model, TimeSeries data, Invocation call);

    protected abstract Estimates Forecast(TModel model, TimeSeries data, double[] futureTimes, Invocation call);

    protected abstract TimeSeries Simulate(TModel model, Timeline times, Invocation call);
}

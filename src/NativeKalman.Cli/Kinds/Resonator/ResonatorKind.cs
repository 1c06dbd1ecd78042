using System.CommandLine;
using NativeKalman.Resonators;

namespace NativeKalman.Cli.Kinds;

/// <summary>Oscillations in space and time.</summary>
internal sealed class ResonatorKind : FieldKind<ResonatorModel>
{
    public override string Name => "resonator";

    public override string Description => "Find and separate oscillations in space and time.";

    public override string[] Examples =>
        [
            "nkalman fit resonator hourly.csv --sites sites.csv --period 1,0.5 --out model.json --report fit.html",
            "nkalman fit resonator pixels.csv --domain disk --frequencies pulse.csv --basis 100 --out model.json",
        ];

    protected override bool UsesGaps => true;

    public override IEnumerable<Option> Options(Verb verb) =>
        verb switch
        {
            Verb.Fit => ResonatorOptions.All,
            Verb.Smooth => [.. base.Options(verb), .. ResonatorParts.All],
            _ => base.Options(verb),
        };

    public override (IFit Fit, Report Report) Fit(Invocation call)
    {
        ResonatorOptions.Check(call);
        FieldTable table = call.Inputs.ReadField();
        ResonatorFit fit = ResonatorModel.Fit(
            table.Field,
            ResonatorOptions.Read(call, table),
            call.Progress,
            call.Cancellation
        );
        return (fit, Report.Of(fit, table.Field, call.ReportOptions));
    }

    public override void Smooth(IModel model, Invocation call)
    {
        if (!ResonatorParts.TryWrite((ResonatorModel)model, call))
        {
            base.Smooth(model, call);
        }
    }

    protected override T OnData<T>(ResonatorModel model, Invocation call, Func<FieldSeries, T> work) =>
        work(Checked(model, call.Inputs.ReadField().Field, call));

    protected override Locations Sites(ResonatorModel model) => model.Sites ?? model.Domain.Lattice();

    // A track says which times are meant.
    protected override Timeline SimulationTimes(ResonatorModel model, Invocation call)
    {
        double gap = call.Get(ModelOptions.Gap) ?? model.Gap ?? 1;
        double first = model.Components.Min(component => component.Track?.Times.Span[0]) ?? 0;
        return new Timeline([.. Enumerable.Range(0, call.RequiredSteps()).Select(step => first + (step * gap))]);
    }

    protected override Estimates Smooth(
        ResonatorModel model,
        FieldSeries data,
        Timeline times,
        Locations places,
        Invocation call
    ) => model.Smooth(Checked(model, data, call), times, places, call.Backend, call.Progress, call.Cancellation);

    protected override Estimates SmoothStates(ResonatorModel model, FieldSeries data, Invocation call) =>
        model.SmoothStates(Checked(model, data, call), call.Backend, call.Progress, call.Cancellation);

    protected override double[] Simulate(ResonatorModel model, Timeline times, Locations places, Invocation call) =>
        model.Simulate(times, places, call.Seed, call.Cancellation).Series.Values.ToArray();

    /// <summary>The data, after a warning if the model's tables of frequencies are of other times.</summary>
    public static FieldSeries Checked(ResonatorModel model, FieldSeries data, Invocation call)
    {
        ReadOnlyMemory<double> times = data.Series.Timeline.Times;
        if (!times.IsEmpty)
        {
            foreach (
                string warning in model
                    .Components.Select(component => FitWarnings.OfTrack(component, times.Span[0], times.Span[^1])?.Text)
                    .OfType<string>()
            )
            {
                call.Messages.Warn(warning);
            }
        }

        return data;
    }
}

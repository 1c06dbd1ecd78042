using System.CommandLine;
using NativeKalman.Resonators;

namespace NativeKalman.Cli.Kinds;

/// <summary>Oscillations in space and time.</summary>
internal sealed class ResonatorKind : FieldKind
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

    public override Fitted Fit(Invocation call)
    {
        ResonatorOptions.Check(call);
        FieldTable table = call.Inputs.ReadField();
        ResonatorFitOptions options = ResonatorOptions.Read(call, table);
        return Fit(table.Field, seen => ResonatorModel.Fit(seen, options, call.Progress, call.Cancellation), call);
    }

    public override void Smooth(IModel model, Invocation call)
    {
        if (!ResonatorParts.TryWrite((ResonatorModel)model, call))
        {
            base.Smooth(model, call);
        }
    }

    protected override Locations Sites(IFieldModel model) => model.Sites ?? ((ResonatorModel)model).Domain.Lattice();

    // A track says which times are meant.
    protected override Timeline SimulationTimes(IFieldModel model, Invocation call)
    {
        var resonator = (ResonatorModel)model;
        double gap = call.Get(ModelOptions.Gap) ?? resonator.Gap ?? 1;
        double first = resonator.Components.Min(component => component.Track?.Times.Span[0]) ?? 0;
        return new Timeline([.. Enumerable.Range(0, call.RequiredSteps()).Select(step => first + (step * gap))]);
    }
}

using System.CommandLine;
using NativeKalman.FunctionalPca;
using NativeKalman.Splines;

namespace NativeKalman.Cli.Kinds;

/// <summary>Serially correlated functional PCA.</summary>
internal sealed class SfpcKind : FieldKind
{
    public override string Name => "sfpc";

    public override string Description => "Principal components of a surface over time, on a region of any shape.";

    public override string[] Examples =>
        [
            "nkalman fit sfpc monthly.csv --sites sites.csv --boundary border.geojson --out model.json --report "
                + "fit.html",
            "nkalman fit sfpc field.csv --mesh mesh.json --components 3 --ar 4 --period 12 --bootstrap 100 "
                + "--surfaces maps.csv",
        ];

    public override IEnumerable<Option> Options(Verb verb) =>
        verb switch
        {
            Verb.Fit => SfpcOptions.All,
            Verb.Simulate => base.Options(verb),
            _ => [.. base.Options(verb), SfpcOptions.DropOutside],
        };

    public override Fitted Fit(Invocation call)
    {
        FunctionalPcaFitOptions options = SfpcOptions.Read(call) with
        {
            DropOutside = call.Has(SfpcOptions.DropOutside),
        };
        FieldSeries data = call.Inputs.ReadField().Field;
        Triangulation mesh = SfpcDomain.Read(call, data);
        Fitted fitted = OutsidePlaces.Naming(data, call, () =>
            Fit(data, seen => FunctionalPcaModel.Fit(seen, mesh, options, call.Progress, call.Cancellation), call)
        );
        if (call.Has(SfpcOptions.Surfaces))
        {
            call.Results.Table(SfpcOptions.Surfaces, writer =>
                SfpcSurfaces.Write(writer, (FunctionalPcaFit)fitted.Fit)
            );
        }

        return fitted;
    }

    protected override IFieldModel Adapt(IFieldModel model, Invocation call) =>
        call.Has(SfpcOptions.DropOutside) ? ((FunctionalPcaModel)model).WithDropOutside() : model;

    protected override Timeline SimulationTimes(IFieldModel model, Invocation call) =>
        ((FunctionalPcaModel)model).StepTimes(0, call.RequiredSteps());
}

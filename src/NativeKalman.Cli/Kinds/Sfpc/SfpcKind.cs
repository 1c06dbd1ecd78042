using System.CommandLine;
using NativeKalman.FunctionalPca;
using NativeKalman.Splines;

namespace NativeKalman.Cli.Kinds;

/// <summary>Serially correlated functional PCA.</summary>
internal sealed class SfpcKind : FieldKind<FunctionalPcaModel>
{
    public override string Name => FunctionalPcaModel.KindName;

    public override string Description => "Principal components of a surface over time, on a region of any shape.";

    public override string[] Examples =>
        [
            "nkalman fit sfpc monthly.csv --sites sites.csv --boundary border.geojson --out model.json --report "
                + "fit.html",
            "nkalman fit sfpc field.csv --mesh mesh.json --components 3 --ar 4 --period 12 --bootstrap 100 "
                + "--surfaces maps.csv",
        ];

    public override IEnumerable<Option> Options(Verb verb) => verb == Verb.Fit ? SfpcOptions.All : base.Options(verb);

    public override (IFit Fit, Report Report) Fit(Invocation call)
    {
        FunctionalPcaFitOptions options = SfpcOptions.Read(call);
        (Triangulation mesh, FieldSeries data) = SfpcDomain.Read(call, call.Inputs.ReadField().Field);
        FunctionalPcaFit fit = FunctionalPcaModel.Fit(data, mesh, options, call.Progress, call.Cancellation);
        if (call.Has(SfpcOptions.Surfaces))
        {
            call.Results.Table(SfpcOptions.Surfaces, writer => WriteSurfaces(writer, fit));
        }

        return (fit, Report.Of(fit, data, call.ReportOptions));
    }

    protected override T OnData<T>(FunctionalPcaModel model, Invocation call, Func<FieldSeries, T> work)
    {
        FieldSeries data = call.Inputs.ReadField().Field;
        return SfpcDomain.Within(model.Mesh, data, null, call, () => work(data));
    }

    protected override Locations? Sites(FunctionalPcaModel model) => model.Sites;

    protected override Timeline SimulationTimes(FunctionalPcaModel model, Invocation call) =>
        model.StepTimes(0, call.RequiredSteps());

    /// <summary>A step that the table has keeps its label.</summary>
    protected override (Timeline Times, string[] Labels) StateTimes(FunctionalPcaModel model, FieldTable table)
    {
        Timeline times = model.StepTimes(table.Field);
        ILookup<int, int> rows = model
            .Grid.StepsOf(table.Times.Timeline.Times.Span)
            .Index()
            .ToLookup(row => row.Item, row => row.Index);
        return (
            times,
            [
                .. model
                    .Grid.StepsOf(times.Times.Span)
                    .Select(
                        (step, i) =>
                            rows.Contains(step)
                                ? table.Times.Label(rows[step].First())
                                : model.Grid.Label(times.Times.Span[i])
                    ),
            ]
        );
    }

    protected override Estimates Smooth(
        FunctionalPcaModel model,
        FieldSeries data,
        Timeline times,
        Locations places,
        Invocation call
    ) =>
        SfpcDomain.Within(model.Mesh, data, places, call, () =>
            model.Smooth(data, times, places, call.Backend, call.Progress, call.Cancellation)
        );

    protected override Estimates SmoothStates(FunctionalPcaModel model, FieldSeries data, Invocation call) =>
        SfpcDomain.Within(model.Mesh, data, null, call, () =>
            model.SmoothStates(data, call.Backend, call.Progress, call.Cancellation)
        );

    protected override double[] Simulate(FunctionalPcaModel model, Timeline times, Locations places, Invocation call) =>
        SfpcDomain.Within(model.Mesh, null, places, call, () =>
            model.Simulate(times, places, call.Seed, call.Cancellation).Series.Values.ToArray()
        );

    /// <summary>The centres of those square cells over the mesh that lie inside it, from the top left.</summary>
    private static Locations Lattice(Triangulation mesh)
    {
        const int LongerSide = 80;
        double[] Along(int axis) => [.. Enumerable.Range(0, mesh.Vertices.Count).Select(i => mesh.Vertices[i][axis])];
        (double left, double bottom, double top) = (Along(0).Min(), Along(1).Min(), Along(1).Max());
        (double width, double height) = (Along(0).Max() - left, top - bottom);
        double aspect =
            height / (width * (mesh.Vertices.IsGeographic ? Math.Max(0.1, double.CosPi((bottom + top) / 360)) : 1));
        int columns = Math.Max(2, (int)Math.Round(LongerSide / Math.Max(1, aspect))),
            rows = Math.Max(2, (int)Math.Round(LongerSide * Math.Min(1, aspect)));
        double[] centres =
        [
            .. Enumerable
                .Range(0, rows * columns)
                .Select(i =>
                    new[]
                    {
                        left + (((i % columns) + 0.5) * width / columns),
                        top - (((i / columns) + 0.5) * height / rows),
                    }
                )
                .Where(centre => mesh.Locate(centre[0], centre[1]) >= 0)
                .SelectMany(centre => centre),
        ];
        return mesh.Vertices.IsGeographic ? Locations.Geographic(centres) : new Locations(centres, 2);
    }

    private static void WriteSurfaces(TableWriter writer, FunctionalPcaFit fit)
    {
        Locations places = Lattice(fit.Model.Mesh);
        Estimates components = fit.ComponentsAt(places);
        double[] mean = fit.Model.PlaceEffect.Evaluate(places, backend: fit.Summary.Backend);
        double[] interaction = fit.Model.Interaction.Evaluate(places, backend: fit.Summary.Backend);
        writer.WriteHeader([
            .. (string[])(places.IsGeographic ? ["lon", "lat"] : ["x", "y"]),
            "mean",
            "interaction",
            .. Format.Numbered("component", components.ColumnCount).SelectMany(name => (string[])[name, $"{name}_sd"]),
        ]);
        for (int i = 0; i < places.Count; i++)
        {
            Array.ForEach([.. places[i], mean[i], interaction[i]], writer.WriteNumber);
            for (int j = 0; j < components.ColumnCount; j++)
            {
                writer.WriteNumber(components.Mean(i, j));
                writer.WriteNumber(components.StandardDeviation(i, j));
            }

            writer.EndRow();
        }
    }
}

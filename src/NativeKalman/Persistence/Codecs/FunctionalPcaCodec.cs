using System.Text.Json.Nodes;
using NativeKalman.Backends;
using NativeKalman.FunctionalPca;
using NativeKalman.Splines;
using NativeKalman.Statistics;
using static NativeKalman.Persistence.JsonOutput;

namespace NativeKalman.Persistence;

/// <summary>The "sfpc" kind. Surfaces are Bernstein coefficients, so a file depends on no choice of basis.</summary>
internal sealed class FunctionalPcaCodec() : ModelCodec<FunctionalPcaModel>(FunctionalPcaModel.KindName)
{
    public override FunctionalPcaModel Read(JsonFields fields)
    {
        Triangulation mesh = MeshFile.Read(fields["mesh"]);
        int degree = fields["degree"].Integer(1, Spline.MaxDegree);
        JsonInput timeInput = fields["time"];
        JsonFields time = timeInput.Fields(),
            interaction = fields["interaction"].Fields();
        var grid = new StepGrid(
            time["origin"].Number(),
            time["step"].Number(),
            time.Optional("unit")?.Choice<StepUnit>() ?? StepUnit.Number
        );
        TimeBasis basis = timeInput.Build(() =>
        {
            grid.Validate();
            return new TimeBasis(
                time["span"].Integer(1, StepGrid.MaxSteps),
                time["knots"].Integer(),
                time.Optional("period")?.Number(),
                time.Optional("harmonics")?.Integer() ?? 0
            );
        });
        var mean = new MeanField(
            basis,
            ReadSurface(fields["placeEffect"], mesh, degree),
            ReadCurve(fields["timeEffect"], basis),
            ReadSurface(interaction["surface"], mesh, degree),
            ReadCurve(interaction["curve"], basis),
            fields.Optional("sites") is { } sites ? ReadSites(sites, mesh, basis) : null
        );
        JsonFields[] components = fields["components"].List(component => component.Fields());
        return new FunctionalPcaModel(
            grid,
            mean,
            Array.ConvertAll(components, component => ReadSurface(component["surface"], mesh, degree)),
            Array.ConvertAll(components, ReadProcess),
            fields["noiseVariance"].Number()
        )
        {
            DropsOutside = fields.Optional("dropOutside")?.Boolean() ?? false,
        };
    }

    public override JsonObject Write(FunctionalPcaModel model)
    {
        (MeanField mean, TimeBasis time) = (model.Mean, model.Mean.Time);
        return new JsonObject
        {
            ["noiseVariance"] = model.NoiseVariance,
            ["time"] = new JsonObject
            {
                ["origin"] = model.Grid.Origin,
                ["step"] = model.Grid.Step,
                ["unit"] = Name(model.Grid.Unit),
                ["span"] = time.Span,
                ["knots"] = time.Knots,
                ["period"] = time.Period,
                ["harmonics"] = time.Period is null ? null : time.Harmonics,
            },
            ["mesh"] = MeshFile.Write(model.Mesh),
            ["dropOutside"] = model.DropsOutside ? true : null,
            ["degree"] = mean.Surface.Degree,
            ["placeEffect"] = WriteSurface(mean.PlaceEffect),
            ["timeEffect"] = WriteCurve(mean.TimeEffect, time),
            ["interaction"] = new JsonObject
            {
                ["surface"] = WriteSurface(mean.Surface),
                ["curve"] = WriteCurve(mean.Curve, time),
            },
            ["components"] = List(model.Components.Zip(model.Scores), component => new JsonObject
            {
                ["ar"] = Numbers(component.Second.Coefficients),
                ["innovationVariance"] = component.Second.Variance,
                ["surface"] = WriteSurface(component.First),
            }),
            ["sites"] = mean.Sites is not { } sites
                ? null
                : new JsonObject
                {
                    ["variances"] = Numbers(sites.Variances),
                    ["places"] = MeshFile.WritePlaces(sites.Places),
                    ["effects"] = List(sites.Coefficients, Numbers),
                },
        };
    }

    private static double[] Exactly(JsonInput input, int count) =>
        input.Numbers() is var numbers && numbers.Length == count
            ? numbers
            : throw input.Error($"has {numbers.Length} entries; it must have {count}.");

    private static Spline ReadSurface(JsonInput input, Triangulation mesh, int degree) =>
        input.List(row => Exactly(row, SplinePoints.SizeOf(degree))) is var rows && rows.Length == mesh.TriangleCount
            ? new Spline(mesh, degree, [.. rows.SelectMany(row => row)])
            : throw input.Error(
                $"has {rows.Length} rows; it must have one for each of the {mesh.TriangleCount} triangles."
            );

    private static JsonArray WriteSurface(Spline spline) =>
        List(spline.Coefficients.ToArray().Chunk(SplinePoints.SizeOf(spline.Degree)), Numbers);

    private static double[] ReadCurve(JsonInput input, TimeBasis time)
    {
        JsonFields fields = input.Fields();
        return
        [
            .. Exactly(fields["trend"], time.Knots),
            .. fields.Optional("season") is { } season ? Exactly(season, time.SeasonSize) : new double[time.SeasonSize],
        ];
    }

    private static JsonObject WriteCurve(double[] curve, TimeBasis time) =>
        new()
        {
            ["trend"] = Numbers(curve[..time.Knots]),
            ["season"] = time.Period is null ? null : Numbers(curve[time.Knots..]),
        };

    private static Autoregression ReadProcess(JsonFields fields)
    {
        (JsonInput? ar, JsonInput variance) = (fields.Optional("ar"), fields["innovationVariance"]);
        double[] coefficients = ar?.Numbers() ?? [];
        Autoregression unit =
            coefficients.Length > Autoregression.MaxOrder
                ? throw ar!.Error($"has {coefficients.Length} entries; the limit is {Autoregression.MaxOrder}.")
                : Autoregression.TryCreate(coefficients, 1) ?? throw ar!.Error("is not stationary.");
        return variance.Number() >= 0 && double.IsFinite(variance.Number() * unit.StationaryVariance)
            ? unit.WithVariance(variance.Number())
            : throw variance.Error("must not be negative, or so large that the score's variance overflows.");
    }

    private static SiteEffects ReadSites(JsonInput input, Triangulation mesh, TimeBasis time)
    {
        JsonFields fields = input.Fields();
        return input.Build(() =>
            new SiteEffects(
                mesh,
                MeshFile.ReadPlaces(fields["places"], mesh.Vertices.IsGeographic),
                fields["effects"].List(row => Exactly(row, time.Size)),
                Exactly(fields["variances"], time.Size)
            )
        );
    }
}

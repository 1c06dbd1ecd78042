using System.Text.Json;
using System.Text.Json.Nodes;
using NativeKalman.Resonators;

namespace NativeKalman.Persistence;

/// <summary>The file of a <see cref="ResonatorModel"/>.</summary>
internal sealed class ResonatorCodec() : ModelCodec<ResonatorModel>("resonator")
{
    public override ResonatorModel Read(JsonFields fields)
    {
        Domain domain = ReadDomain(fields["domain"]);
        return new ResonatorModel(
            domain,
            fields["basisSize"].Integer(1, LaplaceBasis.MaxSize),
            fields["components"].List(ReadComponent),
            fields.Optional("mean")?.Number() ?? 0,
            fields["noiseVariance"].Number()
        )
        {
            Gap = fields.Optional("gap")?.Number(),
            Sites = fields.Optional("sites") is { } sites ? ReadSites(sites, domain) : null,
        };
    }

    public override JsonObject Write(ResonatorModel model) =>
        new()
        {
            ["domain"] = Write(model.Domain),
            ["basisSize"] = model.Basis.Size,
            ["mean"] = model.Mean,
            ["noiseVariance"] = model.NoiseVariance,
            ["components"] = JsonOutput.List(model.Components, Write),
            ["gap"] = model.Gap,
            ["sites"] = model.Sites is { } sites
                ? JsonOutput.List(Enumerable.Range(0, sites.Count), i => JsonOutput.Numbers(sites[i].ToArray()))
                : null,
        };

    private static Domain ReadDomain(JsonInput input)
    {
        JsonFields fields = input.Fields();
        return input.Build<Domain>(() =>
            fields["shape"].Choice<DomainShape>() switch
            {
                DomainShape.Box => new BoxDomain(
                    fields["min"].Numbers(),
                    fields["max"].Numbers(),
                    ReadProjection(fields)
                ),
                DomainShape.Disk => (fields.Optional("center")?.Numbers() ?? [0, 0]) is [double x, double y]
                    ? new DiskDomain(x, y, fields["radius"].Number(), ReadProjection(fields))
                    : throw fields["center"].Error("must have two entries."),
                _ => new SphereDomain(fields.Optional("radius")?.Number() ?? MapProjection.EarthRadius),
            }
        );
    }

    private static MapProjection? ReadProjection(JsonFields domain) =>
        domain.Optional("projection")?.Fields() is { } centre
            ? new MapProjection(centre["lon"].Number(), centre["lat"].Number())
            : null;

    private static ResonatorComponent ReadComponent(JsonInput input)
    {
        JsonFields fields = input.Fields();
        JsonInput frequency = fields["frequency"];
        FrequencyTrack? track = frequency.Kind == JsonValueKind.Object ? ReadTrack(frequency) : null;
        return input.Build(() =>
            new ResonatorComponent(
                track is null ? frequency.Number() : 0,
                fields.Optional("damping")?.Number() ?? 0,
                fields.Optional("diffusion")?.Number() ?? 0,
                ReadKernel(fields["kernel"])
            )
            {
                Track = track,
                Start = fields.Optional("start") is { } start ? ReadStart(start) : null,
            }
        );
    }

    private static FrequencyTrack ReadTrack(JsonInput input)
    {
        JsonFields fields = input.Fields();
        return input.Build(() =>
            new FrequencyTrack(new Timeline(fields["times"].Numbers()), fields["values"].Numbers())
        );
    }

    private static SpatialKernel ReadKernel(JsonInput input)
    {
        JsonFields fields = input.Fields();
        double? nu = fields["type"].Choice("matern", "squared-exponential") == "matern" ? fields["nu"].Number() : null;
        return input.Build(() =>
            SpatialKernel.SquaredExponential(fields["lengthScale"].Number(), fields["magnitude"].Number()) with
            {
                Nu = nu,
            }
        );
    }

    private static ComponentStart? ReadStart(JsonInput input)
    {
        if (input.Kind == JsonValueKind.String)
        {
            input.Choice("diffuse");
            return ComponentStart.Diffuse;
        }

        JsonFields fields = input.Fields();
        return input.Build(() => new ComponentStart(fields["sd"].Number(), fields["rateSd"].Number()));
    }

    private static Locations ReadSites(JsonInput input, Domain domain)
    {
        double[][] rows = input.Rows();
        double[] coordinates = rows.All(row => row.Length == domain.Dimension)
            ? [.. rows.SelectMany(row => row)]
            : throw input.Error($"must have {domain.Dimension} numbers in each row, as the domain has.");
        return input.Build(() => domain.Places(coordinates));
    }

    private static JsonObject Write(Domain domain)
    {
        JsonObject fields = domain switch
        {
            BoxDomain box => new()
            {
                ["shape"] = "box",
                ["min"] = JsonOutput.Numbers(box.Min),
                ["max"] = JsonOutput.Numbers(box.Max),
            },
            DiskDomain disk => new()
            {
                ["shape"] = "disk",
                ["center"] = JsonOutput.Numbers([disk.Center.X, disk.Center.Y]),
                ["radius"] = disk.Radius,
            },
            _ => new() { ["shape"] = "sphere", ["radius"] = ((SphereDomain)domain).Radius },
        };
        fields["projection"] = domain.Projection is { } centre
            ? new JsonObject { ["lon"] = centre.Longitude, ["lat"] = centre.Latitude }
            : null;
        return fields;
    }

    private static JsonObject Write(ResonatorComponent component) =>
        new()
        {
            ["frequency"] = component.Track is { } track
                ? new JsonObject
                {
                    ["times"] = JsonOutput.Numbers(track.Times.ToArray()),
                    ["values"] = JsonOutput.Numbers(track.Values.ToArray()),
                }
                : component.Frequency,
            ["damping"] = component.Damping,
            ["diffusion"] = component.Diffusion,
            ["kernel"] = new JsonObject
            {
                ["type"] = component.Kernel.Nu is null ? "squared-exponential" : "matern",
                ["nu"] = component.Kernel.Nu,
                ["lengthScale"] = component.Kernel.LengthScale,
                ["magnitude"] = component.Kernel.Magnitude,
            },
            ["start"] =
                component.Start is not { } start ? null
                : start == ComponentStart.Diffuse ? "diffuse"
                : new JsonObject { ["sd"] = start.Sd, ["rateSd"] = start.RateSd },
        };
}

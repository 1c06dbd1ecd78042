using NativeKalman.Persistence;
using NativeKalman.Splines;

namespace NativeKalman.Cli.Kinds;

/// <summary>Finds the mesh of a fit, and words what lies outside it in the user's own names.</summary>
internal static class SfpcDomain
{
    private const int Named = 8;

    /// <summary>The mesh, and the data that it holds.</summary>
    public static (Triangulation Mesh, FieldSeries Data) Read(Invocation call, FieldSeries data)
    {
        Triangulation.RequirePlanar(data.Places, "places of the data");
        Triangulation mesh = call.Get(SfpcOptions.Mesh) is { } path
            ? call.Inputs.ReadJson(path, MeshFile.Read).For(data.Places)
            : ReadBoundary(call).Triangulate(data.Places, call.Get(SfpcOptions.Triangles), call.Cancellation);
        int[] outside = mesh.Outside(data.Places);
        if (outside.Length == 0)
        {
            return (mesh, data);
        }

        string list = Describe(call, data, outside);
        if (outside.Length == data.Places.Count)
        {
            throw new InvalidDataException(
                $"{list} The domain reaches from {mesh.Low} to {mesh.High}; are both in the same coordinates?"
            );
        }

        if (!call.Has(SfpcOptions.DropOutside))
        {
            throw new InvalidDataException($"{list} Widen the domain, or give --drop-outside.");
        }

        call.Messages.Warn($"{list} Their values are left out.");
        double[] values = data.Series.Values.ToArray();
        HashSet<int> dropped = [.. outside];
        for (int cell = 0; cell < values.Length; cell++)
        {
            values[cell] = dropped.Contains(cell % data.Places.Count) ? double.NaN : values[cell];
        }

        return (
            mesh,
            data.HasFixedSites
                ? new FieldSeries(
                    new TimeSeries(data.Series.Timeline, values, data.Places.Count) { Names = data.Series.Names },
                    data.Places
                )
                : new FieldSeries(data.Series.Timeline, data.Places, values)
        );
    }

    /// <summary>Runs a call of a model, and names the data's or else the targets' places if some are outside.</summary>
    public static T Within<T>(Triangulation mesh, FieldSeries? data, Locations? targets, Invocation call, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (OutsideDomainException error)
        {
            if (data is not null && mesh.Outside(data.Places) is [_, ..] outside)
            {
                throw new InvalidDataException(Describe(call, data, outside), error);
            }

            Point2[] places = [.. Enumerable.Range(0, targets!.Count).Select(i => Point2.At(targets, i)).Distinct()];
            Point2[] strays = Array.FindAll(places, place => mesh.Locate(place.X, place.Y) < 0);
            throw new InvalidDataException(
                Sentence(strays.Length, Format.Count(places.Length, "place") + " asked for", i => $"{strays[i]}"),
                error
            );
        }
    }

    private static Boundary ReadBoundary(Invocation call)
    {
        string path = call.Get(SfpcOptions.Boundary)!;
        Boundary boundary = call.Inputs.ReadJson(path, GeoJson.Read);
        foreach (string note in boundary.Notes)
        {
            call.Messages.Note($"{path}: {note}");
        }

        return boundary;
    }

    private static string Describe(Invocation call, FieldSeries data, int[] outside) =>
        Sentence(outside.Length, Format.Count(data.Places.Count, data.HasFixedSites ? "site" : "row"), i =>
            $"{(data.HasFixedSites ? data.Series.Names[outside[i]] : call.Inputs.Locate(outside[i], null))} at "
            + $"{Point2.At(data.Places, outside[i])}"
        );

    private static string Sentence(int count, string whole, Func<int, string> name) =>
        $"{Format.Count(count)} of the {whole} {(count == 1 ? "is" : "are")} outside the domain: "
        + string.Join("; ", Enumerable.Range(0, Math.Min(count, Named)).Select(name))
        + (count > Named ? $"; and {Format.Count(count - Named)} more." : ".");
}

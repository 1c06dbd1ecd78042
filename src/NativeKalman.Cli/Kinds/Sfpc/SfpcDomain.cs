using NativeKalman.Persistence;
using NativeKalman.Splines;

namespace NativeKalman.Cli.Kinds;

/// <summary>Finds the mesh of a fit.</summary>
internal static class SfpcDomain
{
    public static Triangulation Read(Invocation call, FieldSeries data)
    {
        Locations places = data.Places;
        if (places.Dimension != 2)
        {
            throw new InvalidDataException(
                $"Functional PCA needs places with 2 coordinates, and these have {places.Dimension}."
            );
        }

        Triangulation mesh = call.Get(SfpcOptions.Mesh) is { } path
            ? call.Inputs.ReadJson(path, MeshFile.Load)
            : ReadBoundary(call).Triangulate(places, call.Get(SfpcOptions.Triangles), call.Cancellation);

        // The fit reads a plain mesh as longitudes if the places are, and those may count from 0 or from -180.
        bool wraps = places.IsGeographic && !mesh.Vertices.IsGeographic;
        int[] outside = mesh.Outside(places);
        string Corner(Func<IEnumerable<double>, double> end) =>
            OutsidePlaces.Point([
                .. Enumerable
                    .Range(0, 2)
                    .Select(axis => end(Enumerable.Range(0, mesh.Vertices.Count).Select(i => mesh.Vertices[i][axis]))),
            ]);
        return outside.Length < places.Count || wraps
            ? mesh
            : throw new InvalidDataException(
                $"{OutsidePlaces.Describe(data, outside, call)} The domain reaches from {Corner(Enumerable.Min)} "
                    + $"to {Corner(Enumerable.Max)}; are both in the same coordinates?"
            );
    }

    private static Boundary ReadBoundary(Invocation call)
    {
        string path = call.Get(SfpcOptions.Boundary)!;
        Boundary boundary = call.Inputs.ReadJson(path, MeshFile.LoadBoundary);
        foreach (string note in boundary.Notes)
        {
            call.Messages.Note($"{path}: {note}");
        }

        return boundary;
    }
}

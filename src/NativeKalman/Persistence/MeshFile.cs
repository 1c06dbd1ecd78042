using System.Text.Json.Nodes;
using NativeKalman.Splines;

namespace NativeKalman.Persistence;

/// <summary>
/// Loads and saves meshes, as JSON with "vertices" and "triangles", and loads boundaries from GeoJSON.
/// </summary>
/// <remarks>
/// A file that is not valid gives an <see cref="InvalidDataException"/> that names the file and the field.
/// </remarks>
public static class MeshFile
{
    /// <summary>Loads a mesh.</summary>
    public static Triangulation Load(string path) => JsonFile.Load(path, Read);

    /// <summary>Loads a mesh from the rest of a stream, which errors call by the given name.</summary>
    public static Triangulation Load(Stream stream, string name) => JsonFile.Load(stream, name, Read);

    /// <summary>Reads a mesh from the text of its file.</summary>
    public static Triangulation Parse(string json) => JsonFile.Parse(json, "mesh file", Read);

    /// <summary>Saves a mesh. An existing file is replaced only once the new one is whole.</summary>
    public static void Save(Triangulation mesh, string path) =>
        AtomicFile.WriteAllText(path, JsonOutput.Text(Write(mesh)));

    /// <summary>Loads the union of the polygons in a GeoJSON geometry, feature or collection.</summary>
    public static Boundary LoadBoundary(string path) => JsonFile.Load(path, GeoJson.Read);

    /// <summary>Loads GeoJSON from the rest of a stream, which errors call by the given name.</summary>
    public static Boundary LoadBoundary(Stream stream, string name) => JsonFile.Load(stream, name, GeoJson.Read);

    /// <summary>Reads a boundary from GeoJSON text.</summary>
    public static Boundary ParseBoundary(string json) => JsonFile.Parse(json, "GeoJSON", GeoJson.Read);

    internal static Triangulation Read(JsonInput input)
    {
        JsonFields fields = input.Fields();
        if (fields.Has("type") && !fields.Has("vertices"))
        {
            throw input.Error("looks like GeoJSON, which gives a boundary; a mesh has vertices and triangles.");
        }

        Locations vertices = ReadPlaces(fields["vertices"], fields.Optional("geographic")?.Boolean() ?? false);
        int[][] triangles = fields["triangles"]
            .List(triangle =>
                triangle.List(corner => corner.Integer()) is { Length: 3 } corners
                    ? corners
                    : throw triangle.Error("must have 3 vertex numbers.")
            );
        return input.Build(() => new Triangulation(vertices, [.. triangles.SelectMany(corners => corners)]));
    }

    internal static JsonObject Write(Triangulation mesh)
    {
        ArgumentNullException.ThrowIfNull(mesh);
        return new JsonObject
        {
            ["geographic"] = mesh.Vertices.IsGeographic ? true : null,
            ["vertices"] = WritePlaces(mesh.Vertices),
            ["triangles"] = JsonOutput.List(mesh.Triangles.ToArray().Chunk(3), corners =>
                JsonOutput.List(corners, corner => corner)
            ),
        };
    }

    internal static Locations ReadPlaces(JsonInput input, bool geographic)
    {
        Point2[] points = input.List(point =>
            point.Numbers() is [double x, double y] ? new Point2(x, y) : throw point.Error("must have 2 coordinates.")
        );
        return input.Build(() => Point2.Pack(points, geographic));
    }

    internal static JsonArray WritePlaces(Locations places) =>
        JsonOutput.List(Enumerable.Range(0, places.Count), i => JsonOutput.Numbers(places[i].ToArray()));
}

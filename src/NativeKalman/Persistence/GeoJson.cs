using NativeKalman.Splines;

namespace NativeKalman.Persistence;

/// <summary>
/// Reads the polygons of a GeoJSON file. Points and lines beside them enclose nothing, and are passed over.
/// </summary>
internal static class GeoJson
{
    public static Boundary Read(JsonInput input) =>
        Polygons(input) is [_, ..] parts
            ? new Boundary(parts)
            : throw input.Error("holds no Polygon or MultiPolygon, so it encloses no region.");

    private static Boundary[] Polygons(JsonInput input)
    {
        JsonFields fields = input.Fields().AllowOthers();
        if (fields.Has("vertices") && !fields.Has("type"))
        {
            throw input.Error("looks like a mesh; a boundary is GeoJSON.");
        }

        return fields["type"]
            .Choice(
                "FeatureCollection",
                "Feature",
                "GeometryCollection",
                "MultiPolygon",
                "Polygon",
                "Point",
                "MultiPoint",
                "LineString",
                "MultiLineString"
            ) switch
        {
            "FeatureCollection" => [.. fields["features"].List(Polygons).SelectMany(parts => parts)],
            "GeometryCollection" => [.. fields["geometries"].List(Polygons).SelectMany(parts => parts)],
            "Feature" => fields["geometry"].Kind == System.Text.Json.JsonValueKind.Null
                ? []
                : Polygons(fields["geometry"]),
            "MultiPolygon" => fields["coordinates"].List(Polygon),
            "Polygon" => [Polygon(fields["coordinates"])],
            _ => [],
        };
    }

    private static Boundary Polygon(JsonInput input) =>
        input.List(Ring) is [Locations outline, .. Locations[] holes]
            ? input.Build(() => new Boundary(outline, holes))
            : throw input.Error("is empty; a polygon needs an outer ring.");

    // A third number is a height.
    private static Locations Ring(JsonInput input) =>
        Point2.Pack(
            input.List(point =>
                point.Numbers() is [double x, double y, ..]
                    ? new Point2(x, y)
                    : throw point.Error("must have 2 coordinates.")
            ),
            geographic: false
        );
}

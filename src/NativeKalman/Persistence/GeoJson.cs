using NativeKalman.Splines;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;

namespace NativeKalman.Persistence;

/// <summary>
/// Reads the polygons of a GeoJSON file. Points, lines, and rings that are empty or collapsed enclose nothing, and are
/// passed over.
/// </summary>
internal static class GeoJson
{
    // Rounding can give a ring along a line about this share of the square of its extent as its area.
    private const double FlatShare = 1e-10;

    public static Boundary Read(JsonInput input)
    {
        var flat = new List<string>();
        Boundary[] parts = Polygons(input, flat);
        string[] notes = flat.Count switch
        {
            0 => [],
            1 => [$"the boundary's {flat[0]} encloses no area, and was passed over."],
            _ => [$"the boundary's {flat[0]} and {flat.Count - 1} more parts enclose no area, and were passed over."],
        };
        return parts.Length > 0
            ? new Boundary(parts) { Notes = notes }
            : throw input.Error("holds no Polygon or MultiPolygon with an area, so it encloses no region.");
    }

    // The paths of the parts without area are added to flat.
    private static Boundary[] Polygons(JsonInput input, List<string> flat)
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
            "FeatureCollection" =>
            [
                .. fields["features"].List(part => Polygons(part, flat)).SelectMany(parts => parts),
            ],
            "GeometryCollection" =>
            [
                .. fields["geometries"].List(part => Polygons(part, flat)).SelectMany(parts => parts),
            ],
            "Feature" => fields["geometry"].Kind == System.Text.Json.JsonValueKind.Null
                ? []
                : Polygons(fields["geometry"], flat),
            "MultiPolygon" => [.. fields["coordinates"].List(part => Polygon(part, flat)).SelectMany(parts => parts)],
            "Polygon" => Polygon(fields["coordinates"], flat),
            _ => [],
        };
    }

    private static Boundary[] Polygon(JsonInput input, List<string> flat)
    {
        Locations[] rings = input.List(Ring);
        if (rings.Length == 0 || IsFlat(rings[0]))
        {
            flat.Add(input.Path);
            return [];
        }

        flat.AddRange(rings.Index().Where(ring => IsFlat(ring.Item)).Select(ring => $"{input.Path}[{ring.Index}]"));
        return [input.Build(() => new Boundary(rings[0], rings[1..].Where(hole => !IsFlat(hole))))];
    }

    // A ring is flat if it lies on a line or only retraces its steps. The signed area will not do for the test, since
    // it is also zero for a figure of eight.
    private static bool IsFlat(Locations ring)
    {
        Coordinate[] points = [.. Enumerable.Range(0, ring.Count).Select(i => new Coordinate(ring[i][0], ring[i][1]))];
        if (points.Distinct().Take(3).Count() < 3)
        {
            return true;
        }

        var polygon = new Polygon(new LinearRing([.. points, points[0].Copy()]));
        double extent = polygon.EnvelopeInternal.MaxExtent;
        double least = FlatShare * extent * extent;
        return double.IsNormal(least) && polygon.Area <= least && GeometryFixer.Fix(polygon).Area <= least;
    }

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

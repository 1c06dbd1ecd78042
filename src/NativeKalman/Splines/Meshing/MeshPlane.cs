using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;

namespace NativeKalman.Splines.Meshing;

/// <summary>The plane in which a mesh is made: near the origin, about 1 across, and with true angles.</summary>
internal sealed class MeshPlane
{
    private readonly double meridian;
    private readonly Point2 origin,
        scale;

    public MeshPlane(Polygon[] polygons, bool geographic, Point2[] sites)
    {
        IsGeographic = geographic;
        meridian = polygons.MaxBy(polygon => polygon.Area)!.EnvelopeInternal.Centre.X;
        var box = new Envelope();
        foreach (Polygon polygon in polygons)
        {
            Envelope part = polygon.EnvelopeInternal.Copy();
            part.Translate(Turns(polygon), 0);
            box.ExpandToInclude(part);
        }

        if (geographic && Math.Max(-box.MinY, box.MaxY) > 90)
        {
            throw new ArgumentException(
                $"The {(sites.Length > 0 ? "sites" : "points")} are longitudes and latitudes, "
                    + $"but the boundary has a y beyond 90; "
                    + "give both in the same coordinates, longitude first."
            );
        }

        // A power of two, so that the corners of a simple border come back as they were.
        double size = Math.ScaleB(1, -Math.ILogB(box.MaxExtent));
        (origin, scale) = (
            new Point2(box.MinX, box.MinY),
            new Point2(size * (geographic ? double.CosPi(box.Centre.Y / 180) : 1), size)
        );
    }

    public bool IsGeographic { get; }

    public Geometry Flatten(Polygon polygon) =>
        AffineTransformation
            .ScaleInstance(scale.X, scale.Y)
            .Transform(
                AffineTransformation.TranslationInstance(Turns(polygon) - origin.X, -origin.Y).Transform(polygon)
            );

    public Coordinate Flatten(Point2 point) =>
        new(
            ((IsGeographic ? Triangulation.NearestLongitude(point.X, meridian) : point.X) - origin.X) * scale.X,
            (point.Y - origin.Y) * scale.Y
        );

    public Point2 Restore(Point2 point)
    {
        double y = origin.Y + (point.Y / scale.Y);
        return new Point2(origin.X + (point.X / scale.X), IsGeographic ? Math.Clamp(y, -90, 90) : y);
    }

    /// <summary>
    /// The whole turns that bring a polygon beside the largest, since GeoJSON cuts regions at the date line.
    /// </summary>
    private double Turns(Polygon polygon) =>
        IsGeographic ? -360 * Math.Round((polygon.EnvelopeInternal.Centre.X - meridian) / 360) : 0;
}

using NativeKalman.Splines.Meshing;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.OverlayNG;
using NetTopologySuite.Operation.Valid;

namespace NativeKalman.Splines;

/// <summary>The border of a region, in any detail, from which a mesh can be made.</summary>
public sealed class Boundary
{
    /// <summary>The most triangles that <see cref="Triangulate"/> can be asked for.</summary>
    public const int MaxTriangles = 1000;

    private readonly Polygon[] polygons;

    /// <summary>
    /// A polygon with any number of holes. A ring may run either way, and need not repeat its first point.
    /// </summary>
    /// <exception cref="ArgumentException">Rings cross so that more than 0.1% of the area is in doubt.</exception>
    public Boundary(Locations outline, params IEnumerable<Locations> holes)
    {
        ArgumentNullException.ThrowIfNull(holes);
        var polygon = new Polygon(Ring(outline), [.. holes.Select(Ring)]);
        TopologyValidationError? fault = new IsValidOp(polygon).ValidationError;

        // Real borders often loop over themselves at a point, which leaves no doubt about the region.
        Geometry region = fault is null ? polygon : GeometryFixer.Fix(polygon);
        if (fault is not null && !(Math.Abs(region.Area - polygon.Area) < 1e-3 * region.Area))
        {
            throw new ArgumentException(
                $"The boundary is not a valid polygon: {fault.Message.ToLowerInvariant()} at "
                    + $"{new Point2(fault.Coordinate.X, fault.Coordinate.Y)}."
            );
        }

        (polygons, IsGeographic) = ([.. Outline.Pieces(region)], outline.IsGeographic);
    }

    /// <summary>The union of several regions, which may touch, overlap or lie apart.</summary>
    public Boundary(IEnumerable<Boundary> parts)
    {
        ArgumentNullException.ThrowIfNull(parts);
        Boundary[] all = [.. parts];
        if (all.Length == 0 || all.Contains(null))
        {
            throw new ArgumentException("A union needs at least one part, and none may be null.");
        }

        (polygons, IsGeographic) = ([.. all.SelectMany(part => part.polygons)], all.Any(part => part.IsGeographic));
    }

    /// <summary>What was passed over when the boundary was read from GeoJSON.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    private bool IsGeographic { get; }

    /// <summary>
    /// A mesh without slivers that covers the region. A simple border is kept exactly, and a detailed one is replaced
    /// by a simpler one just outside it.
    /// </summary>
    /// <param name="sites">
    /// Where the data are. They size the mesh, and a separate piece of the region that holds none of them is left out.
    /// </param>
    /// <param name="triangles">
    /// Roughly how many triangles to make, in place of one for every three sites, from 8 to 64.
    /// </param>
    /// <param name="cancellationToken">Stops the work.</param>
    public Triangulation Triangulate(
        Locations? sites = null,
        int? triangles = null,
        CancellationToken cancellationToken = default
    )
    {
        if (triangles is < 1 or > MaxTriangles)
        {
            throw new ArgumentException($"triangles is {triangles}; it must be from 1 to {MaxTriangles}.");
        }

        sites ??= new Locations([], 2);
        Triangulation.RequirePlanar(sites, nameof(sites));
        Point2[] places = [.. Enumerable.Range(0, sites.Count).Select(i => Point2.At(sites, i)).Distinct()];
        var plane = new MeshPlane(polygons, IsGeographic || sites.IsGeographic, places);
        Geometry region = Outline.PiecesWith(
            OverlayNGRobust.Union(polygons.Select(plane.Flatten)),
            [.. places.Select(plane.Flatten)]
        );
        int count = triangles ?? (places.Length == 0 ? 32 : Math.Clamp(places.Length / 3, 8, 64));
        foreach (Geometry outline in Outline.Candidates(region, count))
        {
            if (Refinement.TryMesh(outline, count, cancellationToken) is var (points, corners))
            {
                return new Triangulation(Point2.Pack(points.Select(plane.Restore), plane.IsGeographic), corners);
            }
        }

        throw new NumericalException(
            "No mesh without slivers was found for this boundary; simplify it, or give a mesh."
        );
    }

    private static LinearRing Ring(Locations ring)
    {
        Triangulation.RequirePlanar(ring, "points of a ring");
        Coordinate[] points = [.. Enumerable.Range(0, ring.Count).Select(i => new Coordinate(ring[i][0], ring[i][1]))];
        if (points.Distinct().Take(3).Count() < 3)
        {
            throw new ArgumentException("A ring of the boundary has fewer than 3 different points.");
        }

        var closed = new LinearRing(points[0].Equals2D(points[^1]) ? points : [.. points, points[0].Copy()]);
        return closed.EnvelopeInternal.MaxExtent is >= 1e-29 and <= 1e29
            ? closed
            : throw new ArgumentException("A ring of the boundary must be between 1e-29 and 1e29 across.");
    }
}

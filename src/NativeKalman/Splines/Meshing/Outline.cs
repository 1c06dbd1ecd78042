using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Prepared;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.Buffer;
using NetTopologySuite.Precision;
using NetTopologySuite.Simplify;

namespace NativeKalman.Splines.Meshing;

/// <summary>Finds borders that cover a region and are simple enough for a coarse mesh.</summary>
internal static class Outline
{
    /// <summary>The separate pieces of a region that hold a site or nearly do; all of them if none does.</summary>
    public static Geometry PiecesWith(Geometry region, Coordinate[] sites)
    {
        if (region.NumGeometries == 1)
        {
            return region;
        }

        double near = 1e-9 * region.EnvelopeInternal.MaxExtent;
        Geometry[] squares = Array.ConvertAll(sites, site =>
            region.Factory.ToGeometry(new Envelope(site.X - near, site.X + near, site.Y - near, site.Y + near))
        );
        Polygon[] kept =
        [
            .. Pieces(region).Where(piece => squares.Any(PreparedGeometryFactory.Prepare(piece).Intersects)),
        ];
        return kept.Length == 0 ? region : new MultiPolygon(kept);
    }

    /// <summary>The border itself if it is simple, and then ever simpler ones around it.</summary>
    public static IEnumerable<Geometry> Candidates(Geometry region, int triangles)
    {
        double side = Math.Sqrt(region.Area / triangles);
        Geometry exact = TopologyPreservingSimplifier.Simplify(region, 1e-13);
        if (
            exact.NumPoints <= triangles + 24
            && MinimumClearance.GetDistance(exact) >= side / 8
            && !HasSharpCorner(exact)
        )
        {
            yield return exact;
        }

        double margin = Math.Max(side / 12, region.EnvelopeInternal.MaxExtent / 2000);
        for (int attempt = 0; attempt < 24; attempt++, margin *= 1.2)
        {
            // Thinning first spares the buffer the detail. Both steps together move the border by less than the margin.
            Geometry wider = TopologyPreservingSimplifier
                .Simplify(region, 0.05 * margin)
                .Buffer(margin, new BufferParameters { JoinStyle = JoinStyle.Mitre, MitreLimit = 1.5 });
            Geometry simpler = Declutter(
                TopologyPreservingSimplifier.Simplify(FillHoles(wider, margin), 0.9 * margin),
                region,
                5 * margin
            );
            if (
                simpler.NumPoints <= (triangles / 2) + 24 + attempt + (4 * (Rings(simpler).Count() - 1))
                && simpler.IsValid
                && !HasSharpCorner(simpler)
                && simpler.Covers(region)
            )
            {
                yield return simpler;
            }
        }
    }

    /// <summary>The corners of each ring, with the first not repeated.</summary>
    public static IEnumerable<Point2[]> Rings(Geometry region) =>
        Pieces(region)
            .SelectMany(piece => piece.Holes.Prepend(piece.Shell))
            .Select(ring => Array.ConvertAll(ring.Coordinates[1..], point => new Point2(point.X, point.Y)));

    public static IEnumerable<Polygon> Pieces(Geometry region) => Extracter.GetPolygons(region).Cast<Polygon>();

    private static bool HasSharpCorner(Geometry region) =>
        Pieces(region)
            .Any(piece =>
                piece
                    .Holes.Prepend(piece.Shell)
                    .Any(ring =>
                    {
                        Point2[] points = Rings(new Polygon(ring)).Single();
                        int inwards = ring.IsCCW == ReferenceEquals(ring, piece.Shell) ? 1 : -1;
                        return points
                            .Select(
                                (point, i) =>
                                    (
                                        Back: points[(i + points.Length - 1) % points.Length] - point,
                                        On: points[(i + 1) % points.Length] - point
                                    )
                            )
                            .Any(corner =>
                                inwards * corner.On.Cross(corner.Back) > 0
                                && corner.On.AngleTo(corner.Back) < Refinement.SmallestAngle
                            );
                    })
            );

    /// <summary>Drops the holes that are on average narrower than the margin.</summary>
    private static MultiPolygon FillHoles(Geometry region, double margin) =>
        new([
            .. Pieces(region)
                .Select(piece => new Polygon(
                    piece.Shell,
                    [.. piece.Holes.Where(hole => new Polygon(hole).Area > margin * hole.Length)]
                )),
        ]);

    /// <summary>
    /// Collapses short edges to a point wherever the region stays covered, since they force small triangles.
    /// </summary>
    private static Geometry Declutter(Geometry outline, Geometry region, double shortest)
    {
        const int Crowded = 400;
        while (
            outline.NumPoints < Crowded
            && Collapses(outline, shortest).FirstOrDefault(trial => trial.IsValid && trial.Covers(region))
                is { } simpler
        )
        {
            outline = simpler;
        }

        return outline;
    }

    private static IEnumerable<Geometry> Collapses(Geometry outline, double shortest)
    {
        foreach (Point2[] ring in Rings(outline).Where(ring => ring.Length > 4))
        {
            for (int i = 0; i < ring.Length; i++)
            {
                (Point2 before, Point2 a, Point2 b, Point2 after) = (
                    ring[i],
                    ring[(i + 1) % ring.Length],
                    ring[(i + 2) % ring.Length],
                    ring[(i + 3) % ring.Length]
                );
                if ((b - a).Length < shortest)
                {
                    Point2 middle = 0.5 * (a + b),
                        meeting = a + ((b - a).Cross(after - b) / (a - before).Cross(after - b) * (a - before));
                    foreach (
                        Point2 point in ((Point2[])[middle, a, b, meeting]).Where(point =>
                            (point - middle).Length < shortest
                        )
                    )
                    {
                        yield return Merge(outline, a, b, point);
                    }
                }
            }
        }
    }

    private static MultiPolygon Merge(Geometry outline, Point2 a, Point2 b, Point2 into)
    {
        LinearRing Edit(LinearRing ring)
        {
            Coordinate[] points =
            [
                .. Rings(new Polygon(ring))
                    .Single()
                    .Where(point => point != b)
                    .Select(point => point == a ? into : point)
                    .Select(point => new Coordinate(point.X, point.Y)),
            ];
            return new LinearRing([.. points, points[0]]);
        }

        return new MultiPolygon([
            .. Pieces(outline).Select(piece => new Polygon(Edit(piece.Shell), Array.ConvertAll(piece.Holes, Edit))),
        ]);
    }
}

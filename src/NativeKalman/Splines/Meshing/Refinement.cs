using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Triangulate;

namespace NativeKalman.Splines.Meshing;

/// <summary>
/// Delaunay refinement after Ruppert: a piece of the border that is not an edge is split, and a triangle that is too
/// thin or too large gets a vertex at the centre of its circle.
/// </summary>
internal sealed class Refinement
{
    /// <summary>The least angle of a finished mesh, in degrees.</summary>
    public const double SmallestAngle = 22;

    private readonly List<Point2> points = [];
    private readonly List<(int From, int To)> border = [];
    private readonly IndexedPointInAreaLocator inside;
    private readonly int cornerCount;

    private Refinement(Geometry outline)
    {
        inside = new IndexedPointInAreaLocator(outline);
        foreach (Point2[] ring in Outline.Rings(outline))
        {
            border.AddRange(ring.Select((_, i) => (points.Count + i, points.Count + ((i + 1) % ring.Length))));
            points.AddRange(ring);
        }

        cornerCount = points.Count;
    }

    /// <summary>A mesh of about so many triangles, or null if the outline would need many more.</summary>
    public static (List<Point2> Points, int[] Corners)? TryMesh(
        Geometry outline,
        int triangles,
        CancellationToken cancellationToken
    )
    {
        var mesh = new Refinement(outline);
        double largest = 1.6 * outline.Area / triangles;
        while (mesh.points.Count <= (2 * triangles) + (3 * mesh.cornerCount) + 16)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int[][] all = mesh.Delaunay();
            HashSet<(int, int)> edges = [.. all.SelectMany(t => t.SelectMany(from => t.Select(to => (from, to))))];
            if (mesh.border.FindIndex(piece => !edges.Contains(piece)) is >= 0 and int missing)
            {
                mesh.Split(missing);
                continue;
            }

            int[][] kept = [.. all.Where(t => mesh.IsInside(mesh.Shape(t).Centroid))];
            Triangle[] bad =
            [
                .. kept.Select(mesh.Shape).Where(shape => shape.Area > largest || shape.SmallestAngle < SmallestAngle),
            ];
            if (bad.Length == 0)
            {
                bool isWhole = Math.Abs(kept.Sum(t => mesh.Shape(t).Area) - outline.Area) <= 1e-9 * outline.Area;
                return isWhole ? (mesh.points, [.. kept.SelectMany(t => t)]) : null;
            }

            mesh.Improve(bad.MaxBy(shape => shape.Area));
        }

        return null;
    }

    private Triangle Shape(int[] corners) => new(points[corners[0]], points[corners[1]], points[corners[2]]);

    private bool IsInside(Point2 point) => inside.Locate(new Coordinate(point.X, point.Y)) == Location.Interior;

    /// <summary>
    /// Four far points keep the border off the convex hull, where points in a line would give flat triangles.
    /// </summary>
    private int[][] Delaunay()
    {
        Point2[] far = [new(-20, -21), new(23, -19), new(22, 24), new(-18, 25)];
        var numbers = new Dictionary<Point2, int>();
        foreach ((int i, Point2 point) in points.Index())
        {
            numbers.TryAdd(point, i);
        }

        var builder = new DelaunayTriangulationBuilder { Tolerance = 1e-9 };
        builder.SetSites([.. points.Concat(far).Select(point => new Coordinate(point.X, point.Y))]);
        return
        [
            .. builder
                .GetSubdivision()
                .GetTriangleVertices(includeFrame: false)
                .Select(corners =>
                    Array.ConvertAll(corners, corner => numbers.GetValueOrDefault(new Point2(corner.X, corner.Y), -1))
                )
                .Where(corners => !corners.Contains(-1)),
        ];
    }

    /// <summary>
    /// Adds the circumcentre, unless it is beyond a piece of the border or near one, which is then split.
    /// </summary>
    private void Improve(Triangle shape)
    {
        (Point2 start, Point2 centre) = (shape.Centroid, shape.Circumcentre);
        int obstacle = border.FindIndex(piece =>
        {
            (Point2 a, Point2 b) = (points[piece.From], points[piece.To]);
            return (b - a).Cross(start - a) * (b - a).Cross(centre - a) <= 0
                && (centre - start).Cross(a - start) * (centre - start).Cross(b - start) < 0;
        });
        obstacle =
            obstacle >= 0
                ? obstacle
                : border.FindIndex(piece => (points[piece.From] - centre).AngleTo(points[piece.To] - centre) > 100);
        if (obstacle >= 0)
        {
            Split(obstacle);
        }
        else
        {
            points.Add(centre);
        }
    }

    /// <summary>
    /// Beside a corner the cut is at a power of two from it, so that its two sides come to equal lengths.
    /// </summary>
    private void Split(int piece)
    {
        (int from, int to) = (
            Math.Min(border[piece].From, border[piece].To),
            Math.Max(border[piece].From, border[piece].To)
        );
        Point2 along = points[to] - points[from];
        double share =
            from < cornerCount && to >= cornerCount
                ? double.Exp2(Math.Round(Math.Log2(along.Length / 2))) / along.Length
                : 0.5;
        border[piece] = (from, points.Count);
        border.Add((points.Count, to));
        points.Add(points[from] + (share * along));
    }
}

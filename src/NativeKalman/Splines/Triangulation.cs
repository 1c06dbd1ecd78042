using System.Text.Json.Serialization;
using NativeKalman.Splines.Meshing;

namespace NativeKalman.Splines;

/// <summary>
/// A domain in the plane, cut into triangles that meet edge to edge. It may have holes and separate pieces, and it
/// includes its boundary.
/// </summary>
/// <remarks>
/// With geographic vertices the edges are straight in longitude and latitude, as in GeoJSON. Angles and roughness are
/// then measured with longitude shrunk by the cosine of the middle latitude.
/// </remarks>
public sealed class Triangulation
{
    /// <summary>The most triangles that a mesh may have.</summary>
    public const int MaxTriangles = 20_000;

    private readonly int[] corners;
    private readonly TriangleGrid grid;

    /// <summary>A mesh from its vertices and three vertex numbers, counted from 0, for each triangle.</summary>
    /// <exception cref="ArgumentException">The mesh is broken; the message names the triangle.</exception>
    public Triangulation(Locations vertices, ReadOnlySpan<int> triangles)
    {
        RequirePlanar(vertices, nameof(vertices));
        (Vertices, corners) = (vertices, triangles.ToArray());
        MeshCheck.Numbers(corners, vertices.Count);
        Shapes =
        [
            .. corners
                .Chunk(3)
                .Select(c => new Triangle(
                    Point2.At(vertices, c[0]),
                    Point2.At(vertices, c[1]),
                    Point2.At(vertices, c[2])
                )),
        ];
        Low = new Point2(Shapes.Min(shape => shape.Low.X), Shapes.Min(shape => shape.Low.Y));
        High = new Point2(Shapes.Max(shape => shape.High.X), Shapes.Max(shape => shape.High.Y));
        Rounding = Math.ScaleB(Math.Max(Low.Length, High.Length), -52);
        Slack = (1e-12 * (High - Low).Length) + (4 * Rounding);
        MeshCheck.Geometry(this);
        grid = new TriangleGrid(Shapes, Low, High, Slack);
        Area = Shapes.Sum(shape => shape.Area);
    }

    [JsonConstructor]
    internal Triangulation(ReadOnlyMemory<int> triangles, Locations vertices)
        : this(vertices, triangles.Span) { }

    /// <summary>The vertices.</summary>
    public Locations Vertices { get; }

    /// <summary>The three vertex numbers of each triangle, one triangle after another.</summary>
    public ReadOnlyMemory<int> Triangles => corners;

    /// <summary>The number of triangles.</summary>
    public int TriangleCount => Shapes.Length;

    /// <summary>The area of the domain, in the coordinates of the vertices.</summary>
    public double Area { get; }

    /// <summary>The smallest angle of any triangle, in degrees.</summary>
    public double SmallestAngle => Shapes.Min(shape => shape.Stretched(Aspect).SmallestAngle);

    internal Triangle[] Shapes { get; }

    internal Point2 Low { get; }

    internal Point2 High { get; }

    /// <summary>The rounding error of a coordinate.</summary>
    internal double Rounding { get; }

    /// <summary>The distance within which a point counts as on an edge.</summary>
    internal double Slack { get; }

    /// <summary>The length of a unit of x in units of y.</summary>
    internal double Aspect => Vertices.IsGeographic ? double.CosPi((Low.Y + High.Y) / 360) : 1;

    /// <summary>The number of a triangle that holds the point, or -1 if it is outside the domain.</summary>
    public int Locate(double x, double y) => grid.Find(Wrap(new Point2(x, y)));

    /// <summary>The numbers of the points that are outside the domain.</summary>
    public int[] Outside(Locations points)
    {
        RequirePlanar(points, nameof(points));
        return [.. Enumerable.Range(0, points.Count).Where(i => Locate(points[i][0], points[i][1]) < 0)];
    }

    internal static void RequirePlanar(Locations places, string name)
    {
        ArgumentNullException.ThrowIfNull(places, name);
        if (places.Dimension != 2)
        {
            throw new ArgumentException(
                $"The {name} have {places.Dimension} coordinates each; on a mesh they must have 2."
            );
        }
    }

    /// <summary>The longitude of the same meridian that is nearest to <paramref name="centre"/>.</summary>
    internal static double NearestLongitude(double longitude, double centre) =>
        longitude - (360 * Math.Round((longitude - centre) / 360));

    /// <summary>A place in the range of longitudes that the vertices use.</summary>
    internal Point2 Wrap(Point2 point) =>
        Vertices.IsGeographic ? point with { X = NearestLongitude(point.X, (Low.X + High.X) / 2) } : point;

    /// <summary>This mesh, read as longitudes and latitudes if the places are.</summary>
    internal Triangulation For(Locations places)
    {
        if (Vertices.IsGeographic || !places.IsGeographic)
        {
            return this;
        }

        return Math.Max(-Low.Y, High.Y) <= 90
            ? new Triangulation(
                Point2.Pack(Enumerable.Range(0, Vertices.Count).Select(i => Point2.At(Vertices, i)), geographic: true),
                corners
            )
            : throw new ArgumentException(
                "The places are longitudes and latitudes, but the mesh has a y beyond 90; "
                    + "give both in the same coordinates."
            );
    }

    /// <summary>Six numbers a triangle: the derivatives of its barycentric coordinates by aspect x, and by y.</summary>
    internal double[] Slopes(double aspect = 1) =>
        [
            .. Shapes
                .Select(shape => shape.Stretched(aspect))
                .SelectMany(s =>
                    (double[])[s.Slope(0).X, s.Slope(1).X, s.Slope(2).X, s.Slope(0).Y, s.Slope(1).Y, s.Slope(2).Y]
                ),
        ];

    /// <summary>
    /// Each edge by its ends, lesser first, with the triangles on it and the corner opposite it in each.
    /// </summary>
    internal ILookup<(int, int), (int Triangle, int Corner)> Edges() =>
        Enumerable
            .Range(0, corners.Length)
            .Select(i => (Triangle: i / 3, Corner: i % 3))
            .ToLookup(at =>
            {
                (int a, int b) = (Vertex(at.Triangle, at.Corner + 1), Vertex(at.Triangle, at.Corner + 2));
                return (Math.Min(a, b), Math.Max(a, b));
            });

    internal int Vertex(int triangle, int corner) => corners[(3 * triangle) + (corner % 3)];
}

using NativeKalman.Persistence;
using NativeKalman.Splines;

namespace NativeKalman.Tests.Splines;

/// <summary>Meshes and points that several tests use.</summary>
internal static class Meshes
{
    /// <summary>[0, 2]² without (0.5, 1.5)².</summary>
    public static Triangulation Frame { get; } = MeshFile.Load(Paths.Reference("frame-mesh.json"));

    /// <summary>Four uneven triangles around a vertex, one of them clockwise.</summary>
    public static Triangulation Fan { get; } =
        new(Points(0, 0, 1, 0, 1.2, 1, 0, 0.9, 0.4, 0.55), [0, 1, 4, 2, 1, 4, 2, 3, 4, 3, 0, 4]);

    public static Locations Points(params double[] coordinates) => new(coordinates, 2);

    public static Locations RandomPoints(Triangulation mesh, int count, int seed)
    {
        var random = new Random(seed);
        Point2 size = mesh.High - mesh.Low;
        return Point2.Pack(
            Enumerable
                .Range(0, int.MaxValue)
                .Select(_ => mesh.Low + new Point2(size.X * random.NextDouble(), size.Y * random.NextDouble()))
                .Where(point => mesh.Locate(point.X, point.Y) >= 0)
                .Take(count),
            mesh.Vertices.IsGeographic
        );
    }

    public static double[] Map(this Locations points, Func<double, double, double> f) =>
        [.. Enumerable.Range(0, points.Count).Select(i => f(points[i][0], points[i][1]))];
}

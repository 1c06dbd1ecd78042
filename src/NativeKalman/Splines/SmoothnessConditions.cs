using MathNet.Numerics;
using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Splines;

/// <summary>The linear conditions on Bernstein coefficients under which the pieces of a spline join smoothly.</summary>
internal static class SmoothnessConditions
{
    /// <summary>The most coefficients of a continuous spline on the mesh; the work grows with the cube.</summary>
    public const int MaxUnknowns = 6000;

    /// <summary>
    /// A basis of the splines with that many continuous derivatives: their coefficients, one after another.
    /// </summary>
    public static double[] Solve(Triangulation mesh, int degree, int smoothness, CancellationToken cancellationToken)
    {
        (int[] unknown, int count) = ShareCoefficients(mesh, degree);
        if (count > MaxUnknowns)
        {
            throw new ArgumentException(
                $"Splines of degree {degree} on {mesh.TriangleCount} triangles have {count} coefficients; "
                    + $"the limit is {MaxUnknowns}. "
                    + "Use a coarser mesh or a lower degree."
            );
        }

        List<double[]> conditions = [];
        foreach ((int, int)[] sides in mesh.Edges().Select(edge => edge.ToArray()).Where(sides => sides.Length == 2))
        {
            for (int order = 1; order <= smoothness; order++)
            {
                conditions.AddRange(
                    Enumerable
                        .Range(0, degree - order + 1)
                        .Select(along => Condition(mesh, degree, sides[0], sides[1], order, along, unknown, count))
                );
            }
        }

        // Edges that are in line to within the rounding of the vertices count as in line.
        double tolerance = Math.Clamp(1000 * mesh.Rounding / mesh.Shapes.Min(shape => shape.Height), 1e-10, 1e-5);
        double[][] basis = NullSpace.Of(conditions, count, tolerance, cancellationToken);
        Require.Size((long)basis.Length * unknown.Length, "The spline basis");
        return [.. basis.SelectMany(vector => unknown.Select(i => vector[i]))];
    }

    /// <summary>The powers of the three barycentric coordinates in each Bernstein polynomial, in their order.</summary>
    public static IEnumerable<int[]> Powers(int degree) =>
        from row in Enumerable.Range(0, degree + 1)
        from k in Enumerable.Range(0, row + 1)
        select new[] { degree - row, row - k, k };

    /// <summary>Continuity: coefficients at the same point of a shared edge or vertex are one unknown.</summary>
    private static (int[] Unknown, int Count) ShareCoefficients(Triangulation mesh, int degree)
    {
        var numbers = new Dictionary<((int, int), (int, int), (int, int)), int>();
        List<int> unknown = [];
        for (int t = 0; t < mesh.TriangleCount; t++)
        {
            foreach (int[] powers in Powers(degree))
            {
                (int, int)[] point =
                [
                    .. powers.Select((power, corner) => (power == 0 ? -1 : mesh.Vertex(t, corner), power)).Order(),
                ];
                numbers.TryAdd((point[0], point[1], point[2]), numbers.Count);
                unknown.Add(numbers[(point[0], point[1], point[2])]);
            }
        }

        return ([.. unknown], numbers.Count);
    }

    /// <summary>
    /// A coefficient of the far triangle that is <paramref name="order"/> rows from the edge equals the near triangle's
    /// polynomial carried over: c'[order, j, k] = sum of c[a, j + b, k + c] B[a, b, c](far corner).
    /// </summary>
    private static double[] Condition(
        Triangulation mesh,
        int degree,
        (int Triangle, int Corner) near,
        (int Triangle, int Corner) far,
        int order,
        int along,
        int[] unknown,
        int count
    )
    {
        int Unknown((int Triangle, int Corner) side, int apex, int first, int second)
        {
            Span<int> powers = stackalloc int[3];
            (powers[side.Corner], powers[(side.Corner + 1) % 3], powers[(side.Corner + 2) % 3]) = (apex, first, second);
            return unknown[
                (side.Triangle * SplinePoints.SizeOf(degree))
                    + SplinePoints.SizeOf(powers[1] + powers[2] - 1)
                    + powers[2]
            ];
        }

        double[] row = new double[count];
        (int j, int k) = (along, degree - order - along);
        bool sameWay = mesh.Vertex(near.Triangle, near.Corner + 1) == mesh.Vertex(far.Triangle, far.Corner + 1);
        row[sameWay ? Unknown(far, order, j, k) : Unknown(far, order, k, j)] = -1;
        foreach (int[] powers in Powers(order))
        {
            double weight = SpecialFunctions.Multinomial(order, powers);
            for (int c = 0; c < 3; c++)
            {
                weight *= Math.Pow(
                    mesh.Shapes[near.Triangle].Coordinate(near.Corner + c, mesh.Shapes[far.Triangle][far.Corner]),
                    powers[c]
                );
            }

            row[Unknown(near, powers[0], j + powers[1], k + powers[2])] += weight;
        }

        return row;
    }
}

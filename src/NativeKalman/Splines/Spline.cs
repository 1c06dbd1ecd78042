using System.Text.Json.Serialization;
using NativeKalman.Backends;

namespace NativeKalman.Splines;

/// <summary>A surface that is a polynomial on each triangle of a mesh, in Bernstein-Bézier form.</summary>
public sealed class Spline
{
    /// <summary>The highest degree. Beyond it, rounding spoils the Gram matrix of the Bernstein polynomials.</summary>
    public const int MaxDegree = 15;

    private readonly double[] coefficients;

    /// <summary>A surface from its <see cref="Coefficients"/>, which are copied.</summary>
    public Spline(Triangulation mesh, int degree, ReadOnlySpan<double> coefficients)
    {
        ArgumentNullException.ThrowIfNull(mesh);
        RequireDegree(degree);
        Require.Length(coefficients.Length, mesh.TriangleCount * SplinePoints.SizeOf(degree), nameof(coefficients));
        Require.Finite(coefficients, nameof(coefficients));
        (Mesh, Degree, this.coefficients) = (mesh, degree, coefficients.ToArray());
    }

    [JsonConstructor]
    internal Spline(Triangulation mesh, ReadOnlyMemory<double> coefficients, int degree)
        : this(mesh, degree, coefficients.Span) { }

    /// <summary>The domain and its triangles.</summary>
    public Triangulation Mesh { get; }

    /// <summary>d, the degree of each polynomial.</summary>
    public int Degree { get; }

    /// <summary>
    /// (d + 1)(d + 2)/2 numbers for each triangle in turn. With barycentric coordinates a, b and c, that of the
    /// Bernstein polynomial in a^i b^j c^k is number (j + k)(j + k + 1)/2 + k.
    /// </summary>
    public ReadOnlyMemory<double> Coefficients => coefficients;

    /// <summary>
    /// The surface at each point, differentiated <paramref name="dx"/> times by x and <paramref name="dy"/> times by y.
    /// </summary>
    /// <exception cref="OutsideDomainException">A point is outside the mesh.</exception>
    public double[] Evaluate(Locations points, int dx = 0, int dy = 0, Backend? backend = null) =>
        Design(Mesh, Degree, points, dx, dy, backend).AtPoints(coefficients);

    internal static void RequireDegree(int degree)
    {
        if (degree is < 1 or > MaxDegree)
        {
            throw new ArgumentException($"degree is {degree}; it must be from 1 to {MaxDegree}.");
        }
    }

    internal static SplineDesign Design(
        Triangulation mesh,
        int degree,
        Locations points,
        int dx,
        int dy,
        Backend? backend
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(dx);
        ArgumentOutOfRangeException.ThrowIfNegative(dy);
        return new SplineDesign(
            mesh,
            degree,
            points,
            backend ?? Backend.Auto,
            Math.Min(dx, degree + 1),
            Math.Min(dy, degree + 1)
        );
    }
}

using NativeKalman.Backends;

namespace NativeKalman.Splines;

/// <summary>
/// The Bernstein polynomials at a set of points, as a sparse matrix B. Its rows are the points sorted by triangle, and
/// otherwise in the order given.
/// </summary>
internal sealed class SplineDesign
{
    private readonly SplinePoints points;
    private readonly double[] design;
    private readonly IKernels kernels;

    /// <exception cref="OutsideDomainException">A point is outside the mesh.</exception>
    public SplineDesign(Triangulation mesh, int degree, Locations places, Backend backend, int dx = 0, int dy = 0)
    {
        Triangulation.RequirePlanar(places, nameof(points));
        int n = places.Count;
        design = new double[Require.Size((long)n * SplinePoints.SizeOf(degree), "The spline's design matrix")];
        int[] triangle = new int[n],
            start = new int[mesh.TriangleCount + 1];
        for (int i = 0; i < n; i++)
        {
            triangle[i] = mesh.Locate(places[i][0], places[i][1]);
            start[
                triangle[i] >= 0 ? triangle[i] + 1 : throw new OutsideDomainException(places, mesh.Outside(places))
            ]++;
        }

        for (int t = 1; t < start.Length; t++)
        {
            start[t] += start[t - 1];
        }

        int[] next = [.. start];
        double[] barycentric = new double[3 * n];
        Row = new int[n];
        for (int i = 0; i < n; i++)
        {
            Row[i] = next[triangle[i]]++;
            Point2 point = mesh.Wrap(Point2.At(places, i));
            for (int corner = 0; corner < 3; corner++)
            {
                barycentric[(corner * n) + Row[i]] = mesh.Shapes[triangle[i]].Coordinate(corner, point);
            }
        }

        (points, kernels) = (new SplinePoints(degree, start), backend.Kernels);
        kernels.SplineDesign(points, dx, dy, barycentric, mesh.Slopes(), design);
    }

    /// <summary>For each point as it was given, its row.</summary>
    public int[] Row { get; }

    public int Count => Row.Length;

    /// <summary>The number of Bernstein coefficients of one function.</summary>
    public int Coefficients => points.Triangles * points.Size;

    /// <summary>values = B c for one or more functions.</summary>
    public void Evaluate(ReadOnlySpan<double> coefficients, Span<double> values)
    {
        int functions = coefficients.Length / Coefficients;
        Require.Length(values.Length, (long)functions * Count, nameof(values));
        kernels.SplineEvaluate(points, design, functions, coefficients, values);
    }

    /// <summary>The values of one or more functions, a column each, with the points in the order given.</summary>
    public double[] AtPoints(ReadOnlySpan<double> coefficients)
    {
        int length = Require.Size((long)coefficients.Length / Coefficients * Count, "The table of values");
        double[] sorted = new double[length],
            values = new double[length];
        Evaluate(coefficients, sorted);
        for (int first = 0; first < length; first += Count)
        {
            for (int i = 0; i < Count; i++)
            {
                values[first + i] = sorted[first + Row[i]];
            }
        }

        return values;
    }

    /// <summary>sums = B' v for one or more columns of values.</summary>
    public void Project(ReadOnlySpan<double> values, Span<double> sums)
    {
        int functions = sums.Length / Coefficients;
        Require.Length(values.Length, (long)functions * Count, nameof(values));
        kernels.SplineProject(points, design, functions, values, sums);
    }

    /// <summary>blocks = B' diag(weights) B, a block for each triangle.</summary>
    public void Gram(ReadOnlySpan<double> weights, Span<double> blocks)
    {
        Require.Length(weights.Length, Count, nameof(weights));
        Require.Length(blocks.Length, Coefficients * points.Size, nameof(blocks));
        kernels.SplineGram(points, design, weights, blocks);
    }
}

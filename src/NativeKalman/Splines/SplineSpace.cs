using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Splines;

/// <summary>
/// All splines of one degree and smoothness on a mesh, with a basis that is orthonormal in L² and runs from smooth to
/// rough. The first function is constant, and the first three span the planes.
/// </summary>
public sealed class SplineSpace
{
    private readonly double[] basis;
    private readonly double[] roughness;

    /// <summary>Finds the basis.</summary>
    /// <param name="mesh">The domain and its triangles.</param>
    /// <param name="degree">The degree of the polynomial on each triangle.</param>
    /// <param name="smoothness">How many derivatives are continuous across the edges: from 0 to the degree.</param>
    /// <param name="backend">Where to compute, now and later; <see cref="Backend.Auto"/> if null.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public SplineSpace(
        Triangulation mesh,
        int degree = 3,
        int smoothness = 1,
        Backend? backend = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(mesh);
        Spline.RequireDegree(degree);
        if (smoothness < 0 || smoothness > degree)
        {
            throw new ArgumentException($"smoothness is {smoothness}; it must be from 0 to the degree, {degree}.");
        }

        (Mesh, Degree, Smoothness, Backend) = (mesh, degree, smoothness, backend ?? Backend.Auto);
        basis = SmoothnessConditions.Solve(mesh, degree, smoothness, cancellationToken);
        int n = Dimension = basis.Length / Length;
        double[] mass = new double[Length * Size],
            plate = new double[Length * Size];
        Backend.Kernels.SplineIntegrals(
            degree,
            [.. mesh.Shapes.Select(shape => shape.Area)],
            mesh.Slopes(mesh.Aspect),
            mass,
            plate
        );

        // The second pass removes what rounding left of the first.
        for (int pass = 0; pass < 2; pass++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            double[] factor = Backend.Cholesky(Reduce(mass)).AsColumnMajorArray();
            Backend.Kernels.SolveTriangular(right: true, transpose: true, Length, n, factor, n, basis, Length);
        }

        (Vector<double> values, Matrix<double> vectors) = Backend.SymmetricEigen(Reduce(plate));
        basis = Backend.Product(new DenseMatrix(Length, n, basis), vectors).AsColumnMajorArray();

        // The splines without roughness are those of degree 1, whose number no threshold has to guess.
        FlatCount =
            SmoothnessConditions.Solve(mesh, 1, Math.Min(smoothness, 1), cancellationToken).Length
            / (3 * mesh.TriangleCount);
        roughness = [.. values.Select((value, i) => i < FlatCount ? 0 : Math.Max(value, 0))];
        PutPlanesFirst(mass);
    }

    /// <summary>The domain and its triangles.</summary>
    public Triangulation Mesh { get; }

    /// <summary>The degree of the polynomial on each triangle.</summary>
    public int Degree { get; }

    /// <summary>How many derivatives are continuous across the edges.</summary>
    public int Smoothness { get; }

    /// <summary>The number of basis functions.</summary>
    public int Dimension { get; }

    /// <summary>
    /// The integral of f_xx² + 2 f_xy² + f_yy² for each basis function, ascending. The thin-plate penalty of a
    /// combination is the sum of these times the squared weights.
    /// </summary>
    public ReadOnlyMemory<double> Roughness => roughness;

    /// <summary>Where it computes.</summary>
    public Backend Backend { get; }

    /// <summary>How many basis functions have no roughness.</summary>
    internal int FlatCount { get; }

    /// <summary>The number of Bernstein coefficients of one function.</summary>
    internal int Length => Mesh.TriangleCount * Size;

    private int Size => SplinePoints.SizeOf(Degree);

    /// <summary>
    /// The basis functions or their derivatives, with a row for each point and a column for each function.
    /// </summary>
    /// <exception cref="OutsideDomainException">A point is outside the mesh.</exception>
    public Matrix<double> Evaluate(Locations points, int dx = 0, int dy = 0)
    {
        SplineDesign design = Spline.Design(Mesh, Degree, points, dx, dy, Backend);
        return new DenseMatrix(design.Count, Dimension, design.AtPoints(basis));
    }

    /// <summary>The sum of the basis functions times their weights.</summary>
    public Spline Combine(ReadOnlySpan<double> weights)
    {
        Require.Length(weights.Length, Dimension, nameof(weights));
        Require.Finite(weights, nameof(weights));
        return new Spline(Mesh, Degree, Expand(weights));
    }

    /// <summary>
    /// The spline that minimises the squared errors at the points plus a penalty times its roughness.
    /// </summary>
    /// <param name="points">Where the values were measured.</param>
    /// <param name="values">One for each point; NaN is a missing value.</param>
    /// <param name="penalty">The weight of the roughness; chosen by restricted maximum likelihood if null.</param>
    /// <exception cref="OutsideDomainException">A point is outside the mesh.</exception>
    public SplineFit Fit(Locations points, ReadOnlySpan<double> values, double? penalty = null)
    {
        Require.FiniteOrMissing(values, nameof(values));
        double[] copy = values.ToArray();
        return new SplineSmoother(this, points, Array.ConvertAll(copy, double.IsNaN), roughness).Fit(copy, penalty);
    }

    /// <summary>Z w: the Bernstein coefficients of one or more combinations.</summary>
    internal double[] Expand(ReadOnlySpan<double> weights)
    {
        int functions = weights.Length / Dimension;
        double[] coefficients = new double[Length * functions];
        Backend.Kernels.Multiply(
            false,
            false,
            Length,
            functions,
            Dimension,
            1,
            basis,
            Length,
            weights,
            Dimension,
            0,
            coefficients,
            Length
        );
        return coefficients;
    }

    /// <summary>
    /// For one or more columns of values by row of the design, their sums against each basis function.
    /// </summary>
    internal double[] Project(SplineDesign design, ReadOnlySpan<double> values)
    {
        int functions = values.Length / design.Count;
        using var sums = Scratch.Rent((long)Length * functions);
        design.Project(values, sums.Span);
        return Contract(sums.Span);
    }

    /// <summary>The sums of weight x f x g over the rows of the design, for all pairs of basis functions.</summary>
    internal void Gram(SplineDesign design, ReadOnlySpan<double> weights, Span<double> gram)
    {
        using var blocks = Scratch.Rent(Length * Size);
        design.Gram(weights, blocks.Span);
        Reduce(blocks.Span, gram);
    }

    /// <summary>Z' s for one or more columns s.</summary>
    private double[] Contract(ReadOnlySpan<double> sums)
    {
        int functions = sums.Length / Length;
        double[] result = new double[Dimension * functions];
        Backend.Kernels.Multiply(
            true,
            false,
            Dimension,
            functions,
            Length,
            1,
            basis,
            Length,
            sums,
            Length,
            0,
            result,
            Dimension
        );
        return result;
    }

    /// <summary>Z' D Z, where D has a block for each triangle.</summary>
    private void Reduce(ReadOnlySpan<double> blocks, Span<double> result)
    {
        using var product = Scratch.Rent(basis.Length);
        MultiplyBlocks(blocks, basis, product.Span);
        Backend.Kernels.Multiply(
            true,
            false,
            Dimension,
            Dimension,
            Length,
            1,
            basis,
            Length,
            product.Span,
            Length,
            0,
            result[..(Dimension * Dimension)],
            Dimension
        );
    }

    private DenseMatrix Reduce(double[] blocks)
    {
        var result = new DenseMatrix(Dimension);
        Reduce(blocks, result.Values);
        return result;
    }

    private void MultiplyBlocks(ReadOnlySpan<double> blocks, ReadOnlySpan<double> columns, Span<double> product)
    {
        for (int first = 0; first < Length; first += Size)
        {
            Backend.Kernels.Multiply(
                false,
                false,
                Size,
                columns.Length / Length,
                Size,
                1,
                blocks[(first * Size)..],
                Size,
                columns[first..],
                Length,
                0,
                product[first..],
                Length
            );
        }
    }

    /// <summary>
    /// Turns the functions without roughness so that the first three are 1, x and y, made orthonormal.
    /// </summary>
    private void PutPlanesFirst(double[] mass)
    {
        // The coefficients of a plane are its values at the points (i A + j B + k C) / d.
        Point2[] nodes =
        [
            .. from shape in Mesh.Shapes
            from powers in SmoothnessConditions.Powers(Degree)
            select shape.A
                - Mesh.Low
                + (1.0 / Degree * ((powers[1] * (shape.B - shape.A)) + (powers[2] * (shape.C - shape.A)))),
        ];
        double[] sums = new double[3 * Length];
        MultiplyBlocks(
            mass,
            [.. nodes.Select(_ => 1.0), .. nodes.Select(node => node.X), .. nodes.Select(node => node.Y)],
            sums
        );
        double[][] planes = [.. Contract(sums).Chunk(Dimension).Select(plane => plane[..FlatCount])];
        for (int i = 0; i < 3; i++)
        {
            foreach (double[] earlier in planes[..i])
            {
                Spans.AddScaled(-Spans.Dot(earlier, planes[i]), earlier, planes[i]);
            }

            Spans.Normalize(planes[i]);
        }

        double[][] others = NullSpace.Of([.. planes.Select(plane => plane.ToArray())], FlatCount, 1e-10, default);
        double[] turn = [.. planes.Concat(others).SelectMany(column => column)],
            flat = basis[..(Length * FlatCount)];
        Backend.Kernels.Multiply(
            false,
            false,
            Length,
            FlatCount,
            FlatCount,
            1,
            flat,
            Length,
            turn,
            FlatCount,
            0,
            basis,
            Length
        );
    }
}

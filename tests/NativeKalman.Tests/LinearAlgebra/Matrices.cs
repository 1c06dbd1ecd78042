using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Tests.LinearAlgebra;

/// <summary>Test matrices. The tests multiply them with Math.NET's operators, which the library never uses.</summary>
internal static class Matrices
{
    public static Matrix<double> Random(int rows, int columns, int seed)
    {
        var random = new Random(seed);
        return DenseMatrix.Create(rows, columns, (_, _) => (2 * random.NextDouble()) - 1);
    }

    public static Matrix<double> Of(double[,] rows) => DenseMatrix.OfArray(rows);

    public static Matrix<double> Identity(int n) => DenseMatrix.CreateIdentity(n);

    public static Matrix<double> Covariance(int n, int seed) =>
        Symmetric(Random(n, n + 3, seed).TransposeAndMultiply(Random(n, n + 3, seed)));

    public static Matrix<double> Symmetric(Matrix<double> a) => (a + a.Transpose()) / 2;

    /// <summary>Its eigenvalues lie within about 0.6 of <paramref name="centre"/>.</summary>
    public static Matrix<double> Around(double centre, int n, int seed) =>
        (Random(n, n, seed) / Math.Sqrt(n + 1)) + (centre * Identity(n));

    /// <summary>The library's T and Q for each gap of a dense SDE.</summary>
    public static (Matrix<double> T, Matrix<double> Q)[] Discretize(
        Backend backend,
        Matrix<double> drift,
        Matrix<double> diffusion,
        params double[] gaps
    )
    {
        int n = drift.RowCount;
        double[] t = new double[gaps.Length * n * n],
            q = new double[t.Length];
        new LinearSde(n, n, drift.ToColumnMajorArray(), diffusion.ToColumnMajorArray()).Discretize(backend, gaps, t, q);
        return [.. t.Chunk(n * n).Zip(q.Chunk(n * n), (first, second) => (Square(first), Square(second)))];
    }

    public static Matrix<double> Square(double[] columns) =>
        new DenseMatrix((int)Math.Sqrt(columns.Length), (int)Math.Sqrt(columns.Length), columns);

    /// <summary>The sum of the products of corresponding entries.</summary>
    public static double Inner(Matrix<double> a, Matrix<double> b) => a.PointwiseMultiply(b).Enumerate().Sum();

    /// <summary>Each entry to its own size, however small beside the others.</summary>
    public static void SameEntries(Matrix<double> expected, Matrix<double> actual, double tolerance)
    {
        foreach ((int i, int j, double entry) in expected.EnumerateIndexed())
        {
            Close.To(entry, actual[i, j], tolerance, $"entry ({i}, {j})");
        }
    }

    /// <summary>The derivative at 0 by fourth-order central differences.</summary>
    public static double Derivative(Func<double, double> f, double step = 1e-4) =>
        ((8 * (f(step) - f(-step))) - (f(2 * step) - f(-2 * step))) / (12 * step);

    public static void Same(Matrix<double> expected, Matrix<double> actual, double tolerance, string what = "matrix")
    {
        Assert.Equal((expected.RowCount, expected.ColumnCount), (actual.RowCount, actual.ColumnCount));
        Close.To(expected.ToColumnMajorArray(), actual.ToColumnMajorArray(), tolerance, what);
    }

    /// <summary>
    /// Compares a product of large matrices with <paramref name="expected"/> on a few random vectors.
    /// </summary>
    public static void SameProduct(Matrix<double> expected, double tolerance, params Matrix<double>[] factors)
    {
        Matrix<double> probes = Random(expected.ColumnCount, Math.Min(expected.ColumnCount, 2), 99);
        Same(
            expected * probes,
            Enumerable.Reverse(factors).Aggregate(probes, (right, left) => left * right),
            tolerance
        );
    }
}

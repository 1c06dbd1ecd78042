using System.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;
using NativeKalman.Backends;

namespace NativeKalman.Optimization;

/// <summary>The optimiser's own arithmetic. It uses no backend, so a search takes the same path on each.</summary>
internal static class Vectors
{
    public static bool AllFinite(double[] x) => Array.TrueForAll(x, double.IsFinite);

    /// <summary>The unit vector along one of n axes.</summary>
    public static double[] Axis(int n, int i)
    {
        double[] axis = new double[n];
        axis[i] = 1;
        return axis;
    }

    /// <summary>A copy with one entry changed.</summary>
    public static double[] With(double[] x, int i, double value) => [.. x[..i], value, .. x[(i + 1)..]];

    /// <summary>
    /// The eigenvalues, rising, and the eigenvectors of the symmetric part of a finite square matrix.
    /// </summary>
    public static (double[] Values, double[][] Vectors) Eigen(double[][] matrix)
    {
        int n = matrix.Length;
        if (n == 0)
        {
            return ([], []);
        }

        double[] symmetric = new double[n * n],
            vectors = new double[n * n];
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < n; i++)
            {
                symmetric[i + (j * n)] = (matrix[i][j] + matrix[j][i]) / 2;
            }
        }

        var values = new Complex[n];
        ManagedLinearAlgebraProvider.Instance.EigenDecomp(true, n, symmetric, vectors, values, new double[n * n]);
        return (Array.ConvertAll(values, value => value.Real), [.. vectors.Chunk(n)]);
    }

    /// <summary>The sum of weights[k] columns[k].</summary>
    public static void Combine(double[][] columns, ReadOnlySpan<double> weights, Span<double> destination)
    {
        destination.Clear();
        for (int k = 0; k < columns.Length; k++)
        {
            Spans.AddScaled(weights[k], columns[k], destination);
        }
    }

    /// <summary>The product of each column with x.</summary>
    public static void Project(double[][] columns, ReadOnlySpan<double> x, Span<double> destination)
    {
        for (int k = 0; k < columns.Length; k++)
        {
            destination[k] = Spans.Dot(columns[k], x);
        }
    }
}

using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace NativeKalman.Backends.Managed.Dense;

/// <summary>
/// The dense kernels through a Math.NET provider, which takes whole arrays and reports failure by throwing.
/// MKL's answers a NaN with <see cref="InvalidParameterException"/>.
/// </summary>
internal readonly struct ProviderCalls(ILinearAlgebraProvider provider)
{
    public void Multiply(
        bool transposeA,
        bool transposeB,
        int m,
        int n,
        int k,
        double alpha,
        ReadOnlySpan<double> a,
        int lda,
        ReadOnlySpan<double> b,
        int ldb,
        double beta,
        Span<double> c,
        int ldc
    )
    {
        (int rowsA, int columnsA) = transposeA ? (k, m) : (m, k);
        (int rowsB, int columnsB) = transposeB ? (n, k) : (k, n);
        double[] result = beta == 0 ? new double[m * n] : Gather(m, n, c, ldc);
        provider.MatrixMultiplyWithUpdate(
            transposeA ? Transpose.Transpose : Transpose.DontTranspose,
            transposeB ? Transpose.Transpose : Transpose.DontTranspose,
            alpha,
            Gather(rowsA, columnsA, a, lda),
            rowsA,
            columnsA,
            Gather(rowsB, columnsB, b, ldb),
            rowsB,
            columnsB,
            beta,
            result
        );
        CopyColumns(m, n, result, m, c, ldc);
    }

    public KernelStatus Cholesky(int n, Span<double> a, int lda)
    {
        double[] factor = Gather(n, n, a, lda);
        try
        {
            provider.CholeskyFactor(factor, n);
        }
        catch (Exception error) when (error is ArgumentException or InvalidParameterException)
        {
            return KernelStatus.NotPositiveDefinite;
        }

        CopyColumns(n, n, factor, n, a, lda);
        return Array.TrueForAll(factor, double.IsFinite) ? KernelStatus.Ok : KernelStatus.NotPositiveDefinite;
    }

    public KernelStatus Solve(int n, int columns, ReadOnlySpan<double> a, Span<double> b)
    {
        double[] factors = Gather(n, n, a, n),
            solution = Gather(n, columns, b, n);
        int[] pivots = new int[n];
        provider.LUFactor(factors, n, pivots);
        for (int j = 0; j < n; j++)
        {
            if (!(Math.Abs(factors[j + (j * n)]) > 0))
            {
                return KernelStatus.Singular;
            }
        }

        try
        {
            provider.LUSolveFactored(columns, factors, n, pivots, solution);
        }
        catch (InvalidParameterException)
        {
            return KernelStatus.Singular; // an infinite entry has left a NaN among the factors
        }

        solution.CopyTo(b);
        return KernelStatus.Ok;
    }

    public KernelStatus Eigen(
        bool symmetric,
        int n,
        ReadOnlySpan<double> a,
        Span<double> real,
        Span<double> imaginary,
        Span<double> v
    )
    {
        double[] matrix = Gather(n, n, a, n),
            vectors = new double[n * n];
        var values = new Complex[n];
        double scale = Vectors.Normalize(matrix);
        for (int j = 0; j < n; j++)
        {
            vectors[j + (j * n)] = 1;
        }

        try
        {
            if (matrix.AsSpan().ContainsAnyExcept(0.0))
            {
                provider.EigenDecomp(symmetric, n, matrix, vectors, values, new double[n * n]);
            }
        }
        catch (Exception error) when (error is NonConvergenceException or InvalidParameterException)
        {
            return KernelStatus.NotConverged;
        }

        vectors.CopyTo(v);
        for (int j = 0; j < n; j++)
        {
            (real[j], imaginary[j]) = (scale * values[j].Real, scale * values[j].Imaginary);
        }

        return KernelStatus.Ok;
    }

    /// <summary>The provider's SVD builds a square U, so it gets only the R of A = Q R.</summary>
    public KernelStatus Svd(
        IKernels kernels,
        int m,
        int n,
        ReadOnlySpan<double> a,
        Span<double> u,
        Span<double> values,
        Span<double> v
    )
    {
        double[] q = Gather(m, n, a, m),
            r = new double[n * n];
        double[] left = new double[n * n],
            singular = new double[n],
            right = new double[n * n];
        double scale = Vectors.Normalize(q);
        provider.ThinQRFactor(q, m, n, r, new double[n]);
        for (int j = 0; j < n; j++)
        {
            r.AsSpan((j * n) + j + 1, n - j - 1).Clear();
        }

        try
        {
            provider.SingularValueDecomposition(computeVectors: true, r, n, n, singular, left, right);
        }
        catch (Exception error) when (error is NonConvergenceException or InvalidParameterException)
        {
            return KernelStatus.NotConverged;
        }

        kernels.Multiply(false, false, m, n, n, 1, q, m, left, n, 0, u, m);
        for (int j = 0; j < n; j++)
        {
            values[j] = scale * singular[j];
            for (int i = 0; i < n; i++)
            {
                v[i + (j * n)] = right[j + (i * n)];
            }
        }

        return KernelStatus.Ok;
    }

    private static double[] Gather(int rows, int columns, ReadOnlySpan<double> a, int lda)
    {
        double[] copy = GC.AllocateUninitializedArray<double>(rows * columns);
        CopyColumns(rows, columns, a, lda, copy, rows);
        return copy;
    }

    private static void CopyColumns(
        int rows,
        int columns,
        ReadOnlySpan<double> from,
        int fromStep,
        Span<double> to,
        int toStep
    )
    {
        for (int j = 0; j < columns; j++)
        {
            from.Slice(j * fromStep, rows).CopyTo(to[(j * toStep)..]);
        }
    }
}

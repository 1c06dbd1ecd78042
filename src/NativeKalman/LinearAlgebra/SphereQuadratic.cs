using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;

namespace NativeKalman.LinearAlgebra;

/// <summary>
/// The minimum of x'Ax - 2 b'x on the unit sphere. It is the x of length 1 with (A + μ I) x = b and A + μ I positive
/// semidefinite.
/// </summary>
internal static class SphereQuadratic
{
    private const int NewtonSteps = 10;

    /// <summary>
    /// Replaces the unit vector <paramref name="x"/>, a first guess. A is symmetric and given in full.
    /// </summary>
    public static void Minimize(Backend backend, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> x)
    {
        if (!TryNewton(backend.Kernels, a, b, x))
        {
            ByEigenvalues(backend, a, b, x);
        }

        Spans.Normalize(x);
    }

    /// <summary>Newton's method on 1/|x(μ)| = 1, at one Cholesky factorisation a step. It fails near a pole.</summary>
    private static bool TryNewton(IKernels kernels, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> x)
    {
        int n = x.Length;
        using var work = Scratch.Rent(n * (n + 2));
        Span<double> trial = work.Span[..n],
            slope = work.Span.Slice(n, n),
            factor = work.Span[(2 * n)..];
        kernels.Multiply(false, false, n, 1, n, 1, a, n, x, n, 0, trial, n);
        double shift = Spans.Dot(x, b) - Spans.Dot(x, trial);
        for (int step = 0; step < NewtonSteps; step++)
        {
            a[..(n * n)].CopyTo(factor);
            for (int i = 0; i < n; i++)
            {
                factor[i * (n + 1)] += shift;
            }

            if (kernels.Cholesky(n, factor, n) != KernelStatus.Ok)
            {
                return false;
            }

            b.CopyTo(trial);
            kernels.SolveTriangular(right: false, transpose: false, n, 1, factor, n, trial, n);
            kernels.SolveTriangular(right: false, transpose: true, n, 1, factor, n, trial, n);
            double square = Spans.Dot(trial, trial),
                excess = Math.Sqrt(square) - 1;
            if (Math.Abs(excess) < 1e-10)
            {
                trial.CopyTo(x);
                return true;
            }

            trial.CopyTo(slope);
            kernels.SolveTriangular(right: false, transpose: false, n, 1, factor, n, slope, n);
            shift += excess * square / Spans.Dot(slope, slope);
        }

        return false;
    }

    /// <summary>
    /// In A's eigenbasis the length falls as μ grows, so bisection finds μ. The least eigenvector takes up any rest.
    /// </summary>
    private static void ByEigenvalues(Backend backend, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> x)
    {
        int n = x.Length;
        (Vector<double> values, Matrix<double> vectors) = backend.SymmetricEigen(
            new DenseMatrix(n, n, a[..(n * n)].ToArray())
        );
        double[] gaps = [.. values.Select(value => value - values[0])],
            y = new double[n];
        double[] along = backend.Product(vectors, new DenseVector(b.ToArray()), transposeA: true).ToArray();
        double high = Math.Max(Math.Sqrt(Spans.Dot(along, along)), 1e-100),
            low = 1e-30 * high;
        void SolveAt(double shift)
        {
            for (int i = 0; i < n; i++)
            {
                y[i] = along[i] / (gaps[i] + shift);
            }
        }

        for (int step = 0; step < 60; step++)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            SolveAt(middle);
            (low, high) = Spans.Dot(y, y) > 1 ? (middle, high) : (low, middle);
        }

        SolveAt(high);
        y[0] = Math.CopySign(Math.Sqrt((y[0] * y[0]) + Math.Max(0, 1 - Spans.Dot(y, y))), along[0]);
        backend.Product(vectors, new DenseVector(y)).AsArray().CopyTo(x);
    }
}

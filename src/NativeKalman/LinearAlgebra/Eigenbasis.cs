using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;

namespace NativeKalman.LinearAlgebra;

/// <summary>
/// A = V D V^-1 with D block diagonal: [a b; -b a] for each complex pair a ± ib, b &gt; 0, and then the real
/// eigenvalues. The pairs come first, so D is also made of aligned 2 x 2 blocks. Within each kind the real parts
/// descend.
/// </summary>
internal sealed class Eigenbasis
{
    /// <summary>
    /// The worst condition at which a model is filtered in its eigenbasis. Covariances lose its square.
    /// </summary>
    public const double WorstCondition = 500;

    private const int PowerSteps = 6;

    /// <summary>Destroys the finite column-major <paramref name="a"/>.</summary>
    public Eigenbasis(Backend backend, int n, double[] a)
    {
        double[] real = new double[n],
            imaginary = new double[n],
            v = new double[n * n],
            scales = new double[n];
        Balancing.Apply(a, scales);
        Decompositions.Check(backend.Kernels.Eigen(n, a, real, imaginary, v), real, "eigenvalues");
        int[] order = [.. Enumerable.Range(0, n).OrderBy(j => imaginary[j] == 0).ThenByDescending(j => real[j])];
        Real = [.. order.Select(j => real[j])];
        Imaginary = [.. order.Select(j => imaginary[j])];

        double[] sorted = a;
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < n; i++)
            {
                sorted[i + (j * n)] = scales[i] * v[i + (order[j] * n)];
            }
        }

        for (int j = 0; j < n; j += Imaginary[j] > 0 ? 2 : 1)
        {
            Normalize(sorted.AsSpan(j * n, n), Imaginary[j] > 0 ? sorted.AsSpan((j + 1) * n, n) : []);
        }

        Vectors = new DenseMatrix(n, n, sorted);
        Matrix<double>? inverse = Array.TrueForAll(sorted, double.IsFinite)
            ? backend.TrySolve(Vectors, DenseMatrix.CreateIdentity(n))
            : null;
        Inverse = inverse ?? DenseMatrix.Create(n, n, double.NaN);
        double condition =
            EstimateNorm(backend.Kernels, n, sorted) * EstimateNorm(backend.Kernels, n, Inverse.AsColumnMajorArray());
        Condition = condition > 0 ? Math.Max(1, condition) : double.PositiveInfinity;
    }

    /// <summary>The real parts of the eigenvalues: the diagonal of D.</summary>
    public double[] Real { get; }

    /// <summary>Their imaginary parts: b and then -b for a pair.</summary>
    public double[] Imaginary { get; }

    /// <summary>
    /// V. A real eigenvector has unit length; the two columns of a pair are orthogonal, with squares that sum to 2.
    /// </summary>
    public Matrix<double> Vectors { get; }

    /// <summary>V^-1; NaN where <see cref="Condition"/> is infinite because V is singular.</summary>
    public Matrix<double> Inverse { get; }

    /// <summary>
    /// An estimate of |V| |V^-1| in the 2-norm: 1 for a normal A, huge or infinite for a defective one.
    /// </summary>
    public double Condition { get; }

    /// <summary>
    /// Multiplies x + iy by the complex number that makes x the longer of two orthogonal parts. y may be empty.
    /// </summary>
    private static void Normalize(Span<double> x, Span<double> y)
    {
        double xx = Dot(x, x),
            yy = Dot(y, y),
            scale = Math.Sqrt((y.IsEmpty ? 1 : 2) / (xx + yy));
        (double sin, double cos) = Math.SinCos(Math.Atan2(2 * Dot(y, x), xx - yy) / 2);
        for (int i = 0; i < y.Length; i++)
        {
            (x[i], y[i]) = ((cos * x[i]) + (sin * y[i]), scale * ((cos * y[i]) - (sin * x[i])));
        }

        foreach (ref double entry in x)
        {
            entry *= scale;
        }

        Decompositions.FixSign(x, y);
    }

    /// <summary>The largest singular value, from below, by the power method.</summary>
    private static double EstimateNorm(IKernels kernels, int n, double[] a)
    {
        double[] x = [.. Enumerable.Range(1, n).Select(i => Math.Sin(i * (double)i))],
            y = new double[n];
        for (int step = 0; step < PowerSteps; step++)
        {
            kernels.Multiply(false, false, n, 1, n, 1 / Math.Sqrt(Dot(x, x)), a, n, x, n, 0, y, n);
            kernels.Multiply(true, false, n, 1, n, 1 / Math.Sqrt(Dot(y, y)), a, n, y, n, 0, x, n);
        }

        return Math.Sqrt(Dot(x, x));
    }

    private static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }
}

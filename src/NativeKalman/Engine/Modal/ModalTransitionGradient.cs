using NativeKalman.Backends;

namespace NativeKalman.Engine;

/// <summary>
/// The gradient G with respect to all of a T that is made of 2 x 2 blocks, from a sweep that took O(m²) a step and gave
/// only those blocks. No change of basis changes the likelihood, so with the other gradients
/// G T' - T'G = Σ z g_z' - 2 G_Q Q - 2 G_P P - g_c c' - g_a a', which determines G between different blocks.
/// </summary>
internal static class ModalTransitionGradient
{
    /// <summary>The rounding errors of that equation are divided by the distances between eigenvalues.</summary>
    private const double ClosestEigenvalues = 1e-5;

    /// <summary>Whether the eigenvalues of different blocks are far enough apart.</summary>
    public static bool IsDetermined(in KalmanSystem system)
    {
        ReadOnlySpan<double> t = system.Transitions.Span;
        for (int j = 0; j < system.States; j++)
        {
            for (int i = 0; i < (j & ~1); i++)
            {
                // A column of [a b; -b a] holds one eigenvalue's real part on the diagonal, and its imaginary part.
                double real = t[(2 * i) + (i & 1)] - t[(2 * j) + (j & 1)],
                    imaginary = t[(2 * i) + (~i & 1)] - t[(2 * j) + (~j & 1)];
                if (!((real * real) + (imaginary * imaginary) > ClosestEigenvalues * ClosestEigenvalues))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>Writes G, m x m, from all the gradients of a system with one entry in its table.</summary>
    public static void Complete(in KalmanSystem system, in ReverseOutputs grad, Span<double> dense, IKernels kernels)
    {
        int m = system.States;
        dense.Clear();
        Add(1, system.Loadings.Span, grad.LoadingGradient, dense);
        Add(-2, grad.ProcessCovarianceGradient, system.ProcessCovariances.Span, dense);
        Add(-2, grad.InitialCovarianceGradient, system.InitialCovariance.Span, dense);
        Add(-1, grad.StateInterceptGradient, system.StateIntercepts.Span, dense);
        Add(-1, grad.InitialMeanGradient, system.InitialMean.Span, dense);
        ReadOnlySpan<double> t = system.Transitions.Span;
        for (int j = 0; j < m; j += 2)
        {
            for (int i = 0; i < m; i += 2)
            {
                Block solution =
                    i == j
                        ? Block.Of(grad.TransitionGradient, j)
                        : Solve(Block.Of(t, i).Transposed, Block.Of(t, j).Transposed, Block.Read(dense, m, i, j));
                solution.Write(dense, m, i, j);
            }
        }

        // C += factor X Y', unless Y is empty.
        void Add(double factor, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> c)
        {
            if (!y.IsEmpty)
            {
                kernels.Multiply(false, true, m, m, y.Length / m, factor, x, m, y, m, 1, c, m);
            }
        }
    }

    /// <summary>
    /// X with X B - A X = C. Once both are shifted so that B has no trace, B² = -|B| I, and so
    /// X = -(A² + |B| I)⁻¹ (C B + A C).
    /// </summary>
    private static Block Solve(Block a, Block b, Block c)
    {
        Block shift = Block.Scalar(-(b.A + b.D) / 2);
        (a, b) = (a + shift, b + shift);
        Block left = (a * a) + Block.Scalar(b.Determinant);
        return Block.Scalar(-1 / left.Determinant) * new Block(left.D, -left.B, -left.C, left.A) * ((c * b) + (a * c));
    }

    /// <summary>[A B; C D].</summary>
    private readonly record struct Block(double A, double B, double C, double D)
    {
        public double Determinant => (A * D) - (B * C);

        public Block Transposed => new(A, C, B, D);

        public static Block operator +(Block x, Block y) => new(x.A + y.A, x.B + y.B, x.C + y.C, x.D + y.D);

        public static Block operator *(Block x, Block y) =>
            new(
                (x.A * y.A) + (x.B * y.C),
                (x.A * y.B) + (x.B * y.D),
                (x.C * y.A) + (x.D * y.C),
                (x.C * y.B) + (x.D * y.D)
            );

        public static Block Scalar(double x) => new(x, 0, 0, x);

        /// <summary>From a matrix stored in blocks. A last block of one state is repeated.</summary>
        public static Block Of(ReadOnlySpan<double> blocks, int first) =>
            blocks[(2 * first)..] is [double a, double c, double b, double d, ..]
                ? new(a, b, c, d)
                : Scalar(blocks[2 * first]);

        /// <summary>From an m x m matrix, with zeros beyond its edge.</summary>
        public static Block Read(ReadOnlySpan<double> dense, int m, int i, int j)
        {
            int at = i + (j * m);
            (bool down, bool right) = (i + 1 < m, j + 1 < m);
            return new(
                dense[at],
                right ? dense[at + m] : 0,
                down ? dense[at + 1] : 0,
                down && right ? dense[at + m + 1] : 0
            );
        }

        public void Write(Span<double> dense, int m, int i, int j)
        {
            ReadOnlySpan<double> entries = [A, C, B, D];
            for (int k = 0; k < entries.Length; k++)
            {
                if (i + (k & 1) < m && j + (k / 2) < m)
                {
                    dense[i + (k & 1) + ((j + (k / 2)) * m)] = entries[k];
                }
            }
        }
    }
}

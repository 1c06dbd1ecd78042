using NativeKalman.Backends.Managed.Dense;

namespace NativeKalman.Backends.Managed.MatrixFunctions;

/// <summary>Arithmetic on the contiguous n x n matrices at the start of spans.</summary>
internal readonly unsafe struct Square(ManagedKernels kernels, int n)
{
    /// <summary>This many squarings magnify rounding too little to need <see cref="RestoreDiagonal"/>.</summary>
    public const int PlainSquarings = 5;

    public ManagedKernels Kernels => kernels;

    public int Order => n;

    public int Size => n * n;

    /// <summary>
    /// The fewest halvings that take x to <paramref name="limit"/> or below, read from the exponents.
    /// </summary>
    public static int Halvings(double x, double limit) =>
        x > limit
            ? (int)((BitConverter.DoubleToInt64Bits(x) - BitConverter.DoubleToInt64Bits(limit) - 1) >> 52) + 1
            : 0;

    public static double SumMagnitudes(ReadOnlySpan<double> x)
    {
        fixed (double* px = x)
        {
            return Vectors.SumMagnitudes(x.Length, px);
        }
    }

    public static bool IsFinite(ReadOnlySpan<double> x)
    {
        double zero = 0;
        foreach (double entry in x)
        {
            zero += 0 * entry;
        }

        return zero == 0;
    }

    /// <summary>y = alpha x; y may be x.</summary>
    public static void SetScaled(double alpha, ReadOnlySpan<double> x, Span<double> y)
    {
        fixed (
            double* px = x,
                py = y[..x.Length]
        )
        {
            Vectors.SetScaled(x.Length, alpha, px, py);
        }
    }

    /// <summary>The matrix at <paramref name="index"/> of several that lie one after another.</summary>
    public Span<double> At(Span<double> matrices, int index) => matrices.Slice(index * Size, Size);

    /// <summary>C = alpha op(A) op(B) + beta C.</summary>
    public void Product(
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        Span<double> c,
        double alpha = 1,
        double beta = 0,
        bool transposeA = false,
        bool transposeB = false
    ) => kernels.Multiply(transposeA, transposeB, n, n, n, alpha, a, n, b, n, beta, c, n);

    public void AddToDiagonal(double value, Span<double> a)
    {
        for (int i = 0; i < Size; i += n + 1)
        {
            a[i] += value;
        }
    }

    /// <summary>A = alpha (A + A').</summary>
    public void AddTranspose(double alpha, Span<double> a)
    {
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i <= j; i++)
            {
                a[i + (j * n)] = a[j + (i * n)] = (alpha * a[i + (j * n)]) + (alpha * a[j + (i * n)]);
            }
        }
    }

    /// <summary>The largest sum of magnitudes in a column.</summary>
    public double ColumnNorm(ReadOnlySpan<double> a)
    {
        double norm = 0;
        for (int j = 0; j < n; j++)
        {
            norm = Math.Max(norm, SumMagnitudes(a.Slice(j * n, n)));
        }

        return norm;
    }

    /// <summary>Replaces U by T = I + U, keeping U's diagonal in <paramref name="excess"/>.</summary>
    public void AddIdentity(Span<double> u, Span<double> excess)
    {
        for (int i = 0; i < n; i++)
        {
            excess[i] = u[i + (i * n)]++;
        }
    }

    /// <summary>
    /// A slow rate beside a fast one shows only as a diagonal entry just off 1, whose rounding each squaring would
    /// double. So the excess over 1 is squared apart, and replaces the diagonal of T T wherever it is small.
    /// </summary>
    public void RestoreDiagonal(ReadOnlySpan<double> t, Span<double> square, Span<double> excess)
    {
        for (int i = 0; i < n; i++)
        {
            double next = excess[i] * (2 + excess[i]);
            for (int k = 0; k < n; k++)
            {
                next += k == i ? 0 : t[i + (k * n)] * t[k + (i * n)];
            }

            ref double diagonal = ref square[i + (i * n)];
            (excess[i], diagonal) = Math.Abs(next) < 0.5 ? (next, 1 + next) : (diagonal - 1, diagonal);
        }
    }
}

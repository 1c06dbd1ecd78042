using System.Numerics;
using System.Runtime.CompilerServices;

namespace NativeKalman.Backends.Managed.Dense;

/// <summary>
/// Products of a column-major matrix and a vector in pinned memory. They are fastest on whole vectors of rows.
/// </summary>
internal static unsafe class MatrixVector
{
    private static int Lanes => Vector<double>.Count;

    /// <summary>
    /// y = start + alpha A x, with <paramref name="step"/> between the entries of x. The start may be y, or null for
    /// zero.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Times(
        nint rows,
        nint columns,
        double alpha,
        double* a,
        nint lda,
        double* x,
        double* start,
        double* y,
        nint step = 1
    )
    {
        nint i = 0;
        for (; i + (4 * Lanes) <= rows; i += 4 * Lanes)
        {
            Tile(4, i, columns, alpha, a, lda, x, step, start, y);
        }

        if (i + (3 * Lanes) <= rows)
        {
            Tile(3, i, columns, alpha, a, lda, x, step, start, y);
            i += 3 * Lanes;
        }

        for (; i + Lanes <= rows; i += Lanes)
        {
            Tile(1, i, columns, alpha, a, lda, x, step, start, y);
        }

        for (; i < rows; i++)
        {
            double sum = 0;
            for (nint j = 0; j < columns; j++)
            {
                sum += a[i + (j * lda)] * x[j * step];
            }

            y[i] = (start is null ? 0 : start[i]) + (alpha * sum);
        }
    }

    /// <summary>y = start + alpha A' x, likewise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Dots(
        nint rows,
        nint columns,
        double alpha,
        double* a,
        nint lda,
        double* x,
        double* start,
        double* y
    )
    {
        for (nint j = 0; j < columns; j++)
        {
            y[j] = (start is null ? 0 : start[j]) + (alpha * Vectors.Dot(rows, a + (j * lda), x));
        }
    }

    /// <summary>y = diag(A' B).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ColumnDots(nint rows, nint columns, double* a, nint lda, double* b, nint ldb, double* y)
    {
        for (nint j = 0; j < columns; j++)
        {
            y[j] = Vectors.Dot(rows, a + (j * lda), b + (j * ldb));
        }
    }

    /// <summary>A += alpha x y'.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Outer(nint rows, nint columns, double alpha, double* x, double* y, double* a, nint lda)
    {
        nint i = 0;
        for (; i + (3 * Lanes) <= rows; i += 3 * Lanes)
        {
            Vector<double> top = alpha * Vector.Load(x + i),
                middle = alpha * Vector.Load(x + i + Lanes);
            Vector<double> bottom = alpha * Vector.Load(x + i + (2 * Lanes));
            double* at = a + i;
            for (nint j = 0; j < columns; j++, at += lda)
            {
                var factor = Vector.Create(y[j]);
                Vector.MultiplyAddEstimate(top, factor, Vector.Load(at)).Store(at);
                Vector.MultiplyAddEstimate(middle, factor, Vector.Load(at + Lanes)).Store(at + Lanes);
                Vector.MultiplyAddEstimate(bottom, factor, Vector.Load(at + (2 * Lanes))).Store(at + (2 * Lanes));
            }
        }

        for (nint j = 0; i < rows && j < columns; j++)
        {
            Vectors.AddScaled(rows - i, alpha * y[j], x + i, a + i + (j * lda));
        }
    }

    /// <summary>The height is a constant, so the unused sums are compiled away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Tile(
        int height,
        nint i,
        nint columns,
        double alpha,
        double* a,
        nint lda,
        double* x,
        nint step,
        double* start,
        double* y
    )
    {
        Vector<double> first = default,
            second = default,
            third = default,
            fourth = default;
        for (a += i; columns > 0; columns--, a += lda, x += step)
        {
            var factor = Vector.Create(*x);
            first = Vector.MultiplyAddEstimate(Vector.Load(a), factor, first);
            if (height > 1)
            {
                second = Vector.MultiplyAddEstimate(Vector.Load(a + Lanes), factor, second);
                third = Vector.MultiplyAddEstimate(Vector.Load(a + (2 * Lanes)), factor, third);
            }

            if (height > 3)
            {
                fourth = Vector.MultiplyAddEstimate(Vector.Load(a + (3 * Lanes)), factor, fourth);
            }
        }

        Finish(alpha, first, i, start, y);
        if (height > 1)
        {
            Finish(alpha, second, i + Lanes, start, y);
            Finish(alpha, third, i + (2 * Lanes), start, y);
        }

        if (height > 3)
        {
            Finish(alpha, fourth, i + (3 * Lanes), start, y);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Finish(double alpha, Vector<double> sum, nint i, double* start, double* y) =>
        Vector
            .MultiplyAddEstimate(Vector.Create(alpha), sum, start is null ? default : Vector.Load(start + i))
            .Store(y + i);
}

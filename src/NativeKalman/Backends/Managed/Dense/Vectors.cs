using System.Numerics;
using System.Runtime.CompilerServices;

namespace NativeKalman.Backends.Managed.Dense;

/// <summary>Operations on contiguous vectors in pinned memory.</summary>
internal static unsafe class Vectors
{
    private static int Lanes => Vector<double>.Count;

    /// <summary>y = alpha x; y may be x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SetScaled(nint n, double alpha, double* x, double* y)
    {
        nint i = 0;
        for (; i + Lanes <= n; i += Lanes)
        {
            (alpha * Vector.Load(x + i)).Store(y + i);
        }

        for (; i < n; i++)
        {
            y[i] = alpha * x[i];
        }
    }

    /// <summary>y += alpha x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(nint n, double alpha, double* x, double* y)
    {
        nint i = 0;
        for (; i + Lanes <= n; i += Lanes)
        {
            Vector.MultiplyAddEstimate(Vector.Create(alpha), Vector.Load(x + i), Vector.Load(y + i)).Store(y + i);
        }

        for (; i < n; i++)
        {
            y[i] += alpha * x[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(nint n, double* x, double* y)
    {
        Vector<double> even = default,
            odd = default;
        nint i = 0;
        for (; i + (2 * Lanes) <= n; i += 2 * Lanes)
        {
            even = Vector.MultiplyAddEstimate(Vector.Load(x + i), Vector.Load(y + i), even);
            odd = Vector.MultiplyAddEstimate(Vector.Load(x + i + Lanes), Vector.Load(y + i + Lanes), odd);
        }

        double rest = 0;
        for (; i < n; i++)
        {
            rest += x[i] * y[i];
        }

        return Vector.Sum(even + odd) + rest;
    }

    /// <summary>The sum of |x|; NaN or infinite if an entry is.</summary>
    public static double SumMagnitudes(nint n, double* x)
    {
        Vector<double> sum = default;
        nint i = 0;
        for (; i + Lanes <= n; i += Lanes)
        {
            sum += Vector.Abs(Vector.Load(x + i));
        }

        double rest = 0;
        for (; i < n; i++)
        {
            rest += Math.Abs(x[i]);
        }

        return Vector.Sum(sum) + rest;
    }

    /// <summary>
    /// Divides x by a power of two, which it returns, so that squares stay in range and thresholds can be absolute.
    /// </summary>
    public static double Normalize(Span<double> x)
    {
        double largest = 0;
        foreach (double entry in x)
        {
            largest = Math.Max(largest, Math.Abs(entry));
        }

        double scale = Math.ScaleB(1, Math.Max(-1022, Math.ILogB(largest)));
        foreach (ref double entry in x)
        {
            entry /= scale;
        }

        return scale;
    }

    public static void Exchange(nint n, double* x, double* y, nint step)
    {
        for (nint i = 0; i < n * step; i += step)
        {
            (x[i], y[i]) = (y[i], x[i]);
        }
    }

    public static void Copy(nint n, double* from, double* to) =>
        new Span<double>(from, (int)n).CopyTo(new Span<double>(to, (int)n));

    public static void Clear(nint n, double* x) => new Span<double>(x, (int)n).Clear();
}

using System.Numerics;
using System.Runtime.CompilerServices;
using NativeKalman.Backends.Managed.Dense;

namespace NativeKalman.Backends;

/// <summary>Vectorised operations on spans. The second span must be at least as long as the first.</summary>
internal static unsafe class Spans
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        fixed (
            double* px = x,
                py = y[..x.Length]
        )
        {
            return Vectors.Dot(x.Length, px, py);
        }
    }

    /// <summary>y += alpha x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double alpha, ReadOnlySpan<double> x, Span<double> y)
    {
        fixed (
            double* px = x,
                py = y[..x.Length]
        )
        {
            Vectors.AddScaled(x.Length, alpha, px, py);
        }
    }

    /// <summary>product = x y, entry by entry.</summary>
    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> product)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= x.Length; i += Vector<double>.Count)
        {
            (new Vector<double>(x[i..]) * new Vector<double>(y[i..])).CopyTo(product[i..]);
        }

        for (; i < x.Length; i++)
        {
            product[i] = x[i] * y[i];
        }
    }

    public static void Scale(double alpha, Span<double> x)
    {
        fixed (double* px = x)
        {
            Vectors.SetScaled(x.Length, alpha, px, px);
        }
    }

    /// <summary>Scales x to length 1.</summary>
    public static void Normalize(Span<double> x) => Scale(1 / Math.Sqrt(Dot(x, x)), x);
}

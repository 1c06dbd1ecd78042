using System.Numerics;
using System.Runtime.CompilerServices;
using static NativeKalman.Backends.Managed.Dense.Vectors;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>
/// N in the square-root form's reverse sweep. Its recursion cancels as much as that of P would, so each entry is the
/// sum of a high and a low double, for about 23 digits. The high part is the pass's N, and the low is laid out alike.
/// </summary>
internal readonly unsafe struct PreciseAdjoint(Pass s, double* low)
{
    /// <summary>N = L'N L + z z' / F with L = I - K z'. Returns D = 1 / F + K'N K.</summary>
    public double ReverseValue(double* z, double* gain, double precision)
    {
        double* g = s.W0,
            gLow = s.W1;
        Clear(s.Ld, g);
        Clear(s.Ld, gLow);
        for (int j = 0; j < s.M; j++)
        {
            Add(gain[j], s.N + (j * s.Ld), low + (j * s.Ld), g, gLow);
        }

        Vector<double> d = new(precision),
            dLow = default;
        for (int j = 0; j < s.M; j++)
        {
            Add(new(gain[j]), new(g[j]), new(gLow[j]), ref d, ref dLow);
        }

        Add(-0.5 * d[0], z, null, g, gLow);
        Add(-0.5 * dLow[0], z, null, g, gLow);
        Subtract(z, g, gLow);
        return d[0];
    }

    /// <summary>
    /// N -= h z' + z h' for padded vectors, in the rows and columns where z is not zero. hLow may be null.
    /// </summary>
    public void Subtract(double* z, double* h, double* hLow)
    {
        for (int j = 0; j < s.M; j++)
        {
            if (z[j] == 0)
            {
                continue;
            }

            double* column = s.N + (j * s.Ld),
                columnLow = low + (j * s.Ld);
            Add(-z[j], h, hLow, column, columnLow);
            Add(-h[j], z, null, column, columnLow);
            Add(hLow is null ? 0 : -hLow[j], z, null, column, columnLow);
            for (int i = 0; i < s.M; i++)
            {
                if (z[i] == 0)
                {
                    (s.N[j + (i * s.Ld)], low[j + (i * s.Ld)]) = (column[i], columnLow[i]);
                }
            }
        }
    }

    /// <summary>N = T'N T, as (N T)' twice.</summary>
    public void ReversePredict(int entry)
    {
        (int m, int ld, int size) = (s.M, s.Ld, s.System->transition_block);
        double* t = s.TransitionAt(entry);
        for (int side = 0; side < 2; side++)
        {
            Clear(ld * m, s.W0);
            Clear(ld * m, s.W1);
            for (int j = 0; j < m; j++)
            {
                for (int top = j - (j % size), i = top; i < Math.Min(top + size, m); i++)
                {
                    Add(t[(j * size) + i - top], s.N + (i * ld), low + (i * ld), s.W0 + (j * ld), s.W1 + (j * ld));
                }
            }

            Matrices.Transpose(m, m, s.W0, ld, s.N, ld);
            Matrices.Transpose(m, m, s.W1, ld, low, ld);
        }
    }

    /// <summary>The leading 26 bits. A product of two such numbers is exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> LeadingHalf(Vector<double> x) =>
        x & Vector.AsVectorDouble(new Vector<long>(-1L << 27));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(
        Vector<double> alpha,
        Vector<double> x,
        Vector<double> xLow,
        ref Vector<double> y,
        ref Vector<double> yLow
    )
    {
        Vector<double> exact = LeadingHalf(alpha) * LeadingHalf(x),
            sum = y + exact,
            taken = sum - y,
            rest = yLow + (y - (sum - taken) + (exact - taken));
        rest += (LeadingHalf(alpha) * (x - LeadingHalf(x))) + ((alpha - LeadingHalf(alpha)) * x) + (alpha * xLow);
        y = sum + rest;
        yLow = rest - (y - sum);
    }

    /// <summary>y += alpha x for padded vectors. xLow may be null.</summary>
    private void Add(double alpha, double* x, double* xLow, double* y, double* yLow)
    {
        for (int i = 0; alpha != 0 && i < s.Ld; i += Vector<double>.Count)
        {
            Vector<double> sum = Vector.Load(y + i),
                sumLow = Vector.Load(yLow + i);
            Add(new(alpha), Vector.Load(x + i), xLow is null ? default : Vector.Load(xLow + i), ref sum, ref sumLow);
            sum.Store(y + i);
            sumLow.Store(yLow + i);
        }
    }
}

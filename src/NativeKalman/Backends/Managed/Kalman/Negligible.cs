using System.Numerics;
using static NativeKalman.Interop.NativeMethods;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>
/// A state without shocks decays towards the subnormal numbers, on which arithmetic is slow and where it then sticks.
/// Every so often, entries below the system's <c>negligible</c> are therefore set to zero.
/// </summary>
internal static unsafe class Negligible
{
    public static bool ClearsAt(this Pass s, int t) =>
        (uint)(t + s.Segment.earlier_steps) % NKAL_CLEARING_PERIOD == NKAL_CLEARING_PERIOD - 1;

    public static void ClearNegligible(this Pass s, int count, double* x)
    {
        double limit = s.System->negligible;
        int i = 0;
        for (; i + Vector<double>.Count <= count; i += Vector<double>.Count)
        {
            Vector<double> entries = Vector.Load(x + i);
            Vector.AndNot(entries, Vector.LessThan<double>(Vector.Abs(entries), new(limit))).Store(x + i);
        }

        for (; i < count; i++)
        {
            x[i] = Math.Abs(x[i]) < limit ? 0 : x[i];
        }
    }

    /// <summary>
    /// Of a and P, or of r and N. A negligible diagonal entry takes its row and column along, so that the matrix stays
    /// semidefinite.
    /// </summary>
    public static void ClearNegligibleMoments(this Pass s, double* vector, double* matrix)
    {
        s.ClearNegligible(s.M, vector);
        s.ClearNegligible(s.Ld * s.M, matrix);
        for (int j = 0; j < s.M && s.System->negligible > 0; j++)
        {
            for (int i = 0; i < s.M && matrix[j + (j * s.Ld)] == 0; i++)
            {
                matrix[i + (j * s.Ld)] = matrix[j + (i * s.Ld)] = 0;
            }
        }
    }
}

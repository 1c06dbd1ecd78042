using System.Numerics;
using System.Runtime.CompilerServices;
using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.MatrixVector;
using static NativeKalman.Backends.Managed.Dense.Vectors;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>
/// The update by one value at a time, and its reverse. A value's record holds its gain, its error v and precision 1 / F
/// given the values before it, and after a collapse its loadings. The label's count is the value's place in its step.
/// </summary>
internal static unsafe class ScalarUpdate
{
    public static long HistoryOfValue(this Pass s, bool collapsed) =>
        History.RecordLength((collapsed ? 2 * s.Ld : s.Ld) + 2);

    /// <summary>The gain must be written to the start of the record that is returned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double* PushValue(this Pass s, int i, double error, double precision, double* collapsedLoadings)
    {
        int ld = s.Ld,
            length = collapsedLoadings is null ? ld : 2 * ld;
        double* record = s.History.Push(RecordKind.Scalars, i, collapsedLoadings is null ? 0 : 1, length + 2);
        record[length] = error;
        record[length + 1] = precision;
        SetScaled(length - ld, 1, collapsedLoadings, record + ld);
        return record;
    }

    /// <summary>
    /// For each value: v = y - z'a, F = z'P z + h, K = P z / F, a += K v, P -= K z'P. False if digits are lost.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool UpdateScalars(this Pass s, in Batch values, double* residuals)
    {
        nint ld = s.Ld,
            m = s.M;
        double* a = s.A,
            p = s.P,
            pz = s.V0,
            scale = s.Scale;
        Vector<double> cancellation = default;
        for (int k = 0; k < values.Length; k++)
        {
            if (double.IsNaN(values.Values[k]))
            {
                continue;
            }

            double* z = s.StateLoadings(values, k);
            Times(ld, m, 1, p, ld, z, null, pz);
            Vector<double> spread = default,
                fit = default,
                terms = default;
            for (nint i = 0; i < ld; i += Vector<double>.Count)
            {
                Vector<double> zi = Vector.Load(z + i);
                spread = Vector.MultiplyAddEstimate(zi, Vector.Load(pz + i), spread);
                fit = Vector.MultiplyAddEstimate(zi, Vector.Load(a + i), fit);
                terms = Vector.MultiplyAddEstimate(zi * zi, Vector.Load(scale + i), terms);
            }

            double variance = Vector.Sum(spread) + values.Noise[k];
            if (!(variance > 0) || s.IsTooSharp(variance, values.Noise[k]))
            {
                return false;
            }

            double precision = 1 / variance,
                error = values.Centred(k) - Vector.Sum(fit);
            double* gain = s.History.IsKept ? s.PushValue(k, error, precision, values.IsCollapsed ? z : null) : s.V1;
            for (nint i = 0; i < ld; i += Vector<double>.Count)
            {
                Vector<double> ki = Vector.Load(pz + i) * precision;
                ki.Store(gain + i);
                Vector.MultiplyAddEstimate(ki, Vector.Create(error), Vector.Load(a + i)).Store(a + i);
            }

            Outer(ld, m, -1, gain, pz, p, ld);
            cancellation += terms * precision;
            s.Tally.AddValue(variance, error * error * precision);
            if (residuals is not null)
            {
                residuals[values.FirstValue + k] = error * Math.Sqrt(precision);
            }
        }

        Matrices.Symmetrize(m, p, ld);
        return Vector.Sum(cancellation) < Pass.MostCancellation;
    }

    /// <summary>
    /// Pops a value: u = v / F - K'r, D = 1 / F + K'N K, r += z u, and N -= z g' + g z' with g = N K - z D / 2. The
    /// derivative by z is u x - C K, for the smoothed state x and the complement C, which becomes C - C K z'.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ReverseScalar(this Pass s, nkal_reverse_outputs* outputs, in Batch values)
    {
        nint ld = s.Ld,
            m = s.M;
        Label label = s.History.Pop();
        bool collapsed = label.Detail != 0;
        double* gain = s.History.Popped,
            r = s.R,
            n = s.N,
            g = s.V0;
        double* z = collapsed ? gain + ld : s.StateLoadings(values, label.Count),
            numbers = gain + (collapsed ? 2 * ld : ld);
        Times(ld, m, 1, n, ld, gain, null, g);
        Vector<double> kr = default,
            knk = default;
        for (nint i = 0; i < ld; i += Vector<double>.Count)
        {
            kr = Vector.MultiplyAddEstimate(Vector.Load(gain + i), Vector.Load(r + i), kr);
            knk = Vector.MultiplyAddEstimate(Vector.Load(gain + i), Vector.Load(g + i), knk);
        }

        double u = (numbers[0] * numbers[1]) - Vector.Sum(kr),
            d = numbers[1] + Vector.Sum(knk);
        AddScaled(ld, u, z, r);
        AddScaled(ld, -0.5 * d, z, g);
        Outer(ld, m, -1, g, z, n, ld);
        Outer(ld, m, -1, z, g, n, ld);
        if (collapsed)
        {
            return;
        }

        values.Credit(outputs, label.Count, u, d);
        if (outputs->grad_loading is not null)
        {
            Times(ld, m, 1, s.Complement, ld, gain, null, g);
            Outer(ld, m, -1, g, z, s.Complement, ld);
            AddScaled(ld, -u, s.Smoothed, g);
            s.CreditRow(outputs, values.FirstRow + label.Count, -1, g);
        }
    }

    /// <summary>Whether P - P z z'P / F has cancelled more than the segment's caution allows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsTooSharp(this Pass s, double variance, double noise) =>
        s.Segment.caution != nkal_caution.NKAL_GUARD_LIKELIHOOD
        && variance > Pass.MostCancellation * (noise > 0 ? noise : s.Segment.renewal)
        && (noise > 0 || s.Segment.caution == nkal_caution.NKAL_GUARD_STREAM);
}

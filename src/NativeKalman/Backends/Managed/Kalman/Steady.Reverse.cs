using System.Runtime.CompilerServices;
using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.MatrixVector;
using static NativeKalman.Backends.Managed.Dense.Vectors;
using static NativeKalman.Backends.Managed.Kalman.Matrices;

namespace NativeKalman.Backends.Managed.Kalman;

internal sealed unsafe partial class Steady
{
    /// <summary>
    /// Pops a run that ended with the prediction of step t, and takes r, N and t back to its first step. False if a
    /// smoothed variance has lost digits.
    /// </summary>
    public bool Reverse(nkal_reverse_outputs* outputs, ref int t)
    {
        int end = t;
        t -= s.History.Pop().Count;
        Prepare(t, s.History.Popped);
        ReverseMeans(outputs, t, end, s.History.Popped + (s.Ld * s.M));
        return ReverseSpreads(outputs, t, end);
    }

    /// <summary>r = Phi' r + Z'w, with the smoothed state x = a + P r and u = w - (T G)' r[t+1].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReverseMeans(nkal_reverse_outputs* outputs, int first, int end, double* kept)
    {
        int m = s.M,
            ld = s.Ld,
            entry = s.EntryOf(first);
        double* later = s.V2,
            zt = s.W3;
        Clear(ld * p, zt);
        Transpose(p, m, z, pLd, zt, ld);
        Transpose(m, m, phi, ld, s.Turned, ld);
        for (int t = end - 1; t >= first; t--)
        {
            double* a = kept + ((long)(t - first) * (ld + pLd)),
                weighed = a + ld;
            if (s.ClearsAt(t))
            {
                s.ClearNegligible(m, s.R);
            }

            SetScaled(ld, 1, s.R, later);
            Times(ld, p, 1, zt, ld, weighed, null, x);
            Times(ld, m, 1, s.Turned, ld, later, x, s.R);
            Times(ld, m, 1, predicted, ld, s.R, a, x);
            s.WriteMeans(&outputs->smoothed, t, x);
            s.CreditProcess(outputs, entry, later, null);
            s.CreditTransition(outputs, entry, Shape.ABt, 1, 1, later, ld, x, ld);
            if (!Batch.AreCredited(outputs))
            {
                continue;
            }

            Batch values = s.BatchOf(t);
            Dots(ld, p, -1, tg, ld, later, weighed, v);
            for (int i = 0; i < p; i++)
            {
                values.Credit(outputs, i, v[i], 0);
            }

            Outer(
                s.Q,
                outputs->grad_loading is null ? 0 : p,
                1,
                s.Sum(s.System->signal, x, s.V3),
                v,
                outputs->grad_loading,
                s.Q
            );
        }
    }

    /// <summary>N = Z'F^-1 Z + Phi' N Phi, from the last step of the run to its first, until it settles too.</summary>
    private bool ReverseSpreads(nkal_reverse_outputs* outputs, int first, int end)
    {
        int m = s.M,
            ld = s.Ld,
            t = end - 1;
        double* sum = s.Complement,
            information = predicted;
        s.Product(Shape.AB, ld, p, p, 1, s.W3, ld, inverse, pLd, false, s.W0, ld);
        s.Product(Shape.AB, ld, m, p, 1, s.W0, ld, z, pLd, false, information, ld);
        Clear(ld * m, sum);
        for (bool settled = false; t >= first && !settled; t--)
        {
            s.WriteLagCovariance(outputs, t + 1, filtered);
            s.Sandwich(s.EntryOf(first), transpose: false, s.N, s.W3);
            if (!s.WriteSpreads(&outputs->smoothed, t, filtered, s.W3))
            {
                return false;
            }

            AddScaled(ld * m, 1, s.N, sum);
            Copy(ld * m, s.N, earlier);
            s.Product(Shape.AB, ld, m, m, 1, earlier, ld, phi, ld, false, s.W0, ld);
            Copy(ld * m, information, s.N);
            s.Product(Shape.AtB, m, m, m, 1, phi, ld, s.W0, ld, true, s.N, ld);
            settled = SameToRounding(s.N, earlier);
        }

        AddScaled(ld * m, t + 1 - first, s.N, sum);
        for (int i = first; i <= t; i++)
        {
            s.RepeatSpreads(&outputs->smoothed, i, t + 1);
            MomentWriter.Repeat(outputs->lag_covariance, m * m, i + 1, t + 2);
        }

        CreditRun(outputs, first, end - first, sum);
        return true;
    }

    /// <summary>
    /// The derivatives are linear in N, so they are taken once, for the sum of N[t+1] over the run's steps.
    /// </summary>
    private void CreditRun(nkal_reverse_outputs* outputs, int first, int length, double* sum)
    {
        int m = s.M,
            ld = s.Ld,
            entry = s.EntryOf(first);
        Batch values = s.BatchOf(first);
        s.CreditProcess(outputs, entry, null, sum);
        s.TimesTransition(entry, transpose: false, ld, sum, ld, s.W0);
        s.CreditTransition(outputs, entry, Shape.AB, m, -1, s.W0, ld, filtered, ld);
        for (int i = 0; i < p; i++)
        {
            Times(ld, m, 1, sum, ld, tg + (i * ld), null, x);
            values.Credit(outputs, i, 0, (length * inverse[i * (pLd + 1)]) + Dot(ld, tg + (i * ld), x));
            if (outputs->grad_loading is not null)
            {
                s.Move(entry, transpose: true, x);
                Times(ld, m, 1, filtered, ld, x, null, s.V1);
                AddScaled(ld, -length, gain + (i * ld), s.V1);
                s.CreditRow(outputs, i, 1, s.V1);
            }
        }
    }
}

using System.Runtime.CompilerServices;
using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.MatrixVector;
using static NativeKalman.Backends.Managed.Dense.Vectors;
using static NativeKalman.Backends.Managed.Kalman.Matrices;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>
/// The steady state. Once P has settled, and while the missing values and the table entry stay the same, a step is
/// v = y - Z a, w = F^-1 v and a = Phi a + T G y + c, with G = P Z' F^-1 and Phi = T (I - G Z).
/// </summary>
internal sealed unsafe partial class Steady(Pass s)
{
    /// <summary>
    /// How little a covariance must change in a step, relative to its variances, to count as settled.
    /// </summary>
    public const double Tolerance = 2e-14;

    private const int ShortestRun = 24;
    private const int MostSeries = 64;
    private const int MostStates = 64;

    // Z is p x m, and both it and F^-1 have zeros for the missing series.
    private double* earlier,
        predicted,
        filtered,
        phi,
        gain,
        tg,
        z,
        inverse;
    private double* y,
        v,
        w,
        x;
    private int p,
        pLd;

    private bool IsPossible =>
        s.System->series is > 0 and <= MostSeries
        && s.M <= MostStates
        && s.System->form == nkal_update_form.NKAL_FORM_AUTOMATIC;

    public void Carve(ref Arena arena)
    {
        if (!IsPossible)
        {
            return;
        }

        (p, pLd) = (s.System->series, Padded(s.System->series));
        int square = s.Ld * s.M;
        earlier = arena.Take(square);
        predicted = arena.Take(square);
        filtered = arena.Take(square);
        phi = arena.Take(square);
        gain = arena.Take(s.Ld * p);
        tg = arena.Take(s.Ld * p);
        z = arena.Take(pLd * s.M);
        inverse = arena.Take(pLd * p);
        y = arena.Take(pLd);
        v = arena.Take(pLd);
        w = arena.Take(pLd);
        x = arena.Take(s.Ld);
    }

    public bool CanRun(nkal_filter_outputs* outputs) => IsPossible && outputs->residuals is null;

    /// <summary>Keeps the predicted P, to compare the next one with.</summary>
    public void Remember() => Copy(s.Ld * s.M, s.P, earlier);

    /// <summary>
    /// If P is as remembered, updates and predicts from step t on for as long as the run lasts, and returns how long.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Run(nkal_filter_outputs* outputs, int first)
    {
        int m = s.M,
            ld = s.Ld,
            entry = s.EntryOf(first),
            length = SameToRounding(s.P, earlier) ? RunLength(first) : 0;
        if (length < ShortestRun)
        {
            return 0;
        }

        // The record holds P, from which the reverse works the rest out again, and each step's a and w.
        double constantTerm = Prepare(first, s.P);
        double* kept = s.History.IsKept
            ? s.History.Push(RecordKind.Steady, length, 0, (ld * m) + ((long)length * (ld + pLd)))
            : null;
        Copy(kept is null ? 0 : ld * m, s.P, kept);
        bool shows = MomentWriter.IsWanted(&outputs->predicted) || MomentWriter.IsWanted(&outputs->filtered);
        for (int t = first; t < first + length; t++)
        {
            Batch values = s.BatchOf(t);
            for (int i = 0; i < p; i++)
            {
                y[i] = double.IsNaN(values.Values[i]) ? 0 : values.Centred(i);
            }

            Times(pLd, m, -1, z, pLd, s.A, y, v);
            Times(pLd, p, 1, inverse, pLd, v, null, w);
            double term = constantTerm - (0.5 * Dot(pLd, v, w));
            s.Tally.Settled += term;
            if (outputs->terms is not null)
            {
                outputs->terms[t] = term;
            }

            if (shows)
            {
                Times(ld, p, 1, gain, ld, v, s.A, x);
                Write(&outputs->predicted, first, t, s.A, predicted);
                Write(&outputs->filtered, first, t, x, filtered);
            }

            if (kept is not null)
            {
                double* record = kept + (ld * m) + ((long)(t - first) * (ld + pLd));
                SetScaled(ld, 1, s.A, record);
                SetScaled(pLd, 1, w, record + ld);
            }

            if (s.ClearsAt(t))
            {
                s.ClearNegligible(m, s.A);
            }

            Times(ld, m, 1, phi, ld, s.A, null, x);
            Times(ld, p, 1, tg, ld, y, x, s.A);
            AddScaled(s.System->intercepts is null ? 0 : m, 1, s.System->intercepts + (entry * m), s.A);
        }

        return length;
    }

    /// <summary>
    /// The steps from t on that miss the same series as t - 1 and are followed by the same entry, within the history.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int RunLength(int t)
    {
        long most = s.Segment.end - 1 - t;
        if (s.History.IsKept)
        {
            most = Math.Min(
                most,
                (s.History.Capacity - s.History.Used - s.History.Step - (s.Ld * s.M) - 8) / (s.Ld + pLd)
            );
        }

        double* values = s.System->values + (t * p);
        int length = 0;
        for (; length < most && s.EntryOf(t + length + 1) == s.EntryOf(t); length++)
        {
            for (double* end = values + p; values < end; values++)
            {
                if (double.IsNaN(*values) != double.IsNaN(values[-p]))
                {
                    return length;
                }
            }
        }

        return length;
    }

    private bool SameToRounding(double* one, double* other)
    {
        for (int j = 0, ld = s.Ld; j < s.M; j++)
        {
            for (int i = j; i < s.M; i++)
            {
                double change = one[i + (j * ld)] - other[i + (j * ld)];
                if (
                    change != 0
                    && !(change / one[i * (ld + 1)] * (change / one[j * (ld + 1)]) <= Tolerance * Tolerance)
                )
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>
    /// Works out the constants of a run by the scalar updates, in which value k has the error e'v with e = u[k] - G'z.
    /// They kept their digits in the step before. Returns the part of a step's log-likelihood that does not depend on
    /// the values.
    /// </summary>
    private double Prepare(int t, double* covariance)
    {
        int m = s.M,
            ld = s.Ld,
            entry = s.EntryOf(t);
        Batch values = s.BatchOf(t);
        Clear((nint)(x - gain), gain);
        Copy(ld * m, covariance, predicted);
        Copy(ld * m, covariance, filtered);
        Tally determinant = new();
        for (int k = 0; k < p; k++)
        {
            if (double.IsNaN(values.Values[k]))
            {
                continue;
            }

            double* row = s.StateLoadings(values, k),
                e = v;
            Transpose(m, 1, row, ld, z + k, pLd);
            Times(ld, m, 1, filtered, ld, row, null, x);
            double variance = Dot(ld, row, x) + values.Noise[k];
            Dots(ld, p, -1, gain, ld, row, null, e);
            e[k] += 1;
            Outer(ld, p, 1 / variance, x, e, gain, ld);
            Outer(pLd, p, 1 / variance, e, e, inverse, pLd);
            Outer(ld, m, -1 / variance, x, x, filtered, ld);
            determinant.AddValue(variance, 0);
        }

        Symmetrize(m, filtered, ld);
        Copy(ld * p, gain, tg);
        s.Product(Shape.AB, ld, m, p, -1, gain, ld, z, pLd, false, phi, ld);
        AddIdentity(m, phi, ld);
        for (int j = 0; j < m + p; j++)
        {
            s.Move(entry, transpose: false, j < m ? phi + (j * ld) : tg + ((j - m) * ld));
        }

        return determinant.Settle();
    }

    private void Write(nkal_moments* to, int first, int t, double* mean, double* covariance)
    {
        s.WriteMeans(to, t, mean);
        if (t == first)
        {
            s.WriteSpreads(to, t, covariance, null);
        }
        else
        {
            s.RepeatSpreads(to, t, first);
        }
    }
}

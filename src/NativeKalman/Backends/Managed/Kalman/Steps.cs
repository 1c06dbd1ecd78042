using System.Runtime.CompilerServices;
using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.MatrixVector;
using static NativeKalman.Backends.Managed.Dense.Vectors;
using static NativeKalman.Backends.Managed.Kalman.Matrices;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>
/// The loops over the steps in the covariance form. There is no blocked update here; that form runs as the scalar one.
/// </summary>
internal sealed unsafe class Steps(Pass s, Collapse collapse, Steady steady)
{
    private enum Drift
    {
        Moving,
        Settled,
        Fallen,
    }

    /// <summary>The history of a step that takes so many values.</summary>
    public long HistoryOf(int count, bool collapsed) =>
        (count * s.HistoryOfValue(collapsed)) + History.RecordLength(s.Ld * (s.M + 1L));

    /// <summary>False if digits are lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Filter(nkal_filter_outputs* outputs)
    {
        bool maySettle = steady.CanRun(outputs),
            showsPredicted = MomentWriter.IsWanted(&outputs->predicted);
        bool showsFiltered = MomentWriter.IsWanted(&outputs->filtered);
        int t = s.Segment.first,
            settledSteps = 0;
        for (PushState(); t < s.Segment.end && !s.History.IsFull; t++)
        {
            if (s.Started)
            {
                int entry = s.EntryOf(t);
                s.PredictMean(entry);
                s.Sandwich(entry, transpose: true, s.P, s.P);
                s.AddProcess(entry, s.P);
            }

            s.Started = true;
            if (s.ClearsAt(t))
            {
                s.ClearNegligibleMoments(s.A, s.P);
            }

            Drift drift = WatchVariances();
            settledSteps = drift == Drift.Moving ? 0 : settledSteps + 1;
            if (maySettle && settledSteps > 0)
            {
                t += settledSteps > 1 ? steady.Run(outputs, t) : 0;
                steady.Remember();
            }

            if (showsPredicted)
            {
                s.WriteMoments(&outputs->predicted, t, s.A, s.P, null);
            }

            if ((drift == Drift.Fallen && t > 0 && !FollowsExactValue(t)) || !Update(t, outputs->residuals))
            {
                return false;
            }

            if (showsFiltered)
            {
                s.WriteMoments(&outputs->filtered, t, s.A, s.P, null);
            }

            if (outputs->terms is not null)
            {
                outputs->terms[t] = s.Tally.Settle();
            }

            PushState();
        }

        s.Segment.end = t;
        return true;
    }

    /// <summary>False if digits are lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Reverse(nkal_reverse_outputs* outputs)
    {
        int ld = s.Ld;
        collapse.Ready = false;
        s.History.Pop();
        double* a = s.History.Popped;
        Times(ld, s.M, 1, a + ld, ld, s.R, a, s.Smoothed);
        for (int t = s.Segment.end - 1; t >= s.Segment.first; t--)
        {
            if (!s.WriteMoments(&outputs->smoothed, t, s.Smoothed, a + ld, s.N))
            {
                return false;
            }

            if (s.ClearsAt(t))
            {
                s.ClearNegligibleMoments(s.R, s.N);
            }

            ReverseUpdate(outputs, t, a + ld);
            if (s.History.Top.Kind == RecordKind.Steady && !steady.Reverse(outputs, ref t))
            {
                return false;
            }

            bool predicted = s.History.Pop().Detail != 0;
            a = s.History.Popped;
            if (predicted)
            {
                s.WriteLagCovariance(outputs, t, a + ld);
                s.ReversePredict(outputs, s.EntryOf(t), a, a + ld);
            }
        }

        collapse.Finish(outputs);
        return true;
    }

    /// <summary>What the predicted variances have done since the step before. Also sets the scale.</summary>
    private Drift WatchVariances()
    {
        bool moving = false,
            fallen = false;
        double* variances = s.Variances,
            scale = s.Scale,
            diagonal = s.P;
        for (int j = 0, m = s.M, step = s.Ld + 1; j < m; j++, diagonal += step)
        {
            double now = *diagonal,
                before = variances[j];
            moving |= Math.Abs(now - before) > Steady.Tolerance * before;
            fallen |= (now + s.System->negligible) * Pass.MostCancellation < before;
            if (!(now * Pass.MostCancellation < scale[j]))
            {
                scale[j] = Math.Max(before, now);
            }

            variances[j] = now;
        }

        return fallen ? Drift.Fallen
            : moving ? Drift.Moving
            : Drift.Settled;
    }

    /// <summary>A value without noise makes variances fall to zero by right.</summary>
    private bool FollowsExactValue(int t)
    {
        Batch values = s.BatchOf(t - 1);
        for (int i = 0; i < values.Length; i++)
        {
            if (values.Noise[i] == 0 && !double.IsNaN(values.Values[i]))
            {
                return true;
            }
        }

        return false;
    }

    private bool Update(int t, double* residuals)
    {
        Batch values = s.BatchOf(t);
        if (residuals is null && s.SuitsPair(values.Length) && s.UpdatePair(values))
        {
            return true;
        }

        if (values.Length >= collapse.From && residuals is null)
        {
            collapse.Try(ref values);
        }

        return s.UpdateScalars(values, residuals);
    }

    private void PushState()
    {
        if (s.History.IsKept)
        {
            double* state = s.History.Push(RecordKind.State, 0, s.Started ? 1 : 0, s.Ld * (s.M + 1));
            SetScaled(s.Ld, 1, s.A, state);
            Copy(s.Ld * s.M, s.P, state + s.Ld);
        }
    }

    /// <summary>Takes r and N back through the updates of step t, whose filtered covariance is P.</summary>
    private void ReverseUpdate(nkal_reverse_outputs* outputs, int t, double* p)
    {
        Label last = s.History.Top;
        if (last.Kind == RecordKind.Pair)
        {
            s.ReversePair(outputs, s.BatchOf(t), p);
        }

        if (last.Kind != RecordKind.Scalars)
        {
            return;
        }

        if (last.Detail != 0 && Batch.AreCredited(outputs))
        {
            collapse.Credit(outputs, t, p);
        }
        else if (outputs->grad_loading is not null)
        {
            s.Product(Shape.AB, s.Ld, s.M, s.M, -1, p, s.Ld, s.N, s.Ld, false, s.Complement, s.Ld);
            AddIdentity(s.M, s.Complement, s.Ld);
        }

        for (Batch values = s.BatchOf(t); s.History.Top.Kind == RecordKind.Scalars; )
        {
            s.ReverseScalar(outputs, values);
        }

        Symmetrize(s.M, s.N, s.Ld);
    }
}

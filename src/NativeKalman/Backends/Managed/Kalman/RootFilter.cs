using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.Vectors;
using static NativeKalman.Backends.Managed.Kalman.Matrices;
using static NativeKalman.Interop.NativeMethods;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>
/// The square-root form, which is also the exact diffuse filter. It subtracts no covariances. The pass's scale holds
/// the lengths of the white part of X's columns at their longest in this step.
/// </summary>
internal sealed unsafe partial class RootFilter(Pass s, RootSpace room, Information gathered)
{
    private Factor of;
    private int processEntry,
        processRank;

    /// <summary>The most history that one step writes.</summary>
    public long StepHistory =>
        (2 * s.M * History.RecordLength(Rotation.Size + (3 * s.M)))
        + History.RecordLength(2)
        + (s.System->widest * ValueHistory)
        + (2 * History.RecordLength(s.M + (2L * s.M * s.M)));

    private long ValueHistory =>
        History.RecordLength(Rotation.Size + (2 * s.M))
        + s.HistoryOfValue(collapsed: false)
        + History.RecordLength(s.M);

    private bool IsWanted => of.Diffuse > 0 || s.System->form == nkal_update_form.NKAL_FORM_SQUARE_ROOT;

    /// <summary>The share of a variance below which a pivot is the rounding error of a singular covariance.</summary>
    private double SmallestPivot => (64 + (4 * s.M)) * Math.ScaleB(1, -52);

    public KernelStatus Run(nkal_filter_outputs* outputs, double* state)
    {
        processEntry = -1;
        Load(state);
        PushState();
        int t = s.Segment.first;
        for (; t < s.Segment.end && !s.History.IsFull && IsWanted; t++)
        {
            if (Step(outputs, t) is var status and not KernelStatus.Ok)
            {
                s.Segment.end = t;
                return status;
            }
        }

        s.Segment.end = t;
        Store(state);
        return KernelStatus.Ok;
    }

    /// <summary>
    /// Work of O(k³) on k coordinates is done at every step only while k is small, and then once in each period.
    /// </summary>
    private static bool IsDue(int t, int period) => period <= 8 || t % period == 0;

    private void Load(double* state)
    {
        int m = s.M;
        double* matrix = state + NKAL_STATE_HEADER + (2 * m);
        of = new Factor(room.X, room.Ld, 0, 0);
        (owed, gathered.Count) = (state[NKAL_STATE_OWED], 0);
        if (state[NKAL_STATE_FACTORED] != 0)
        {
            (of.Width, of.Diffuse) = ((int)state[NKAL_STATE_WIDTH], (int)state[NKAL_STATE_DIFFUSE]);
            CopyMatrix(of.Width, m, matrix, of.Width, of.X, of.Ld);
            gathered.Load((long)state[NKAL_STATE_GATHERED], of.Diffuse, matrix + (of.Width * m));
            return;
        }

        Clear(of.Ld * m, of.X);
        for (int j = 0; j < m; j++)
        {
            if (double.IsInfinity(matrix[j * (m + 1)]))
            {
                of.X[of.Diffuse++ + (j * of.Ld)] = 1;
            }
        }

        of.Width = of.Diffuse + room.FactorCovariance(m, matrix, m, SmallestPivot, of.X + of.Diffuse, of.Ld);
    }

    private void Store(double* state)
    {
        int m = s.M;
        double* matrix = state + NKAL_STATE_HEADER + (2 * m);
        state[NKAL_STATE_FACTORED] = IsWanted ? 1 : 0;
        state[NKAL_STATE_WIDTH] = IsWanted ? of.Width : 0;
        state[NKAL_STATE_DIFFUSE] = of.Diffuse;
        state[NKAL_STATE_GATHERED] = gathered.Count;
        state[NKAL_STATE_OWED] = owed;
        for (int j = 0; j < m; j++)
        {
            state[NKAL_STATE_HEADER + m + j] = s.Scale[j] * s.Scale[j];
        }

        if (IsWanted)
        {
            CopyMatrix(of.Width, m, of.X, of.Ld, matrix, of.Width);
            gathered.Store(matrix + (of.Width * m));
        }
        else
        {
            s.Product(Shape.AtB, m, m, of.Width, 1, of.X, of.Ld, of.X, of.Ld, false, matrix, m);
        }
    }

    private void PushState()
    {
        if (s.History.IsKept)
        {
            double* state = s.History.Push(RecordKind.State, of.Width, of.Diffuse, s.M * (1 + of.Width));
            Copy(s.M, s.A, state);
            CopyMatrix(of.Width, s.M, of.X, of.Ld, state + s.M, of.Width);
        }
    }

    /// <summary>A diffuse row counts however small it is.</summary>
    private void ClearNegligibleState()
    {
        s.ClearNegligible(s.M, s.A);
        for (int j = 0; j < s.M; j++)
        {
            s.ClearNegligible(of.White, of.X + of.Diffuse + (j * of.Ld));
        }
    }

    private KernelStatus Step(nkal_filter_outputs* outputs, int t)
    {
        if (s.ClearsAt(t))
        {
            ClearNegligibleState();
        }

        if (s.Started)
        {
            Predict(t);
        }

        s.Started = true;
        of.ColumnNorms(s.M, of.Diffuse, of.Width, s.Scale);
        if (!AllFinite(s.M, s.Scale) || !AllFinite(s.M, s.A))
        {
            return KernelStatus.Overflow;
        }

        WriteState(&outputs->predicted, t);
        KernelStatus status = Update(t, outputs->residuals);
        if (status == KernelStatus.Ok)
        {
            WriteState(&outputs->filtered, t);
            if (gathered.Count > 0 && (outputs->terms is not null || t + 1 == s.Segment.end))
            {
                Account();
            }

            if (outputs->terms is not null)
            {
                outputs->terms[t] = s.Tally.Settle();
            }

            PushState();
        }

        return status;
    }

    /// <summary>
    /// X = [X T'; Q^1/2], rotated when it is due to as few diffuse coordinates as T leaves and to m white ones.
    /// Information is about the diffuse coordinates as they are, so it keeps them.
    /// </summary>
    private void Predict(int t)
    {
        int m = s.M,
            entry = s.EntryOf(t);
        if (entry != processEntry)
        {
            Clear(s.Ld * m, s.P);
            s.AddProcess(entry, s.P);
            (processEntry, processRank) = (entry, room.FactorCovariance(m, s.P, s.Ld, SmallestPivot, room.Process, m));
        }

        s.PredictMean(entry);
        CarryRows(entry, 0, of.Diffuse);
        CarryRows(entry, of.Diffuse, of.Width);
        CopyMatrix(processRank, m, room.Process, m, of.X + of.Width, of.Ld);

        int end = of.Width + processRank;
        int diffuse =
            gathered.Count > 0 || !IsDue(t, of.Diffuse)
                ? of.Diffuse
                : room.Triangularize(exactly: true, recorded: true, 0, of.Diffuse, m, of.X);

        // Rotating the white coordinates down to m takes O(m³), so if Q has low rank they may first grow by half.
        int spare = 4 * processRank <= m ? m / 2 : 0;
        int white =
            end - of.Diffuse <= m + spare && end <= 2 * m
                ? end - of.Diffuse
                : room.Triangularize(exactly: false, recorded: true, of.Diffuse, end, m, of.X);
        CopyMatrix(white, diffuse < of.Diffuse ? m : 0, of.X + of.Diffuse, of.Ld, of.X + diffuse, of.Ld);
        if (s.History.IsKept)
        {
            // The coordinates before the spare ones were dropped.
            *(ValueTuple<int, int>*)s.History.Push(RecordKind.RootPrediction, diffuse + white, diffuse, 2) = (
                of.Diffuse,
                end
            );
        }

        (of.Diffuse, of.Width) = (diffuse, diffuse + white);
    }

    /// <summary>X[first..end] = X[first..end] T'.</summary>
    private void CarryRows(int entry, int first, int end)
    {
        if (first == end)
        {
            return;
        }

        int m = s.M,
            size = s.System->transition_block;
        double* t = s.TransitionAt(entry),
            terms = s.V1;
        of.ColumnNorms(m, first, end, room.Norms);
        Clear(m, terms);
        for (int j = 0; j < m; j++)
        {
            for (int top = j - (j % size), i = 0; i < Math.Min(size, m - top); i++)
            {
                terms[top + i] += Math.Abs(t[(j * size) + i]) * room.Norms[j];
            }
        }

        s.TimesTransition(entry, transpose: true, end - first, of.X + first, of.Ld, room.Spare);
        if (first < of.Diffuse)
        {
            ClearCancelled(t, terms);
        }

        CopyMatrix(end - first, m, room.Spare, of.Ld, of.X + first, of.Ld);
        room.ClearResidues(of, first, end, terms);
    }

    /// <summary>
    /// Clears each entry of the diffuse rows of X T', in the spare room, that is only the rounding error of its own
    /// terms. It would pass for a loading once the rest of its column is settled.
    /// </summary>
    private void ClearCancelled(double* t, double* columnTerms)
    {
        int size = s.System->transition_block;
        for (int i = 0; i < s.M; i++)
        {
            for (int row = 0; row < of.Diffuse; row++)
            {
                double* entry = room.Spare + row + (i * of.Ld);
                if (*entry != 0 && Math.Abs(*entry) <= Factor.Rounding * columnTerms[i])
                {
                    double terms = 0;
                    for (int top = i - (i % size), j = top; j < Math.Min(top + size, s.M); j++)
                    {
                        terms += Math.Abs(t[(j * size) + i - top] * of.X[row + (j * of.Ld)]);
                    }

                    *entry = Math.Abs(*entry) <= Factor.Rounding * terms ? 0 : *entry;
                }
            }
        }
    }
}

using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.MatrixVector;
using static NativeKalman.Backends.Managed.Dense.Vectors;
using static NativeKalman.Backends.Managed.Kalman.Matrices;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>
/// Given all values, the coordinates of a factored state are e = u + D d + S w, with d still diffuse and w white. The
/// filter's rotations take [u | Y | D | S] back from step to step, where Y = -du/da stands for X N, which has no limit
/// of its own in the diffuse phase. Where values were gathered, the log-likelihood also depends on the information, as
/// s = B sum(g v / F), and the columns Z = du/ds go back with the others.
/// </summary>
internal sealed unsafe class RootReverse(Pass s, RootSpace room)
{
    private nkal_reverse_outputs* outputs;

    // Within [Z | u | Y | D | S].
    private double* u;

    // The rows of B that became white, in m x m.
    private double* basis;

    // The columns of Z, D and S. The last two are only kept if spreads are wanted.
    private int rank,
        diffuse,
        white;
    private bool spreads;

    // Whether a derivative needs N.
    private bool keepsN;

    // The filtered state.
    private double* a;
    private Factor of;

    private int Ld => room.Ld;

    private PreciseAdjoint N => new(s, room.NLow);

    private double* Z => u - (rank * Ld);

    private double* Y => u + Ld;

    private double* D => Y + (s.M * Ld);

    private double* S => D + (diffuse * Ld);

    private int Columns => rank + 1 + s.M + diffuse + white;

    /// <summary>
    /// The adjoint's header says whether it is factored, and counts the columns of D, S and Z. False if digits
    /// are lost.
    /// </summary>
    public bool Run(nkal_reverse_outputs* to, double* adjoint)
    {
        outputs = to;
        double* nLow = adjoint + NativeMethods.NKAL_ADJOINT_HEADER + (s.M * (s.M + 1));
        Clear(s.Ld * s.M, room.NLow);
        CopyMatrix(s.M, s.M, nLow, s.M, room.NLow, s.Ld);
        keepsN = to->grad_process is not null || to->grad_noise is not null || to->grad_start != 0;
        basis = nLow + (s.M * s.M);
        u = basis + ((s.M + Ld) * s.M);
        (diffuse, white, rank) = ((int)adjoint[1], (int)adjoint[2], (int)adjoint[3]);
        spreads = MomentWriter.WantsSpread(&to->smoothed) || to->lag_covariance is not null;
        PopState();
        if (adjoint[0] == 0 && !TakeOver())
        {
            return false;
        }

        SmoothMean();
        for (int t = s.Segment.end - 1; t >= s.Segment.first; t--)
        {
            ReverseStep(t);
        }

        CopyMatrix(s.M, s.M, room.NLow, s.Ld, nLow, s.M);
        (adjoint[0], adjoint[1], adjoint[2], adjoint[3]) = (1, diffuse, white, rank);
        return true;
    }

    private void PopState()
    {
        Label label = s.History.Pop();
        a = s.History.Popped;
        of = new Factor(a + s.M, label.Count, label.Count, label.Detail);
    }

    private void SmoothMean() => Dots(of.Width, s.M, 1, of.X, of.Ld, u, a, s.Smoothed);

    /// <summary>A coordinate about which no later value says anything.</summary>
    private void AddFreeCoordinate(int row, bool isDiffuse)
    {
        double* column = isDiffuse ? S : S + (white * Ld);
        Copy(isDiffuse ? white * Ld : 0, column, column + Ld);
        Clear(Ld, column);
        column[row] = 1;
        (isDiffuse ? ref diffuse : ref white)++;
    }

    /// <summary>
    /// From the covariance form, or from the end: u = X r, Y = X N and S S' = I - X N X'. False if that loses digits.
    /// </summary>
    private bool TakeOver()
    {
        double* xn = Y;
        Symmetrize(s.M, s.N, s.Ld);
        Times(of.Width, s.M, 1, of.X, of.Ld, s.R, null, u);
        s.Product(Shape.AB, of.Width, s.M, s.M, 1, of.X, of.Ld, s.N, s.Ld, false, xn, Ld);
        if (!spreads)
        {
            return true;
        }

        for (int i = 0; i < of.Diffuse; i++)
        {
            AddFreeCoordinate(i, isDiffuse: true);
        }

        white = of.White;
        s.Product(Shape.ABt, white, white, s.M, -1, xn + of.Diffuse, Ld, of.X + of.Diffuse, of.Ld, false, S, Ld);
        AddIdentity(white, S, Ld);
        double least = 1;
        for (int i = 0; i < white; i++)
        {
            least = Math.Min(least, S[i * (Ld + 1)]);
        }

        if (
            !(least > 0)
            || room.FactorCovariance(white, S, Ld, 1 / (Pass.MostCancellation * least), room.Tall, Ld) < white
        )
        {
            return false;
        }

        Clear(white * Ld, S);
        Transpose(white, white, room.Tall, Ld, S + of.Diffuse, Ld);
        return true;
    }

    private void ReverseStep(int t)
    {
        Factor smoothed = SmoothFactor();
        room.Write(&outputs->smoothed, t, s.Smoothed, smoothed);
        if (outputs->grad_loading is not null)
        {
            FactorTimes(transpose: false, s.M, -1, Y, s.Complement, s.Ld);
            AddIdentity(s.M, s.Complement, s.Ld);
            FactorTimes(transpose: false, rank, 1, Z, room.Process, s.M);
        }

        for (Batch values = s.BatchOf(t); s.History.Top.Kind is not (RecordKind.RootPrediction or RecordKind.State); )
        {
            if (s.History.Top.Kind == RecordKind.Information)
            {
                ReverseInformation();
            }
            else
            {
                ReverseValue(values);
            }
        }

        if (s.History.Top.Kind == RecordKind.RootPrediction)
        {
            ReversePredict(t, smoothed);
        }
    }

    /// <summary>C = alpha X'B, or its transpose. Where few states are kept, the others get zeros.</summary>
    private void FactorTimes(bool transpose, int count, double alpha, double* b, double* c, int ldc)
    {
        bool whole = !s.KeepsFew || s.System->copies is not null;
        if (whole && transpose)
        {
            s.Product(Shape.AtB, count, s.M, of.Width, alpha, b, Ld, of.X, of.Ld, false, c, ldc);
        }
        else if (whole)
        {
            s.Product(Shape.AtB, s.M, count, of.Width, alpha, of.X, of.Ld, b, Ld, false, c, ldc);
        }

        for (int j = 0; !whole && j < s.M; j++)
        {
            Clear(count, room.Row);
            int wanted = s.HasRole(j, nkal_state_role.NKAL_ROLE_KEPT) ? count : 0;
            Dots(of.Width, wanted, alpha, b, Ld, of.X + (j * of.Ld), null, room.Row);
            for (int l = 0; l < count; l++)
            {
                c[transpose ? l + (j * ldc) : j + (l * ldc)] = room.Row[l];
            }
        }
    }

    /// <summary>[D | S]' X, the factor of the smoothed state.</summary>
    private Factor SmoothFactor()
    {
        var smoothed = new Factor(room.Later, Ld, diffuse + white, diffuse);
        FactorTimes(transpose: true, smoothed.Width, 1, D, smoothed.X, Ld);
        if (diffuse > 0)
        {
            of.ColumnNorms(s.M, 0, of.Diffuse, s.V0);
            smoothed.ColumnNorms(s.M, 0, diffuse, s.V1);
            for (int j = 0; j < s.M; j++)
            {
                Clear(s.V1[j] <= Factor.Negligible * s.V0[j] ? diffuse : 0, smoothed.X + (j * Ld));
            }
        }

        return smoothed;
    }

    /// <summary>
    /// Takes everything back to the coordinates d = B'(shift + e). The information moved the mean by X's through the
    /// rows of X that became white, so over those rows Z = I - Y X'. The smoothed state's derivative by s is E = C X'.
    /// </summary>
    private void ReverseInformation()
    {
        (_, int k, rank, _) = s.History.Pop();
        double* b = s.History.Popped,
            x = b + (k * (k + 1));
        CopyMatrix(rank, k, b + k - rank, k, basis, s.M);
        s.Product(Shape.ABt, of.Width, rank, s.M, -1, Y, Ld, x, rank, false, Z, Ld);
        AddIdentity(rank, Z + k - rank, Ld);
        if (outputs->grad_loading is not null)
        {
            s.Product(Shape.ABt, s.M, rank, s.M, 1, s.Complement, s.Ld, x, rank, false, room.Process, s.M);
        }

        AddScaled(k, 1, b + (k * k), u);
        for (double* column = Z; column < Z + (Columns * Ld); column += Ld)
        {
            Dots(k, k, 1, b, k, column, null, room.F);
            Copy(k, room.F, column);
        }
    }

    /// <summary>
    /// What a gathered value adds to the derivatives by way of s, which moves by B c v with c = g / F. On entry the
    /// room's F is -du/dv by way of the mean, Y K; it becomes Y K - Z B c. With h = Y'c, D grows by
    /// h'K + c'(Y K - Z B c), N K by h, and C K by E B c.
    /// </summary>
    private void ReverseGathered(in Batch values, int place, double* gain, double* z, int k, double* c)
    {
        int m = s.M;
        double* f = room.F,
            bc = room.Norms,
            h = room.Row;
        Times(rank, k, 1, basis, m, c, null, bc);
        Times(of.Width, rank, -1, Z, Ld, bc, f, f);
        Dots(k, m, 1, Y, Ld, c, null, h);
        double d = Dot(m, h, gain) + Dot(k, c, f);
        values.Credit(outputs, place, 0, d);
        AddScaled(m, -0.5 * d, z, h);
        if (keepsN)
        {
            Clear(s.Ld - m, h + m);
            N.Subtract(z, h, null);
        }

        if (outputs->grad_loading is not null)
        {
            Times(m, rank, 1, room.Process, m, bc, null, h);
            Outer(m, m, -1, h, z, s.Complement, s.Ld);
            s.CreditRow(outputs, values.FirstRow + place, -1, h);
        }
    }

    /// <summary>
    /// Takes r, N and the complement C back past a value. The derivative by z is (v / F - K'r) x - C K.
    /// </summary>
    private void ReverseAdjoint(
        in Batch values,
        int place,
        double* gain,
        double* z,
        double precision,
        double weightedError
    )
    {
        int m = s.M;
        double smoothingError = weightedError - Dot(m, gain, s.R);
        values.Credit(outputs, place, smoothingError, keepsN ? N.ReverseValue(z, gain, precision) : 0);
        AddScaled(m, smoothingError, z, s.R);
        if (outputs->grad_loading is not null)
        {
            double* ck = room.Row;
            Times(m, m, 1, s.Complement, s.Ld, gain, null, ck);
            Outer(m, m, -1, ck, z, s.Complement, s.Ld);
            AddScaled(m, -smoothingError, s.Smoothed, ck);
            s.CreditRow(outputs, values.FirstRow + place, -1, ck);
        }
    }

    /// <summary>
    /// Takes everything back past one value. Beside a rotation's rows, its vector holds the value's other loadings f,
    /// and the target coordinate was shift (v - f'e) + keep e'. Diffuse ones count only if the value was gathered.
    /// </summary>
    private void ReverseValue(in Batch values)
    {
        int m = s.M,
            width = of.Width,
            k = s.History.Top.Kind == RecordKind.Gathered ? s.History.Pop().Count : 0;
        double* c = s.History.Popped;
        int place = s.History.Pop().Count;
        double* gain = s.History.Popped,
            z = s.StateLoadings(values, place);
        (double error, double precision) = (gain[s.Ld], gain[s.Ld + 1]);

        // r takes the error at the smoothed d.
        ReverseAdjoint(values, place, gain, z, precision, (error * precision) - Dot(k, c, u));
        Times(width, m, 1, Y, Ld, gain, null, room.F);
        if (k > 0)
        {
            ReverseGathered(values, place, gain, z, k, c);
        }

        Outer(width, m, -1, room.F, z, Y, Ld);
        if (s.History.Top.Kind != RecordKind.Rotation)
        {
            return;
        }

        var by = Rotation.Pop(ref s.History, out double* v);
        double* target = Z + by.Target,
            errors = room.Row;
        Dots(width - by.End, Columns, -1, Z + by.End, Ld, v + by.End, null, errors);
        Dots(k, Columns, -1, Z, Ld, v, errors, errors);
        Clear(diffuse, errors + rank + 1 + m); // no value sees what stays diffuse
        errors[rank] += error;
        AddScaled(m, 1, z, errors + rank + 1);
        for (int j = 0; j < Columns; j++)
        {
            target[j * Ld] = (by.Shift * errors[j]) + (by.Keep * target[j * Ld]);
        }

        by.Undo(v, Columns, Z, Ld);
    }

    /// <summary>The derivative by T is r x' - Y'X. The later factor is the smoothed one of step t.</summary>
    private void ReversePredict(int t, in Factor later)
    {
        int m = s.M,
            entry = s.EntryOf(t);

        // Compressing takes O(m³), so where it can it waits until room is needed for more columns.
        bool waits = outputs->lag_covariance is null;
        Label kept = s.History.Pop();
        (int firstWhite, int end) = *(ValueTuple<int, int>*)s.History.Popped;
        if (waits && end > kept.Count)
        {
            Compress();
        }

        RestoreCoordinates(kept, firstWhite, end);
        PopState();
        SmoothMean();
        if (outputs->lag_covariance is not null)
        {
            s.Product(Shape.AtB, later.White, m, of.Width, 1, S, Ld, of.X, of.Ld, false, room.Spare, Ld);
            s.Product(
                Shape.AtB,
                m,
                m,
                later.White,
                1,
                later.X + later.Diffuse,
                Ld,
                room.Spare,
                Ld,
                false,
                outputs->lag_covariance + (t * m * m),
                m
            );
        }

        if (!waits || diffuse > 0)
        {
            Compress();
        }

        s.CreditProcess(outputs, entry, s.R, s.N);
        s.CreditTransition(outputs, entry, Shape.ABt, 1, 1, s.R, s.Ld, s.Smoothed, s.Ld);
        s.CreditTransition(outputs, entry, Shape.AtB, of.Width, -1, Y, Ld, of.X, of.Ld);
        s.TimesTransition(entry, transpose: false, of.Width, Y, Ld, room.Spare);
        CopyMatrix(of.Width, m, room.Spare, Ld, Y, Ld);
        s.Move(entry, transpose: true, s.R);
        if (keepsN)
        {
            N.ReversePredict(entry);
        }
    }

    /// <summary>Rotates S from the right to no more columns than rows.</summary>
    private void Compress()
    {
        if (white > of.Width)
        {
            Transpose(of.Width, white, S, Ld, room.Tall, Ld);
            white = room.Triangularize(exactly: false, recorded: false, 0, white, of.Width, room.Tall);
            Transpose(white, of.Width, room.Tall, Ld, S, Ld);
        }
    }

    /// <summary>Puts back the coordinates that a prediction dropped, and undoes its rotations.</summary>
    private void RestoreCoordinates(Label kept, int firstWhite, int end)
    {
        int keptDiffuse = kept.Detail,
            keptWhite = kept.Count - kept.Detail;
        for (double* column = Z; column < Z + (Columns * Ld); column += Ld)
        {
            Copy(keptWhite, column + keptDiffuse, column + firstWhite);
            Clear(firstWhite - keptDiffuse, column + keptDiffuse);
            Clear(end - firstWhite - keptWhite, column + firstWhite + keptWhite);
        }

        for (int i = keptDiffuse; spreads && i < end; i++)
        {
            if (i < firstWhite || i >= firstWhite + keptWhite)
            {
                AddFreeCoordinate(i, isDiffuse: i < firstWhite);
            }
        }

        while (s.History.Top.Kind == RecordKind.Rotation)
        {
            Rotation.Pop(ref s.History, out double* v).Undo(v, Columns, Z, Ld);
        }
    }
}

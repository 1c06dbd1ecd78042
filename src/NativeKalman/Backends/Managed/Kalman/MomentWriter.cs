using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.MatrixVector;
using static NativeKalman.Backends.Managed.Dense.Vectors;
using static NativeKalman.Backends.Managed.Kalman.Matrices;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>Writes a step's estimates to the caller's arrays. The covariance is P - P N P, or P for a null N.</summary>
internal static unsafe class MomentWriter
{
    public static bool WantsSpread(nkal_moments* to) =>
        to->variance is not null || to->covariance is not null || to->signal_variance is not null;

    public static bool IsWanted(nkal_moments* to) =>
        to->mean is not null || to->signal_mean is not null || WantsSpread(to);

    /// <summary>False if the covariance has lost digits.</summary>
    public static bool WriteMoments(this Pass s, nkal_moments* to, int t, double* a, double* p, double* n)
    {
        s.WriteMeans(to, t, a);
        return s.WriteSpreads(to, t, p, n);
    }

    public static void WriteMeans(this Pass s, nkal_moments* to, int t, double* a)
    {
        if (to->mean is not null)
        {
            SetScaled(to->view.count, 1, s.Sum(to->view, a, s.V0), to->mean + (t * to->view.count));
        }

        if (to->signal_mean is not null)
        {
            Batch values = s.BatchOf(t);
            Dots(
                s.Q,
                values.Length,
                1,
                values.Loadings,
                s.Q,
                s.Sum(s.System->signal, a, s.V0),
                values.Offsets,
                to->signal_mean + values.FirstValue
            );
        }
    }

    public static bool WriteSpreads(this Pass s, nkal_moments* to, int t, double* p, double* n)
    {
        int count = to->view.count;
        bool accurate = true;
        if (to->variance is not null)
        {
            accurate = s.SummedVariances(to->view, p, n, to->variance + (t * count), out _);
        }

        if (to->covariance is not null)
        {
            accurate &= s.SummedCovariance(to->view, p, n, to->covariance + (t * count * count));
        }

        if (to->signal_variance is not null)
        {
            accurate &= s.SummedCovariance(s.System->signal, p, n, s.W2);
            s.WriteSignalVariances(s.BatchOf(t), s.W2, to->signal_variance);
        }

        return accurate;
    }

    /// <summary>The spreads of step t are those of another step.</summary>
    public static void RepeatSpreads(this Pass s, nkal_moments* to, int t, int like)
    {
        Repeat(to->variance, to->view.count, t, like);
        Repeat(to->covariance, to->view.count * to->view.count, t, like);
        Repeat(to->signal_variance, s.System->series, t, like);
    }

    public static void Repeat(double* table, int width, int t, int like)
    {
        if (table is not null)
        {
            SetScaled(width, 1, table + (like * width), table + (t * width));
        }
    }

    /// <summary>V = S (P - P N P) S', tight. Uses W0 and W1.</summary>
    public static bool SummedCovariance(this Pass s, nkal_sums sums, double* p, double* n, double* v)
    {
        int count = sums.count;
        bool accurate = s.SummedVariances(sums, p, n, s.V1, out double* y);
        for (int j = 0; j < count; j++)
        {
            Copy(count, s.Sum(sums, y + (j * s.Ld), s.V0), v + (j * count));
        }

        s.Product(Shape.AtB, count, n is null ? 0 : count, s.M, -1, y, s.Ld, s.W1, s.Ld, true, v, count);
        Symmetrize(count, v, count);
        for (int j = 0; j < count; j++)
        {
            v[j * (count + 1)] = s.V1[j];
        }

        return accurate;
    }

    /// <summary>
    /// Cov(x[t], x[t-1]) = (I - (T P T' + Q) N) T P, with P filtered at t - 1 and N the adjoint of the prediction of t.
    /// </summary>
    public static void WriteLagCovariance(this Pass s, nkal_reverse_outputs* outputs, int t, double* p)
    {
        if (outputs->lag_covariance is null)
        {
            return;
        }

        int m = s.M,
            ld = s.Ld;
        double* lag = outputs->lag_covariance + (t * m * m),
            predicted = s.W1,
            tp = s.Turned;
        s.Sandwich(s.EntryOf(t), transpose: true, p, predicted);
        s.AddProcess(s.EntryOf(t), predicted);
        s.Product(Shape.AB, ld, m, m, 1, s.N, ld, tp, ld, false, s.W0, ld);
        s.Product(Shape.AB, ld, m, m, -1, predicted, ld, s.W0, ld, true, tp, ld);
        CopyMatrix(m, m, tp, ld, lag, m);
    }

    /// <summary>
    /// The diagonal of S Y - Y'N Y with Y = P S'. N Y is left in W1. False if it is much smaller than its terms.
    /// </summary>
    private static bool SummedVariances(
        this Pass s,
        nkal_sums sums,
        double* p,
        double* n,
        double* variances,
        out double* y
    )
    {
        int m = s.M,
            ld = s.Ld;
        y = s.SumColumns(sums, ld, p, ld, s.W0);
        Clear(sums.count, variances);
        double bound = 1;
        for (int i = 0; i < m; i++)
        {
            int j =
                sums.weights is not null ? -1
                : sums.target is null ? i
                : sums.target[i];
            if (j >= 0)
            {
                variances[j] += y[i + (j * ld)];
            }

            bound += n is null ? 0 : p[i * (ld + 1)] * n[i * (ld + 1)];
        }

        ColumnDots(m, sums.weights is null ? 0 : sums.count, sums.weights, m, y, ld, variances);
        s.Product(Shape.AB, ld, n is null ? 0 : sums.count, m, 1, n, ld, y, ld, false, s.W1, ld);
        bool accurate = true;
        for (int j = 0; j < sums.count; j++)
        {
            // A variance that is zero may come out just below it. As Y[i, j]² ≤ P[i, i] before, the bound usually
            // settles it.
            double before = variances[j],
                after = n is null ? before : before - Dot(ld, y + (j * ld), s.W1 + (j * ld));
            variances[j] = after < 0 ? 0 : after;
            double allowed = Pass.MostCancellation * variances[j];
            accurate &= n is null || before * bound <= allowed || before + s.SizeOfTerms(y + (j * ld), n) <= allowed;
        }

        return accurate;
    }

    private static double SizeOfTerms(this Pass s, double* y, double* n)
    {
        double terms = 0;
        for (int i = 0; i < s.M; i++)
        {
            terms += y[i] * y[i] * n[i * (s.Ld + 1)];
        }

        return terms;
    }

    private static void WriteSignalVariances(this Pass s, in Batch values, double* v, double* variances)
    {
        int q = s.Q;
        variances += values.FirstValue;
        for (int first = 0; first < values.Length; first += Pass.Slab)
        {
            int count = Math.Min(Pass.Slab, values.Length - first);
            double* z = values.Loadings + (first * q);
            s.Product(Shape.AB, q, count, q, 1, v, q, z, q, false, s.W0, q);
            ColumnDots(q, count, z, q, s.W0, q, variances + first);
        }

        for (int i = 0; i < values.Length; i++)
        {
            variances[i] = variances[i] < 0 ? 0 : variances[i];
        }
    }
}

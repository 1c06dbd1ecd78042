using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.MatrixVector;
using static NativeKalman.Backends.Managed.Dense.Vectors;
using static NativeKalman.Backends.Managed.Kalman.Matrices;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>Prediction and its reverse, with T and Q in blocks as the table stores them.</summary>
internal static unsafe class Transition
{
    public static double* TransitionAt(this Pass s, int entry) =>
        s.System->transitions + (entry * s.M * s.System->transition_block);

    /// <summary>B = A op(T). A is rows x m and must not overlap B, which has the same leading dimension.</summary>
    public static void TimesTransition(this Pass s, int entry, bool transpose, int rows, double* a, int ld, double* b)
    {
        if (s.Sparse.IsUsed)
        {
            s.Sparse.Of(entry, !transpose).Combine(rows, a, ld, b);
            return;
        }

        int size = s.System->transition_block;
        double* t = s.TransitionAt(entry);
        for (int j = 0; j < s.M; j += size)
        {
            int n = Math.Min(size, s.M - j);
            s.Product(
                transpose ? Shape.ABt : Shape.AB,
                rows,
                n,
                n,
                1,
                a + (j * ld),
                ld,
                t + (j * size),
                size,
                false,
                b + (j * ld),
                ld
            );
        }
    }

    /// <summary>x = op(T) x. The old x is left in V0.</summary>
    public static void Move(this Pass s, int entry, bool transpose, double* x)
    {
        int size = s.System->transition_block;
        double* t = s.TransitionAt(entry),
            old = s.V0;
        SetScaled(s.Ld, 1, x, old);
        if (s.Sparse.IsUsed)
        {
            s.Sparse.Of(entry, transpose).Times(old, x);
            return;
        }

        for (int j = 0; j < s.M; j += size)
        {
            int n = Math.Min(size, s.M - j);
            if (transpose)
            {
                Dots(n, n, 1, t + (j * size), size, old + j, null, x + j);
            }
            else
            {
                Times(n, n, 1, t + (j * size), size, old + j, null, x + j);
            }
        }
    }

    /// <summary>
    /// B = op(T)' A op(T) for a symmetric A, which may be B. A op(T) is left in W0, and its transpose in Turned.
    /// </summary>
    public static void Sandwich(this Pass s, int entry, bool transpose, double* a, double* b)
    {
        s.TimesTransition(entry, transpose, s.Ld, a, s.Ld, s.W0);
        Transpose(s.M, s.M, s.W0, s.Ld, s.Turned, s.Ld);
        s.TimesTransition(entry, transpose, s.Ld, s.Turned, s.Ld, b);
    }

    /// <summary>P += Q.</summary>
    public static void AddProcess(this Pass s, int entry, double* p)
    {
        int size = s.System->process_block;
        double* column = s.System->process + (entry * s.M * size);
        for (int top = 0; top < s.M; top += size)
        {
            int n = Math.Min(size, s.M - top);
            for (int j = top; j < top + n; j++, column += size)
            {
                AddScaled(n, 1, column, p + top + (j * s.Ld));
            }
        }
    }

    /// <summary>a = T a + c.</summary>
    public static void PredictMean(this Pass s, int entry)
    {
        s.Move(entry, transpose: false, s.A);
        if (s.System->intercepts is not null)
        {
            AddScaled(s.M, 1, s.System->intercepts + (entry * s.M), s.A);
        }
    }

    /// <summary>Adds the derivatives by c, r, and by Q, (r r' - N) / 2. Either adjoint may be null for zero.</summary>
    public static void CreditProcess(this Pass s, nkal_reverse_outputs* outputs, int entry, double* r, double* n)
    {
        if (outputs->grad_intercept is not null && r is not null)
        {
            AddScaled(s.M, 1, r, outputs->grad_intercept + (entry * s.M));
        }

        int size = s.System->process_block;
        for (int top = 0; outputs->grad_process is not null && top < s.M; top += size)
        {
            int count = Math.Min(size, s.M - top);
            double* block = outputs->grad_process + (((entry * s.M) + top) * size);
            Outer(r is null ? 0 : count, count, 0.5, r + top, r + top, block, size);
            for (int j = 0; n is not null && j < count; j++)
            {
                AddScaled(count, -0.5, n + top + ((top + j) * s.Ld), block + (j * size));
            }
        }
    }

    /// <summary>Adds alpha (A B, A' B or A B') to the blocks of the derivative by T.</summary>
    public static void CreditTransition(
        this Pass s,
        nkal_reverse_outputs* outputs,
        int entry,
        Shape shape,
        int inner,
        double alpha,
        double* a,
        int lda,
        double* b,
        int ldb
    )
    {
        int size = s.System->transition_block;
        if (outputs->grad_transition is not null && shape != Shape.ABt && size == s.M && s.KeepsFew)
        {
            for (int j = 0; j < size; j++)
            {
                double* column = outputs->grad_transition + (((entry * size) + j) * size);
                int columns = s.HasRole(j, nkal_state_role.NKAL_ROLE_TRANSITION_COLUMN) ? 1 : 0;
                s.Product(shape, size, columns, inner, alpha, a, lda, b + (j * ldb), ldb, true, column, size);
            }

            return;
        }

        for (int j = 0; outputs->grad_transition is not null && j < s.M; j += size)
        {
            int n = Math.Min(size, s.M - j);
            s.Product(
                shape,
                n,
                n,
                inner,
                alpha,
                a + (shape == Shape.AtB ? j * lda : j),
                lda,
                b + (shape == Shape.ABt ? j : j * ldb),
                ldb,
                true,
                outputs->grad_transition + (((entry * s.M) + j) * size),
                size
            );
        }
    }

    /// <summary>
    /// r = T' r and N = T' N T, with the derivatives by the entry. That by T is r x' - N T P, where a and P are
    /// filtered and x, which is left in Smoothed, is smoothed, all at the step before.
    /// </summary>
    public static void ReversePredict(this Pass s, nkal_reverse_outputs* outputs, int entry, double* a, double* p)
    {
        s.CreditProcess(outputs, entry, s.R, s.N);
        s.Move(entry, transpose: true, s.R);
        Times(s.Ld, s.M, 1, p, s.Ld, s.R, a, s.Smoothed);
        s.CreditTransition(outputs, entry, Shape.ABt, 1, 1, s.V0, s.Ld, s.Smoothed, s.Ld);
        s.Sandwich(entry, transpose: false, s.N, s.N);
        s.CreditTransition(outputs, entry, Shape.AB, s.M, -1, s.W0, s.Ld, p, s.Ld);
    }
}

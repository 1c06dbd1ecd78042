using NativeKalman.Backends.Managed.Dense;

namespace NativeKalman.Backends.Managed.MatrixFunctions;

/// <summary>
/// P = T P T' + R is the sum of T^k R T'^k, and each squaring of T doubles the terms summed. A Cayley transform brings
/// the continuous Lyapunov equation to that form. The residual is solved for again until P settles.
/// </summary>
internal readonly ref struct SmithDoubling
{
    /// <summary>An eigenvalue of T that needs more is within 2e-13 of the unit circle.</summary>
    private const int MostDoublings = 46;

    /// <summary>Within 1e-8, a margin for what the change of basis does to the eigenvalues.</summary>
    private const int MostSchurDoublings = 30;

    private const int MostPasses = 8;

    private readonly Square square;
    private readonly bool continuous;
    private readonly Scratch scratch;
    private readonly Span<double> transition,
        resolvent,
        residual,
        power,
        spare;

    public SmithDoubling(Square square, TimeDomain domain)
    {
        this.square = square;
        continuous = domain == TimeDomain.Continuous;
        scratch = Scratch.Rent(5L * square.Size);
        transition = square.At(scratch.Span, 0);
        resolvent = square.At(scratch.Span, 1);
        residual = square.At(scratch.Span, 2);
        power = square.At(scratch.Span, 3);
        spare = square.At(scratch.Span, 4);
    }

    public KernelStatus Solve(ReadOnlySpan<double> a, ReadOnlySpan<double> q, Span<double> p)
    {
        if (Iterate(a, q, p, MostDoublings) == KernelStatus.Ok)
        {
            return KernelStatus.Ok;
        }

        // Squaring scatters clustered eigenvalues, unless the matrix is triangular.
        using var more = Scratch.Rent(3L * square.Size);
        Span<double> triangular = square.At(more.Span, 0),
            basis = square.At(more.Span, 1),
            rotated = square.At(more.Span, 2);
        a.CopyTo(triangular);
        if (!new SchurForm(square.Order, triangular, basis).TryReduce())
        {
            return KernelStatus.NotConverged;
        }

        Sandwich(basis, q, rotated, transpose: true);
        KernelStatus status = Iterate(triangular, rotated, p, MostSchurDoublings);
        Sandwich(basis, p, p);
        square.AddTranspose(0.5, p);
        return status;
    }

    public void Dispose() => scratch.Dispose();

    private KernelStatus Iterate(ReadOnlySpan<double> a, ReadOnlySpan<double> q, Span<double> p, int mostDoublings)
    {
        double shift = continuous ? CayleyShift(a) : 1;
        a.CopyTo(transition);
        if (continuous && !(shift > 0 && TryCayleyTransform(a, shift)))
        {
            return KernelStatus.NotStable;
        }

        p.Clear();
        q.CopyTo(residual);
        for (int pass = 0; pass < MostPasses; pass++)
        {
            if (continuous)
            {
                Sandwich(resolvent, residual, residual, 2 / shift);
            }

            int doublings = SumSeries(mostDoublings);
            if (doublings == 0)
            {
                return KernelStatus.NotStable;
            }

            Spans.AddScaled(1, residual, p);
            square.AddTranspose(0.5, p);
            if (!Square.IsFinite(p))
            {
                return KernelStatus.Overflow;
            }

            // The residual's own rounding is summed over all the terms too, so near the unit circle the last
            // pass need not get below it.
            double rounding = pass + 1 < MostPasses ? 0 : Math.ScaleB(1, doublings - 54);
            if (square.ColumnNorm(residual) <= (1e-8 + rounding) * square.ColumnNorm(p))
            {
                return KernelStatus.Ok;
            }

            FormResidual(a, q, p);
        }

        return KernelStatus.Inaccurate;
    }

    /// <summary>
    /// Of the size of A's eigenvalues, whatever the units of the states; 0 if the trace rules out stability.
    /// </summary>
    private double CayleyShift(ReadOnlySpan<double> a)
    {
        int n = square.Order;
        double mean = 0,
            sum = 0;
        for (int i = 0; i < n; i++)
        {
            mean -= a[i + (i * n)] / n;
        }

        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < n; i++)
            {
                sum += Math.Abs(a[i + (j * n)] / mean * (a[j + (i * n)] / mean));
            }
        }

        return mean > 0 && double.IsNormal(mean) ? mean * Math.Sqrt(sum / n) : 0;
    }

    /// <summary>
    /// With M = (I - A / shift)^-1 and T = 2 M - I, the equation becomes P = T P T' + (2 / shift) M Q M'.
    /// </summary>
    private bool TryCayleyTransform(ReadOnlySpan<double> a, double shift)
    {
        Square.SetScaled(-1 / shift, a, power);
        square.AddToDiagonal(1, power);
        resolvent.Clear();
        square.AddToDiagonal(1, resolvent);
        KernelStatus status = square.Kernels.Solve(square.Order, square.Order, power, resolvent);
        Square.SetScaled(2, resolvent, transition);
        square.AddToDiagonal(-1, transition);
        return status == KernelStatus.Ok;
    }

    /// <summary>
    /// Replaces R by the sum of T^k R T'^k, to 12 digits. Returns the doublings made, or 0 if the powers of T cannot
    /// be seen to die away.
    /// </summary>
    private int SumSeries(int mostDoublings)
    {
        transition.CopyTo(power);
        for (int doubling = 0; doubling < mostDoublings && !HasLargeDiagonal(); doubling++)
        {
            Sandwich(power, residual, residual, beta: 1);
            square.Product(power, power, spare);
            double norm = Square.SumMagnitudes(spare);
            if (norm <= 1e-6 || !double.IsFinite(norm))
            {
                return norm <= 1e-6 ? doubling + 1 : 0;
            }

            spare.CopyTo(power);
        }

        return 0;
    }

    /// <summary>A power of a stable T with a large diagonal has entries that cancel when it is squared.</summary>
    private bool HasLargeDiagonal()
    {
        for (int i = 0; i < power.Length; i += square.Order + 1)
        {
            if (Math.Abs(power[i]) > 16)
            {
                return true;
            }
        }

        return false;
    }

    private void FormResidual(ReadOnlySpan<double> a, ReadOnlySpan<double> q, ReadOnlySpan<double> p)
    {
        q.CopyTo(residual);
        if (continuous)
        {
            square.Product(a, p, residual, alpha: 2, beta: 1);
        }
        else
        {
            Spans.AddScaled(-1, p, residual);
            Sandwich(a, p, residual, beta: 1);
        }

        square.AddTranspose(0.5, residual);
    }

    /// <summary>Y = alpha op(T) X op(T)' + beta Y; Y may be X.</summary>
    private void Sandwich(
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> x,
        Span<double> y,
        double alpha = 1,
        double beta = 0,
        bool transpose = false
    )
    {
        square.Product(t, x, spare, transposeA: transpose);
        square.Product(spare, t, y, alpha, beta, transposeB: !transpose);
    }
}

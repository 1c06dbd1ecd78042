namespace NativeKalman.Backends.Managed.MatrixFunctions;

/// <summary>
/// exp(A) = exp(A / 2^s)^(2^s), with the Taylor polynomial of degree 20 as a cubic in the fifth power.
/// </summary>
internal static class ScalingAndSquaring
{
    private const int Powers = 5;
    private const int Degree = 20;

    /// <summary>Halvings taken back; beyond this a power may have been small only by underflow.</summary>
    private const int MostSpared = 24;

    /// <summary>The norm up to which the terms left out are below rounding.</summary>
    private const double Reach = 1.4;

    public static KernelStatus Exponential(Square square, ReadOnlySpan<double> a, Span<double> result)
    {
        double norm = square.ColumnNorm(a);
        if (!double.IsFinite(norm))
        {
            return KernelStatus.Overflow;
        }

        using var scratch = Scratch.Rent(((Powers + 1L) * square.Size) + square.Order);
        Span<double> powers = scratch.Span,
            spare = square.At(powers, Powers),
            excess = powers[^square.Order..];
        int halvings = Square.Halvings(norm, Reach);
        Square.SetScaled(Math.ScaleB(1, -halvings), a, powers);
        for (int k = 1; k < Powers; k++)
        {
            square.Product(powers, square.At(powers, k - 1), square.At(powers, k));
        }

        // The tail of the series is bounded through these roots, which may be far below the norm.
        double root = Math.Max(
            Math.Pow(square.ColumnNorm(square.At(powers, 3)), 0.25),
            Math.Pow(square.ColumnNorm(square.At(powers, 4)), 0.2)
        );
        int spared = Math.Clamp(Math.ILogB(Reach / root), 0, Math.Min(halvings, MostSpared));
        SumSeries(square, 1 << spared, powers, result, spare);
        square.AddIdentity(result, excess);
        for (int left = halvings - spared; left > 0; left--)
        {
            square.Product(result, result, spare);
            if (left > Square.PlainSquarings)
            {
                square.RestoreDiagonal(result, spare, excess);
            }

            spare.CopyTo(result);
        }

        return Square.IsFinite(result) ? KernelStatus.Ok : KernelStatus.Overflow;
    }

    /// <summary>U = exp(x B) - I, from the first powers of B.</summary>
    private static void SumSeries(Square square, double x, Span<double> powers, Span<double> u, Span<double> spare)
    {
        Span<double> coefficients = stackalloc double[Degree];
        for (int k = 0; k < Degree; k++)
        {
            coefficients[k] = k == 0 ? x : coefficients[k - 1] * (x / (k + 1));
        }

        spare.Clear();
        for (int first = Degree - Powers; first >= 0; first -= Powers)
        {
            for (int k = Powers - 1; k >= 0; k--)
            {
                Spans.AddScaled(coefficients[first + k], square.At(powers, k), spare);
            }

            spare.CopyTo(u);
            if (first > 0)
            {
                square.Product(square.At(powers, Powers - 1), u, spare);
            }
        }
    }
}

namespace NativeKalman.Backends.Managed.MatrixFunctions;

/// <summary>
/// Discretises one diagonal block of an SDE. A gap is halved until it is short; the pair [T - I, Q] of a short gap is a
/// power series whose matrices all gaps share; and each doubling, T = T T and Q += T Q T', undoes a halving.
/// </summary>
internal readonly ref partial struct SdeSeries
{
    private const int Terms = 20;
    private const int Batch = 24;

    private readonly Square square;
    private readonly ReadOnlySpan<double> gaps;
    private readonly Scratch scratch;
    private readonly Span<double> drift,
        terms,
        powers,
        pairs,
        spare,
        excess;

    // The block has this order, and starts at offset in each step of a table.
    private readonly int order,
        offset,
        step;

    // Up to the short gap, the terms left out are below rounding. The unit of time is a power of two that keeps them in
    // range.
    private readonly double shortGap,
        longestGap,
        unit;

    public SdeSeries(Square square, in SdeBlocks sde, int first, ReadOnlySpan<double> gaps)
    {
        int m = square.Order,
            batch = Math.Min(Batch, gaps.Length);
        this.square = square;
        this.gaps = gaps;
        (order, offset, step) = (sde.Order(first), first * m, sde.States * m);
        scratch = Scratch.Rent((((2L * (Terms + batch)) + 3) * square.Size) + (Batch * Terms) + m);
        Span<double> rest = scratch.Span;
        terms = Take(ref rest, Terms * Pair);
        pairs = Take(ref rest, batch * Pair);
        spare = Take(ref rest, Pair);
        drift = Take(ref rest, square.Size);
        powers = Take(ref rest, Batch * Terms);
        excess = rest;

        foreach (double gap in gaps)
        {
            longestGap = Math.Max(longestGap, gap);
        }

        ReadBlock(sde.Drift[offset..], drift);
        ReadBlock(sde.Diffusion[offset..], square.At(terms, 1));
        double norm = square.ColumnNorm(drift) + RowNorm();
        shortGap = norm < 1e300 ? 1.5 / (norm + 1e-300) : 0;
        unit = Math.ScaleB(1, Math.ILogB(Math.Max(Math.Min(shortGap, longestGap), 1e-300)));
        Expand();
    }

    private int Pair => 2 * square.Size;

    private int Stored => order * square.Order;

    public bool TryDiscretize(Span<double> transitions, Span<double> covariances)
    {
        for (int g = 0; shortGap > 0 && g < gaps.Length; g++)
        {
            Span<double> pair = ShortPair(g),
                q = square.At(pair, 1);
            square.AddIdentity(pair, excess);
            for (int left = Square.Halvings(gaps[g], shortGap); left > 0; left--)
            {
                DoubleGap(left, pair);
            }

            square.AddTranspose(0.5, q);
            if (!Square.IsFinite(pair))
            {
                return false;
            }

            pair[..Stored].CopyTo(transitions[((g * step) + offset)..]);
            q[..Stored].CopyTo(covariances[((g * step) + offset)..]);
        }

        return shortGap > 0;
    }

    public void Dispose() => scratch.Dispose();

    private static Span<double> Take(scoped ref Span<double> rest, int length)
    {
        Span<double> piece = rest[..length];
        rest = rest[length..];
        return piece;
    }

    /// <summary>
    /// Copies a stored block to a whole matrix. What lies outside a block that is cut short becomes zero.
    /// </summary>
    private void ReadBlock(ReadOnlySpan<double> from, Span<double> to)
    {
        to.Clear();
        for (int start = 0; start < Stored; start += square.Order)
        {
            from.Slice(start, order).CopyTo(to[start..]);
        }
    }

    private double RowNorm()
    {
        excess.Clear();
        double norm = 0;
        for (int i = 0; i < drift.Length; i++)
        {
            norm = Math.Max(norm, excess[i % square.Order] += Math.Abs(drift[i]));
        }

        return norm;
    }

    /// <summary>Term k is [A^k, L^(k-1)(S)] unit^k / k!, where L(X) = A X + X A'.</summary>
    private void Expand()
    {
        int m = square.Order;
        drift.CopyTo(terms);
        Square.SetScaled(unit, terms[..Pair], terms);
        Square.SetScaled(unit, drift, drift);
        for (int k = 1; k < Terms; k++)
        {
            square.Kernels.Multiply(
                false,
                false,
                m,
                2 * m,
                m,
                1.0 / (k + 1),
                drift,
                m,
                terms[((k - 1) * Pair)..],
                m,
                0,
                terms[(k * Pair)..],
                m
            );
            square.AddTranspose(1, square.At(terms, (2 * k) + 1));
        }
    }

    /// <summary>
    /// [T - I, Q] for a gap halved until it is short. Gaps must be asked for in order, as they are summed in batches.
    /// </summary>
    private Span<double> ShortPair(int index)
    {
        if (index % Batch == 0)
        {
            int count = Math.Min(Batch, gaps.Length - index);
            for (int g = 0; g < count; g++)
            {
                double x = Math.ScaleB(gaps[index + g], -Square.Halvings(gaps[index + g], shortGap)) / unit,
                    power = 1;
                foreach (ref double entry in powers.Slice(g * Terms, Terms))
                {
                    entry = power *= x;
                }
            }

            square.Kernels.Multiply(false, false, Pair, count, Terms, 1, terms, Pair, powers, Terms, 0, pairs, Pair);
        }

        return pairs.Slice(index % Batch * Pair, Pair);
    }

    /// <summary>
    /// Takes [T, Q] to twice its gap. <paramref name="left"/> counts this doubling and those still to come.
    /// </summary>
    private void DoubleGap(int left, Span<double> pair)
    {
        int m = square.Order;
        square.Kernels.Multiply(false, false, m, 2 * m, m, 1, pair, m, pair, m, 0, spare, m);
        square.Product(square.At(spare, 1), pair, square.At(pair, 1), beta: 1, transposeB: true);
        if (left > Square.PlainSquarings)
        {
            square.RestoreDiagonal(pair, spare, excess);
        }

        square.At(spare, 0).CopyTo(pair);
    }
}

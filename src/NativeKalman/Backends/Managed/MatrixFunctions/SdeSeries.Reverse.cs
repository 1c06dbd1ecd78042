namespace NativeKalman.Backends.Managed.MatrixFunctions;

internal readonly ref partial struct SdeSeries
{
    /// <summary>
    /// Each gap is doubled again, keeping every level, and its derivatives go back through the levels to the terms of
    /// the series. The terms' recurrence is then reversed once for all gaps.
    /// </summary>
    public void Reverse(
        ReadOnlySpan<double> byTransitions,
        ReadOnlySpan<double> byCovariances,
        Span<double> byDrift,
        Span<double> byDiffusion
    )
    {
        using var more = Scratch.Rent((Terms + 1L + Square.Halvings(longestGap, shortGap)) * Pair);
        Span<double> byTerms = more.Span[..(Terms * Pair)],
            levels = more.Span[(Terms * Pair)..];
        byTerms.Clear();
        for (int g = 0; g < gaps.Length; g++)
        {
            // The pair, and then the derivatives by it.
            Span<double> slot = ShortPair(g);
            int doublings = Square.Halvings(gaps[g], shortGap);
            slot.CopyTo(levels);
            square.AddIdentity(levels, excess);
            for (int level = 1; level < doublings; level++)
            {
                levels.Slice((level - 1) * Pair, Pair).CopyTo(levels[(level * Pair)..]);
                DoubleGap(doublings + 1 - level, levels[(level * Pair)..]);
            }

            ReadBlock(byTransitions[((g * step) + offset)..], square.At(slot, 0));
            ReadBlock(byCovariances[((g * step) + offset)..], square.At(slot, 1));
            for (int level = doublings - 1; level >= 0; level--)
            {
                HalveGap(levels[(level * Pair)..], slot);
            }

            if ((g + 1) % Batch == 0 || g + 1 == gaps.Length)
            {
                square.Kernels.Multiply(
                    false,
                    true,
                    Pair,
                    Terms,
                    (g % Batch) + 1,
                    1,
                    pairs,
                    Pair,
                    powers,
                    Terms,
                    1,
                    byTerms,
                    Pair
                );
            }
        }

        ReverseTerms(byTerms);
        Spans.AddScaled(unit, byTerms[..Stored], byDrift[offset..]);
        Spans.AddScaled(unit, byTerms.Slice(square.Size, Stored), byDiffusion[offset..]);
    }

    /// <summary>byT = byT T' + T' byT + 2 byQ T Q and byQ += T' byQ T, for the pair before the doubling.</summary>
    private void HalveGap(Span<double> pair, Span<double> byPair)
    {
        Span<double> t = square.At(pair, 0),
            byT = square.At(byPair, 0),
            byQ = square.At(byPair, 1);
        Span<double> sum = square.At(spare, 0),
            byQT = square.At(spare, 1);
        square.Product(byQ, t, byQT);
        square.Product(byT, t, sum, transposeB: true);
        square.Product(t, byT, sum, beta: 1, transposeA: true);
        square.Product(t, byQT, byQ, beta: 1, transposeA: true);
        square.Product(byQT, square.At(pair, 1), sum, alpha: 2, beta: 1);
        sum.CopyTo(byT);
    }

    /// <summary>
    /// The reverse of <see cref="Expand"/>. It leaves the derivatives by A unit and S unit in the first pair.
    /// </summary>
    private void ReverseTerms(Span<double> byTerms)
    {
        int m = square.Order;
        for (int k = Terms - 1; k > 0; k--)
        {
            Span<double> byTerm = byTerms[(k * Pair)..];
            int previous = (k - 1) * Pair;
            square.AddTranspose(1, square.At(byTerm, 1));
            square.Kernels.Multiply(
                false,
                true,
                m,
                m,
                2 * m,
                1.0 / (k + 1),
                byTerm,
                m,
                terms[previous..],
                m,
                1,
                byTerms,
                m
            );
            square.Kernels.Multiply(
                true,
                false,
                m,
                2 * m,
                m,
                1.0 / (k + 1),
                drift,
                m,
                byTerm,
                m,
                1,
                byTerms[previous..],
                m
            );
        }

        square.AddTranspose(0.5, square.At(byTerms, 1));
    }
}

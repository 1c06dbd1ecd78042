namespace NativeKalman.Backends.Managed.MatrixFunctions;

internal readonly ref partial struct SdeSeries
{
    /// <summary>
    /// Each gap is doubled again, keeping every level, and its derivatives go back through the levels to the terms of
    /// the series. The terms' recurrence is then reversed once for all gaps.
    /// </summary>
    public void Reverse(
        ReadOnlySpan<double> gradTransitions,
        ReadOnlySpan<double> gradCovariances,
        Span<double> gradDrift,
        Span<double> gradDiffusion
    )
    {
        using var more = Scratch.Rent((Terms + 1L + Square.Halvings(longestGap, shortGap)) * Pair);
        Span<double> gradTerms = more.Span[..(Terms * Pair)],
            levels = more.Span[(Terms * Pair)..];
        gradTerms.Clear();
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

            ReadBlock(gradTransitions[((g * step) + offset)..], square.At(slot, 0));
            ReadBlock(gradCovariances[((g * step) + offset)..], square.At(slot, 1));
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
                    gradTerms,
                    Pair
                );
            }
        }

        ReverseTerms(gradTerms);
        Spans.AddScaled(unit, gradTerms[..Stored], gradDrift[offset..]);
        Spans.AddScaled(unit, gradTerms.Slice(square.Size, Stored), gradDiffusion[offset..]);
    }

    /// <summary>
    /// gradT = gradT T' + T' gradT + 2 gradQ T Q and gradQ += T' gradQ T, for the pair before the doubling.
    /// </summary>
    private void HalveGap(Span<double> pair, Span<double> gradPair)
    {
        Span<double> t = square.At(pair, 0),
            gradT = square.At(gradPair, 0),
            gradQ = square.At(gradPair, 1);
        Span<double> sum = square.At(spare, 0),
            gradQT = square.At(spare, 1);
        square.Product(gradQ, t, gradQT);
        square.Product(gradT, t, sum, transposeB: true);
        square.Product(t, gradT, sum, beta: 1, transposeA: true);
        square.Product(t, gradQT, gradQ, beta: 1, transposeA: true);
        square.Product(gradQT, square.At(pair, 1), sum, alpha: 2, beta: 1);
        sum.CopyTo(gradT);
    }

    /// <summary>
    /// The reverse of <see cref="Expand"/>. It leaves the derivatives by A unit and S unit in the first pair.
    /// </summary>
    private void ReverseTerms(Span<double> gradTerms)
    {
        int m = square.Order;
        for (int k = Terms - 1; k > 0; k--)
        {
            Span<double> gradTerm = gradTerms[(k * Pair)..];
            int previous = (k - 1) * Pair;
            square.AddTranspose(1, square.At(gradTerm, 1));
            square.Kernels.Multiply(
                false,
                true,
                m,
                m,
                2 * m,
                1.0 / (k + 1),
                gradTerm,
                m,
                terms[previous..],
                m,
                1,
                gradTerms,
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
                gradTerm,
                m,
                1,
                gradTerms[previous..],
                m
            );
        }

        square.AddTranspose(0.5, square.At(gradTerms, 1));
    }
}

namespace NativeKalman.Changepoints;

/// <summary>
/// Decides whether the data differ on two sides of a row by more than their autocorrelation explains.
/// </summary>
internal sealed class ChangeTest(RankedData data, Backend backend)
{
    // A window is averaged into about this many blocks, so that the memory allowed for grows with its length.
    private const int Fine = 256;

    // In fewer blocks, a change that takes some rows to unfold is a step too.
    private const int Coarse = 64;

    // More rows on the long side than this many times the short side's say little about the step.
    private const int Imbalance = 15;

    private readonly Signals signals = new(data, backend);

    /// <summary>How far the clearest step in any signal exceeds what chance gives; positive for a change.</summary>
    public double Margin(int start, int split, int end)
    {
        long reach = Math.Max(Fine, (long)Imbalance * Math.Min(split - start, end - split));
        int before = (int)Math.Min(split - start, reach),
            after = (int)Math.Min(end - split, reach);
        int fine = ((before + after - 1) / Fine) + 1,
            coarse = (before + after) / Coarse;
        int[] blocks = coarse > fine ? [fine, coarse] : [fine];

        // A chi-square of one degree exceeds 2 x with probability below exp(-x). Every signal at every row has a
        // chance, and a bound on their union holds however they are correlated.
        double bar = 2 * (Math.Log((double)signals.Count * blocks.Length * data.Rows.Length) + 2);
        double best = double.NegativeInfinity;
        foreach (double[] signal in signals.Over(split - before, split, split + after))
        {
            foreach (int block in blocks)
            {
                List<double> first = Means(signal.AsSpan((before % block)..before), block);
                double[] means = [.. first, .. Means(signal.AsSpan(before..), block)];
                best = Math.Max(best, LevelShift.Margin(means, first.Count, bar));
            }
        }

        return best;
    }

    /// <summary>The mean of each whole block that has any value.</summary>
    private static List<double> Means(ReadOnlySpan<double> values, int block)
    {
        List<double> means = new(values.Length / block);
        for (int first = 0; first + block <= values.Length; first += block)
        {
            (double sum, int count) = (0, 0);
            foreach (double value in values.Slice(first, block))
            {
                (sum, count) = double.IsNaN(value) ? (sum, count) : (sum + value, count + 1);
            }

            if (count > 0)
            {
                means.Add(sum / count);
            }
        }

        return means;
    }
}

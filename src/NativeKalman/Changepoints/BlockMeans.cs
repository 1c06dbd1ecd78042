namespace NativeKalman.Changepoints;

/// <summary>
/// Averages a window into blocks, so that the correlation time which a test allows for grows with its length.
/// </summary>
internal static class BlockMeans
{
    /// <summary>The most blocks in a window.</summary>
    public const int Fine = 256;

    // In fewer blocks, a change that takes some rows to unfold is a step too.
    private const int Coarse = 64;

    /// <summary>The lengths of block at which a window of so many values is tested.</summary>
    public static int[] Sizes(int count)
    {
        int fine = ((count - 1) / Fine) + 1,
            coarse = count / Coarse;
        return coarse > fine ? [fine, coarse] : [fine];
    }

    /// <summary>The means of blocks that meet at a split, and how many lie before it.</summary>
    public static (double[] Means, int Before) Around(double[] values, int split, int block)
    {
        List<double> first = Of(values.AsSpan((split % block)..split), block);
        return ([.. first, .. Of(values.AsSpan(split..), block)], first.Count);
    }

    /// <summary>The mean of each whole block that has any value.</summary>
    public static List<double> Of(ReadOnlySpan<double> values, int block)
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

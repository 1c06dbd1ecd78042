namespace NativeKalman.Statistics;

/// <summary>Decides, row after row, which values of one series to hide, in stretches that begin at random.</summary>
internal sealed class RandomStretches
{
    private readonly Random random;
    private int left;

    private RandomStretches(Random random) => this.random = random;

    /// <summary>The stretches of whole rows.</summary>
    public static RandomStretches OfRows(int seed) => new(RandomSource.Create(seed));

    /// <summary>Seeded by a series' name, so that the order of the columns does not matter.</summary>
    public static RandomStretches OfSeries(string name, int seed) =>
        new(RandomSource.Create(seed, name.Aggregate(17, (hash, c) => unchecked((hash * 31) + c))));

    /// <summary>Whether the next row is hidden.</summary>
    /// <param name="chance">The probability that a stretch begins there, if none is running.</param>
    /// <param name="length">Draws the length of a stretch.</param>
    public bool Next(double chance, Func<Random, int> length)
    {
        left =
            left > 1 ? left - 1
            : random.NextDouble() < chance ? length(random)
            : 0;
        return left > 0;
    }
}

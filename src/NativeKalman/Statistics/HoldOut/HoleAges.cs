namespace NativeKalman.Statistics;

/// <summary>Sorts the holes of the latest row into classes of like difficulty.</summary>
internal sealed class HoleAges(int seriesCount)
{
    /// <summary>Octave k holds the fills that lie 2^k to 2^(k+1) - 1 rows after their series' last value.</summary>
    public const int Octaves = 12;

    private readonly int[] ages = new int[seriesCount];

    /// <summary>Whether the row is as good as empty, so that no other series helps.</summary>
    public bool IsEmptyRow { get; private set; }

    /// <summary>How many rows the series has been missing for; 0 if it has a value.</summary>
    public int Age(int series) => ages[series];

    public int Octave(int series) => int.Log2(ages[series]);

    public void Update(ReadOnlySpan<double> row)
    {
        IsEmptyRow = HiddenStretches.IsEmptyRow(row);
        for (int i = 0; i < ages.Length; i++)
        {
            ages[i] = double.IsNaN(row[i]) ? Math.Min(ages[i] + 1, (1 << Octaves) - 1) : 0;
        }
    }
}

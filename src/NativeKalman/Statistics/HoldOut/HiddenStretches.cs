namespace NativeKalman.Statistics;

/// <summary>
/// Known values that are hidden to try a method on, in stretches as long as the data's own holes. Whole rows are hidden
/// as often as whole rows are missing, since no other series helps there.
/// </summary>
internal sealed class HiddenStretches
{
    /// <summary>The share of the values to hide: enough to measure an error, and too few to add much to it.</summary>
    public const double Share = 0.08;

    /// <summary>A series loses at most one value in this many.</summary>
    private const int SparingRatio = 3;

    /// <summary>Fewer hidden values say nothing of the error.</summary>
    private const int FewestHidden = 5;

    private readonly TimeSeries data;
    private readonly List<int> cells = [];

    private HiddenStretches(TimeSeries data, int seed)
    {
        this.data = data;
        int n = data.RowCount,
            d = data.SeriesCount;
        double[] values = data.Values.ToArray();
        double[] rows = [.. Enumerable.Range(0, n).Select(row => IsEmptyRow(data.Row(row)) ? double.NaN : 0)];
        int[] together = Lengths([rows], n);
        int[] alone = Lengths(
            Enumerable.Range(0, d).Select(i => SeriesColumn.Of(data, i).Where((_, row) => rows[row] == 0).ToArray()),
            n
        );
        double ofRows = Math.Min(1, (double)rows.AsSpan().Count(double.NaN) * d / (values.Length - data.ObservedCount));
        bool[] emptied = Draw(n, together, Chance(together, ofRows), RandomStretches.OfRows(seed));
        double chance = Chance(alone, 1 - ofRows);
        ErrorTally interpolation = default;
        for (int i = 0; i < d; i++)
        {
            bool[] drawn = Draw(n, alone, chance, RandomStretches.OfSeries(data.Names[i], seed));
            double[] column = SeriesColumn.Of(data, i);
            int first = cells.Count,
                most = first + ((n - column.AsSpan().Count(double.NaN)) / SparingRatio);
            for (int row = 0; row < n && cells.Count < most; row++)
            {
                if ((emptied[row] || drawn[row]) && !double.IsNaN(column[row]))
                {
                    cells.Add((row * d) + i);
                    column[row] = values[cells[^1]] = double.NaN;
                }
            }

            SeriesColumn.Interpolate(column, holdsEnds: true);
            cells[first..].ForEach(cell => interpolation.Add(column[cell / d] - data.Values.Span[cell]));
        }

        (Visible, Interpolation) = (data.WithValues(values), interpolation);
    }

    /// <summary>The data without the hidden values.</summary>
    public TimeSeries Visible { get; }

    /// <summary>The errors of straight-line interpolation, which is the baseline.</summary>
    public ErrorTally Interpolation { get; }

    /// <summary>The hidden cells, counted row after row.</summary>
    public IReadOnlyList<int> Cells => cells;

    /// <summary>Hides about 8% of each series; null if the data have no holes, or too few values.</summary>
    public static HiddenStretches? Of(TimeSeries data, int seed) =>
        data.ObservedCount < data.Values.Length
        && new HiddenStretches(data, seed) is { Cells.Count: >= FewestHidden } hidden
            ? hidden
            : null;

    /// <summary>A row is as good as empty with a tenth of its values.</summary>
    public static bool IsEmptyRow(ReadOnlySpan<double> row) => row.Count(double.NaN) >= 0.9 * row.Length;

    /// <summary>Judges estimates that were made from <see cref="Visible"/>.</summary>
    public ErrorTally Score(Estimates fills)
    {
        ErrorTally errors = default;
        cells.ForEach(cell => errors.Add(data.Values.Span[cell], fills, cell));
        return errors;
    }

    /// <summary>
    /// In order. A hole counts for at most a twentieth of the rows, so that the stretches are not too few.
    /// </summary>
    private static int[] Lengths(IEnumerable<double[]> columns, int rows) =>
        [
            .. columns
                .SelectMany(SeriesColumn.Holes)
                .Select(hole => Math.Min(hole.End - hole.First, 1 + (rows / 20)))
                .Order(),
        ];

    /// <summary>
    /// That of a stretch beginning at a row, if such stretches are to be that part of what is hidden.
    /// </summary>
    private static double Chance(int[] lengths, double part) =>
        lengths.Length == 0 ? 0 : Share * part / lengths.Average();

    private static bool[] Draw(int rows, int[] lengths, double chance, RandomStretches stretches)
    {
        Func<Random, int> length = random => lengths[random.Next(lengths.Length)];
        return [.. Enumerable.Range(0, rows).Select(_ => stretches.Next(chance, length))];
    }
}

namespace NativeKalman.Imputation;

/// <summary>
/// Known values that are hidden to try a method on, in stretches as long as the data's own holes. Whole rows are hidden
/// as often as whole rows are missing, since no other series helps there.
/// </summary>
internal sealed class HiddenStretches
{
    public const double Share = 0.08;

    /// <summary>Half the width of a 95% interval, in standard deviations.</summary>
    public const double Reach = 1.959964;

    private readonly TimeSeries data;
    private readonly List<int> cells = [];
    private readonly double interpolationSquares;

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
        bool[] emptied = Draw(n, together, Chance(together, ofRows), RandomSource.Create(seed));
        double chance = Chance(alone, 1 - ofRows);
        for (int i = 0; i < d; i++)
        {
            bool[] drawn = Draw(n, alone, chance, RandomFor(data.Names[i], seed));
            double[] column = SeriesColumn.Of(data, i);
            int first = cells.Count,
                most = first + ((n - column.AsSpan().Count(double.NaN)) / 3);
            for (int row = 0; row < n && cells.Count < most; row++)
            {
                if ((emptied[row] || drawn[row]) && !double.IsNaN(column[row]))
                {
                    cells.Add((row * d) + i);
                    column[row] = values[cells[^1]] = double.NaN;
                }
            }

            SeriesColumn.Interpolate(column, holdsEnds: true);
            interpolationSquares += cells[first..].Sum(cell => Math.Pow(column[cell / d] - data.Values.Span[cell], 2));
        }

        Visible = new TimeSeries(data.Timeline, values, d) { Names = data.Names };
    }

    /// <summary>The data without the hidden values.</summary>
    public TimeSeries Visible { get; }

    /// <summary>The hidden cells, counted row after row.</summary>
    public IReadOnlyList<int> Cells => cells;

    /// <summary>Hides about 8% of each series; null if the data have no holes, or too few values.</summary>
    public static HiddenStretches? Of(TimeSeries data, int seed) =>
        data.ObservedCount < data.Values.Length && new HiddenStretches(data, seed) is { Cells.Count: >= 5 } hidden
            ? hidden
            : null;

    /// <summary>A row is as good as empty with a tenth of its values.</summary>
    public static bool IsEmptyRow(ReadOnlySpan<double> row) => row.Count(double.NaN) >= 0.9 * row.Length;

    /// <summary>Seeded by a series' name, so that the order of the columns does not matter.</summary>
    public static Random RandomFor(string name, int seed) =>
        RandomSource.Create(seed, name.Aggregate(17, (hash, c) => unchecked((hash * 31) + c)));

    /// <summary>Judges estimates that were made from <see cref="Visible"/>.</summary>
    public ImputationError Score(Estimates fills)
    {
        double Error(int cell) => fills.Means.Span[cell] - data.Values.Span[cell];

        return new ImputationError
        {
            Count = cells.Count,
            Rmse = Math.Sqrt(cells.Average(cell => Error(cell) * Error(cell))),
            InterpolationRmse = Math.Sqrt(interpolationSquares / cells.Count),
            Coverage = cells.Average(cell =>
                Math.Abs(Error(cell)) <= Reach * Math.Sqrt(fills.Variances.Span[cell]) ? 1.0 : 0
            ),
        };
    }

    /// <summary>
    /// In order. A hole counts for at most a twentieth of the rows, so that the stretches are not too few.
    /// </summary>
    private static int[] Lengths(IEnumerable<double[]> columns, int rows) =>
        [.. columns.SelectMany(Holes.Of).Select(hole => Math.Min(hole.End - hole.First, 1 + (rows / 20))).Order()];

    /// <summary>
    /// That of a stretch beginning at a row, if such stretches are to be that part of what is hidden.
    /// </summary>
    private static double Chance(int[] lengths, double part) =>
        lengths.Length == 0 ? 0 : Share * part / lengths.Average();

    private static bool[] Draw(int rows, int[] lengths, double chance, Random random)
    {
        bool[] drawn = new bool[rows];
        for (int row = 0, left = 0; row < rows; row++, left--)
        {
            left = left <= 0 && random.NextDouble() < chance ? lengths[random.Next(lengths.Length)] : left;
            drawn[row] = left > 0;
        }

        return drawn;
    }
}

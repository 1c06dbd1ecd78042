namespace NativeKalman.Imputation;

/// <summary>Sets aside the series that no method can model, and afterwards puts the table together again.</summary>
internal sealed class SeriesSurvey
{
    /// <summary>A series starts late after this many rows, and a twentieth of them all.</summary>
    private const int LateRows = 10;

    private readonly TimeSeries data;
    private readonly List<int> kept = [];

    // The value of each constant series that was set aside, and NaN for the others.
    private readonly double[] constants;

    public SeriesSurvey(TimeSeries data, bool keepsAll)
    {
        this.data = data;
        constants = new double[data.SeriesCount];
        List<string> empty = [],
            constant = [],
            late = [];
        double[] column = new double[data.RowCount];
        for (int i = 0; i < data.SeriesCount; i++)
        {
            SeriesColumn.Copy(data, i, column);
            int first = column.AsSpan().IndexOfAnyExcept(double.NaN);
            constants[i] = first < 0 ? double.NaN : column[first];
            if (keepsAll || column.AsSpan().ContainsAnyExcept(constants[i], double.NaN))
            {
                kept.Add(i);
                (first > Math.Max(LateRows, data.RowCount / 20) ? late : null)?.Add(data.Names[i]);
            }
            else
            {
                (first < 0 ? empty : constant).Add(data.Names[i]);
            }
        }

        (List<string> Names, string Code, string Text)[] kinds =
        [
            (empty, "empty-series", "Left empty, since there is no value to go by"),
            (constant, "constant-series", "Constant, so any holes get the same value"),
            (late, "late-start", "Starting late, so the early fills rest on the other series alone"),
        ];
        Warnings =
        [
            .. from kind in kinds
            where kind.Names.Count > 0
            let names = SeriesColumn.List(kind.Names)
            select new CodedWarning(kind.Code, names, $"{kind.Text}: {names}."),
        ];
        Modelled = kept.Count == 0 || data.RowCount == 0 ? null : SeriesColumn.Select(data, kept);
    }

    /// <summary>The series that vary; null if none does.</summary>
    public TimeSeries? Modelled { get; }

    public IReadOnlyList<CodedWarning> Warnings { get; }

    /// <summary>
    /// The data, with holes taken from the <paramref name="fills"/> of the modelled series or from constants.
    /// </summary>
    public Estimates Merge(Estimates? fills, Backend backend)
    {
        double[] means = data.Values.ToArray(),
            variances = new double[means.Length];
        int[] place = [.. Enumerable.Range(0, data.SeriesCount).Select(i => kept.BinarySearch(i))];
        for (int cell = 0; cell < means.Length; cell++)
        {
            if (double.IsNaN(means[cell]))
            {
                (int row, int i) = Math.DivRem(cell, data.SeriesCount);
                int from = (row * kept.Count) + place[i];
                (means[cell], variances[cell]) =
                    place[i] >= 0
                        ? (fills!.Means.Span[from], fills.Variances.Span[from])
                        : (constants[i], 0 * Math.Abs(constants[i]));
            }
        }

        return new Estimates(means, variances, data.SeriesCount, backend);
    }
}

namespace NativeKalman.Resonators;

/// <summary>
/// Data laid out as the engine's steps, with the eigenfunctions at their places. Nothing here depends on a model's
/// parameters, so a fit makes it once.
/// </summary>
internal sealed class FieldSteps
{
    /// <param name="basis">The eigenfunctions.</param>
    /// <param name="data">The measurements.</param>
    /// <param name="targets">Times at which estimates are wanted. One that the data lack gets an empty step.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public FieldSteps(
        LaplaceBasis basis,
        FieldSeries data,
        Timeline? targets = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        Loadings = basis.Tabulate(data.Places, cancellationToken);
        Rows = data.Places.Count;
        Series = data.HasFixedSites ? Rows : 0;
        (Times, int[] rowStart, TargetStart) = Merge(
            data.Series.Timeline,
            targets ?? new Timeline(Array.Empty<double>()),
            data.HasFixedSites
        );
        StepStart = data.HasFixedSites ? [] : rowStart;
        Values =
            data.HasFixedSites && Times.Count > data.Series.RowCount
                ? Spread(data.Series, rowStart)
                : data.Series.Values;
        Lead = Array.LastIndexOf(rowStart, 0);
    }

    /// <summary>The time of each step.</summary>
    public Timeline Times { get; }

    /// <summary>The number of steps before the first row of the data.</summary>
    public int Lead { get; }

    /// <summary>The first target of each step, and their total at the end.</summary>
    public int[] TargetStart { get; }

    public int Rows { get; }

    public int Series { get; }

    public int[] StepStart { get; }

    public ReadOnlyMemory<double> Values { get; }

    public double[] Loadings { get; }

    /// <summary>Steps without values, one for each distinct time.</summary>
    public static FieldSteps Empty(LaplaceBasis basis, Timeline times) =>
        new(basis, new FieldSeries(times.Slice(0, 0), basis.Domain.Places([]), []), times);

    // Scattered rows of one time share a step. With fixed sites each row is a step, and targets join the last of a
    // time.
    private static (Timeline Times, int[] RowStart, int[] TargetStart) Merge(
        Timeline rows,
        Timeline targets,
        bool stepPerRow
    )
    {
        bool dated = rows.Dates.Length == rows.Count && targets.Dates.Length == targets.Count;
        int Compare(Timeline first, int i, Timeline second, int j) =>
            dated
                ? first.Dates.Span[i].CompareTo(second.Dates.Span[j])
                : first.Times.Span[i].CompareTo(second.Times.Span[j]);

        List<(Timeline Source, int Index)> steps = [];
        List<int> rowStart = [0],
            targetStart = [0];
        for (int row = 0, target = 0; row < rows.Count || target < targets.Count; )
        {
            bool isRow = target == targets.Count || (row < rows.Count && Compare(rows, row, targets, target) <= 0);
            (Timeline source, int index) = isRow ? (rows, row++) : (targets, target++);
            bool RowIsNow() => row < rows.Count && Compare(rows, row, source, index) == 0;
            while (!stepPerRow && RowIsNow())
            {
                row++;
            }

            while (!RowIsNow() && target < targets.Count && Compare(targets, target, source, index) == 0)
            {
                target++;
            }

            steps.Add((source, index));
            rowStart.Add(row);
            targetStart.Add(target);
        }

        Timeline times = dated
            ? new Timeline([.. steps.Select(step => step.Source.Dates.Span[step.Index])])
            : new Timeline([.. steps.Select(step => step.Source.Times.Span[step.Index])]);
        return (times, [.. rowStart], [.. targetStart]);
    }

    private static double[] Spread(TimeSeries series, int[] rowStart)
    {
        double[] values = new double[
            Require.Size((rowStart.Length - 1L) * series.SeriesCount, "The table of all times and sites")
        ];
        Array.Fill(values, double.NaN);
        for (int step = 0; step + 1 < rowStart.Length; step++)
        {
            if (rowStart[step + 1] > rowStart[step])
            {
                series.Row(rowStart[step]).CopyTo(values.AsSpan(step * series.SeriesCount));
            }
        }

        return values;
    }
}

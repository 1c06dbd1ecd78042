namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>The rows that a pass goes over: those of one subject, or of several one after another.</summary>
/// <param name="Series">The values. With several subjects, their times only count the rows.</param>
/// <param name="Inputs">The inputs of each row, if the model has any.</param>
internal readonly record struct OuRows(TimeSeries Series, TimeSeries? Inputs = null)
{
    private static readonly double[] NoGap = [0];

    public int Count => Series.RowCount;

    public bool HasSubjects => Steps is not null;

    /// <summary>Each gap within a subject once.</summary>
    public ReadOnlyMemory<double> Gaps => Steps?.Gaps ?? (Count > 1 ? Series.Timeline.DistinctGaps : NoGap);

    /// <summary>
    /// The gap that leads to each row. The first row of a later subject has the entry after the last.
    /// </summary>
    public ReadOnlyMemory<int> GapIndex => Steps?.Index ?? Series.Timeline.GapIndex;

    private SubjectSteps? Steps { get; init; }

    public static implicit operator OuRows(TimeSeries series) => new(series);

    public static OuRows Stack(IReadOnlyList<OuRows> subjects)
    {
        if (subjects is [var only])
        {
            return only;
        }

        double[] gaps =
        [
            .. subjects
                .Where(subject => subject.Count > 1)
                .SelectMany(subject => subject.Gaps.ToArray())
                .Distinct()
                .DefaultIfEmpty(),
        ];
        Dictionary<double, int> entries = gaps.Index().ToDictionary(gap => gap.Item, gap => gap.Index);
        int[] index =
        [
            .. subjects.SelectMany(subject =>
                Enumerable
                    .Range(0, subject.Count)
                    .Select(row => row == 0 ? gaps.Length : entries[subject.Series.Timeline.GapBefore(row)])
            ),
        ];
        TimeSeries Join(Func<OuRows, TimeSeries> part) =>
            new([.. subjects.SelectMany(subject => part(subject).Values.ToArray())], part(subjects[0]).SeriesCount)
            {
                Names = part(subjects[0]).Names,
            };
        return new OuRows(
            Join(subject => subject.Series),
            subjects[0].Inputs is null ? null : Join(subject => subject.Inputs!)
        )
        {
            Steps = new(gaps, index),
        };
    }

    public bool Starts(int row) => row == 0 || (Steps is not null && Steps.Index[row] == Steps.Gaps.Length);

    /// <summary>The time since the subject's row before, or 0 for its first.</summary>
    public double GapBefore(int row) => Starts(row) ? 0 : Gaps.Span[GapIndex.Span[row]];

    private sealed record SubjectSteps(double[] Gaps, int[] Index);
}

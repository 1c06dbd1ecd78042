namespace NativeKalman.Statistics;

/// <summary>Finds a few times that lie far from all the others, as one with a mistyped year does.</summary>
internal static class SuspectTimes
{
    /// <summary>At most one time in this many, at either end, can be astray. The others are the core.</summary>
    private const int Rarity = 10;

    /// <summary>A shorter jump, in median gaps, is an ordinary outage.</summary>
    private const double LeastGaps = 50;

    /// <summary>A jump must be longer than the whole core, or this many times the longest gap in it.</summary>
    private const double Contrast = 20;

    /// <summary>A warning for each end of the data that has such times. Rows without a value do not count.</summary>
    public static IEnumerable<CodedWarning> Of(TimeSeries data)
    {
        double Time(int row) => data.Timeline.Times.Span[row];
        int[] rows =
        [
            .. Enumerable
                .Range(0, data.RowCount)
                .Where(row => data.Row(row).ContainsAnyExcept(double.NaN))
                .DistinctBy(Time),
        ];
        double[] gaps = [.. rows.Skip(1).Zip(rows, (row, before) => Time(row) - Time(before))];
        int edge = Math.Max(1, rows.Length / Rarity);
        if (gaps.Length < (2 * edge) + 2)
        {
            yield break;
        }

        double[] core = [.. gaps[edge..^edge].Order()];
        double limit = Math.Max(LeastGaps * core[core.Length / 2], Math.Min(core.Sum(), Contrast * core[^1]));
        if (Array.FindLastIndex(gaps, edge - 1, gap => gap > limit) is >= 0 and int early)
        {
            yield return Warning(data.Timeline, rows[early], early, "before the rest, which begin", rows[early + 1]);
        }

        if (Array.FindIndex(gaps, gaps.Length - edge, gap => gap > limit) is >= 0 and int late)
        {
            yield return Warning(
                data.Timeline,
                rows[late + 1],
                gaps.Length - late - 1,
                "after the rest, which end",
                rows[late]
            );
        }
    }

    private static CodedWarning Warning(Timeline times, int row, int others, string side, int nearest)
    {
        string label = times.Label(row);
        return new(
            "suspect-time",
            label,
            $"The time {label} {(others == 0 ? "lies" : $"and {others} more lie")} far {side} at "
                + $"{times.Label(nearest)}. "
                + "If that is a mistake, correct it: the fit spans the whole gap."
        );
    }
}

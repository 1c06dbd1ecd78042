namespace NativeKalman.Cli;

/// <summary>Selects among the rows of a timeline.</summary>
internal static class TimelineRows
{
    /// <summary>The listed rows, which must not go back in time. Dates stay dates.</summary>
    public static Timeline Pick(this Timeline times, int[] rows) =>
        times.Dates.IsEmpty
            ? new Timeline(Array.ConvertAll(rows, row => times.Times.Span[row]))
            : new Timeline(Array.ConvertAll(rows, row => times.Dates.Span[row]));
}

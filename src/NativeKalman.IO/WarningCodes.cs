namespace NativeKalman.IO;

/// <summary>The codes of the reader's warnings, as docs/tables.md lists them.</summary>
internal static class WarningCodes
{
    public const string AmbiguousEncoding = "ambiguous-encoding";
    public const string AmbiguousHeader = "ambiguous-header";
    public const string AmbiguousNumber = "ambiguous-number";
    public const string AmbiguousPlace = "ambiguous-place";
    public const string AmbiguousTime = "ambiguous-time";
    public const string EmptyRow = "empty-row";
    public const string EmptySeries = "empty-series";
    public const string RepeatedTimes = "repeated-times";
    public const string SimilarNames = "similar-names";
    public const string SkippedColumn = "skipped-column";
    public const string StackedSeries = "stacked-series";
    public const string SuspectTime = "suspect-time";
    public const string SuspectValue = "suspect-value";
}

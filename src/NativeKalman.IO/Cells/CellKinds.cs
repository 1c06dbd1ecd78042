namespace NativeKalman.IO.Cells;

internal enum CellKind
{
    Missing,

    /// <summary>A number, a date or a time of day.</summary>
    Value,
    Text,
}

/// <summary>What a cell looks like, before anything is known about its column.</summary>
internal static class CellKinds
{
    public static CellKind Of(ReadOnlySpan<char> cell) =>
        MissingMarkers.IsStandard(cell) ? CellKind.Missing
        : NumberText.IsNumber(cell) || DateText.IsDate(cell) || DateText.IsClock(cell) ? CellKind.Value
        : CellKind.Text;
}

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
    /// <summary>What stands in a workbook's cell that has a formula and no result.</summary>
    public const string Uncalculated = "#UNCALCULATED!";

    /// <summary>Whether the cell is a spreadsheet's error value, such as #DIV/0! or #NAME?.</summary>
    public static bool IsFailedFormula(ReadOnlySpan<char> cell) => cell is ['#', not ' ', .., '!' or '?'];

    public static CellKind Of(ReadOnlySpan<char> cell) =>
        MissingMarkers.IsStandard(cell) ? CellKind.Missing
        : NumberText.IsNumber(cell) || DateText.IsDate(cell) || DateText.IsClock(cell) ? CellKind.Value
        : CellKind.Text;
}

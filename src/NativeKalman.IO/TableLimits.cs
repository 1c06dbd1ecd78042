using NativeKalman.IO.Input;
using NativeKalman.IO.Storage;

namespace NativeKalman.IO;

/// <summary>The largest table that is read. A stream has no limit on its rows, cells or characters.</summary>
internal static class TableLimits
{
    public const int RowLength = 4_000_000;
    public const int Columns = 100_000;
    public const int Rows = 50_000_000;

    /// <summary>Also bounds times x series, when a long table is spread out, and the rows of a forecast.</summary>
    public const int Cells = 250_000_000;

    public const long Characters = 4_000_000_000;

    /// <summary>The size of a workbook once it is unpacked.</summary>
    public const int WorkbookBytes = 2_000_000_000;

    /// <summary>The separator and the header are found from this many lines that are not blank.</summary>
    public const int SampleLines = 500;

    public static string Passed =>
        $"the table passes the limit of {Rows} rows, {Cells} cells or {Characters} characters; split it.";

    public static void Require(CellStore cells, long characters, int line, Origin origin)
    {
        if (cells.RowCount > Rows || (long)cells.RowCount * cells.Width > Cells || characters > Characters)
        {
            throw origin.Error(line, Passed);
        }
    }
}

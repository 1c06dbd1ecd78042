using System.Globalization;
using System.Text;
using ExcelDataReader;
using NativeKalman.IO.Cells;

namespace NativeKalman.IO.Input;

/// <summary>The rows of a workbook's sheet, with numbers and dates as they would stand in a clean CSV file.</summary>
internal static class WorkbookRows
{
    /// <summary>Whether the bytes start as a zip archive (.xlsx) or a compound file (.xls) does.</summary>
    public static bool Recognizes(ReadOnlySpan<byte> head) => head is [0x50, 0x4b, 3, 4] or [0xd0, 0xcf, 0x11, 0xe0];

    public static IEnumerable<Row> Read(InputStream input, string? sheet, Origin origin)
    {
        using IExcelDataReader reader = Guard(origin, () => Open(input, origin));
        Guard(origin, () => MoveToSheet(reader, sheet, origin));
        for (int line = 1; Guard(origin, reader.Read); line++)
        {
            yield return Row.Of(Enumerable.Range(0, reader.FieldCount).Select(i => Text(reader, i)), line);
        }
    }

    /// <summary>A, B, ..., Z, AA and so on.</summary>
    public static string ColumnLetters(int column) =>
        (column < 26 ? "" : ColumnLetters((column / 26) - 1)) + (char)('A' + (column % 26));

    private static IExcelDataReader Open(InputStream input, Origin origin)
    {
        bool isZip = input.Head[0] == 0x50;
        var bytes = new MemoryStream();
        input.CopyTo(bytes);
        bytes = isZip ? WorkbookArchive.Prepare(bytes, origin) : bytes;
        bytes.Position = 0;

        // The reader's configuration asks for code page 1252 as it is made.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        return ExcelReaderFactory.CreateReader(bytes);
    }

    private static bool MoveToSheet(IExcelDataReader reader, string? sheet, Origin origin)
    {
        var names = new List<string>();
        var filled = new List<int>();
        do
        {
            if (reader.FieldCount > 0 && reader.VisibleState == "visible")
            {
                filled.Add(names.Count);
            }

            names.Add(reader.Name);
        } while (reader.NextResult());

        int chosen = sheet is null
            ? filled.FirstOrDefault()
            : names.FindIndex(name => name.Equals(sheet, StringComparison.OrdinalIgnoreCase));
        if (chosen < 0)
        {
            chosen =
                int.TryParse(sheet, CultureInfo.InvariantCulture, out int number)
                && number >= 1
                && number <= names.Count
                    ? number - 1
                    : throw origin.Error(
                        $"there is no sheet {Origin.Quote(sheet)}; the sheets are {Origin.List(names)}."
                    );
        }

        if (sheet is null && filled.Count > 1)
        {
            origin.Note(
                $"read the sheet {Origin.Quote(names[chosen])} of {Origin.List(names)}; --sheet picks another."
            );
        }

        reader.Reset();
        return Enumerable.Range(0, chosen).All(_ => reader.NextResult());
    }

    private static string Text(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => "",

            // A time of day alone is held as a date at the start of the workbook's date system.
            DateTime clock
                when clock.Year == 1899 || (clock is { Year: 1904, DayOfYear: 1 } && !ShowsDay(reader, column)) =>
                clock.ToString("HH:mm:ss.FFF", CultureInfo.InvariantCulture),
            DateTime date => DateText.Iso(date),

            // An id that is shown with leading zeros keeps them.
            double id
                when double.IsInteger(id)
                    && reader.GetNumberFormatString(column) is { Length: > 1 } format
                    && !format.AsSpan().ContainsAnyExcept('0') => id.ToString(format, CultureInfo.InvariantCulture),
            var value => Convert.ToString(value, CultureInfo.InvariantCulture)!.Trim(),
        };

    private static bool ShowsDay(IExcelDataReader reader, int column) =>
        reader.GetNumberFormatString(column).AsSpan().ContainsAny("dDyY");

    // The library lets whatever a damaged file provokes escape, from XML errors to index faults.
    private static T Guard<T>(Origin origin, Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception error) when (error is not (OperationCanceledException or TableException))
        {
            throw origin.Error(
                "this is not a workbook that can be read: it is damaged, protected by a password or "
                    + "another kind of archive. Save it again as .xlsx or CSV."
            );
        }
    }
}

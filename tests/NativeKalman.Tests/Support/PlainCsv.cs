using System.Globalization;

namespace NativeKalman.Tests.Support;

/// <summary>Reads the clean tables of the tests without going through the product's reader.</summary>
internal sealed record PlainCsv(string[] Header, string[][] Rows)
{
    public static PlainCsv Load(string path) => Parse(File.ReadAllText(path));

    public static PlainCsv Parse(string text)
    {
        string[][] lines =
        [
            .. text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.TrimEnd('\r').Split(',')),
        ];
        return new PlainCsv(lines[0], lines[1..]);
    }

    /// <summary>The named columns, row after row.</summary>
    public double[] Numbers(params string[] columns)
    {
        int[] indices = [.. columns.Select(column => Array.IndexOf(Header, column))];
        return [.. Rows.SelectMany(row => indices.Select(index => Number(row[index])))];
    }

    /// <summary>The first column as times, and the named columns, or all others, as series.</summary>
    public TimeSeries Series(params string[] columns)
    {
        columns = columns.Length > 0 ? columns : Header[1..];
        Timeline times = double.TryParse(Rows[0][0], CultureInfo.InvariantCulture, out _)
            ? new Timeline(Numbers(Header[0]))
            : new Timeline([
                .. Rows.Select(row =>
                    DateTime.Parse(row[0], CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal)
                ),
            ]);
        return new TimeSeries(times, Numbers(columns), columns.Length) { Names = columns };
    }

    private static double Number(string cell) =>
        cell.Length == 0 ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);
}

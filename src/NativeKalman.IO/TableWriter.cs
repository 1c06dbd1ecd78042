using System.Globalization;
using System.Text;
using NativeKalman.IO.Cells;
using NativeKalman.IO.Output;

namespace NativeKalman.IO;

/// <summary>
/// Writes a table a cell at a time, in some format: a header if there is one, then the rows, then
/// <see cref="Complete"/>. Derive from it for a format of your own.
/// </summary>
public abstract class TableWriter
{
    /// <summary>
    /// CSV with commas, decimal points and line feeds; a copy of a table keeps that table's separator and decimal
    /// mark. Text that a spreadsheet would run as a formula gets an apostrophe, which the reader takes off again.
    /// </summary>
    public static TableWriter Csv(TextWriter text) =>
        new CsvWriter(text ?? throw new ArgumentNullException(nameof(text)));

    /// <summary>
    /// Parquet if <paramref name="path"/> ends in .parquet, and otherwise CSV in UTF-8. Parquet is held in memory
    /// until <see cref="Complete"/>, and has dates as timestamps in microseconds.
    /// </summary>
    /// <param name="path">The name that chooses the format. No file is opened.</param>
    /// <param name="stream">Where to write. It is left open.</param>
    public static TableWriter For(string path, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(stream);

        // The text writer is never disposed, since after an error the rest of its buffer must not be written.
        return path.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase)
            ? new ParquetOutput(stream)
            : new CsvWriter(new StreamWriter(stream, new UTF8Encoding(false), 1 << 15));
    }

    /// <summary>Writes the names of the columns.</summary>
    public abstract void WriteHeader(IEnumerable<string> names);

    /// <summary>Writes a cell that is text, whatever it looks like.</summary>
    public abstract void WriteText(ReadOnlySpan<char> text);

    /// <summary>Writes a cell that reads back as the same number. NaN is a missing value.</summary>
    public abstract void WriteNumber(double value);

    /// <summary>Writes a cell that is a count or an id.</summary>
    public virtual void WriteInteger(long value) => WriteNumber(value);

    /// <summary>Writes one time of a timeline. Formats that have no type for dates write its label.</summary>
    /// <param name="times">The timeline.</param>
    /// <param name="row">Which of its times.</param>
    /// <param name="label">The time as a table spells it; null for a plain number or an ISO date.</param>
    public virtual void WriteTime(Timeline times, int row, string? label = null)
    {
        ArgumentNullException.ThrowIfNull(times);
        if (times.Dates.IsEmpty)
        {
            WriteNumber(times.Times.Span[row]);
        }
        else
        {
            WriteText(label ?? PlainLabel(times, row));
        }
    }

    /// <summary>Ends a row of cells.</summary>
    public abstract void EndRow();

    /// <summary>Passes the rows so far on to a reader, if the format allows that.</summary>
    public virtual void Flush() { }

    /// <summary>Ends the table. What it was written to stays open.</summary>
    public virtual void Complete() => Flush();

    /// <summary>Writes the header time,NAME,... and every row of the series.</summary>
    public void WriteSeries(TimeSeries series)
    {
        ArgumentNullException.ThrowIfNull(series);
        WriteHeader(["time", .. series.Names]);
        for (int row = 0; row < series.RowCount; row++)
        {
            WriteTime(series.Timeline, row);
            foreach (double value in series.Row(row))
            {
                WriteNumber(value);
            }

            EndRow();
        }
    }

    /// <summary>
    /// Writes estimates at their own times: time,NAME,NAME_sd,..., or for points of a field time, place, mean and sd.
    /// </summary>
    /// <param name="estimates">The estimates.</param>
    /// <param name="labels">Their times as a table spells them; null for plain numbers or ISO dates.</param>
    public void WriteEstimates(Estimates estimates, IReadOnlyList<string>? labels = null)
    {
        ArgumentNullException.ThrowIfNull(estimates);
        Timeline times = estimates.Timeline;
        ArgumentOutOfRangeException.ThrowIfNotEqual(labels?.Count ?? times.Count, times.Count, nameof(labels));
        if (estimates is { ColumnCount: 1, Places: { } places } && places.Count == times.Count)
        {
            WritePoints(estimates, times, places, row => labels?[row]);
        }
        else
        {
            WriteRows(estimates, times, estimates.Names, Enumerable.Range(0, times.Count), row => labels?[row]);
        }
    }

    internal static void RequireShape(Estimates estimates, int rows, int columns)
    {
        ArgumentNullException.ThrowIfNull(estimates);
        if (estimates.RowCount != rows || estimates.ColumnCount != columns)
        {
            throw new ArgumentException(
                $"The estimates are {estimates.RowCount} x {estimates.ColumnCount}, "
                    + $"and the table is {rows} x {columns}."
            );
        }
    }

    /// <summary>Writes time,NAME,NAME_sd,... for the listed rows, in the order of the list.</summary>
    internal void WriteRows(
        Estimates estimates,
        Timeline times,
        IReadOnlyList<string> names,
        IEnumerable<int> rows,
        Func<int, string?> label
    )
    {
        WriteHeader(["time", .. names.SelectMany(name => new[] { name, name + "_sd" })]);
        foreach (int row in rows)
        {
            WriteTime(times, row, label(row));
            for (int column = 0; column < names.Count; column++)
            {
                WriteEstimate(estimates, (row * names.Count) + column);
            }

            EndRow();
        }
    }

    /// <summary>Writes time, place, mean and sd for each pair of a time and a place.</summary>
    internal void WritePoints(Estimates estimates, Timeline times, Locations places, Func<int, string?> label)
    {
        string[] axes = places.IsGeographic ? ["lon", "lat"] : ["x", "y", "z"];
        WriteHeader(["time", .. axes[..places.Dimension], "mean", "sd"]);
        for (int row = 0; row < times.Count; row++)
        {
            WriteTime(times, row, label(row));
            foreach (double coordinate in places[row])
            {
                WriteNumber(coordinate);
            }

            WriteEstimate(estimates, row);
            EndRow();
        }
    }

    /// <summary>Writes the mean and the standard deviation of one cell, counted row after row.</summary>
    internal void WriteEstimate(Estimates estimates, int cell)
    {
        WriteNumber(estimates.Means.Span[cell]);
        WriteNumber(Math.Sqrt(estimates.Variances.Span[cell]));
    }

    /// <summary>Says that what follows is a copy of a table in this style.</summary>
    internal virtual void Imitate(CopyStyle style) { }

    /// <summary>Writes a cell of the user's table as what it looks like. An id such as 007 stays text.</summary>
    internal virtual void Copy(ReadOnlySpan<char> cell, char decimalMark, bool isText = false)
    {
        bool isId = isText || cell is ['0', >= '0' and <= '9', ..];
        if (cell.IsEmpty)
        {
            WriteNumber(double.NaN);
        }
        else if (!isId && long.TryParse(cell, CultureInfo.InvariantCulture, out long whole))
        {
            WriteInteger(whole);
        }
        else if (!isId && NumberText.TryParse(cell, decimalMark, out double number) && double.IsFinite(number))
        {
            WriteNumber(number);
        }
        else
        {
            WriteText(FormulaGuard.Remove(cell.ToString()));
        }
    }

    // Dates always have their time of day, so that a column has one form whatever its times are.
    private protected static string PlainLabel(Timeline times, int row) =>
        times.Dates.IsEmpty || !times.Offsets.IsEmpty
            ? times.Label(row)
            : times.Dates.Span[row].ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);
}

using System.Text;

namespace NativeKalman.IO;

/// <summary>The order of the parts of a date that is written in digits alone.</summary>
public enum DateOrder
{
    /// <summary>01/02/2024 is in February.</summary>
    DayFirst,

    /// <summary>01/02/2024 is in January.</summary>
    MonthFirst,

    /// <summary>24/01/02 and 20240102 are in January.</summary>
    YearFirst,
}

/// <summary>How to read a table. Whatever is left unset is found from the file. Messages name these
/// options as the command line spells them: --date-order is <see cref="DateOrder"/>.</summary>
public sealed record TableOptions
{
    /// <summary>The series to read, in this order; empty for all.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>
    /// Columns of a wide table to read after the series, whatever they look like, unless a model names them.
    /// </summary>
    public IReadOnlyList<string> Regressors { get; init; } = [];

    /// <summary>Further markers of a missing value.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>How to read a date such as 01/02/2024.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>Whether times that are numbers are a spreadsheet's dates.</summary>
    public bool ExcelDates { get; init; }

    /// <summary>A point or a comma.</summary>
    public char? DecimalMark
    {
        get;
        init =>
            field = value is null or '.' or ','
                ? value
                : throw new ArgumentException("A decimal mark is a point or a comma.", nameof(value));
    }

    /// <summary>A space stands for any run of spaces and tabs.</summary>
    public char? Separator
    {
        get;
        init =>
            field = value is not ('"' or '\r' or '\n' or '\0')
                ? value
                : throw new ArgumentException("A quotation mark or a line end cannot separate cells.", nameof(value));
    }

    /// <summary>The encoding of a file that has no byte-order mark.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>The name of a workbook's sheet, or its number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>The line that holds the names of the columns, from 1; 0 if none does.</summary>
    public int? HeaderLine { get; init; }

    /// <summary>The name or number of the time column, or "none".</summary>
    public string? TimeColumn { get; init; }

    /// <summary>
    /// The column of a long table that says which series a row belongs to, or several with commas between them; "none"
    /// keeps rows with the same time as replicates.
    /// </summary>
    public string? SeriesColumn { get; init; }

    /// <summary>The column of a long table that holds the values.</summary>
    public string? ValueColumn { get; init; }

    /// <summary>The coordinate columns; empty to find them by name.</summary>
    public IReadOnlyList<string> Coordinates { get; init; } = [];

    /// <summary>Whether steps of the times' frequency that have no row are put in, with missing values.</summary>
    public bool FillSteps { get; init; }

    /// <summary>Is told each warning as it arises. The table also keeps them.</summary>
    public Action<CodedWarning>? OnWarning { get; init; }

    /// <summary>Is told each note as it arises. The table also keeps them.</summary>
    public Action<string>? OnNote { get; init; }
}

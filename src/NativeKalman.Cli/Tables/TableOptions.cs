using System.Text;

namespace NativeKalman.Cli.Tables;

/// <summary>The order of the parts of a date that is written in digits alone.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,
}

/// <summary>What the user says about a table. Whatever is left unset is found from the file.</summary>
internal sealed record TableOptions
{
    /// <summary>The series to read, in this order; empty for all.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>The file that gives each series a place.</summary>
    public string? Sites { get; init; }

    /// <summary>Further markers of a missing value.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    public DateOrder? DateOrder { get; init; }

    /// <summary>Whether times that are numbers are a spreadsheet's dates.</summary>
    public bool ExcelDates { get; init; }

    /// <summary>A point or a comma.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>A space stands for any run of spaces and tabs.</summary>
    public char? Separator { get; init; }

    /// <summary>The encoding of a file that has no byte-order mark.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>The name of a workbook's sheet, or its number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>The line that holds the names of the columns, from 1; 0 if none does.</summary>
    public int? HeaderLine { get; init; }

    /// <summary>The name or number of the time column, or "none".</summary>
    public string? TimeColumn { get; init; }

    /// <summary>The column of a long table that says which series a row belongs to.</summary>
    public string? SeriesColumn { get; init; }

    /// <summary>The column of a long table that holds the values.</summary>
    public string? ValueColumn { get; init; }

    /// <summary>The coordinate columns; empty to find them by name.</summary>
    public IReadOnlyList<string> Coordinates { get; init; } = [];

    /// <summary>The options that also hold for a sites or points file, whose layout is its own.</summary>
    public TableOptions ForSideTable() =>
        new()
        {
            DateOrder = DateOrder,
            ExcelDates = ExcelDates,
            DecimalMark = DecimalMark,
            Encoding = Encoding,
            Coordinates = Coordinates,
        };
}

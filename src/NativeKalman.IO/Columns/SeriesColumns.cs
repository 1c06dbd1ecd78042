using System.Text.RegularExpressions;
using NativeKalman.IO.Cells;
using NativeKalman.IO.Input;

namespace NativeKalman.IO.Columns;

/// <summary>
/// Chooses the series of a table: those that a model or the user names, or else all that are numeric.
/// </summary>
internal sealed partial class SeriesColumns(
    RawTable table,
    NumberColumns numbers,
    TimeSource time,
    IReadOnlyList<string>? model
)
{
    private readonly int[] free = [.. table.Columns.Where(column => !time.Uses(column))];

    /// <summary>The names that are looked for in the file; empty for all.</summary>
    public static IReadOnlyList<string> Wanted(TableOptions options, IReadOnlyList<string>? model) =>
        options.Columns.Count > 0 ? options.Columns : model ?? [];

    /// <summary>The columns of a table that has one for each series, and the series' names.</summary>
    public (int[] Columns, string[] Names) Wide()
    {
        if (table.Options.Columns.Count > 0)
        {
            int[] given = [.. table.Options.Columns.Select(name => Given(name))];
            return ForModel(given, [.. given.Select(Name)]);
        }

        if (model is not null && table.HasHeader)
        {
            int[] found = Pick([.. free.Select(Name)], model);
            return ([.. found.Select(i => free[i])], [.. model]);
        }

        int[] columns = [.. free.Where(KeepOrSkip)];
        if (columns.Length == 0)
        {
            throw table.Origin.Error(
                "no column but the time holds numbers. "
                    + (
                        table.Width == 1
                            ? "The file was read as one column; give --separator if it has more."
                            : $"The first row of data is row {table.Rows[0].Line}."
                    )
            );
        }

        return ForModel(columns, [.. columns.Select(Name)]);
    }

    /// <summary>The series' names and values of a long table, or null if the table is wide.</summary>
    public (int Name, int Value)? Long(bool timesRepeat)
    {
        TableOptions options = table.Options;
        int value = options.ValueColumn is { } v ? table.Require(v, "--value-column") : table.Find(ColumnNames.Value);
        int name = options.SeriesColumn is { } s
            ? table.Require(s, "--series-column")
            : table.Find([.. ColumnNames.Id, .. ColumnNames.Label]);
        bool isAsked = options.ValueColumn is not null || options.SeriesColumn is not null;
        bool isPlain = name >= 0 && value >= 0 && ColumnNames.Key(table.Names[name]) == "series";

        // Stations that report at different times repeat no time, but their ids recur.
        bool takeTurns =
            name >= 0
            && value >= 0
            && ColumnNames.Id.Contains(ColumnNames.Key(table.Names[name]))
            && table.Repeats(name)
            && table.Rows.Exists(row => !row[name].SequenceEqual(table.Rows[0][name]));
        if (!isAsked && !isPlain && !timesRepeat && !takeTurns)
        {
            return null;
        }

        if (name < 0 || time.Uses(name))
        {
            name = free.Where(column => column != value && !numbers.IsNumeric(column)).ToArray() is [var text]
                ? text
                : -1;
        }

        if (value < 0 && name >= 0)
        {
            value = free.Where(column => column != name && numbers.IsNumeric(column)).ToArray() is [var only]
                ? only
                : -1;
        }

        bool isFound = name >= 0 && value >= 0 && name != value && !time.Uses(value) && time.Columns.Length > 0;
        if (!isFound && (isAsked || isPlain))
        {
            throw table.Origin.Error(
                "a long table needs three columns: a time, a --series-column and a --value-column."
            );
        }

        // A column of remarks beside one series does not make a table long: the names must recur, or be called so.
        return
            isFound
            && (
                isAsked
                || isPlain
                || (
                    !Wanted(options, model).Contains(table.Names[value])
                    && table.Rows.TrueForAll(row => !row[name].IsEmpty)
                )
            )
            ? (name, value)
            : null;
    }

    /// <summary>Which of a long table's series are wanted, and the names to give them.</summary>
    public (int[] Positions, string[] Names) Select(string[] present)
    {
        IReadOnlyList<string> wanted = Wanted(table.Options, model);
        int[] positions = wanted.Count == 0 ? [.. Enumerable.Range(0, present.Length)] : Pick(present, wanted);
        return table.Options.Columns.Count == 0 && model is not null
            ? (positions, [.. model])
            : ForModel(positions, [.. positions.Select(i => present[i])]);
    }

    private int Given(string name)
    {
        int column = table.HasHeader
            ? -1
            : Array.Find([.. free.Select(each => (int?)each)], each => Name(each!.Value) == name) ?? -1;
        column = column >= 0 ? column : table.Require(name, "--columns");
        return time.Columns.Contains(column)
            ? throw table.Origin.Error(
                $"--columns names {table.Describe(column)}, which is the time; list series only."
            )
            : column;
    }

    private int[] Pick(string[] present, IReadOnlyList<string> wanted)
    {
        int[] found = new NameIndex(present, table.Origin).FindAll(wanted);
        string[] absent = [.. wanted.Where((_, i) => found[i] < 0)];
        if (absent.Length > 0)
        {
            throw table.Origin.Error(
                $"there is no series {Origin.List(absent)}; the table has {Origin.List(present)}."
                    + (table.Options.Columns.Count == 0 ? " --columns says which of them stand for the model's." : "")
            );
        }

        if (table.Options.Columns.Count == 0 && found.Length < present.Length)
        {
            HashSet<int> used = [.. found];
            table.Origin.Note($"the model does not use {Origin.List(present.Where((_, i) => !used.Contains(i)))}.");
        }

        return found;
    }

    // Series go by name where the names are the model's, and otherwise in the order in which they were given.
    private (int[], string[]) ForModel(int[] positions, string[] names)
    {
        if (names.CountBy(name => name).FirstOrDefault(count => count.Value > 1).Key is { } twice)
        {
            throw table.Origin.Error($"the series {Origin.Quote(twice)} comes twice; each needs a name of its own.");
        }

        if (model is null)
        {
            return (positions, names);
        }

        if (names.Length != model.Count)
        {
            throw table.Origin.Error(
                $"{names.Length} series were read, but the model has {model.Count}: "
                    + $"{Origin.List(model)}. Name as many with --columns."
            );
        }

        int[] found = new NameIndex(names, table.Origin).FindAll(model);
        if (!found.Contains(-1))
        {
            return ([.. found.Select(i => positions[i])], [.. model]);
        }

        table.Origin.Note($"{Origin.List(names)} stand for the model's {Origin.List(model)}, in that order.");
        return (positions, [.. model]);
    }

    private string Name(int column) =>
        table.Names[column].Length > 0 ? table.Names[column] : $"y{Array.IndexOf(free, column) + 1}";

    private bool KeepOrSkip(int column)
    {
        if (numbers.IsNumeric(column))
        {
            return table.Names[column].Length > 0 || table.FirstCell(column).Length > 0 || !table.HasHeader;
        }

        int number = table.Rows.FindIndex(row => NumberText.IsNumber(row[column]));
        string skipped = $"{table.Describe(column)} holds text and was skipped";
        if (number < 0)
        {
            string first = table.FirstCell(column);
            if (Quantity().IsMatch(first))
            {
                table.Origin.Warn(
                    WarningCodes.SkippedColumn,
                    table.Names[column],
                    $"{skipped}; if {Origin.Quote(first)} is meant as a number, remove its unit or sign."
                );
            }
            else
            {
                table.Origin.Note($"{skipped} ({Origin.Quote(first)}).");
            }

            return false;
        }

        Row word = table.Rows.Find(row => !NumberText.IsNumber(row[column]) && !table.Missing.Matches(row[column]));
        table.Origin.Warn(
            WarningCodes.SkippedColumn,
            table.Names[column],
            $"{skipped}, though row {table.Rows[number].Line} has a number; if it is a series and "
                + $"{Origin.Quote(word[column])} marks a missing value, name that with --missing."
        );
        return false;
    }

    [GeneratedRegex(@"^-?[<>\p{Sc}]? ?-?\d[\d.,]*(\s?[%°\p{Sc}].?|\s\p{L}\S*)?$")]
    private static partial Regex Quantity();
}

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

    private readonly int valueColumn = Array.FindIndex(table.Keys, ColumnNames.Value.Contains);

    private int[] Regressors => [.. table.Options.Regressors.Select(name => table.Require(name, "--inputs"))];

    /// <summary>The names that are looked for in the file; empty for all.</summary>
    public static IReadOnlyList<string> Wanted(TableOptions options, IReadOnlyList<string>? model) =>
        options.Columns.Count > 0 ? options.Columns : model ?? [];

    /// <summary>The columns of a table that has one for each series, and the series' names.</summary>
    public (int[] Columns, string[] Names) Wide()
    {
        if (table.Options.Columns.Count > 0)
        {
            int[] given = WithRegressors(table.Options.Columns.Select(Given));
            return ForModel(given, [.. given.Select(Name)]);
        }

        if (model is not null && table.HasHeader)
        {
            int[] found = Pick([.. free.Select(Name)], model);
            return ([.. found.Select(i => free[i])], [.. model]);
        }

        int[] columns = WithRegressors(free.Except(Regressors).Where(KeepOrSkip));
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

    /// <summary>Which of a long table's series are wanted, and the names to give them.</summary>
    public (int[] Positions, string[] Names) Select(string[] present, string valueName)
    {
        // Naming the column of values chooses none of the series in it.
        IReadOnlyList<string> given =
            table.Options.Columns is [var only] && only == valueName && !present.Contains(only)
                ? []
                : table.Options.Columns;
        if (given.Count == 0 && model is not null)
        {
            return (Pick(present, model), [.. model]);
        }

        int[] positions = given.Count == 0 ? [.. Enumerable.Range(0, present.Length)] : Pick(present, given);
        return ForModel(positions, [.. positions.Select(i => present[i])]);
    }

    private int[] WithRegressors(IEnumerable<int> series) =>
        [.. series.Where(column => !Regressors.Contains(column)), .. Regressors];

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
        if (numbers.IsNumeric(column) && RoleOf(column) is { } role)
        {
            table.Origin.Note($"{table.Describe(column)} {role} and was skipped; --columns can name it as a series.");
            return false;
        }

        if (numbers.IsNumeric(column))
        {
            return table.Names[column].Length > 0 || table.FirstCell(column).Length > 0 || !table.HasHeader;
        }

        int number = numbers.FirstNumber(column);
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

        Row word = table.Rows.First(row => !NumberText.IsNumber(row[column]) && !table.Missing.Matches(row[column]));
        table.Origin.Warn(
            WarningCodes.SkippedColumn,
            table.Names[column],
            $"{skipped}, though row {table.Rows[number].Line} has a number; if it is a series and "
                + $"{Origin.Quote(word[column])} marks a missing value, name that with --missing."
        );
        return false;
    }

    // Statistical offices repeat a series' scale and the like beside each value.
    private string? RoleOf(int column) =>
        free.Length == 1
            ? null
            : Bookkeeping.RoleOf(table, numbers, column)
                ?? (
                    valueColumn >= 0 && column != valueColumn && table.Rows.Count > 1 && table.IsConstant(column)
                        ? "is constant"
                        : null
                );

    [GeneratedRegex(@"^-?[<>\p{Sc}]? ?-?\d[\d.,]*(\s?[%°\p{Sc}].?|\s\p{L}\S*)?$")]
    private static partial Regex Quantity();
}

using NativeKalman.IO.Cells;
using NativeKalman.IO.Columns;
using NativeKalman.IO.Input;

namespace NativeKalman.IO;

/// <summary>A table of named places. Only the sites that are asked for need good coordinates.</summary>
public sealed class Sites
{
    private readonly RawTable table;
    private readonly NumberColumns numbers;
    private readonly CoordinateColumns coordinates;
    private readonly int[] others;

    internal Sites(RawTable table)
    {
        this.table = table;
        numbers = new NumberColumns(table);
        coordinates = CoordinateColumns.Find(table, [.. table.Columns.Skip(1)]);
        others = [.. table.Columns.Except(coordinates.Columns)];
        int id = table.Find([.. ColumnNames.Id[1..], .. ColumnNames.Label]);
        if (id < 0 && others.Length == 0)
        {
            throw table.Origin.Error("there is no column of site ids; the columns are id,x,y or id,lon,lat.");
        }

        // An unnamed first column is the ids only if they are not plain row numbers with a named column beside them.
        id =
            id >= 0 ? id
            : others.Length > 1 && table.HasHeader && table.Names[0] == "" && table.FirstCell(0) is "0" or "1"
                ? others[1]
            : others[0];
        Ids = Cells(id);
    }

    /// <summary>The name of each site.</summary>
    public IReadOnlyList<string> Ids { get; }

    /// <summary>The places of all sites.</summary>
    public Locations Places => coordinates.Read(table, numbers);

    /// <summary>The place of each named site.</summary>
    public Locations Find(IReadOnlyList<string> names)
    {
        HashSet<string> wanted = [.. names];
        IReadOnlyList<string> ids = IdsFor(wanted);
        var first = new Dictionary<string, int>();
        for (int i = 0; i < ids.Count; i++)
        {
            if (!first.TryAdd(ids[i], i) && wanted.Contains(ids[i]))
            {
                throw table.Origin.Error(
                    table.Rows[i].Line,
                    $"the site {Origin.Quote(ids[i])} is already in row {table.Rows[first[ids[i]]].Line}; keep one."
                );
            }
        }

        int[] found = new NameIndex(ids, table.Origin).FindAll(names);
        return found.Contains(-1)
            ? throw table.Origin.Error(
                $"there is no site {Origin.List(names.Where((_, i) => found[i] < 0))}; the ids "
                    + $"are {Origin.List(ids)}. Add it, or leave the series out with --columns."
            )
            : coordinates.Read(table, numbers, found);
    }

    // A table may number its sites and name them too, and the series may go by either.
    private IReadOnlyList<string> IdsFor(HashSet<string> wanted)
    {
        int column = Ids.Any(wanted.Contains)
            ? -1
            : others.FirstOrDefault(other => wanted.IsSubsetOf(Cells(other)), -1);
        if (column < 0)
        {
            return Ids;
        }

        table.Origin.Note($"the series' names were found in {table.Describe(column)}.");
        return Cells(column);
    }

    private string[] Cells(int column) => [.. table.Rows.Select(row => FormulaGuard.Remove(row[column].ToString()))];
}

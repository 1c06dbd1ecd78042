using NativeKalman.IO.Input;

namespace NativeKalman.IO.Columns;

/// <summary>The columns that give a row's place.</summary>
internal sealed record CoordinateColumns(int[] Columns, bool IsGeographic)
{
    private static readonly string[][] Axes =
    [
        ColumnNames.Longitude,
        ColumnNames.Latitude,
        ColumnNames.X,
        ColumnNames.Y,
        ["z"],
    ];

    public static bool IsAxis(string name) => Axes.Any(keys => keys.Contains(ColumnNames.Key(name)));

    /// <summary>
    /// The columns of lon, lat, x, y and z, or -1. If none has just such a name, one word of a name will do.
    /// </summary>
    public static int[] Named(RawTable table)
    {
        int[] columns = Array.ConvertAll(Axes, table.Find);
        if (columns[..4].Any(column => column >= 0) || table.Options.Coordinates.Count > 0)
        {
            return columns;
        }

        string[][] words = Array.ConvertAll(table.Names, ColumnNames.Words);
        columns = Array.ConvertAll(Axes, keys =>
            table.Columns.Where(column => words[column].Any(keys.Contains)).ToArray() is [var only] ? only : -1
        );
        int[] found = [.. columns.Where(column => column >= 0)];
        if (found.Distinct().Count() < found.Length)
        {
            return Array.ConvertAll(Axes, _ => -1);
        }

        if (found.Length > 0 && table.Origin.IsFirst("coordinates"))
        {
            table.Origin.Note(
                $"{Origin.List(found.Select(column => table.Names[column]))} look like coordinates; "
                    + $"--coordinates names others."
            );
        }

        return columns;
    }

    /// <summary>By name; in a table with no header, the <paramref name="positional"/> columns.</summary>
    public static CoordinateColumns Find(RawTable table, int[] positional, string otherwise = "")
    {
        if (table.Options.Coordinates.Count > 0)
        {
            return Given(table);
        }

        if (!table.HasHeader && positional.Length is >= 1 and <= 3)
        {
            table.Origin.Warn(
                WarningCodes.AmbiguousPlace,
                null,
                $"with no header, the coordinates were taken to be "
                    + $"{string.Join(",", "xyz"[..positional.Length].ToArray())} "
                    + $"from column {positional[0] + 1} on; longitude and latitude need a header."
            );
            return new CoordinateColumns(positional, false);
        }

        int[] named = Named(table),
            globe = named[..2],
            plane = named[2..];
        if (!globe.Contains(-1))
        {
            if (plane[0] >= 0 && plane[1] >= 0)
            {
                table.Origin.Note("longitude and latitude were used; --coordinates picks x and y.");
            }

            return new CoordinateColumns(globe, true);
        }

        // A missing or misspelt y must not turn a map into a line.
        if (plane[0] >= 0 && (plane[1] >= 0 || plane[2] < 0) && globe.All(column => column < 0))
        {
            return new CoordinateColumns([.. plane.TakeWhile(column => column >= 0)], false);
        }

        throw table.Origin.Error(
            $"no columns are named x[,y[,z]] or "
                + $"lon,lat{(table.HasHeader ? " among " + Origin.List(table.Names) : "")}; "
                + $"name them with --coordinates{otherwise}."
        );
    }

    /// <summary>The place of each chosen row, or of all in the file's order.</summary>
    public Locations Read(RawTable table, NumberColumns numbers, IReadOnlyList<int>? chosen = null)
    {
        int count = chosen?.Count ?? table.Rows.Count;
        double[] coordinates = new double[count * Columns.Length];
        for (int i = 0; i < count; i++)
        {
            int row = chosen?[i] ?? i;
            for (int axis = 0; axis < Columns.Length; axis++)
            {
                double value = coordinates[(i * Columns.Length) + axis] = numbers.ReadRequired(
                    row,
                    Columns[axis],
                    "a coordinate"
                );
                if (table.Missing.Matches(value))
                {
                    throw table.Error(
                        table.Rows[row],
                        Columns[axis],
                        "marks a missing value, but each row needs its place."
                    );
                }

                if (IsGeographic && Math.Abs(value) > (axis == 0 ? 360 : 90))
                {
                    throw table.Error(
                        table.Rows[row],
                        Columns[axis],
                        axis == 0
                            ? "is not a longitude in degrees; call projected coordinates x and y."
                            : "is not a latitude, which lies between -90 and 90 degrees; are the columns swapped?"
                    );
                }
            }
        }

        return IsGeographic ? Locations.Geographic(coordinates) : new Locations(coordinates, Columns.Length);
    }

    private static CoordinateColumns Given(RawTable table)
    {
        int[] columns = [.. table.Options.Coordinates.Select(name => table.Require(name, "--coordinates"))];
        if (columns.Length > 3 || columns.Distinct().Count() < columns.Length)
        {
            throw table.Origin.Error("--coordinates takes one to three different columns.");
        }

        bool Has(int axis, string word) =>
            ColumnNames.Loose(table.Names[columns[axis]]).Contains(word, StringComparison.Ordinal);
        columns =
            columns.Length == 2 && Has(0, "lat") && (Has(1, "lon") || Has(1, "lng"))
                ? [columns[1], columns[0]]
                : columns;
        return new CoordinateColumns(columns, columns.Length == 2 && (Has(0, "lon") || Has(0, "lng")) && Has(1, "lat"));
    }
}

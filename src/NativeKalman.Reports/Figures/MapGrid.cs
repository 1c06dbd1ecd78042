namespace NativeKalman.Reports;

/// <summary>The places at which a surface is evaluated for a <see cref="Map"/>: the centres of square cells.</summary>
internal sealed class MapGrid
{
    private readonly (int Row, int Column)[] cells;

    /// <param name="extent">
    /// Points in a plane, such as the sites or a mesh's vertices, whose box the grid fills.
    /// </param>
    /// <param name="inside">Which x and y belong to the domain; all if null.</param>
    /// <param name="resolution">The cells along the longer side.</param>
    public MapGrid(Locations extent, Func<double, double, bool>? inside = null, int resolution = 80)
    {
        (X, Y, double aspect) = Box(extent, 0);
        Columns = Math.Max(2, (int)Math.Round(resolution / Math.Max(1, aspect)));
        Rows = Math.Max(2, (int)Math.Round(resolution * Math.Min(1, aspect)));
        IEnumerable<(int Row, int Column)> all = Enumerable
            .Range(0, Rows * Columns)
            .Select(i => Math.DivRem(i, Columns));
        cells = [.. all.Where(cell => inside?.Invoke(CentreX(cell.Column), CentreY(cell.Row)) ?? true)];
        double[] centres = [.. cells.SelectMany(cell => new[] { CentreX(cell.Column), CentreY(cell.Row) })];
        Places = extent.IsGeographic ? Locations.Geographic(centres) : new Locations(centres, 2);
        Extent = extent;
    }

    /// <summary>The centres that are inside the domain. A map takes one value for each.</summary>
    public Locations Places { get; }

    public Locations Extent { get; }

    public Axis X { get; }

    public Axis Y { get; }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The axes around some points, and the ratio of height to width that keeps shapes true.</summary>
    public static (Axis X, Axis Y, double Aspect) Box(Locations points, double margin)
    {
        Axis Along(int axis, string label) =>
            Axis.Around(Enumerable.Range(0, points.Count).Select(i => points[i][axis]), margin) with
            {
                Label = label,
            };

        (Axis x, Axis y) = points.IsGeographic
            ? (Along(0, "longitude"), Along(1, "latitude"))
            : (Along(0, "x"), Along(1, "y"));
        double squeeze = points.IsGeographic
            ? Math.Max(0.1, Math.Cos(double.DegreesToRadians((y.Min + y.Max) / 2)))
            : 1;
        return (x, y, (y.Max - y.Min) / ((x.Max - x.Min) * squeeze));
    }

    public double CentreX(double column) => X.Min + ((column + 0.5) * (X.Max - X.Min) / Columns);

    /// <summary>Rows count from the top.</summary>
    public double CentreY(double row) => Y.Max - ((row + 0.5) * (Y.Max - Y.Min) / Rows);

    /// <summary>
    /// The values by row and column, NaN outside. Each cell up to <paramref name="bleed"/> cells outside takes a
    /// neighbour's value, so that an outline clips a full picture.
    /// </summary>
    public double[,] Arrange(IReadOnlyList<double> values, int bleed)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Count, cells.Length);
        Dictionary<(int Row, int Column), double> known = cells.Zip(values).ToDictionary();
        for (int ring = 0; ring < bleed; ring++)
        {
            foreach (((int row, int column), double value) in known.ToArray())
            {
                foreach ((int down, int across) in (ReadOnlySpan<(int, int)>)[(0, 1), (0, -1), (1, 0), (-1, 0)])
                {
                    known.TryAdd((row + down, column + across), value);
                }
            }
        }

        double[,] table = new double[Rows, Columns];
        for (int i = 0; i < table.Length; i++)
        {
            (int row, int column) = Math.DivRem(i, Columns);
            table[row, column] = known.GetValueOrDefault((row, column), double.NaN);
        }

        return table;
    }
}

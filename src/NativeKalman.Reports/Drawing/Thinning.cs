using ScottPlot;

namespace NativeKalman.Reports;

/// <summary>
/// Drops the points that would not show at a picture's resolution, and keeps every extreme. Coordinates are shares
/// of the axes.
/// </summary>
internal static class Thinning
{
    /// <summary>
    /// The stretches of a line between its NaNs, with the ends and the extremes of each pixel column.
    /// </summary>
    public static List<Coordinates[]> Line(IEnumerable<Coordinates> points, int columns)
    {
        List<Coordinates[]> stretches = [];
        List<Coordinates> kept = [],
            column = [];
        bool broken = false;
        foreach (Coordinates point in points.Select(Clamp))
        {
            if (!point.AreReal)
            {
                broken = true;
                continue;
            }

            // A gap inside one column would not show.
            if (column.Count > 0 && (int)(point.X * columns) != (int)(column[0].X * columns))
            {
                CloseColumn(endsStretch: broken);
            }

            broken = false;
            column.Add(point);
        }

        if (column.Count > 0)
        {
            CloseColumn(endsStretch: true);
        }

        return stretches;

        void CloseColumn(bool endsStretch)
        {
            kept.AddRange(
                column.Count <= 4
                    ? column
                    : [column[0], column.MinBy(point => point.Y), column.MaxBy(point => point.Y), column[^1]]
            );
            column.Clear();
            if (endsStretch)
            {
                stretches.Add([.. kept]);
                kept.Clear();
            }
        }
    }

    /// <summary>
    /// The outermost point of each pixel column: the highest if <paramref name="side"/> is 1, the lowest if -1.
    /// </summary>
    public static IEnumerable<Coordinates> Edge(IEnumerable<Coordinates> points, int columns, int side) =>
        points
            .Select(Clamp)
            .Where(point => point.AreReal)
            .AggregateBy(
                point => (int)(point.X * columns),
                Coordinates.NaN,
                (outer, point) => side * outer.Y > side * point.Y ? outer : point
            )
            .Select(column => column.Value)
            .OrderBy(point => point.X);

    /// <summary>One point in each cell of a grid.</summary>
    public static Coordinates[] Points(IEnumerable<Coordinates> points, int columns, int rows) =>
        [
            .. points
                .Where(point => point is { X: >= 0 and <= 1, Y: >= 0 and <= 1 })
                .DistinctBy(point => ((int)(point.X * columns), (int)(point.Y * rows))),
        ];

    // An infinite band still fills the picture.
    private static Coordinates Clamp(Coordinates point) => new(Math.Clamp(point.X, -9, 9), Math.Clamp(point.Y, -9, 9));
}

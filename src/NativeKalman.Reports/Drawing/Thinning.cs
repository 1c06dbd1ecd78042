namespace NativeKalman.Reports;

/// <summary>
/// Drops the points that would not show at a picture's resolution, and keeps every extreme.
/// </summary>
internal static class Thinning
{
    /// <summary>
    /// The stretches of a line between its NaNs, with the ends and the extremes of each pixel column.
    /// </summary>
    public static List<Point[]> Line(IEnumerable<Point> points, int columns)
    {
        List<Point[]> stretches = [];
        List<Point> kept = [],
            column = [];
        bool broken = false;
        foreach (Point point in points.Select(Clamp))
        {
            if (!point.IsFinite)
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
    public static IEnumerable<Point> Edge(IEnumerable<Point> points, int columns, int side) =>
        points
            .Select(Clamp)
            .Where(point => point.IsFinite)
            .AggregateBy(
                point => (int)(point.X * columns),
                new Point(double.NaN, double.NaN),
                (outer, point) => side * outer.Y > side * point.Y ? outer : point
            )
            .Select(column => column.Value)
            .OrderBy(point => point.X);

    /// <summary>One point in each cell of a grid.</summary>
    public static Point[] Points(IEnumerable<Point> points, int columns, int rows) =>
        [
            .. points
                .Where(point => point is { X: >= 0 and <= 1, Y: >= 0 and <= 1 })
                .DistinctBy(point => ((int)(point.X * columns), (int)(point.Y * rows))),
        ];

    // An infinite band still fills the picture.
    private static Point Clamp(Point point) => new(Math.Clamp(point.X, -9, 9), Math.Clamp(point.Y, -9, 9));
}

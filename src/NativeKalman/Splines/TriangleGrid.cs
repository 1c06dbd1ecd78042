namespace NativeKalman.Splines;

/// <summary>
/// Finds the triangle of a point in constant time, through a grid whose cells list the triangles near them.
/// </summary>
internal sealed class TriangleGrid
{
    private const int MaxEntries = 4_000_000;

    private readonly Triangle[] shapes;
    private readonly List<int>?[] cells;
    private readonly Point2 low,
        size;
    private readonly double slack;
    private readonly int side;

    public TriangleGrid(Triangle[] shapes, Point2 low, Point2 high, double slack)
    {
        (this.shapes, this.low, size, this.slack) = (shapes, low, high - low, slack);
        side = (int)Math.Ceiling(3 * Math.Sqrt(shapes.Length));

        // The boxes of long, thin triangles cover many cells.
        while (shapes.Select(Box).Sum(box => (long)box.Columns * box.Rows) > MaxEntries)
        {
            side /= 2;
        }

        cells = new List<int>?[side * side];
        for (int t = 0; t < shapes.Length; t++)
        {
            (int column, int row, int columns, int rows) = Box(shapes[t]);
            for (int i = 0; i < columns * rows; i++)
            {
                (cells[column + (i % columns) + (side * (row + (i / columns)))] ??= []).Add(t);
            }
        }
    }

    /// <summary>The first triangle that holds the point, or -1.</summary>
    public int Find(Point2 point)
    {
        (int column, int row) = Cell(point);
        if (cells[column + (side * row)] is { } near)
        {
            foreach (int t in near)
            {
                if (shapes[t].Contains(point, slack))
                {
                    return t;
                }
            }
        }

        return -1;
    }

    private (int Column, int Row) Cell(Point2 point) =>
        (
            Math.Clamp((int)((point.X - low.X) / size.X * side), 0, side - 1),
            Math.Clamp((int)((point.Y - low.Y) / size.Y * side), 0, side - 1)
        );

    private (int Column, int Row, int Columns, int Rows) Box(Triangle shape)
    {
        var margin = new Point2(slack, slack);
        ((int column, int row), (int lastColumn, int lastRow)) = (Cell(shape.Low - margin), Cell(shape.High + margin));
        return (column, row, lastColumn - column + 1, lastRow - row + 1);
    }
}

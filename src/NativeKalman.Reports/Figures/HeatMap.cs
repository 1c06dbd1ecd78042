using MathNet.Numerics.LinearAlgebra;

namespace NativeKalman.Reports;

/// <summary>A table of values as coloured cells, the first row at the top.</summary>
internal sealed class HeatMap : IFigure
{
    private const int MaxCells = 400;

    private readonly string title;
    private readonly double[,] cells;
    private readonly Axis x;
    private readonly IReadOnlyList<string> rowNames;
    private readonly ColourScale scale;

    private HeatMap(string title, double[,] cells, Axis x, IReadOnlyList<string> rowNames, ColourScale scale) =>
        (this.title, this.cells, this.x, this.rowNames, this.scale) = (title, cells, x, rowNames, scale);

    /// <summary>
    /// A matrix, coloured by sign unless a scale is given. The values are written in where there is room.
    /// </summary>
    public static HeatMap Of(
        string title,
        Matrix<double> matrix,
        IReadOnlyList<string>? rows = null,
        IReadOnlyList<string>? columns = null,
        ColourScale? scale = null
    ) =>
        new(
            title,
            matrix.ToArray(),
            new Axis(-0.5, matrix.ColumnCount - 0.5) { Names = columns ?? Format.Numbered("", matrix.ColumnCount) },
            rows ?? Format.Numbered("", matrix.RowCount),
            scale ?? ColourScale.Diverging(matrix.Enumerate())
        );

    /// <summary>The percentage of values that are missing, by series and stretch of time.</summary>
    public static HeatMap Holes(TimeSeries data, string title = "Missing values (%)")
    {
        double[] times = data.Timeline.Times.ToArray();
        double half = data.Timeline.MedianGap / 2;
        Axis x = Axis.Around(times.SelectMany(time => new[] { time - half, time + half })) with
        {
            Dates = !data.Timeline.Dates.IsEmpty,
        };
        int rows = Math.Min(data.SeriesCount, MaxCells);
        int columns = (int)Math.Clamp(Math.Round((x.Max - x.Min) / (2 * half)), 1, 2 * MaxCells);
        double[,] percent = new double[rows, columns];
        int[,] counts = new int[rows, columns];
        for (int row = 0; row < data.RowCount; row++)
        {
            int j = Math.Clamp((int)(x.Share(times[row]) * columns), 0, columns - 1);
            for (int series = 0; series < data.SeriesCount; series++)
            {
                int i = (int)((long)series * rows / data.SeriesCount);
                percent[i, j] += ((double.IsNaN(data[row, series]) ? 100 : 0) - percent[i, j]) / ++counts[i, j];
            }
        }

        return new HeatMap(title, percent, x, data.Names, ColourScale.Amount(100));
    }

    public string ToSvg(string id)
    {
        int rows = cells.GetLength(0),
            columns = cells.GetLength(1);
        var size = new FigureSize(
            (x.Names is { Count: <= 6 } ? FigureSize.Half : FigureSize.Wide).Width,
            54 + Math.Clamp(20 * rows, 120, 520)
        );
        var y = new Axis(rowNames.Count - 0.5, -0.5) { Names = rowNames };
        var canvas = new Canvas(title, size, x, y, colourBar: true);
        canvas.Cells(cells, scale);
        if (x.Names is not null && canvas.Height >= 15 * rows && canvas.Width >= 48 * columns)
        {
            for (int cell = 0; cell < cells.Length; cell++)
            {
                (int i, int j) = Math.DivRem(cell, columns);
                string ink = double.IsFinite(cells[i, j]) && scale.IsDarkAt(cells[i, j]) ? "#fff" : "#1f2933";
                canvas.Text(canvas.X(j), canvas.Y(i) + 4, Format.Number(cells[i, j], 2), more: $"fill=\"{ink}\"");
            }
        }

        canvas.ColourBar(id, scale);
        return canvas.Finish();
    }
}

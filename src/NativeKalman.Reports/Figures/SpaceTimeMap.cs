namespace NativeKalman.Reports;

/// <summary>A signed field along an interval, with time across and place upwards.</summary>
/// <param name="title">The heading.</param>
/// <param name="field">A series for each place, at any times.</param>
/// <param name="places">Evenly spaced and rising.</param>
internal sealed class SpaceTimeMap(string title, TimeSeries field, double[] places) : IFigure
{
    private const int Columns = 480;

    public string ToSvg(string id)
    {
        double[] when = field.Timeline.Times.ToArray();
        Axis x = Axis.Around(when) with { Dates = !field.Timeline.Dates.IsEmpty, Label = "time" };
        double[,] cells = new double[places.Length, Columns];
        for (int column = 0, row = 0; column < Columns; column++)
        {
            double time = double.Lerp(x.Min, x.Max, (column + 0.5) / Columns);
            while (row + 1 < when.Length && (when[row] + when[row + 1]) / 2 < time)
            {
                row++;
            }

            for (int place = 0; place < places.Length; place++)
            {
                cells[places.Length - 1 - place, column] = field[row, place];
            }
        }

        var scale = ColourScale.Diverging(field.Values.ToArray());
        var canvas = new Canvas(
            title,
            FigureSize.Wide with
            {
                Height = 280,
            },
            x,
            Axis.Around(places) with
            {
                Label = "x",
            },
            colourBar: true
        );
        canvas.Cells(cells, scale);
        canvas.ColourBar(id, scale);
        return canvas.Finish();
    }
}

using ScottPlot;

namespace NativeKalman.Reports;

/// <summary>Turns values into colours. Maps that are to be compared share one.</summary>
internal sealed class ColourScale
{
    private readonly IColormap colours;

    private ColourScale(Axis range, IColormap colours) => (Range, this.colours) = (range, colours);

    public Axis Range { get; }

    /// <summary>From dark to light over the range of the values.</summary>
    public static ColourScale Sequential(IEnumerable<double> values) =>
        new(Axis.Around(values), new ScottPlot.Colormaps.Viridis());

    /// <summary>Blue below zero, white at zero and red above.</summary>
    public static ColourScale Diverging(IEnumerable<double> values) =>
        new(
            Axis.Around(values.SelectMany(value => new[] { value, -value })),
            Blend("#17508f", "#6fa8d2", "#f7f7f7", "#e58f6e", "#a51d2a")
        );

    /// <summary>For phases: both ends have the same colour.</summary>
    public static ColourScale Cyclic(double min, double max) =>
        new(new Axis(min, max), new ScottPlot.Colormaps.Phase());

    /// <summary>
    /// For phases, with the values to draw. Those within a third of a cycle would look alike on the whole circle, so
    /// they get a scale of their own, and run on past its end if they straddle it.
    /// </summary>
    public static (double[] Values, ColourScale Scale) ForPhases(double[] phases, double min, double max)
    {
        double cycle = max - min,
            first = phases.FirstOrDefault(double.IsFinite);
        double[] near = Array.ConvertAll(phases, phase => first + Math.IEEERemainder(phase - first, cycle));
        ColourScale own = Sequential(near);
        return own.Range.Max - own.Range.Min < cycle / 3 ? (near, own) : (phases, Cyclic(min, max));
    }

    /// <summary>From white at 0 to a strong colour at <paramref name="max"/>.</summary>
    public static ColourScale Amount(double max) => new(Axis.Around([0, max]), Blend("#ffffff", Ink.Orange));

    /// <summary>The colour at a share of the range, as CSS.</summary>
    public string At(double share) => colours.GetColor(Math.Clamp(share, 0, 1)).ToHex();

    public bool IsDarkAt(double value) => Color.FromHex(At(Range.Share(value))).Luminance < 0.5;

    /// <summary>Fills the plot with cells, the first row at the top. NaN is left clear.</summary>
    public void Fill(Plot plot, double[,] cells, bool smooth)
    {
        // ScottPlot refuses a map with no number in it.
        if (!cells.Cast<double>().Any(double.IsFinite))
        {
            return;
        }

        // It draws nothing of a single row or column, so that is given twice.
        (int rows, int columns) = (cells.GetLength(0), cells.GetLength(1));
        double[,] drawn = rows > 1 && columns > 1 ? cells : new double[Math.Max(2, rows), Math.Max(2, columns)];
        for (int cell = 0; cell < drawn.Length && drawn != cells; cell++)
        {
            (int i, int j) = Math.DivRem(cell, drawn.GetLength(1));
            drawn[i, j] = cells[i % rows, j % columns];
        }

        var map = plot.Add.Heatmap(drawn);
        map.Colormap = colours;
        map.ManualRange = new ScottPlot.Range(Range.Min, Range.Max);
        map.Rectangle = new CoordinateRect(0, 1, 0, 1);
        map.Smooth = smooth;
        map.Update();
    }

    private static ScottPlot.Colormaps.CustomInterpolated Blend(params string[] stops) =>
        new([.. stops.Select(stop => Color.FromHex(stop))]);
}

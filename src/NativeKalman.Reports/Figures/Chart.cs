using ScottPlot;

namespace NativeKalman.Reports;

/// <summary>
/// Lines, points and bands of any length over two axes, drawn in the order they are added. NaN is a gap.
/// </summary>
internal sealed class Chart(string title) : IFigure
{
    private readonly List<Action<Plot, Surface>> layers = [];
    private readonly List<(string Label, string Symbol)> key = [];
    private readonly List<IEnumerable<double>> xs = [];
    private readonly List<IEnumerable<double>> ys = [];
    private int inksUsed;

    public FigureSize Size { get; init; } = FigureSize.Half;

    public string? XLabel { get; init; }

    public string? YLabel { get; init; }

    /// <summary>Whether x is in days from 1970-01-01.</summary>
    public bool Dates { get; init; }

    /// <summary>Whether x counts something.</summary>
    public bool WholeX { get; init; }

    /// <summary>Whether y is on a logarithmic scale.</summary>
    public bool LogY { get; init; }

    /// <summary>The range of y, if not that of the data.</summary>
    public (double Min, double Max)? YRange { get; init; }

    /// <summary>A wide chart whose x is the timeline's.</summary>
    public static Chart OverTime(string title, Timeline times) =>
        new(title) { Size = FigureSize.Wide, Dates = !times.Dates.IsEmpty };

    public Chart Line(IReadOnlyList<double> x, IReadOnlyList<double> y, string? label = null, string? ink = null)
    {
        ink ??= Ink.Nth(inksUsed++);
        return Layer(x, y, label, $"""<path d="M0 0h18" stroke="{ink}" stroke-width="2"/>""", (plot, surface) =>
        {
            foreach (Coordinates[] stretch in Thinning.Line(surface.Place(x, y), surface.Width))
            {
                var line = plot.Add.Scatter(stretch, Color.FromHex(ink));
                line.LineWidth = Canvas.Density * (x.Count > surface.Width ? 0.9f : 1.5f);
                line.MarkerSize = stretch.Length == 1 ? Canvas.Density * 3 : 0;
            }
        });
    }

    public Chart Points(IReadOnlyList<double> x, IReadOnlyList<double> y, string? label = null, string? ink = null)
    {
        ink ??= Ink.Dark;
        return Layer(x, y, label, $"""<circle cx="9" r="2.5" fill="{ink}"/>""", (plot, surface) =>
        {
            (float size, double opacity) = x.Count switch
            {
                <= 40 => (6f, 1),
                <= 600 => (3.2f, 0.8),
                _ => (2f, 0.45),
            };
            Coordinates[] kept = Thinning.Points(surface.Place(x, y), surface.Width, surface.Height);
            plot.Add.Markers(
                kept,
                MarkerShape.FilledCircle,
                Canvas.Density * size,
                Color.FromHex(ink).WithAlpha(opacity)
            );
        });
    }

    /// <summary>A line with a point at each value.</summary>
    public Chart Joined(IReadOnlyList<double> x, IReadOnlyList<double> y, string? label = null, string? ink = null)
    {
        ink ??= Ink.Nth(inksUsed++);
        return Line(x, y, label, ink).Points(x, y, null, ink);
    }

    public Chart Band(
        IReadOnlyList<double> x,
        IReadOnlyList<double> lower,
        IReadOnlyList<double> upper,
        string? label = null,
        string ink = Ink.Blue
    )
    {
        ys.Add(lower);
        string symbol = $"""<rect y="-5" width="18" height="10" fill="{ink}" opacity="0.22"/>""";
        return Layer(x, upper, label, symbol, (plot, surface) =>
        {
            Coordinates[] outline =
            [
                .. Thinning.Edge(surface.Place(x, upper), surface.Width, 1),
                .. Thinning.Edge(surface.Place(x, lower), surface.Width, -1).Reverse(),
            ];
            if (outline.Length > 0)
            {
                // A band at a single time has no area, and shows as a bar.
                var band = plot.Add.Polygon(outline);
                band.FillColor = band.LineColor = Color.FromHex(ink).WithAlpha(0.22);
                band.LineWidth = outline.Length == 2 ? Canvas.Density * 6 : 0;
            }
        });
    }

    /// <summary>A bar from zero for each of a few values.</summary>
    public Chart Bars(IReadOnlyList<double> x, IReadOnlyList<double> y, string? label = null, string? ink = null)
    {
        ink ??= Ink.Nth(inksUsed++);
        ys.Add([0]);
        xs.Add(x.SelectMany(at => new[] { at - 0.5, at + 0.5 }));
        return Layer(x, y, label, $"""<rect x="5" y="-5" width="8" height="10" fill="{ink}"/>""", (plot, surface) =>
        {
            double foot = LogY ? 0 : surface.Y.Share(0),
                half = 0.3 / (surface.X.Max - surface.X.Min);
            foreach (Coordinates top in surface.Place(x, y).Where(top => top.AreReal))
            {
                var bar = plot.Add.Rectangle(top.X - half, top.X + half, Math.Min(foot, top.Y), Math.Max(foot, top.Y));
                (bar.FillColor, bar.LineWidth) = (Color.FromHex(ink), 0);
            }
        });
    }

    /// <summary>Dashed lines across the chart at values of x, such as changepoints.</summary>
    public Chart Verticals(IReadOnlyList<double> x, string? label = null, string ink = Ink.Orange) =>
        Layer(x, [], label, Dashes(ink), (plot, surface) =>
        {
            foreach (double share in x.Select(surface.X.Share).DistinctBy(share => (int)(share * surface.Width)))
            {
                plot.Add.VerticalLine(share, Canvas.Density * 1.2f, Color.FromHex(ink), LinePattern.DenselyDashed);
            }
        });

    public Chart Horizontal(double y, string? label = null, string ink = Ink.Grey) =>
        Layer([], [y], label, Dashes(ink), (plot, surface) =>
            plot.Add.HorizontalLine(
                surface.Place([0], [y]).First().Y,
                Canvas.Density,
                Color.FromHex(ink),
                LinePattern.DenselyDashed
            )
        );

    public string ToSvg(string id)
    {
        IEnumerable<double> heights = YRange is var (min, max) ? [min, max] : ys.SelectMany(values => values);
        Axis x = Axis.Around(xs.SelectMany(values => values), Size.Width > 600 ? 0.008 : 0.04) with
        {
            Label = XLabel,
            Dates = Dates,
            Whole = WholeX,
        };
        Axis y = Axis.Around(LogY ? heights.Select(Math.Log10) : heights, 0.05) with
        {
            Label = YLabel,
            Logarithmic = LogY,
        };
        var canvas = new Canvas(title, Size, x, y);
        canvas.Grid();
        canvas.Paint(plot => layers.ForEach(draw => draw(plot, new Surface(x, y, canvas.Width, canvas.Height))));
        canvas.Key(key);
        return canvas.Finish();
    }

    private static string Dashes(string ink) => $"""<path d="M0 0h18" stroke="{ink}" stroke-dasharray="4 3"/>""";

    private Chart Layer(
        IEnumerable<double> x,
        IEnumerable<double> y,
        string? label,
        string symbol,
        Action<Plot, Surface> draw
    )
    {
        xs.Add(x);
        ys.Add(y);
        layers.Add(draw);
        if (label is not null)
        {
            key.Add((label, symbol));
        }

        return this;
    }

    private sealed record Surface(Axis X, Axis Y, int Width, int Height)
    {
        // In shares of the axes, so that the plot's single precision never meets the data's units.
        public IEnumerable<Coordinates> Place(IEnumerable<double> x, IEnumerable<double> y) =>
            x.Zip(y, (at, value) => new Coordinates(X.Share(at), Y.Share(Y.Logarithmic ? Math.Log10(value) : value)));
    }
}

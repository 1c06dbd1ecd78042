namespace NativeKalman.Reports;

/// <summary>
/// Lines, points and bands of any length over two axes, drawn in the order they are added. NaN is a gap.
/// </summary>
internal sealed class Chart(string title) : IFigure
{
    private readonly List<Action<Canvas, Surface>> layers = [];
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
        return Layer(x, y, label, $"""<path d="M0 0h18" stroke="{ink}" stroke-width="2"/>""", (canvas, surface) =>
            canvas.Line(surface.Place(x, y), ink, x.Count > canvas.Width ? 0.9 : 1.5)
        );
    }

    public Chart Points(IReadOnlyList<double> x, IReadOnlyList<double> y, string? label = null, string? ink = null)
    {
        ink ??= Ink.Dark;
        (double diameter, double opacity) = x.Count switch
        {
            <= 40 => (6, 1),
            <= 600 => (3.2, 0.8),
            _ => (2, 0.45),
        };
        return Layer(x, y, label, $"""<circle cx="9" r="2.5" fill="{ink}"/>""", (canvas, surface) =>
            canvas.Dots(surface.Place(x, y), ink, diameter, opacity)
        );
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
        return Layer(x, upper, label, symbol, (canvas, surface) =>
            canvas.Band(surface.Place(x, lower), surface.Place(x, upper), ink)
        );
    }

    /// <summary>A bar from zero for each of a few values.</summary>
    public Chart Bars(IReadOnlyList<double> x, IReadOnlyList<double> y, string? label = null, string? ink = null)
    {
        ink ??= Ink.Nth(inksUsed++);
        ys.Add([0]);
        xs.Add(x.SelectMany(at => new[] { at - 0.5, at + 0.5 }));
        return Layer(x, y, label, $"""<rect x="5" y="-5" width="8" height="10" fill="{ink}"/>""", (canvas, surface) =>
        {
            double foot = LogY ? 0 : surface.Y.Share(0),
                half = 0.3 / (surface.X.Max - surface.X.Min);
            foreach (Point top in surface.Place(x, y).Where(top => top.IsFinite))
            {
                canvas.Rectangle(new(top.X - half, foot), top with { X = top.X + half }, ink);
            }
        });
    }

    /// <summary>Dashed lines across the chart at values of x, such as changepoints.</summary>
    public Chart Verticals(IReadOnlyList<double> x, string? label = null, string ink = Ink.Orange) =>
        Layer(x, [], label, Dashes(ink), (canvas, surface) =>
        {
            foreach (double share in x.Select(surface.X.Share).DistinctBy(share => (int)(share * canvas.Width)))
            {
                canvas.Dashed(new(share, 0), new(share, 1), ink);
            }
        });

    public Chart Horizontal(double y, string? label = null, string ink = Ink.Grey) =>
        Layer([], [y], label, Dashes(ink), (canvas, surface) =>
        {
            Point level = surface.Place([0], [y]).First();
            canvas.Dashed(level with { X = 0 }, level with { X = 1 }, ink);
        });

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
        canvas.Inside(id, () => layers.ForEach(draw => draw(canvas, new Surface(x, y))));
        canvas.Key(key);
        return canvas.Finish();
    }

    private static string Dashes(string ink) => $"""<path d="M0 0h18" stroke="{ink}" stroke-dasharray="4 3"/>""";

    private Chart Layer(
        IEnumerable<double> x,
        IEnumerable<double> y,
        string? label,
        string symbol,
        Action<Canvas, Surface> draw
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

    private sealed record Surface(Axis X, Axis Y)
    {
        public IEnumerable<Point> Place(IEnumerable<double> x, IEnumerable<double> y) =>
            x.Zip(y, (at, value) => new Point(X.Share(at), Y.Share(Y.Logarithmic ? Math.Log10(value) : value)));
    }
}

using System.Globalization;
using System.Text;

namespace NativeKalman.Reports;

/// <summary>
/// A figure being drawn as SVG. The reader's browser sets its words, so they need no font on this machine and may be in
/// any script.
/// </summary>
internal sealed class Canvas
{
    private const int Top = 30;
    private const int LetterWidth = 7;
    private const int KeyRowHeight = 18;

    private readonly StringBuilder svg = new();
    private readonly string title;
    private readonly Axis x;
    private readonly Axis y;
    private readonly int outerWidth;
    private readonly int left;
    private int outerHeight;

    /// <summary>With <paramref name="aspect"/>, the height of the data area is that many times its width.</summary>
    public Canvas(string title, FigureSize size, Axis x, Axis y, bool colourBar = false, double? aspect = null)
    {
        (this.title, this.x, this.y, outerWidth) = (title, x, y, size.Width);
        int bottom = x.Label is null ? 24 : 42;
        Height = size.Height - Top - bottom;
        int longest = YTicks.Select(tick => PlainText.Width(Shorten(tick.Text, 20))).DefaultIfEmpty().Max();
        left = Math.Max(size.Width > 600 ? 56 : 36, (longest * LetterWidth) + 12) + (y.Label is null ? 0 : 18);
        Width = size.Width - left - (colourBar ? 80 : 14);
        if (aspect is double ratio)
        {
            Height = (int)Math.Clamp(Width * ratio, 16, Math.Min(Width * 1.2, 520));
            Width = (int)Math.Clamp(Height / ratio, 16, Width);
        }

        outerHeight = Top + Height + bottom;
    }

    /// <summary>Of the data area, in CSS pixels.</summary>
    public int Width { get; }

    public int Height { get; }

    private (double Value, string Text)[] XTicks =>
        x.Ticks(
            Width
                / (
                    x.Dates ? 90
                    : x.Names is null ? 50
                    : 30
                )
        );

    private (double Value, string Text)[] YTicks => y.Ticks(Height / (y.Names is null ? 26 : 14));

    public double X(double value) => Math.Round(left + (Width * x.Share(value)), 1);

    public double Y(double value) => Math.Round(Top + (Height * (1 - y.Share(value))), 1);

    /// <summary>Adds markup, in which any text from outside has been escaped.</summary>
    public void Add(FormattableString markup) => svg.Append(markup.ToString(CultureInfo.InvariantCulture)).Append('\n');

    public void Text(double atX, double atY, string text, string anchor = "middle", string more = "") =>
        Add($"""<text x="{atX}" y="{atY}" text-anchor="{anchor}" {more}>{Html.Escape(text)}</text>""");

    public void Grid()
    {
        string lines = string.Concat(
            XTicks
                .Select(tick => FormattableString.Invariant($"M{X(tick.Value)} {Top}v{Height}"))
                .Concat(YTicks.Select(tick => FormattableString.Invariant($"M{left} {Y(tick.Value)}h{Width}")))
        );
        Add($"""<path d="{lines}" stroke="#e9edf1"/>""");
    }

    /// <summary>Where a point lies on the canvas, to a tenth of a pixel.</summary>
    public (double X, double Y) Pixel(Point point) =>
        (Math.Round(left + (Width * point.X), 1), Math.Round(Top + (Height * (1 - point.Y)), 1));

    /// <summary>Draws inside the data area, and cuts off what goes beyond it.</summary>
    public void Inside(string id, Action draw)
    {
        Add($"""<clipPath id="{id}area"><rect {Area()}/></clipPath><g clip-path="url(#{id}area)">""");
        draw();
        Add($"</g>");
    }

    /// <summary>Stretches a PNG file over the data area.</summary>
    public void Picture(byte[] png, string attributes = "")
    {
        string address = $"data:image/png;base64,{Convert.ToBase64String(png)}";
        Add($"""<image {Area()} {attributes} preserveAspectRatio="none" href="{address}"/>""");
    }

    /// <summary>A key under the figure. Each symbol is markup 18 wide, about the height 0.</summary>
    public void Key(IEnumerable<(string Label, string Symbol)> entries)
    {
        int at = outerWidth;
        foreach ((string label, string symbol) in entries)
        {
            string text = Shorten(label, (outerWidth - left - 24) / LetterWidth);
            int width = 24 + (PlainText.Width(text) * LetterWidth);
            if (at + width > outerWidth)
            {
                (at, outerHeight) = (left, outerHeight + KeyRowHeight);
            }

            Add($"""<g transform="translate({at} {outerHeight - 9})">{symbol}</g>""");
            Text(at + 23, outerHeight - 5, text, "start");
            at += width + 10;
        }
    }

    public void ColourBar(string id, ColourScale scale)
    {
        int at = left + Width + 10;
        IEnumerable<string> stops = Enumerable
            .Range(0, 21)
            .Select(i => $"""<stop offset="{5 * i}%" stop-color="{scale.At(i / 20.0)}"/>""");
        Add($"""<linearGradient id="{id}bar" x2="0" y1="1" y2="0">{string.Concat(stops)}</linearGradient>""");
        Add($"""<rect x="{at}" y="{Top}" width="12" height="{Height}" fill="url(#{id}bar)" stroke="#b8c0c8"/>""");
        foreach ((double value, string text) in scale.Range.Ticks(Math.Min(Height / 24, 7)))
        {
            Text(at + 17, Math.Round(Top + 4 + (Height * (1 - scale.Range.Share(value)))), text, "start");
        }
    }

    /// <summary>Adds the title and the axes, and gives the whole element.</summary>
    public string Finish()
    {
        Add($"""<rect {Area()} fill="none" stroke="#b8c0c8"/>""");
        string heading = Shorten(title, (outerWidth - left) / LetterWidth);
        Text(left, Top - 9, heading, "start", """font-size="13" font-weight="600" fill="#1f2933" """);
        int room = x.Names is null ? 30 : Width / Math.Max(1, XTicks.Length) / LetterWidth;
        foreach ((double value, string text) in XTicks)
        {
            double half = PlainText.Width(Shorten(text, room)) * LetterWidth / 2.0;
            Add($"""<path d="M{X(value)} {Top + Height}v4" stroke="#b8c0c8"/>""");
            Text(Math.Min(X(value), outerWidth - half), Top + Height + 17, Shorten(text, room));
        }

        foreach ((double value, string text) in YTicks)
        {
            Text(left - 6, Y(value) + 4, Shorten(text, 20), "end");
        }

        Text(left + (Width / 2), Top + Height + 35, x.Label ?? "");
        Text(-Top - (Height / 2), 13, y.Label ?? "", more: """transform="rotate(-90)" """);
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{Html.Escape(title)}"
             width="{outerWidth}" height="{outerHeight}" viewBox="0 0 {outerWidth} {outerHeight}"
             font-family="system-ui, sans-serif" font-size="12" fill="#47525d">
            {svg}</svg>

            """;
    }

    // The middle goes, since names that are alike tend to differ at the end.
    private static string Shorten(string text, int most)
    {
        var letters = new StringInfo(text);
        int count = letters.LengthInTextElements,
            tail = Math.Max(1, (most - 1) / 2);
        return count <= Math.Max(most, 3)
            ? text
            : $"{letters.SubstringByTextElements(0, tail)}…{letters.SubstringByTextElements(count - tail)}";
    }

    private string Area() => $"x=\"{left}\" y=\"{Top}\" width=\"{Width}\" height=\"{Height}\"";
}

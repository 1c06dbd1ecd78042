using System.Globalization;
using System.Text;

namespace NativeKalman.Reports;

/// <summary>Draws data on a canvas, in markup whose size is bounded by the figure's and not by the data's.</summary>
internal static class Marks
{
    // Beyond these a picture is smaller than the shapes, and quicker for a browser.
    private const int MostDots = 1500;
    private const int MostRectangles = 400;

    // Picture pixels to a CSS pixel, so that dots stay sharp on a fine screen.
    private const int Density = 2;

    // So many dots on one pixel hide what is behind it.
    private const int DeepestPile = 7;

    private const int LargestPixel = 6;
    private const int Shades = 255;

    public static void Line(this Canvas canvas, IEnumerable<Point> points, string ink, double width)
    {
        List<Point[]> stretches = Thinning.Line(points, canvas.Width);
        string Stroke(double size) =>
            string.Create(
                CultureInfo.InvariantCulture,
                $"fill=\"none\" stroke=\"{ink}\" stroke-width=\"{size}\" stroke-linejoin=\"round\" "
                    + $"stroke-linecap=\"round\""
            );
        canvas.Path(
            string.Concat(stretches.Where(stretch => stretch.Length > 1).Select(canvas.Through)),
            Stroke(width)
        );

        // A value between two gaps is a dot.
        canvas.Path(
            string.Concat(
                stretches.Where(stretch => stretch.Length == 1).Select(stretch => canvas.Through(stretch) + "h0")
            ),
            Stroke(3)
        );
    }

    public static void Band(this Canvas canvas, IEnumerable<Point> lower, IEnumerable<Point> upper, string ink)
    {
        Point[] outline =
        [
            .. Thinning.Edge(upper, canvas.Width, 1),
            .. Thinning.Edge(lower, canvas.Width, -1).Reverse(),
        ];

        // A band at a single time has no area, and shows as a bar.
        canvas.Path(
            canvas.Through(outline),
            $"opacity=\"0.22\" fill=\"{ink}\"{(outline.Length == 2 ? $" stroke=\"{ink}\" stroke-width=\"6\"" : "")}"
        );
    }

    public static void Rectangle(this Canvas canvas, Point corner, Point opposite, string fill) =>
        canvas.Path(
            canvas.Through([corner, corner with { X = opposite.X }, opposite, corner with { Y = opposite.Y }]),
            $"fill=\"{fill}\" shape-rendering=\"crispEdges\""
        );

    public static void Dashed(this Canvas canvas, Point from, Point to, string ink) =>
        canvas.Path(
            from.IsFinite && to.IsFinite ? canvas.Through([from, to]) : "",
            $"stroke=\"{ink}\" stroke-width=\"1.2\" stroke-dasharray=\"4 3\""
        );

    public static void Dots(this Canvas canvas, IEnumerable<Point> points, string ink, double diameter, double opacity)
    {
        Point[] kept = Thinning.Points(points, canvas.Width, canvas.Height);
        if (kept.Length > MostDots)
        {
            canvas.Picture(
                Cloud(
                    kept,
                    canvas.Width * Density,
                    canvas.Height * Density,
                    Colour.Parse(ink),
                    diameter * Density / 2,
                    opacity
                )
            );
            return;
        }

        canvas.Add($"""<g fill="{ink}" fill-opacity="{opacity}">""");
        foreach ((double x, double y) in kept.Select(canvas.Pixel))
        {
            canvas.Add($"""<circle cx="{x}" cy="{y}" r="{diameter / 2}"/>""");
        }

        canvas.Add($"</g>");
    }

    /// <summary>Fills the data area with coloured cells, the first row at the top. NaN is left clear.</summary>
    public static void Cells(this Canvas canvas, double[,] cells, ColourScale scale, string attributes = "")
    {
        (double rows, double columns) = (cells.GetLength(0), cells.GetLength(1));
        double[] shares = [.. cells.Cast<double>().Select(scale.Range.Share)];
        if (cells.Length > MostRectangles)
        {
            // The last index is the clear one.
            byte[] pixels = Array.ConvertAll(shares, share =>
                (byte)(double.IsNaN(share) ? Shades : Math.Round((Shades - 1) * Math.Clamp(share, 0, 1)))
            );

            // Large cells take several pixels, since not every viewer enlarges a picture without blurring it.
            (int across, int down) = (
                1 + (int)(canvas.Width / columns / LargestPixel),
                1 + (int)(canvas.Height / rows / LargestPixel)
            );
            byte[] Widen(byte[] row) => [.. row.SelectMany(pixel => Enumerable.Repeat(pixel, across))];
            (Colour, byte)[] palette =
            [
                .. Enumerable.Range(0, Shades).Select(shade => (scale.At(shade / (Shades - 1.0)), byte.MaxValue)),
                default,
            ];
            canvas.Picture(
                Png.Encode(
                    [
                        .. pixels
                            .Chunk((int)columns)
                            .SelectMany(row => Enumerable.Repeat(Widen(row), down))
                            .SelectMany(row => row),
                    ],
                    (int)columns * across,
                    palette
                ),
                $"{attributes} image-rendering=\"optimizeSpeed\" style=\"image-rendering:pixelated\""
            );
            return;
        }

        canvas.Add($"<g {attributes}>");
        foreach ((int cell, double share) in shares.Index().Where(cell => !double.IsNaN(cell.Item)))
        {
            (int i, int j) = Math.DivRem(cell, (int)columns);
            canvas.Rectangle(
                new(j / columns, 1 - (i / rows)),
                new((j + 1) / columns, 1 - ((i + 1) / rows)),
                $"{scale.At(share)}"
            );
        }

        canvas.Add($"</g>");
    }

    private static void Path(this Canvas canvas, string steps, string style)
    {
        if (steps != "")
        {
            canvas.Add($"""<path d="{steps}" {style}/>""");
        }
    }

    private static string Through(this Canvas canvas, Point[] points)
    {
        var steps = new StringBuilder();
        foreach ((double x, double y) in points.Select(canvas.Pixel))
        {
            steps.Append(steps.Length == 0 ? 'M' : ' ').Append(CultureInfo.InvariantCulture, $"{x} {y}");
        }

        return steps.ToString();
    }

    /// <summary>
    /// Each pixel counts the dots that cover it, and the palette makes n of them as opaque as 1 - (1 - opacity)^n.
    /// </summary>
    private static byte[] Cloud(Point[] points, int width, int height, Colour ink, double radius, double opacity)
    {
        byte[] piles = new byte[width * height];
        foreach (Point point in points)
        {
            (double x, double y) = (point.X * width, (1 - point.Y) * height);
            for (int row = Math.Max(0, (int)(y - radius)); row < Math.Min(height, y + radius); row++)
            {
                for (int column = Math.Max(0, (int)(x - radius)); column < Math.Min(width, x + radius); column++)
                {
                    ref byte pile = ref piles[(row * width) + column];
                    pile += (byte)(
                        pile < DeepestPile && double.Hypot(column + 0.5 - x, row + 0.5 - y) <= radius ? 1 : 0
                    );
                }
            }
        }

        return Png.Encode(
            piles,
            width,
            [
                .. Enumerable
                    .Range(0, DeepestPile + 1)
                    .Select(count => (ink, (byte)(255 * (1 - Math.Pow(1 - opacity, count))))),
            ]
        );
    }
}

using static System.FormattableString;

namespace NativeKalman.Reports;

/// <summary>A plane or a part of the globe, with any of a surface, an outline, a mesh and sites.</summary>
internal sealed class Map : IFigure
{
    private const int MaxSites = 1500;

    private readonly string title;
    private readonly Locations extent;
    private readonly MapGrid? grid;
    private readonly IReadOnlyList<double> values = [];

    /// <summary>A map without a surface, around the given points.</summary>
    public Map(string title, Locations extent) => (this.title, this.extent) = (title, extent);

    /// <summary>A surface, with a value for each of the grid's places.</summary>
    public Map(string title, MapGrid grid, IReadOnlyList<double> values)
        : this(title, grid.Extent) => (this.grid, this.values) = (grid, values);

    /// <summary>Only its width counts; the height follows from the shape of the region.</summary>
    public FigureSize Size { get; init; } = FigureSize.Half;

    /// <summary>Sequential over the values if null.</summary>
    public ColourScale? Scale { get; init; }

    /// <summary>For each of the grid's places, whether it is hatched.</summary>
    public IReadOnlyList<bool>? Uncertain { get; init; }

    /// <summary>What the hatching means, for the key.</summary>
    public string UncertainLabel { get; init; } = "uncertain";

    /// <summary>Closed rings, holes included, that are drawn and that clip the surface.</summary>
    public IReadOnlyList<Locations> Outline { get; init; } = [];

    /// <summary>Vertices, and three indices into them for each triangle.</summary>
    public (Locations Vertices, IReadOnlyList<int> Corners)? Mesh { get; init; }

    public Locations? Sites { get; init; }

    /// <summary>A value to colour each site by.</summary>
    public IReadOnlyList<double>? SiteValues { get; init; }

    /// <summary>For a few sites, the colour of the line that each has in a chart.</summary>
    public IReadOnlyList<string>? SiteInks { get; init; }

    public string ToSvg(string id)
    {
        (Axis x, Axis y, double aspect) = MapGrid.Box(extent, grid is null ? 0.05 : 0);
        ColourScale? scale =
            grid is null && SiteValues is null
                ? null
                : Scale ?? ColourScale.Sequential(values.Concat(SiteValues ?? []));
        var canvas = new Canvas(title, Size, x, y, scale is not null, aspect);
        string outline = string.Concat(Outline.Select(ring => Ring(canvas, ring, Enumerable.Range(0, ring.Count))));
        string clip = outline == "" ? "" : $"clip-path=\"url(#{id}clip)\"";
        canvas.Add($"""<clipPath id="{id}clip"><path d="{outline}" clip-rule="evenodd"/></clipPath>""");
        if (grid is not null)
        {
            int bleed = outline == "" ? 0 : 3;
            double[,] cells = grid.Arrange(values, bleed);
            canvas.Cells(cells, scale!, clip);
            if (Uncertain?.Contains(true) == true)
            {
                Hatch(canvas, id, grid.Arrange([.. Uncertain.Select(marked => marked ? 1.0 : 0)], bleed), clip);
            }
        }

        if (Mesh is var (vertices, corners))
        {
            string triangles = string.Concat(corners.Chunk(3).Select(triangle => Ring(canvas, vertices, triangle)));
            string fill = grid is null ? "#eef3f8" : "none";
            canvas.Add($"""<path d="{triangles}" fill="{fill}" stroke="{Ink.Grey}" stroke-width="0.6"/>""");
        }

        canvas.Add($"""<path d="{outline}" fill="none" stroke="{Ink.Dark}" stroke-linejoin="round"/>""");
        if (Sites is not null)
        {
            DrawSites(canvas, Sites, scale);
        }

        if (scale is not null)
        {
            canvas.ColourBar(id, scale);
        }

        return canvas.Finish();
    }

    // Corners less than a pixel apart are one, so that a detailed border stays small.
    private static string Ring(Canvas canvas, Locations points, IEnumerable<int> order)
    {
        (double X, double Y)[] corners = [.. order.Select(i => (canvas.X(points[i][0]), canvas.Y(points[i][1])))];
        IEnumerable<string> kept = corners
            .Where((at, i) => i == 0 || (int)at.X != (int)corners[i - 1].X || (int)at.Y != (int)corners[i - 1].Y)
            .Select(at => Invariant($"{at.X} {at.Y}"));
        return $"M{string.Join(' ', kept)}Z";
    }

    private void Hatch(Canvas canvas, string id, double[,] marks, string clip)
    {
        List<string> runs = [];
        for (int row = 0; row < grid!.Rows; row++)
        {
            for (int start = 0, end; start < grid.Columns; start = end + 1)
            {
                for (end = start; end < grid.Columns && marks[row, end] == 1; )
                {
                    end++;
                }

                if (end > start)
                {
                    double left = canvas.X(grid.CentreX(start - 0.5)),
                        right = canvas.X(grid.CentreX(end - 0.5));
                    double top = canvas.Y(grid.CentreY(row - 0.5)),
                        bottom = canvas.Y(grid.CentreY(row + 0.5));
                    runs.Add(Invariant($"M{left} {top}H{right}V{bottom}H{left}Z"));
                }
            }
        }

        canvas.Add(
            $"""
            <pattern id="{id}hatch" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
            <rect width="6" height="6" fill="#fff" opacity="0.45"/><rect width="1" height="6" fill="#5b6672"/></pattern>
            <path d="{string.Concat(runs)}" fill="url(#{id}hatch)" {clip}/>
            """
        );
        canvas.Key([(UncertainLabel, $"""<rect y="-6" width="18" height="12" fill="url(#{id}hatch)"/>""")]);
    }

    private void DrawSites(Canvas canvas, Locations sites, ColourScale? scale)
    {
        string Shade(int site) => scale!.At(scale.Range.Share(SiteValues![site])).ToString();
        bool isPlain = SiteValues is null && SiteInks is null;
        double radius = (sites.Count <= 300 ? 2.2 : 1.1) * (isPlain ? 1 : 2.4);
        double spacing = sites.Count <= MaxSites ? 1 : Math.Sqrt((double)canvas.Width * canvas.Height / MaxSites);
        var shown = Enumerable
            .Range(0, sites.Count)
            .Where(i => SiteValues is null || double.IsFinite(SiteValues[i]))
            .Select(i => (Index: i, X: canvas.X(sites[i][0]), Y: canvas.Y(sites[i][1])))
            .DistinctBy(site => ((int)(site.X / spacing), (int)(site.Y / spacing)))
            .ToList();
        if (sites.Count > MaxSites)
        {
            // Thinned places look like a lattice of stations.
            string dot = $"""<circle cx="9" r="2" fill="{Ink.Dark}"/>""";
            canvas.Key([($"{Format.Count(shown.Count)} of the {Format.Count(sites.Count, "place")}", dot)]);
        }

        canvas.Add($"""<g fill="{Ink.Dark}" stroke="{(isPlain ? "#fff" : Ink.Dark)}" stroke-width="0.5">""");
        foreach ((int i, double x, double y) in shown)
        {
            string fill = isPlain ? "" : $" fill=\"{SiteInks?[i] ?? Shade(i)}\"";
            canvas.Add($"""<circle cx="{x}" cy="{y}" r="{radius:0.#}"{fill}/>""");
        }

        canvas.Add($"</g>");
    }
}

using NativeKalman.FunctionalPca;
using NativeKalman.Splines;

namespace NativeKalman.Reports;

/// <summary>
/// The figures of a functional PCA: the mesh, the components, their scores, the trend and the season.
/// </summary>
internal sealed class SfpcReport(Page page, FunctionalPcaModel model, FieldSeries data, ReportOptions options)
{
    private const int MostPoints = 400;

    private readonly MapGrid grid = new(model.Mesh.Vertices, (x, y) => model.Mesh.Locate(x, y) >= 0);
    private readonly Locations[] border = Border(model.Mesh);

    public static FitDetails Of(FunctionalPcaFit fit, FieldSeries data, ReportOptions options)
    {
        // Values outside the mesh had no part in the fit.
        HashSet<int> outside = [.. fit.Model.Mesh.Outside(data.Places)];
        double[] inside =
        [
            .. data
                .Series.Values.ToArray()
                .Select((value, cell) => outside.Contains(cell % data.Places.Count) ? double.NaN : value),
        ];
        return new(
            new TimeSeries(data.Series.Timeline, inside, data.Series.SeriesCount),
            summary => SfpcSummary.Describe(summary, fit),
            page => new SfpcReport(page, fit.Model, data, options).Write(fit)
        );
    }

    /// <param name="fit">The fit that made the model, if it is at hand.</param>
    public void Write(FunctionalPcaFit? fit)
    {
        Locations places = PlacesWithValues();
        page.Section(
                "Domain and mean",
                "Surfaces are known best near the places with data; far from them they are extrapolated."
            )
            .Add(
                new Map("Mesh and places with data", model.Mesh.Vertices)
                {
                    Mesh = (model.Mesh.Vertices, model.Mesh.Triangles.ToArray()),
                    Outline = border,
                    Sites = places,
                },
                new Map("Mean over time", grid, Values(model.PlaceEffect)) { Outline = border }
            );
        Components(fit);
        page.Section("Scores", "How much of each component is present at each step, with its 95% band.")
            .Bands(
                model.StepTimes(data),
                model.SmoothStates(data, options.Engine, options.Progress, options.CancellationToken),
                Format.Numbered("score ", model.Components.Count)
            );
        if (places.Count > 0)
        {
            TrendAndSeason(places);
        }

        if (model.Sites is { } sites)
        {
            double[] offsets = [.. model.SiteOffsets];
            page.Section(
                    "Sites' own offsets",
                    "What each site adds to the smooth mean, as a mountain station is colder than its neighbours."
                )
                .Add(
                    new Map("Offset", model.Mesh.Vertices)
                    {
                        Outline = border,
                        Sites = sites,
                        SiteValues = offsets,
                        Scale = ColourScale.Diverging(offsets),
                    }
                );
        }
    }

    /// <summary>The edges that have one triangle, joined into rings.</summary>
    private static Locations[] Border(Triangulation mesh)
    {
        List<(int, int)> edges =
        [
            .. mesh
                .Triangles.ToArray()
                .Chunk(3)
                .SelectMany(corners => corners.Select((from, i) => Edge(from, corners[(i + 1) % 3])))
                .CountBy(edge => edge)
                .Where(edge => edge.Value == 1)
                .Select(edge => edge.Key),
        ];
        List<Locations> rings = [];
        while (edges.Count > 0)
        {
            List<int> ring = [edges[0].Item1];
            while (edges.FindIndex(edge => edge.Item1 == ring[^1] || edge.Item2 == ring[^1]) is >= 0 and int next)
            {
                ring.Add(edges[next].Item1 + edges[next].Item2 - ring[^1]);
                edges.RemoveAt(next);
            }

            rings.Add(mesh.Vertices.Select(ring));
        }

        return [.. rings];
    }

    private static (int, int) Edge(int from, int to) => (Math.Min(from, to), Math.Max(from, to));

    private Locations PlacesWithValues()
    {
        IEnumerable<int> seen = Enumerable
            .Range(0, data.Series.Values.Length)
            .Where(cell => !double.IsNaN(data.Series.Values.Span[cell]));
        Locations places = FieldFigures.Distinct(data.Places, seen.Select(cell => cell % data.Places.Count));
        return places.Select(Enumerable.Range(0, places.Count).Except(model.Mesh.Outside(places)));
    }

    private double[] Values(Spline surface) => surface.Evaluate(grid.Places, backend: options.Engine.Backend);

    private void Components(FunctionalPcaFit? fit)
    {
        double[] shares = SfpcSummary.Shares(model);
        Estimates? spread = fit is { Replicates.Count: > 0 } ? fit.ComponentsAt(grid.Places) : null;
        double[] Sds(int j) => [.. Enumerable.Range(0, grid.Places.Count).Select(i => spread!.StandardDeviation(i, j))];
        FigureSize size = shares.Length is 3 or > 4 ? FigureSize.Third : FigureSize.Half;
        page.Section(
                "Components",
                "The patterns in which the surface departs from its mean. Places of one colour move together, "
                    + "and red moves against blue."
                    + (
                        spread is null
                            ? ""
                            : $" The standard deviations are over "
                                + $"{Format.Count(fit!.Replicates.Count, "bootstrap replicate")}."
                    )
            )
            .Add(
                model
                    .Components.Select(Values)
                    .Select(
                        (values, j) =>
                            new Map($"Component {j + 1}: {Format.Percent(shares[j])}", grid, values)
                            {
                                Size = size,
                                Outline = border,
                                Scale = ColourScale.Diverging(values),
                                Uncertain = spread is null
                                    ? null
                                    :
                                    [
                                        .. values.Zip(Sds(j), (value, sd) =>
                                            Math.Abs(value) < SeriesFigures.Reach * sd
                                        ),
                                    ],
                                UncertainLabel = "sign uncertain",
                            }
                    )
            );
        if (spread is not null)
        {
            page.Add(
                shares.Select(
                    (_, j) =>
                        new Map($"Sd of component {j + 1}", grid, Sds(j))
                        {
                            Size = size,
                            Outline = border,
                            Scale = ColourScale.Amount(Sds(j).DefaultIfEmpty().Max()),
                        }
                )
            );
        }
    }

    /// <summary>At the places where the interaction is least, middling and greatest.</summary>
    private void TrendAndSeason(Locations places)
    {
        int[] ranked =
        [
            .. model
                .Interaction.Evaluate(places, backend: options.Engine.Backend)
                .Index()
                .OrderBy(place => place.Item)
                .Select(place => place.Index),
        ];
        int[] shown = [.. SeriesFigures.Choose(ranked.Length, 3).Select(i => ranked[i])];
        Timeline all = model.StepTimes(0, model.StepCount),
            record = all.Select(SeriesFigures.Choose(all.Count, MostPoints));
        int[] phases = SeriesFigures.Choose((int)Math.Min(all.Count, Math.Ceiling(model.Period ?? 0)), MostPoints);
        var trend = new Chart("Trend, about each place's own mean") { Dates = !all.Dates.IsEmpty };
        var season = new Chart("Season") { WholeX = true, XLabel = $"steps from {all.Label(0)}" };
        foreach ((int i, int place) in shown.Index())
        {
            string name = $"({Format.Number(places[place][0])}, {Format.Number(places[place][1])})";
            double[] level = model.Trend(
                record,
                places.Select(Enumerable.Repeat(place, record.Count)),
                options.Engine.Backend
            );
            double mean = level.Average();
            trend.Line(record.Times.ToArray(), Array.ConvertAll(level, value => value - mean), name, Ink.Nth(i));
            season.Line(
                Array.ConvertAll(phases, step => (double)step),
                model.Season(all.Select(phases), places.Select(phases.Select(_ => place)), options.Engine.Backend),
                name,
                Ink.Nth(i)
            );
        }

        double[] pattern = Values(model.Interaction);
        page.Section(
                "Trend and season",
                "They differ from place to place mainly along one pattern, "
                    + "and are drawn at its two extremes and its middle."
            )
            .Add([
                .. model.Period is null ? (Chart[])[trend] : [trend, season],
                new Map("The pattern, and the places drawn", grid, pattern)
                {
                    Outline = border,
                    Scale = ColourScale.Diverging(pattern),
                    Sites = places.Select(shown),
                    SiteInks = [.. shown.Select((_, i) => Ink.Nth(i))],
                },
            ]);
    }
}

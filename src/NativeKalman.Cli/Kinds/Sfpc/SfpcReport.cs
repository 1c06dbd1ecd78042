using NativeKalman.Cli.Reports;
using NativeKalman.Cli.Summaries;
using NativeKalman.FunctionalPca;
using NativeKalman.Splines;

namespace NativeKalman.Cli.Kinds;

/// <summary>
/// The figures of a functional PCA: the mesh, the components, their scores, the trend and the season.
/// </summary>
internal sealed class SfpcReport(Report report, FunctionalPcaModel model, FieldSeries data, Invocation call)
{
    private const int MostPoints = 400;

    private readonly MapGrid grid = GridOn(model.Mesh);
    private readonly Locations[] border = Border(model.Mesh);

    public static MapGrid GridOn(Triangulation mesh) => new(mesh.Vertices, (x, y) => mesh.Locate(x, y) >= 0);

    /// <param name="fit">The fit that made the model, if it is at hand.</param>
    public void Write(FunctionalPcaFit? fit)
    {
        Locations places = Readings.Of(data, model.Grid, model.Mesh).Places;
        report
            .Section(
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
        report
            .Section("Scores", "How much of each component is present at each step, with its 95% band.")
            .Bands(
                model.StepTimes(data),
                model.SmoothStates(data, call.Backend, null, call.Cancellation),
                Summary.Numbered("score ", model.Components.Count)
            );
        if (places.Count > 0)
        {
            TrendAndSeason(places);
        }

        if (model.Mean.Sites is { } sites)
        {
            double[] offsets = Array.ConvertAll(sites.Coefficients, own => own[0]);
            report
                .Section(
                    "Sites' own offsets",
                    "What each site adds to the smooth mean, as a mountain station is colder than its neighbours."
                )
                .Add(
                    new Map("Offset", model.Mesh.Vertices)
                    {
                        Outline = border,
                        Sites = sites.Places,
                        SiteValues = offsets,
                        Scale = ColourScale.Diverging(offsets),
                    }
                );
        }
    }

    /// <summary>The edges that have one triangle, joined into rings.</summary>
    private static Locations[] Border(Triangulation mesh)
    {
        List<(int, int)> edges = [.. mesh.Edges().Where(edge => edge.Count() == 1).Select(edge => edge.Key)];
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

    private double[] Values(Spline surface) => surface.Evaluate(grid.Places, backend: call.Backend);

    private void Components(FunctionalPcaFit? fit)
    {
        double[] shares = SfpcSummary.Shares(model);
        Estimates? spread = fit is { Replicates.Count: > 0 } ? fit.ComponentsAt(grid.Places) : null;
        double[] Sds(int j) => [.. Enumerable.Range(0, grid.Places.Count).Select(i => spread!.StandardDeviation(i, j))];
        FigureSize size = shares.Length is 3 or > 4 ? FigureSize.Third : FigureSize.Half;
        report
            .Section(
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
            report.Add(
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
                .Interaction.Evaluate(places, backend: call.Backend)
                .Index()
                .OrderBy(place => place.Item)
                .Select(place => place.Index),
        ];
        int[] shown = [.. SeriesFigures.Choose(ranked.Length, 3).Select(i => ranked[i])];
        Timeline all = model.StepTimes(0, model.Mean.Time.Span + 1),
            record = all.Pick(SeriesFigures.Choose(all.Count, MostPoints));
        int[] phases = SeriesFigures.Choose((int)Math.Min(all.Count, Math.Ceiling(model.Period ?? 0)), MostPoints);
        var trend = new Chart("Trend, about each place's own mean") { Dates = !all.Dates.IsEmpty };
        var season = new Chart("Season")
        {
            WholeX = true,
            XLabel = $"steps from {model.Grid.Label(model.Grid.Origin)}",
        };
        foreach ((int i, int place) in shown.Index())
        {
            string name = $"({Format.Number(places[place][0])}, {Format.Number(places[place][1])})";
            double[] level = model.Trend(record, places.Select(Enumerable.Repeat(place, record.Count)), call.Backend);
            double mean = level.Average();
            trend.Line(record.Times.ToArray(), Array.ConvertAll(level, value => value - mean), name, Ink.Nth(i));
            season.Line(
                Array.ConvertAll(phases, step => (double)step),
                model.Season(all.Pick(phases), places.Select(phases.Select(_ => place)), call.Backend),
                name,
                Ink.Nth(i)
            );
        }

        double[] pattern = Values(model.Interaction);
        report
            .Section(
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

using NativeKalman.Resonators;

namespace NativeKalman.Reports;

/// <summary>
/// The places at which a report shows a field, and how: a profile along an interval, a map of a plane or the globe, or
/// a map of the middle slice of a cuboid. It covers the sites and a little more.
/// </summary>
internal sealed class FieldView
{
    private const int ProfilePoints = 200;
    private const int MostMarkedSites = 1500;

    private readonly MapGrid? grid;
    private readonly Locations? marks;
    private readonly bool[] remote = [];

    public FieldView(Domain domain, Locations sites)
    {
        if (domain is BoxDomain { Min: [double min], Max: [double max] })
        {
            Axis around = Axis.Around(Coordinates(sites, 0), 0.03);
            (double low, double high) =
                sites.Count > 1 ? (Math.Max(min, around.Min), Math.Min(max, around.Max)) : (min, max);
            Places = new Locations(
                [.. Enumerable.Range(0, ProfilePoints).Select(i => double.Lerp(low, high, (i + 0.5) / ProfilePoints))],
                1
            );
            return;
        }

        double[] depth = domain.Dimension == 3 ? [Coordinates(sites, 2).Average()] : [];
        double[] xs = [.. Coordinates(sites, 0)],
            ys = [.. Coordinates(sites, 1)];
        if (domain.IsGeographic)
        {
            // Sites on both sides of the date line are drawn together.
            double middle = domain.Projection?.Longitude ?? 0;
            xs = Array.ConvertAll(xs, lon => middle + Math.IEEERemainder(lon - middle, 360));
        }

        Locations Plane(double[] pairs) => domain.IsGeographic ? Locations.Geographic(pairs) : new Locations(pairs, 2);

        // Sites along a line, or a single one, still get an area.
        double widest = Math.Max(xs.Max() - xs.Min(), ys.Max() - ys.Min());
        double room =
            0.08
            * (
                widest > 0 ? widest
                : domain.IsGeographic ? 1
                : Math.Pow(domain.Measure, 1.0 / domain.Dimension)
            );
        (Axis x, Axis y) = (new Axis(xs.Min() - room, xs.Max() + room), new Axis(ys.Min() - room, ys.Max() + room));
        double[] corners =
            domain is SphereDomain && x.Max - x.Min > 200 ? [-180, -90, 180, 90]
            : domain.IsGeographic ? [x.Min, Math.Max(-90, y.Min), x.Max, Math.Min(90, y.Max)]
            : [x.Min, y.Min, x.Max, y.Max];
        grid = new MapGrid(Plane(corners), (across, up) => domain.Contains([across, up, .. depth]));
        double[] coordinates =
        [
            .. Enumerable.Range(0, grid.Places.Count).SelectMany(i => (double[])[.. grid.Places[i], .. depth]),
        ];
        Places = domain.IsGeographic ? Locations.Geographic(coordinates) : new Locations(coordinates, domain.Dimension);
        marks =
            depth.Length == 0 && sites.Count <= MostMarkedSites
                ? Plane([.. xs.Zip(ys).SelectMany(site => new[] { site.First, site.Second })])
                : null;
        remote = Remote(Places, sites.Select(SeriesFigures.Choose(sites.Count, MostMarkedSites)));
        Remark =
            depth.Length > 0 ? $" Maps show the slice at z = {Format.Number(depth[0])}."
            : marks is null ? ""
            : " Dots are the sites.";
    }

    public Locations Places { get; }

    public bool IsProfile => grid is null;

    /// <summary>A sentence on how to read the figures, after a space, or nothing.</summary>
    public string Remark { get; } = "";

    public static IEnumerable<double> Coordinates(Locations places, int axis) =>
        Enumerable.Range(0, places.Count).Select(i => places[i][axis]);

    /// <summary>
    /// A map with the doubtful places hatched, or a profile with its band or without the doubtful places.
    /// </summary>
    public IFigure Figure(
        string title,
        double[] values,
        ColourScale scale,
        double[]? sds = null,
        (bool[] Places, string Label)? doubt = null
    )
    {
        if (grid is not null)
        {
            string?[] reasons =
            [
                doubt?.Places.Contains(true) == true ? doubt?.Label : null,
                remote.Contains(true) ? "far from the sites" : null,
            ];
            return new Map(title, grid, values)
            {
                Scale = scale,
                Sites = marks,
                Uncertain = doubt?.Places.Zip(remote, (vague, far) => vague || far).ToArray(),
                UncertainLabel = string.Join(", or ", reasons.OfType<string>()),
            };
        }

        double[] x = [.. Coordinates(Places, 0)];
        var chart = new Chart(title) { XLabel = "x" };
        if (sds is not null)
        {
            double[] Edge(double side) =>
                [.. values.Zip(sds, (value, sd) => value + (side * SeriesFigures.Reach * sd))];
            return chart.Band(x, Edge(-1), Edge(1), "95% interval").Line(x, values);
        }

        if (doubt is not var (marked, label))
        {
            return chart.Line(x, values);
        }

        // Points, since a phase jumps.
        double[] Only(bool doubtful) => [.. values.Select((value, i) => marked[i] == doubtful ? value : double.NaN)];
        return chart
            .Points(x, Only(true), marked.Contains(true) ? label : null, "#c5ccd3")
            .Points(x, Only(false), null, Ink.Blue);
    }

    /// <summary>
    /// The places that are twice as far from any site as most sites are from their neighbours. A small basis carries a
    /// pattern out to them with more confidence than the data give.
    /// </summary>
    private static bool[] Remote(Locations places, Locations sites)
    {
        (double[][] targets, double[][] known) = (InSpace(places), InSpace(sites));
        double Nearest(double[] point) =>
            known
                .Where(other => other != point)
                .Select(other => SquaredDistance(point, other))
                .DefaultIfEmpty(double.PositiveInfinity)
                .Min();

        double limit = 2 * 2 * known.Select(Nearest).Order().ElementAt(known.Length * 9 / 10);
        return Array.ConvertAll(targets, target => Nearest(target) > limit);
    }

    private static double SquaredDistance(double[] first, double[] second)
    {
        double sum = 0;
        for (int axis = 0; axis < first.Length; axis++)
        {
            sum += (first[axis] - second[axis]) * (first[axis] - second[axis]);
        }

        return sum;
    }

    private static double[][] InSpace(Locations places) =>
        [
            .. Enumerable
                .Range(0, places.Count)
                .Select(i =>
                {
                    (double sinLon, double cosLon) = double.SinCosPi(places[i][0] / 180);
                    (double sinLat, double cosLat) = double.SinCosPi(places[i][1] / 180);
                    return places.IsGeographic ? [cosLat * cosLon, cosLat * sinLon, sinLat] : places[i].ToArray();
                }),
        ];
}

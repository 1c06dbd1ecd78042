using System.Runtime.InteropServices;
using NativeKalman.Splines;

namespace NativeKalman.FunctionalPca;

/// <summary>Pairs of a step and a place in order of step, with or without values. Each place is listed once.</summary>
internal sealed record Readings(int[] Step, int[] Place, Locations Places, double[] Values)
{
    public int Count => Step.Length;

    /// <summary>The values that are not missing.</summary>
    /// <exception cref="OutsideDomainException">A place with a value is outside the mesh.</exception>
    public static Readings Of(FieldSeries data, StepGrid grid, Triangulation mesh)
    {
        ArgumentNullException.ThrowIfNull(data);
        TimeSeries series = data.Series;
        if (series.RowCount > 0 && series.Timeline.Dates.IsEmpty != (grid.Unit == StepUnit.Number))
        {
            throw new ArgumentException(
                grid.Unit == StepUnit.Number
                    ? "The data have dates, but the model was fitted to numeric times."
                    : "The data have numeric times, but the model was fitted to dates."
            );
        }

        double[] values = series.Values.ToArray(),
            times = series.Timeline.Times.ToArray();
        int[] cells = [.. Enumerable.Range(0, values.Length).Where(cell => !double.IsNaN(values[cell]))];
        return Gather(
            grid.StepsOf(Array.ConvertAll(cells, cell => times[cell / series.SeriesCount])),
            Array.ConvertAll(cells, cell => data.HasFixedSites ? cell % series.SeriesCount : cell),
            data.Places,
            mesh,
            Array.ConvertAll(cells, cell => values[cell])
        );
    }

    /// <summary>A place for each time.</summary>
    public static Readings At(Timeline times, Locations places, StepGrid grid, Triangulation mesh)
    {
        ArgumentNullException.ThrowIfNull(times);
        ArgumentNullException.ThrowIfNull(places);
        Require.Length(places.Count, times.Count, nameof(places));
        return Gather(grid.StepsOf(times.Times.Span), [.. Enumerable.Range(0, places.Count)], places, mesh, []);
    }

    /// <summary>
    /// Places are sorted by their coordinates, so that the order of a table's columns does not matter.
    /// </summary>
    public static Readings Gather(int[] steps, int[] given, Locations places, Triangulation mesh, double[] values)
    {
        Triangulation.RequirePlanar(places, nameof(places));
        var numbers = new Dictionary<Point2, int>();
        int[] number = new int[places.Count];
        Array.Fill(number, -1);
        foreach (int i in given)
        {
            if (number[i] < 0)
            {
                ref int known = ref CollectionsMarshal.GetValueRefOrAddDefault(
                    numbers,
                    mesh.Wrap(Point2.At(places, i)),
                    out bool exists
                );
                number[i] = exists ? known : known = numbers.Count - 1;
            }
        }

        Point2[] points = [.. numbers.Keys];
        if (points.Any(point => mesh.Locate(point.X, point.Y) < 0))
        {
            throw new OutsideDomainException(places, [.. mesh.Outside(places).Where(i => number[i] >= 0)]);
        }

        int[] order = [.. numbers.Values],
            rank = new int[points.Length];
        points.AsSpan().Sort(order.AsSpan(), (a, b) => a.X != b.X ? a.X.CompareTo(b.X) : a.Y.CompareTo(b.Y));
        for (int i = 0; i < order.Length; i++)
        {
            rank[order[i]] = i;
        }

        return new Readings(
            steps,
            Array.ConvertAll(given, i => rank[number[i]]),
            Point2.Pack(points, mesh.Vertices.IsGeographic),
            values
        );
    }
}

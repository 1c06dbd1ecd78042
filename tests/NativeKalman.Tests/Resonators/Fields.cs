using NativeKalman.Persistence;
using NativeKalman.Resonators;

namespace NativeKalman.Tests.Resonators;

/// <summary>Models and data for the resonator tests.</summary>
internal static class Fields
{
    public static string[] References =>
        ["resonator-interval", "resonator-rectangle", "resonator-disk", "resonator-sphere"];

    public static (ResonatorModel Model, FieldSeries Data) Reference(string name)
    {
        var table = PlainCsv.Load(Paths.Reference($"{name}/data.csv"));
        (Timeline times, Locations places, int[] order) = Points(table);
        double[] values = table.Numbers("value");
        return (
            ModelFile.Load<ResonatorModel>(Paths.Reference($"{name}/model.json")),
            new FieldSeries(times, places, Array.ConvertAll(order, i => values[i]))
        );
    }

    /// <summary>The rows of a table in order of time, and where each stood.</summary>
    public static (Timeline Times, Locations Places, int[] Order) Points(PlainCsv table)
    {
        double[] times = table.Numbers("time");
        int[] order = [.. Enumerable.Range(0, times.Length).OrderBy(i => times[i])];
        string[] axes = [.. table.Header.Except(["time", "value"])];
        Locations places =
            axes[0] == "lon"
                ? Locations.Geographic(table.Numbers(axes))
                : new Locations(table.Numbers(axes), axes.Length);
        return (new Timeline(Array.ConvertAll(order, i => times[i])), places.Select(order), order);
    }

    /// <summary>A slow component and an oscillation on the unit interval, square or cube.</summary>
    public static ResonatorModel Pair(int dimension = 2, int basisSize = 6) =>
        new(
            new BoxDomain(new double[dimension], [.. new[] { 1, 1.1, 1.3 }.Take(dimension)]),
            basisSize,
            [
                new(0, 0.7, 0.004, SpatialKernel.SquaredExponential(0.3, 0.9)),
                new(1.2, 0.4, 0.01, SpatialKernel.Matern(1.5, 0.25, 8)),
            ],
            mean: 3,
            noiseVariance: 0.05
        );

    public static Locations RandomPlaces(int count, int dimension, int seed = 1)
    {
        var random = new Random(seed);
        return new Locations(
            [.. Enumerable.Range(0, count * dimension).Select(_ => 0.1 + (0.8 * random.NextDouble()))],
            dimension
        );
    }

    public static Timeline RandomTimes(int count, double first, double last, int seed = 2)
    {
        var random = new Random(seed);
        return new Timeline([
            .. Enumerable.Range(0, count).Select(_ => double.Lerp(first, last, random.NextDouble())).Order(),
        ]);
    }

    public static Timeline Every(double gap, int count) =>
        new([.. Enumerable.Range(0, count).Select(step => step * gap)]);

    /// <summary>Fixed sites at uneven times, of which one repeats, with holes and an empty row.</summary>
    public static FieldSeries WithHoles(ResonatorModel model, int sites)
    {
        var times = new Timeline([0, 0.1, 0.35, 0.35, 0.6, 1.4, 1.5, 1.6]);
        FieldSeries full = model.SimulateSites(times, RandomPlaces(sites, model.Domain.Dimension), seed: 5);
        double[] values =
        [
            .. full.Series.Values.ToArray().Select((value, i) => i % 7 == 3 || i / sites == 4 ? double.NaN : value),
        ];
        return new FieldSeries(new TimeSeries(times, values, sites), full.Places);
    }
}

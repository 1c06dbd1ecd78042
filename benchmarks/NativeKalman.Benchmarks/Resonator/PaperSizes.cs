using NativeKalman.Resonators;

namespace NativeKalman.Benchmarks.Resonator;

/// <summary>Simulated data at the sizes of the paper's two real examples.</summary>
internal static class PaperSizes
{
    public static (ResonatorModel Model, FieldSeries Data) Named(string name, int? steps = null) =>
        name switch
        {
            "sphere" => Weather(steps ?? 745),
            "disk" => Brain(steps ?? 350),
            _ => throw new ArgumentException($"The case is '{name}'; it must be sphere or disk."),
        };

    /// <summary>
    /// Hourly values at 11,344 sites, mostly in the north; a third are missing, other ones at each hour.
    /// </summary>
    private static (ResonatorModel, FieldSeries) Weather(int steps)
    {
        const int sites = 11_344;
        var model = new ResonatorModel(
            new SphereDomain(),
            256,
            [
                new(0, 0.2, 1e4, SpatialKernel.SquaredExponential(1500, 0.8)),
                new(1, 0.1, 1e4, SpatialKernel.SquaredExponential(1500, 10)),
                new(2, 0.1, 1e4, SpatialKernel.SquaredExponential(1500, 6)),
            ],
            mean: 15,
            noiseVariance: 4
        );
        var random = new Random(1);
        double Latitude(int site) =>
            double.RadiansToDegrees(Math.Asin(site % 4 == 0 ? (2 * random.NextDouble()) - 1 : random.NextDouble()));
        var places = Locations.Geographic([
            .. Enumerable
                .Range(0, sites)
                .SelectMany(site => new[] { (360 * random.NextDouble()) - 180, Latitude(site) }),
        ]);
        Timeline times = Every(1.0 / 24, steps);
        double[] values = model.SimulateSites(times, places).Series.Values.ToArray();
        foreach (ref double value in values.AsSpan())
        {
            value = random.NextDouble() < 5_637_501.0 / (745 * sites) ? value : double.NaN;
        }

        return (model, new FieldSeries(new TimeSeries(times, values, sites), places));
    }

    /// <summary>64 x 64 pixels every 77 ms, with a pulse and a breath whose frequencies change at every step.</summary>
    private static (ResonatorModel, FieldSeries) Brain(int steps)
    {
        Timeline times = Every(0.077, steps);
        FrequencyTrack Track(double middle, double swing) =>
            new(times, [.. times.Times.ToArray().Select(t => middle + (swing * Math.Sin(t / 3)))]);
        var model = new ResonatorModel(
            new DiskDomain(0, 0, 160),
            300,
            [
                new(0, 0.2, 1, SpatialKernel.Matern(1.5, 30, 0.2)),
                new(Track(0.98, 0.08), 0.1, 1, SpatialKernel.Matern(1.5, 25, 4)),
                new(Track(0.175, 0.075), 0.1, 1, SpatialKernel.Matern(1.5, 25, 0.7)),
            ],
            mean: 100,
            noiseVariance: 1
        );
        var pixels = new Locations(
            [.. Enumerable.Range(0, 4096).SelectMany(i => new[] { 3.5 * ((i % 64) - 31.5), 3.5 * ((i / 64) - 31.5) })],
            2
        );
        return (model, model.SimulateSites(times, pixels));
    }

    private static Timeline Every(double gap, int steps) =>
        new([.. Enumerable.Range(0, steps).Select(step => step * gap)]);
}

using NativeKalman.FunctionalPca;
using NativeKalman.Tests.Splines;

namespace NativeKalman.Tests.FunctionalPca;

/// <summary>
/// A small field at fixed sites with offsets of their own, a season, two components of different memory, and holes.
/// </summary>
internal static class SmallField
{
    public const int Steps = 96;

    public static Locations Sites { get; } = Meshes.RandomPoints(Meshes.Fan, 24, 7);

    public static FunctionalPcaFitOptions Options { get; } =
        new()
        {
            Components = 2,
            Orders = [2],
            Period = 6,
            TrendKnots = 3,
            Penalties = new Penalties(1, 0.1, 0.1),
            Threads = 1,
        };

    public static FieldSeries Data { get; } = Draw(Steps, 1);

    public static FunctionalPcaFit Fit { get; } = FunctionalPcaModel.Fit(Data, Meshes.Fan, Options);

    public static FieldSeries Draw(int steps, int seed)
    {
        Random random = RandomSource.Create(seed);
        double[] offsets = Sites.Map((_, _) => 0.5 * random.NextGaussian());
        (double first, double second) = (0, 0);
        List<double> values = [];
        for (int t = 0; t < steps; t++)
        {
            (first, second) = ((0.7 * first) + random.NextGaussian(), (-0.5 * second) + (0.5 * random.NextGaussian()));
            double[] smooth = Sites.Map(
                (x, y) =>
                    10
                    + (3 * x)
                    + ((2 + y) * double.CosPi(t / 3.0))
                    + (first * (1 + (0.3 * x)))
                    + (second * 3 * (y - 0.5))
            );
            values.AddRange(
                smooth.Select(
                    (value, i) =>
                        t == 5 || random.NextDouble() < 0.1
                            ? double.NaN
                            : value + offsets[i] + (0.2 * random.NextGaussian())
                )
            );
        }

        return new FieldSeries(new TimeSeries([.. values], Sites.Count), Sites);
    }

    public static FieldSeries Map(this FieldSeries data, Func<double, double> change) =>
        new(
            new TimeSeries(
                data.Series.Timeline,
                Array.ConvertAll(data.Series.Values.ToArray(), change.Invoke),
                data.Places.Count
            ),
            data.Places
        );
}

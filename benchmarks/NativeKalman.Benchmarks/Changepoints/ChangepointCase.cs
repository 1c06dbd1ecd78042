using MathNet.Numerics.Distributions;
using NativeKalman.Changepoints;

namespace NativeKalman.Benchmarks.Changepoints;

/// <summary>Data whose changes are known.</summary>
/// <param name="Name">A row's label.</param>
/// <param name="Truth">The first row after each change.</param>
/// <param name="Draw">The data for a seed.</param>
/// <param name="Reach">How many rows off a change may be found.</param>
internal sealed record ChangepointCase(string Name, int[] Truth, Func<int, TimeSeries> Draw, int Reach = 5)
{
    /// <summary>Makes a series, which gives its value at each row in turn, from its number.</summary>
    private delegate Func<int, double> Maker(Random random, int series);

    public static ChangepointCase[] Unchanging { get; } =
    [
        Of("Noise, 1 series", [], 1, (r, _) => _ => r.NextGaussian()),
        Of("t noise, 8 series", [], 8, (r, _) => _ => Student(r)),
        Of("AR(1) at 0.9, 4 series", [], 4, (r, _) => Ar(r, 0.9)),
        Of("A wave in noise, 4 series", [], 4, (r, i) => k => r.NextGaussian() + (2 * Math.Sin((k / 8.0) + i))),
        NoisyAr(600),
        Of("A random walk, 1 series", [], 1, Walk),
        Of("Random walks, 4 series", [], 4, Walk),
        Garch(600),
        Correlated(600),
        Of("Counts, 90% of them 0, 3 series", [], 3, (r, _) => _ => Poisson.Sample(r, 0.1)),
        Of("Noise, 2 of 4 series start late", [], 4, (r, i) => k => k < 250 && i < 2 ? double.NaN : r.NextGaussian()),
        Of("Noise, 30 rows", [], 1, (r, _) => _ => r.NextGaussian(), 30),
        Of("AR(1) at 0.5, 100 rows", [], 1, (r, _) => Ar(r, 0.5), 100),
        Of("AR(1) at 0.9, 200 rows", [], 1, (r, _) => Ar(r, 0.9), 200),
        Of("AR(1) at 0.9, 100 rows", [], 1, (r, _) => Ar(r, 0.9), 100),
        Of("A wave of 2.5 cycles in noise", [], 1, (r, _) => Plus(Ar(r, 0), Wave(r, 240, 2))),
        Of("A wave of 5 cycles in AR(1) at 0.5", [], 1, (r, _) => Plus(Ar(r, 0.5), Wave(r, 120, 3))),
        Of("A slope in AR(1) at 0.7", [], 1, (r, _) => Plus(Ar(r, 0.7), k => 0.01 * k)),
        Of("A slope and a season, 120 rows", [], 1, (r, _) => Plus(Ar(r, 0.3), Months(r), k => 0.05 * k), 120),
        Of("AR(1) at 0.9 with t shocks", [], 1, (r, _) => Shocked(() => StudentT.Sample(r, 0, 1, 3))),
        Of("AR(1) at 0.9 with a jump every 30 rows or so", [], 1, (r, _) =>
            Shocked(() => r.NextGaussian() + (r.Next(30) == 0 ? 15 : 0))
        ),
        Of("Lognormal noise", [], 1, (r, _) => _ => Math.Exp(r.NextGaussian())),
    ];

    public static ChangepointCase[] Trends { get; } =
    [
        Sloped(100, 0.03),
        Sloped(300, 0.01),
        Sloped(300, 0.05),
        Of("A step of 2.5 sd on a slope, t noise with holes", [250], 1, (r, _) =>
            Plus(Step(_ => StudentT.Sample(r, 0, 1, 3), 2.5), k => r.NextDouble() < 0.1 ? double.NaN : 0.01 * k)
        ),
        Of("A step of 4 sd on a slope, AR(1) at 0.7", [250], 1, (r, _) => Plus(Step(Ar(r, 0.7), 4), k => -0.02 * k)),
        Of("A step of 2.5 sd on one of 5 slopes", [250], 5, (r, i) =>
            Plus(Step(Ar(r, 0), i == 2 ? 2.5 : 0), k => 0.005 * (i + 1) * k)
        ),
        Of("Five steps of 4 sd on a slope", [100, 200, 300, 400, 500], 1, (r, _) =>
            Plus(Ar(r, 0), k => (0.02 * k) + (k / 100 * 4))
        ),
        Of(
            "A step of 2 sd beside a season, 144 rows",
            [100],
            1,
            (r, _) => Plus(Step(Ar(r, 0), 2, 100), Months(r)),
            144
        ),
        Of("A step of 2.5 sd beside a season and a slope", [250], 1, (r, _) =>
            Plus(Step(Ar(r, 0), 2.5), Months(r), k => 0.02 * k)
        ),
        Of("A step of 2 sd beside a wave of 50 rows", [250], 1, (r, _) => Plus(Step(Ar(r, 0), 2), Wave(r, 50.3, 4))),
        Bent("A level turns into a slope of 0.02 sd a row", [250], k => 0.02 * Math.Max(0, k - 250)),
        Bent("A slope of 0.05 halves", [250], k => (0.05 * k) - (0.025 * Math.Max(0, k - 250))),
        Bent("A rise turns into a fall", [250], k => -0.02 * Math.Abs(k - 250)),
        Bent("A ramp of 6 sd between two levels", [250, 350], k => 0.06 * Math.Clamp(k - 250, 0, 100)),
        Of("A step of 4 sd, and a slope begins", [250], 1, (r, _) =>
            Plus(Step(Ar(r, 0), 4), k => 0.02 * Math.Max(0, k - 250))
        ) with
        {
            Kind = ChangeKind.LevelAndSlope,
        },
    ];

    public static ChangepointCase[] Tables { get; } =
    [
        Of("Two steps of 2 sd, 1 series", [200, 400], 1, (r, _) => k => r.NextGaussian() + (k / 200 % 2 * 2)),
        Of("Two steps of 20 sd, 3 series", [200, 400], 3, (r, _) => k => r.NextGaussian() + (k / 200 * 20)),
        Of("A step of 2 in 3 of 20 series, t noise", [250], 20, (r, i) => Step(_ => Student(r), i < 3 ? 2 : 0)),
        Of("The sd triples, 4 series", [250], 4, (r, _) => Swell(r, 3)) with
        {
            Kind = ChangeKind.Spread,
        },
        Of("Eleven steps of 3 sd, 2 series", [.. Enumerable.Range(1, 11).Select(i => 50 * i)], 2, (r, _) =>
            k => r.NextGaussian() + (k / 50 % 2 * 3)
        ),
        Of("A step of 3 sd in AR(1) at 0.7, 4 series", [250], 4, (r, _) => Step(Ar(r, 0.7), 3)),
        Faint("A step of 1 sd, 1 series", 1, (r, _) => Step(_ => r.NextGaussian(), 1)),
        Faint("A step of 0.5 sd, 1 series", 1, (r, _) => Step(_ => r.NextGaussian(), 0.5)),
        Faint("A step of 0.5 sd, 10 series", 10, (r, _) => Step(_ => r.NextGaussian(), 0.5)),
        Faint("The sd doubles, 1 series", 1, (r, _) => Swell(r, 2)) with
        {
            Kind = ChangeKind.Spread,
        },
        Faint("The sd rises by half, 1 series", 1, (r, _) => Swell(r, 1.5)) with
        {
            Kind = ChangeKind.Spread,
        },
        Faint("A step of 2 sd beside 2 random walks", 3, (r, i) => i < 2 ? Walk(r, i) : Step(_ => r.NextGaussian(), 2)),
        new(
            "Correlation goes from 0 to 0.7, 2 series",
            [250],
            seed => Mixed(Table(seed, 600, 2, (r, _) => _ => r.NextGaussian()), k => k < 250 ? 0 : 0.7),
            30
        )
        {
            Kind = ChangeKind.Correlation,
        },
    ];

    public static ChangepointCase[] LongTables { get; } =
    [
        NoisyAr(10_000),
        NoisyAr(100_000),
        NoisyAr(1_000_000),
        Garch(100_000),
        Correlated(10_000),
        Of("A random walk, 100,000 rows", [], 1, Walk, 100_000),
        Of(
            "A step of 1 in that noisy AR(1), 100,000 rows",
            [40_000],
            1,
            (r, _) => Step(Noisy(r), 1, 40_000),
            100_000
        ) with
        {
            Reach = 500,
        },
        Of(
            "99 steps of 3 sd, 10,000 rows",
            [.. Enumerable.Range(1, 99).Select(i => 100 * i)],
            1,
            (r, _) => k => r.NextGaussian() + (k / 100 % 2 * 3),
            10_000
        ),
    ];

    public ChangeKind Kind { get; init; }

    public bool IsRight(int[] rows) =>
        rows.Length == Truth.Length && rows.Zip(Truth).All(pair => Math.Abs(pair.First - pair.Second) <= Reach);

    public bool IsRight(IReadOnlyList<Changepoint> found) => IsRight([.. found.Select(change => change.Row)]);

    private static ChangepointCase Sloped(int rows, double slope) =>
        Of(
            $"A step of 2.5 sd on a slope of {slope}, {rows} rows",
            [rows / 2],
            1,
            (r, _) => Plus(Step(Ar(r, 0), 2.5, rows / 2), k => slope * k),
            rows
        );

    private static ChangepointCase Bent(string name, int[] truth, Func<int, double> trend) =>
        Of(name, truth, 1, (r, _) => Plus(Ar(r, 0), trend)) with
        {
            Reach = 30,
            Kind = ChangeKind.Slope,
        };

    private static Func<int, double> Plus(params Func<int, double>[] parts) => k => parts.Sum(part => part(k));

    private static Func<int, double> Wave(Random random, double period, double height)
    {
        double phase = 2 * random.NextDouble();
        return k => height * double.SinPi((2 * k / period) + phase);
    }

    /// <summary>Twelve levels of 3 sd that repeat. The times are plain numbers, so the period must be found.</summary>
    private static Func<int, double> Months(Random random)
    {
        double[] levels = [.. Enumerable.Range(0, 12).Select(_ => 3 * random.NextGaussian())];
        return k => levels[k % 12];
    }

    private static ChangepointCase Of(string name, int[] truth, int series, Maker make, int rows = 600) =>
        new(name, truth, seed => Table(seed, rows, series, make));

    private static ChangepointCase Faint(string name, int series, Maker make) =>
        Of(name, [250], series, make) with
        {
            Reach = 30,
        };

    private static ChangepointCase NoisyAr(int rows) =>
        Of($"AR(1) at 0.95 in noise, {rows:N0} rows", [], 1, (r, _) => Noisy(r), rows);

    private static ChangepointCase Correlated(int rows) =>
        new($"8 such series correlated at 0.9, {rows:N0} rows", [], seed =>
            Mixed(Table(seed, rows, 8, (r, _) => Noisy(r)), _ => 0.95)
        );

    private static ChangepointCase Garch(int rows) =>
        Of(
            $"GARCH(0.1, 0.85), {rows:N0} rows",
            [],
            1,
            (r, _) =>
            {
                double variance = 1,
                    value = 1;
                return _ =>
                    value = r.NextGaussian() * Math.Sqrt(variance = 0.05 + (0.1 * value * value) + (0.85 * variance));
            },
            rows
        );

    private static TimeSeries Table(int seed, int rows, int series, Maker make)
    {
        Random random = RandomSource.Create(seed);
        Func<int, double>[] columns = [.. Enumerable.Range(0, series).Select(i => make(random, i))];
        return new([.. Enumerable.Range(0, rows).SelectMany(k => columns.Select(column => column(k)))], series);
    }

    /// <summary>Gives every series but the first a correlation with the first.</summary>
    private static TimeSeries Mixed(TimeSeries data, Func<int, double> correlation) =>
        new(
            [
                .. Enumerable
                    .Range(0, data.RowCount)
                    .SelectMany(k =>
                        Enumerable
                            .Range(0, data.SeriesCount)
                            .Select(i => i == 0 ? data[k, 0] : Blend(correlation(k), data[k, 0], data[k, i]))
                    ),
            ],
            data.SeriesCount
        );

    private static double Blend(double share, double old, double fresh) =>
        (share * old) + (Math.Sqrt(1 - (share * share)) * fresh);

    private static double Student(Random random) => StudentT.Sample(random, 0, 1, 2);

    private static Func<int, double> Ar(Random random, double memory)
    {
        double value = 0;
        return _ => value = Blend(memory, value, random.NextGaussian());
    }

    private static Func<int, double> Shocked(Func<double> shock)
    {
        double value = 0;
        return _ => value = (0.9 * value) + shock();
    }

    private static Func<int, double> Noisy(Random random)
    {
        Func<int, double> signal = Ar(random, 0.95);
        return k => signal(k) + (0.5 * random.NextGaussian());
    }

    private static Func<int, double> Walk(Random random, int series)
    {
        double value = series;
        return _ => value += random.NextGaussian();
    }

    private static Func<int, double> Step(Func<int, double> noise, double size, int row = 250) =>
        k => noise(k) + (k < row ? 0 : size);

    private static Func<int, double> Swell(Random random, double factor) =>
        k => random.NextGaussian() * (k < 250 ? 1 : factor);
}

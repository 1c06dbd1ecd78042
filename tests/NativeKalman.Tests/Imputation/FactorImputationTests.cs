using NativeKalman.Imputation;
using NativeKalman.Tests.Factorization;

namespace NativeKalman.Tests.Imputation;

public class FactorImputationTests
{
    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void TwoFactors_AreFound_AndTheErrorIsNearTheLeastPossible(string name)
    {
        TimeSeries whole = Simulated(800, 24),
            data = Stretches(whole);
        ImputationResult result = Imputer.Impute(data, new() { Backend = TestBackends.Get(name) });
        (double rmse, double coverage) = Score(result, data, whole);

        // With the factors known, a long hole's error is the idiosyncratic component's deviation, 1 / sqrt(1 - 0.25).
        Assert.InRange(rmse / Math.Sqrt(4.0 / 3), 0.95, 1.1);
        Assert.InRange(result.Rank, 2, 3);
        Assert.InRange(coverage, 0.93, 0.97);
        Assert.InRange(result.Error!.Rmse / rmse, 0.9, 1.1);
        Assert.Empty(result.Periods);
    }

    [Fact]
    public void MissingRows_AreTriedAsMissingRows()
    {
        TimeSeries whole = Simulated(2000, 8),
            data = PsmfCase.Map(whole, (t, _, value) => t % 23 < 4 ? double.NaN : value);
        ImputationResult result = Imputer.Impute(data);
        (double rmse, double coverage) = Score(result, data, whole);
        Assert.InRange(result.Error!.Rmse / rmse, 0.85, 1.2);
        Assert.InRange(coverage, 0.92, 0.98);
    }

    [Fact]
    public void Fills_DependOnNeitherThreadsNorUnitsNorColumnOrder()
    {
        TimeSeries data = Stretches(Simulated(300, 6));
        double[] fills = Imputer.Impute(data, new() { Threads = 1 }).Values.Means.ToArray();
        Assert.Equal(fills, Imputer.Impute(data, new() { Threads = 3 }).Values.Means.ToArray());
        static double Unit(int series) => Math.Pow(1e20, series - 3);
        TimeSeries turned = PsmfCase.Map(data, (t, i, _) => Unit(i) * (data[t, 5 - i] + 100));
        Estimates other = Imputer
            .Impute(new TimeSeries(turned.Values.Span, 6) { Names = [.. data.Names.Reverse()] })
            .Values;
        Close.To(
            fills,
            [.. fills.Select((_, cell) => (other.Mean(cell / 6, 5 - (cell % 6)) / Unit(5 - (cell % 6))) - 100)],
            1e-5
        );
    }

    [Theory]
    [InlineData(1500)]
    [InlineData(40_000)]
    public void Cycle_IsCarriedThroughLongHoles(int rows)
    {
        var random = new Random(1);
        double[] times =
        [
            .. Enumerable.Range(0, rows * 2).Where(_ => random.Next(10) > 0).Take(rows).Select(t => (double)t),
        ];
        var whole = new TimeSeries(
            times,
            Array.ConvertAll(times, t => (3 * Math.Sin(2 * Math.PI * t / 24)) + random.NextGaussian()),
            1
        );
        var data = new TimeSeries(
            times,
            [.. whole.Values.ToArray().Select((value, t) => t % 300 < 50 ? double.NaN : value)],
            1
        );
        ImputationResult result = Imputer.Impute(data);
        Assert.Contains(result.Periods, period => Math.Abs(period - 24) < 0.05);
        Assert.InRange(Score(result, data, whole).Rmse, 0.9, 1.15);
    }

    [Fact]
    public void AwkwardSeries_AreFilled()
    {
        TimeSeries whole = Simulated(400, 12);
        TimeSeries data = PsmfCase.Map(Stretches(whole), (t, i, value) => i switch
            {
                0 => t == 5 ? double.NaN : 0.1,
                1 => double.NaN,
                2 => t < 200 ? double.NaN : value,
                3 => t is 7 or 300 ? whole[t, i] : double.NaN,
                4 => t % 9 == 0 ? double.NaN : whole[t, 5],
                6 => Math.Max(0, value),
                7 => t + (0 * value),
                _ => value,
            });
        ImputationResult result = Imputer.Impute(data);
        double Error(int series, Func<int, double> truth) =>
            Math.Sqrt(
                Enumerable
                    .Range(0, 200)
                    .Where(t => double.IsNaN(data[t, series]))
                    .Average(t => Math.Pow(result.Values.Mean(t, series) - truth(t), 2))
            );
        Assert.Equal((0.1, double.NaN, 3), (result.Values.Mean(5, 0), result.Values.Mean(5, 1), result.Notes.Count));
        Assert.InRange(Error(2, t => whole[t, 2]), 0.9, 1.8);
        Assert.InRange(Error(4, t => whole[t, 5]), 0, 1.3);
        Assert.InRange(Error(7, t => t), 0, 1);
        Assert.All(Enumerable.Range(0, 400), t =>
            Assert.True(result.Values.Mean(t, 6) >= 0 && double.IsFinite(result.Values.Mean(t, 3)))
        );
    }

    [Fact]
    public void SmallAndDegenerateTables_GetFiniteFills()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 120; trial++)
        {
            (int n, int d, double share) = (random.Next(2, 60), random.Next(1, 7), 0.8 * random.NextDouble());
            double Value(int t) =>
                (trial % 4) switch
                {
                    0 => random.NextGaussian(),
                    1 => random.Next(2),
                    2 => t,
                    _ => Math.Exp(9 * random.NextGaussian()),
                };
            double[] values =
            [
                .. Enumerable
                    .Range(0, n * d)
                    .Select(cell => cell >= d && random.NextDouble() < share ? double.NaN : Value(cell / d)),
            ];
            double[] times =
            [
                .. Enumerable
                    .Range(0, n)
                    .Select(t => trial % 3 == 0 ? Math.Floor(30 * random.NextDouble()) : t)
                    .Order(),
            ];
            Estimates fills = Imputer.Impute(new TimeSeries(times, values, d), new() { Threads = 1 }).Values;
            Assert.All(fills.Means.ToArray().Zip(fills.Variances.ToArray()), fill =>
                Assert.True(double.IsFinite(fill.First + Math.Sqrt(fill.Second)))
            );
        }
    }

    [Fact]
    public void BadOptions_AreRefused_AndCancellationStopsIt()
    {
        TimeSeries data = Stretches(Simulated(100, 4));
        Assert.Throws<ArgumentException>(() => Imputer.Impute(data, new() { Rank = 4 }));
        Assert.Throws<ArgumentException>(() => Imputer.Impute(data, new() { Passes = 2 }));
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Imputer.Impute(data, null, null, new CancellationToken(true))
        );
        Assert.Equal(0, Imputer.Impute(data, new() { Rank = 0 }).Rank);
    }

    [Theory]
    [InlineData("london-pm25", 3.15)]
    [InlineData("sp500", 3.70)]
    public void PublishedTables_MeetTheirTargets(string name, double target)
    {
        TimeSeries Load(string file) => PlainCsv.Load(Paths.SharedData($"{name}/{file}.csv")).Series();
        TimeSeries data = Load("data");
        (double rmse, double coverage) = Score(Imputer.Impute(data), data, Load("hidden"));
        Assert.InRange(rmse, 0, target);
        Assert.InRange(coverage, 0.92, 0.98);
    }

    private static TimeSeries Simulated(int rows, int series)
    {
        var random = new Random(7);
        double[] own = new double[series],
            values = new double[rows * series];
        (double f, double g) = (0, 0);
        for (int cell = 0; cell < values.Length; cell++)
        {
            int i = cell % series;
            (f, g) =
                i == 0 ? ((0.9 * f) + (0.2 * g) + random.NextGaussian(), (0.7 * g) + random.NextGaussian()) : (f, g);
            own[i] = (0.5 * own[i]) + random.NextGaussian();
            values[cell] = (f * Math.Cos(i)) + (g * Math.Sin(i)) + own[i];
        }

        return new TimeSeries(values, series);
    }

    private static TimeSeries Stretches(TimeSeries whole) =>
        PsmfCase.Map(whole, (t, i, value) => (t + (37 * i)) % 110 < 20 ? double.NaN : value);

    private static (double Rmse, double Coverage) Score(ImputationResult result, TimeSeries data, TimeSeries truth)
    {
        (double Error, double Variance)[] fills =
        [
            .. Enumerable
                .Range(0, data.Values.Length)
                .Where(cell => double.IsNaN(data.Values.Span[cell]) && !double.IsNaN(truth.Values.Span[cell]))
                .Select(cell =>
                    (result.Values.Means.Span[cell] - truth.Values.Span[cell], result.Values.Variances.Span[cell])
                ),
        ];
        return (
            Math.Sqrt(fills.Average(fill => fill.Error * fill.Error)),
            fills.Average(fill => Math.Abs(fill.Error) <= 1.96 * Math.Sqrt(fill.Variance) ? 1.0 : 0)
        );
    }
}

using NativeKalman.Imputation;

namespace NativeKalman.Tests.Imputation;

/// <summary>PSMF's intervals without a start, on data that it does not describe, against the true values.</summary>
public class PsmfCoverageTests
{
    private const int D = 24;
    private const int Rows = 2000;

    private static readonly ImputationOptions Psmf = new() { Method = ImputationMethod.Psmf };

    public static TheoryData<ImputationMethod, double, int, bool> Cases =>
        new()
        {
            { ImputationMethod.Psmf, 1, 25, false },
            { ImputationMethod.Psmf, 0.8, 25, false },
            { ImputationMethod.Psmf, 0, 1, false },
            { ImputationMethod.Psmf, 0.8, 4, true },
            { ImputationMethod.RobustPsmf, 1, 25, false },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Stream_Covers95Percent(ImputationMethod method, double memory, int length, bool wholeRows)
    {
        double coverage = Coverage(memory, length, wholeRows, data => Stream(data, Psmf with { Method = method }));
        Assert.InRange(coverage, 0.92, 0.98);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void WholeTable_Covers95Percent(ImputationMethod method, double memory, int length, bool wholeRows)
    {
        (double[], double[]) Fill(TimeSeries data)
        {
            Estimates fills = Imputer.Impute(data, Psmf with { Method = method }).Values;
            return (fills.Means.ToArray(), Array.ConvertAll(fills.Variances.ToArray(), Math.Sqrt));
        }

        Assert.InRange(Coverage(memory, length, wholeRows, Fill), 0.92, 0.98);
    }

    [Fact]
    public void Stream_IgnoresUnitsAndTheOrderOfColumns()
    {
        TimeSeries data = Draw(0.8, 25, false).Data;
        int Mirror(int cell) => cell - (cell % D) + (D - 1 - (cell % D));
        double[] values = [.. Enumerable.Range(0, Rows * D).Select(cell => 1000 * data.Values.Span[Mirror(cell)])];
        double[] sds = Stream(new TimeSeries(values, D) { Names = [.. data.Names.Reverse()] }, Psmf).Sds;
        Close.To(Stream(data, Psmf).Sds, [.. sds.Select((_, cell) => sds[Mirror(cell)] / 1000)], 1e-6);
    }

    [Fact]
    public void Stream_AllocatesNothingOnceItHasSettled()
    {
        TimeSeries data = Draw(0.8, 25, false).Data;
        var stream = new StreamingImputer(data.Names);
        double[] filled = new double[D],
            sds = new double[D];
        long before = 0;
        for (int row = 0; row < Rows; row++)
        {
            before = row == 1500 ? GC.GetAllocatedBytesForCurrentThread() : before;
            stream.Update(data.Row(row), filled, sds);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    /// <summary>Two shared random walks, and an autoregression for each series. A fifth is missing.</summary>
    private static (TimeSeries Data, double[] Truth) Draw(double memory, int length, bool wholeRows, int seed = 1)
    {
        Random random = RandomSource.Create(seed);
        double[] truth = new double[Rows * D],
            own = new double[D],
            values = new double[Rows * D];
        bool[] missing = new bool[D];
        (double first, double second) = (0, 0);
        for (int row = 0; row < Rows; row++)
        {
            (first, second) = (first + random.NextGaussian(), second + random.NextGaussian());
            for (int i = 0; i < D; i++)
            {
                own[i] = (memory * own[i]) + ((1 + (i % 3)) * random.NextGaussian());
                truth[(row * D) + i] = own[i] + (Math.Cos(i) * first) + (Math.Sin(2 * i) * second);
                if ((row + (wholeRows ? 0 : 7 * i)) % length == 0)
                {
                    missing[i] = wholeRows && i > 0 ? missing[0] : row > 5 && random.NextDouble() < 0.2;
                }

                values[(row * D) + i] = missing[i] ? double.NaN : truth[(row * D) + i];
            }
        }

        return (new TimeSeries(values, D), truth);
    }

    private static (double[] Fills, double[] Sds) Stream(TimeSeries data, ImputationOptions options)
    {
        var stream = new StreamingImputer(data.Names, options);
        double[] fills = new double[Rows * D],
            sds = new double[Rows * D];
        for (int row = 0; row < Rows; row++)
        {
            stream.Update(data.Row(row), fills.AsSpan(row * D, D), sds.AsSpan(row * D, D));
        }

        return (fills, sds);
    }

    /// <summary>Over four tables, since that of one varies by 1.5% with the stretches that are hidden.</summary>
    private static double Coverage(
        double memory,
        int length,
        bool wholeRows,
        Func<TimeSeries, (double[] Fills, double[] Sds)> method
    ) =>
        Enumerable
            .Range(11, 4)
            .Average(seed =>
            {
                (TimeSeries data, double[] truth) = Draw(memory, length, wholeRows, seed);
                (double[] fills, double[] sds) = method(data);
                return Enumerable
                    .Range(0, truth.Length)
                    .Where(cell => double.IsNaN(data.Values.Span[cell]))
                    .Average(cell => Math.Abs(fills[cell] - truth[cell]) <= 1.96 * sds[cell] ? 1.0 : 0);
            });
}

using NativeKalman.Imputation;
using NativeKalman.Tests.Factorization;

namespace NativeKalman.Tests.Imputation;

public class PsmfImputationTests
{
    private static readonly ImputationOptions Psmf = new() { Method = ImputationMethod.Psmf, Rank = 2 };

    [Theory]
    [InlineData(ImputationMethod.Psmf)]
    [InlineData(ImputationMethod.RobustPsmf)]
    public void EstimatedError_IsNearTheRealOne(ImputationMethod method)
    {
        TimeSeries whole = PsmfCase.Waves(2000, 10);
        TimeSeries data = PsmfCase.Map(whole, (k, i, value) => ((k / 20) + (3 * i)) % 7 == 3 ? double.NaN : value);
        ImputationResult result = Imputer.Impute(data, Psmf with { Method = method });
        double[] given = data.Values.ToArray(),
            truth = whole.Values.ToArray(),
            fills = result.Values.Means.ToArray();
        ILookup<bool, int> holes = Enumerable.Range(0, given.Length).ToLookup(cell => double.IsNaN(given[cell]));
        Assert.All(holes[false], cell =>
            Assert.Equal((given[cell], 0), (fills[cell], result.Values.Variances.Span[cell]))
        );
        double rmse = Math.Sqrt(holes[true].Average(cell => Math.Pow(fills[cell] - truth[cell], 2)));
        Assert.InRange(rmse, 0.1, 0.125);
        Assert.InRange(result.Error!.Rmse / rmse, 0.9, 1.1);
        Assert.InRange(result.Error.InterpolationRmse / rmse, 1.5, 4);
        Assert.InRange(result.Error.Coverage, 0.9, 0.99);
    }

    [Fact]
    public void ConstantLateAndEmptySeries_AreHandledAndMentioned()
    {
        TimeSeries data = PsmfCase.Map(PsmfCase.Waves(200, 7), (k, i, value) => i switch
            {
                0 => k == 5 ? double.NaN : 0.1,
                2 => double.NaN,
                4 => k < 80 ? double.NaN : value,
                _ => value,
            });
        ImputationResult result = Imputer.Impute(data, Psmf);
        Assert.Equal((0.1, 0), (result.Values.Mean(5, 0), result.Values.StandardDeviation(5, 0)));
        Assert.Equal(double.NaN, result.Values.Mean(5, 2));
        Assert.InRange(result.Values.Mean(5, 4) - PsmfCase.Waves(200, 7)[5, 4], -0.6, 0.6);
        Assert.Equal(["y3.", "y1.", "y5."], result.Notes.Select(note => note[^3..]));
        Assert.Equal(0, Imputer.Impute(new TimeSeries([double.NaN, 1], 2), Psmf).Rank);
    }

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void StreamWithoutAModel_FindsTheScale_AndAdmitsALateSeries(string name)
    {
        const int D = 7;
        TimeSeries whole = PsmfCase.Waves(2500, D);
        TimeSeries data = PsmfCase.Map(PsmfCase.WithHoles(whole, 0.15), (k, i, value) =>
            i == 3 && k < 1500 ? double.NaN : value
        );
        double[] Errors(Func<int, double> unit)
        {
            var stream = new SelfStartingStream(
                PsmfImputation.Settings(Psmf with { Backend = TestBackends.Get(name) }),
                D
            );
            double[] filled = new double[whole.Values.Length],
                sd = new double[D];
            TimeSeries scaled = PsmfCase.Map(data, (_, i, value) => unit(i) * value);
            for (int row = 0; row < data.RowCount; row++)
            {
                stream.Update(scaled.Row(row), filled.AsSpan(row * D, D), sd);
            }

            return [.. filled.Select((value, cell) => (value / unit(cell % D)) - whole.Values.Span[cell])];
        }

        double[] errors = Errors(_ => 1);
        Close.To(errors, Errors(i => Math.Pow(1000, i - 3)), 1e-7);
        Assert.Equal(double.NaN, errors[(1499 * D) + 3]);
        for (int i = 0; i < D; i++)
        {
            IEnumerable<int> holes = Enumerable.Range(2000, 500).Where(row => double.IsNaN(data[row, i]));
            Assert.InRange(Math.Sqrt(holes.Average(row => Math.Pow(errors[(row * D) + i], 2))), 0.07, 0.16);
        }
    }
}

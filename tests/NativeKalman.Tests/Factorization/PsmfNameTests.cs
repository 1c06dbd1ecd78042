using NativeKalman.Factorization;
using NativeKalman.Imputation;

namespace NativeKalman.Tests.Factorization;

/// <summary>A start is matched by name to data that have its series in another order.</summary>
public class PsmfNameTests
{
    private static readonly TimeSeries Data = new(PsmfCase.WithHoles(PsmfCase.Waves(60, 3), 0.2).Values.Span, 3)
    {
        Names = ["a", "b", "c"],
    };
    private static readonly TimeSeries Turned = new(Turn(Data.Values), 3) { Names = ["b", "c", "a"] };
    private static readonly PsmfModel Start = PsmfModel.Fit(Data).Model;

    [Fact]
    public void AFit_KeepsTheStartsOrder()
    {
        PsmfFit fit = PsmfModel.Fit(Turned, new() { Start = Start });

        Assert.Equal(Data.Names, fit.Model.SeriesNames);
        Assert.Equal(PsmfModel.Fit(Data, new() { Start = Start }).Summary.LogLikelihood, fit.Summary.LogLikelihood);
    }

    [Fact]
    public void Imputation_KeepsTheTablesOrder()
    {
        var options = new ImputationOptions { Method = ImputationMethod.Psmf, Start = Start };
        Close.To(
            Turn(Imputer.Impute(Data, options).Values.Means),
            Imputer.Impute(Turned, options).Values.Means.Span,
            1e-10
        );
    }

    private static double[] Turn(ReadOnlyMemory<double> table) =>
        [.. table.ToArray().Chunk(3).SelectMany(row => row[1..].Append(row[0]))];
}

using NativeKalman.Factorization;
using NativeKalman.Imputation;
using NativeKalman.Tests.Factorization;

namespace NativeKalman.Tests.Imputation;

public class StreamingImputerTests
{
    private static readonly TimeSeries Data = PsmfCase.WithHoles(PsmfCase.Waves(80, 3), 0.2);

    [Fact]
    public void FillingInPlace_AndARefusedRow_ChangeNothing()
    {
        (StreamingImputer apart, StreamingImputer inPlace) = (new(Data.Names), new(Data.Names));
        (double[] filled, double[] sds, double[] otherSds) = (new double[3], new double[3], new double[3]);
        for (int t = 0; t < Data.RowCount; t++)
        {
            double[] row = Data.Row(t).ToArray();
            Assert.Throws<ArgumentException>(() => inPlace.Update([1, double.PositiveInfinity, 2], filled, sds));
            apart.Update(row, filled, sds);
            inPlace.Update(row, row, otherSds);
            Assert.Equal([.. filled, .. sds], (double[])[.. row, .. otherSds]);
        }
    }

    [Fact]
    public void AStart_IsMatchedByName_AndCarriesOn()
    {
        PsmfModel start = PsmfModel.Fit(Data).Model;
        PsmfStreamingFilter filter = start.Stream();
        string[] names = [.. Data.Names.Reverse()];
        (double[] expected, double[] filled, double[] sds) = (new double[3], new double[3], new double[3]);
        for (int t = 0; t < 20; t++)
        {
            var imputer = new StreamingImputer(names, new() { Method = ImputationMethod.Psmf, Start = start });
            filter.Update(Data.Row(t), expected, sds);
            imputer.Update([.. Enumerable.Reverse(Data.Row(t).ToArray())], filled, sds);
            Close.To(expected, [.. Enumerable.Reverse(filled)], 1e-10);
            start = imputer.ToModel();
        }
    }

    [Fact]
    public void WhatAStreamCannotDo_IsRefused()
    {
        var psmf = new ImputationOptions { Method = ImputationMethod.Psmf };
        Assert.All([new(), psmf with { Passes = 2 }, psmf with { Rank = 4 }], (ImputationOptions options) =>
            Assert.Throws<ArgumentException>(() => new StreamingImputer(Data.Names, options))
        );
        Assert.Throws<ArgumentException>(() =>
            new StreamingImputer(["a"], psmf with { Start = PsmfModel.Fit(Data).Model })
        );
        Assert.Throws<InvalidOperationException>(() => new StreamingImputer(Data.Names).ToModel());
    }
}

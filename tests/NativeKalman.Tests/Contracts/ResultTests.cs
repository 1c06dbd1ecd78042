using System.Text.Json;
using NativeKalman.Changepoints;
using NativeKalman.Factorization;
using NativeKalman.Imputation;
using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.Persistence;
using NativeKalman.Resonators;
using NativeKalman.StateSpace;
using NativeKalman.Tests.FunctionalPca;

namespace NativeKalman.Tests.Contracts;

/// <summary>Fits and results print, and pass through System.Text.Json.</summary>
public class ResultTests
{
    private static readonly JsonSerializerOptions Web = new(JsonSerializerDefaults.Web);

    [Theory]
    [InlineData("linear")]
    [InlineData("ou")]
    [InlineData("psmf")]
    [InlineData("resonator")]
    [InlineData("sfpc")]
    public void Fits_ComeBackWhole(string kind)
    {
        (ISeriesModel linear, TimeSeries data) = Kinds.Series("linear");
        IFit fit = kind switch
        {
            "linear" => ((LinearModel)linear).Fit(data),
            "ou" => FactorOuModel.Fit(
                data,
                new()
                {
                    Factors = 1,
                    Restarts = 1,
                    StandardErrors = false,
                    HoldOutRows = 5,
                }
            ),
            "psmf" => PsmfModel.Fit(data, new() { Rank = 1 }),
            "resonator" => ResonatorModel.Fit(
                SmallField.Data.Slice(0, 24),
                new()
                {
                    Periods = [6],
                    BasisSize = 3,
                    MaxIterations = 3,
                }
            ),
            _ => SmallField.Fit,
        };
        var back = (IFit)RoundTrip(fit);
        Assert.Equal(ModelFile.ToJson(fit.Model), ModelFile.ToJson(back.Model));
        Assert.Equal(fit.Parameters, back.Parameters);
        Assert.Equal(fit.Summary.CodedWarnings, back.Summary.CodedWarnings);
        Assert.Equal(kind == "ou", back.Parameters.Any(parameter => double.IsNaN(parameter.StandardError)));
        Assert.Contains("log-likelihood", fit.ToString(), StringComparison.Ordinal);
        Assert.Equal(kind, JsonSerializer.SerializeToNode(fit)!["Model"]!["kind"]!.GetValue<string>());
    }

    [Fact]
    public void Results_ComeBackWhole()
    {
        (ISeriesModel model, TimeSeries data) = Kinds.Series("linear");
        (IFieldModel field, FieldSeries values) = Kinds.Field("resonator");
        var linear = (LinearModel)model;
        var diffuse = new LinearModel(linear.Definition with { Initial = InitialState.Diffuse });
        object[] results =
        [
            data,
            Timeline.FromInstants([new DateTimeOffset(2024, 1, 1, 0, 0, 0, TimeSpan.FromHours(2))]),
            model.Forecast(data, data.Timeline.Next(3)),
            field.Smooth(values),
            diffuse.PredictOneStep(data),
            diffuse.Filter(data),
            linear.SmoothStates(data, detail: StateDetail.LagCovariances),
            Backtest.Run(data, model, 3),
            Imputer.Impute(data),
            ChangepointSearch.Find(data),
        ];
        Assert.All(results, result =>
            Assert.DoesNotContain("NativeKalman.", RoundTrip(result).ToString(), StringComparison.Ordinal)
        );
        Assert.Equal(data.Values.ToArray(), ((TimeSeries)RoundTrip(data)).Values.ToArray());
        Assert.Equal(values.Places[2].ToArray(), ((Estimates)RoundTrip(results[3])).Places![2].ToArray());
        Assert.Contains("Entries", JsonSerializer.Serialize(linear.Gradient(data)), StringComparison.Ordinal);
        Assert.NotEmpty(JsonSerializer.Serialize(((FactorOuModel)Kinds.Series("ou").Model).Gradient(data)));
    }

    [Fact]
    public void AForecast_PrintsAsADatedTable() =>
        Assert.Equal(
            """
            Mean ± standard deviation at 2 times from 2024-01-01 to 2024-01-02, in steps of 1 day
            time             sales
            2024-01-01    10.5 ± 2
            2024-01-02  1200 ± 0.5
            """,
            new Estimates(Kinds.Days.Slice(0, 2), ["sales"], [10.5, 1200], [4, 0.25]).ToString(),
            ignoreLineEndingDifferences: true
        );

    /// <summary>With the default options, and with those of ASP.NET.</summary>
    private static object RoundTrip(object value)
    {
        string json = JsonSerializer.Serialize(value);
        object back = JsonSerializer.Deserialize(json, value.GetType())!;
        object again = JsonSerializer.Deserialize(JsonSerializer.Serialize(back, Web), value.GetType(), Web)!;
        Assert.Equal(json, JsonSerializer.Serialize(again));
        Assert.Equal(value.ToString(), again.ToString());
        return again;
    }
}

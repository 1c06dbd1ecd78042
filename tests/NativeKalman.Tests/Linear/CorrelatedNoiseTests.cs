using MathNet.Numerics.LinearAlgebra;
using NativeKalman.StateSpace;
using NativeKalman.Tests.LinearAlgebra;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

/// <summary>Many series with correlated noise and gaps, which must not become states.</summary>
public class CorrelatedNoiseTests
{
    private const int Series = 24;

    private static readonly LinearDefinition Panel = Stable(3, Series) with
    {
        NoiseVariance = ModelMatrix.Empty,
        NoiseCovariance = Matrices.Covariance(Series, 3),
        Initial = InitialState.Known(new double[3], Matrices.Covariance(3, 4)),
    };

    [
        Theory,
        InlineData("managed", 0.1),
        InlineData("native", 0.1),
        InlineData("native", 0.5),
        InlineData("native", 0.9)
    ]
    public void AtAnyShareOfGaps_ItMatchesTheTextbook(string backend, double missing)
    {
        Backend on = TestBackends.Get(backend);
        LinearModel model = Panel.Model();
        TimeSeries data = TextbookKalman.Sample(Panel, 30, missing);
        Assert.Equal(
            NoiseRoute.Collapsed,
            LinearSystem.Route(model, new LinearData(data).For(model), correlated: true)
        );
        var textbook = new TextbookKalman(Panel, data);
        Close.To(textbook.LogLikelihood, model.LogLikelihood(data, on), 1e-12);
        Close.To(textbook.LogLikelihood, model.Filter(data, on).Terms.ToArray().Sum(), 1e-12);
        Close.To(textbook.Smooth().Variances, model.SmoothStates(data, on).Variances.Span, 1e-10);
        LinearDefinition grad = model.Gradient(data, on).By;
        foreach (Slot slot in (Slot[])[Slot.NoiseCovariance, Slot.Loadings])
        {
            (double[] direction, double slope) = TextbookKalman.Slope(model.Definition, data, slot);
            Close.To(slope, grad[slot].Entries.Zip(direction, (g, d) => g * d).Sum(), 1e-5, slot.Name());
        }
    }

    [Fact]
    public void NoisesThatAreNearlyTheSame_AndALargeLevel_KeepTheLikelihoodsDigits()
    {
        LinearDefinition definition = Panel with
        {
            NoiseCovariance = Matrix<double>.Build.Dense(Series, Series, (i, j) => Math.Pow(0.99999, Math.Abs(i - j))),
            Initial = InitialState.Known(new[] { 1e5, -1e5, 1e5 }, Matrices.Covariance(3, 4)),
        };
        TimeSeries data = TextbookKalman.Sample(definition, 30, 0.2);
        Close.To(new TextbookKalman(definition, data).LogLikelihood, definition.Model().LogLikelihood(data), 1e-8);
    }

    [Theory, InlineData(0, 0), InlineData(1, 1), InlineData(1, 1 + 1e-7)]
    public void AStateThatNoSeriesSeesByItself_KeepsTheAnswer(double first, double rest)
    {
        Matrix<double> z = Panel.Loadings.ToMatrix();
        LinearDefinition definition = Panel with
        {
            Loadings = z.MapIndexed((i, j, entry) => j == 1 ? z[i, 0] * (i == 0 ? first : rest) : entry),
        };
        TimeSeries data = TextbookKalman.Sample(definition, 20, 0.1);
        var textbook = new TextbookKalman(definition, data);
        Close.To(textbook.LogLikelihood, definition.Model().LogLikelihood(data), 1e-12);
        Close.To(textbook.Smooth().Means, definition.Model().SmoothStates(data).Means.Span, 1e-10);
    }

    [Fact]
    public void ADiffuseStateThatOnlyAMissingSeriesSees_StaysUndetermined()
    {
        LinearDefinition definition = Panel with
        {
            Transition = Matrices.Identity(3),
            Loadings = Panel.Loadings.ToMatrix().MapIndexed((i, j, z) => j == 2 && i != 5 ? 0 : z),
            Initial = InitialState.Diffuse,
        };
        double[] values = TextbookKalman.Sample(definition, 10, 0.1).Values.ToArray();
        var data = new TimeSeries([.. values.Select((y, k) => k % Series == 5 ? double.NaN : y)], Series);
        Vector<double> variances = definition.Model().SmoothStates(data).Variance(9);
        Assert.Equal([false, false, true], variances.Select(double.IsInfinity));
    }
}

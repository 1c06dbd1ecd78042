using NativeKalman.StateSpace;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

/// <summary>The conventions that docs/porting.md states, against figures from statsmodels 0.15.</summary>
public class PortingTests
{
    [Fact]
    public void MatricesThatVary_AreThoseOfStatsmodelsOneStepLater()
    {
        double[] transition = [7, 0.5, 2],
            variances = [7, 1, 3];
        LinearDefinition shifted = Level with
        {
            Transition = ModelMatrix.PerStep(3, t => transition[t]),
            ProcessCovariance = ModelMatrix.PerStep(3, t => variances[t]),
        };
        Close.To(-5.578171560932452, shifted.Model().LogLikelihood(Series(1, 2, 4)), 1e-13);
    }

    [Fact]
    public void ALocalLevel_HasTheForecastOfStatsmodels_AndAnAicWithoutItsDiffuseState()
    {
        LinearFit fit = (Part.Level() + Part.Noise()).ToModel().Fit(Economy("inflation"));
        Estimates next = fit.Model.Forecast(Economy("inflation"), 1);
        Close.To([1.8046584, 2.31998162], [next.Means.Span[0], next.StandardDeviation(0)], 1e-4);
        Assert.Equal(917.0562219968 - 2, fit.Summary.Aic, 1e-5);
    }
}

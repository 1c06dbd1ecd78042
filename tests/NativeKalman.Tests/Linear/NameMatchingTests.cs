using NativeKalman.StateSpace;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

public class NameMatchingTests
{
    private static readonly LinearModel Model = (
        Stable(2, 3) with
        {
            SeriesNames = ["inflation", "interest", "growth"],
        }
    ).Model();

    [Fact]
    public void SeriesInAnotherOrder_GiveTheSameResultsFromEveryVerb()
    {
        static double[] Results(TimeSeries data) =>
            [
                Model.LogLikelihood(data),
                Model.LogLikelihood([data, data]),
                .. Model.Gradient(data).By.Loadings.Entries,
                .. Model.Filter(data).Residuals.Span,
                .. Model.Smooth(data).Means.Span,
                .. Model.SmoothStates(data).Means.Span,
                .. Model.PredictOneStep(data).Means.Span,
                .. Model.Forecast(data, 2).Means.Span,
                .. Model.SampleStates(data, 1)[0].Values.Span,
                .. LinearBatch.LogLikelihoods([Model], [data]),
                .. Model.Fit(data, new() { MaxIterations = 2 }).Parameters.Select(parameter => parameter.Value),
            ];

        Assert.Equal(
            Results(Economy("inflation", "interest", "growth").Slice(1, 30)),
            Results(Economy("growth", "inflation", "interest").Slice(1, 30))
        );
    }

    [Fact]
    public void RegressorsInAnotherOrder_KeepTheirCoefficients()
    {
        var regressors = new TimeSeries([0, 1, 1, 4, 0, 2, 1, 3, 0, 5], 2) { Names = ["promotion", "price"] };
        LinearModel start = (Part.Regression("price", "promotion") + Part.Noise()).ToModel();

        // The values are 10 promotion - 2 price, plus errors that are orthogonal to both.
        var data = new LinearData(Series(-2 + 0.2, 2, -4 - 0.1, 4, -10), regressors);
        LinearFit fit = start.Fit(data);
        Close.To([-2, 10], [fit["price"].Value, fit["promotion"].Value], 1e-6);
        Close.To(
            [-2, 2, -4, 4, -10],
            fit.Model.Simulate(Timeline.Regular(5), 1, default, regressors).Values.Span,
            0.05
        );
    }

    [Fact]
    public void OtherNames_AndNone_GoByPosition()
    {
        LinearModel model = (Stable(2, 2) with { SeriesNames = ["y2", "y1"] }).Model();
        double[] values = [1, 2, 3, 5];
        double expected = model.LogLikelihood(new TimeSeries(values, 2) { Names = ["y2", "y1"] });
        Assert.Equal(expected, model.LogLikelihood(new TimeSeries(values, 2).Slice(0, 2)));
        Assert.Equal(expected, model.LogLikelihood(new TimeSeries(values, 2) { Names = ["a", "y2"] }));
        Assert.NotEqual(expected, model.LogLikelihood(new TimeSeries(values, 2) { Names = ["y1", "y2"] }));
    }

    [Fact]
    public void AWarmCall_CopiesNothing()
    {
        TimeSeries data = Economy("growth", "inflation", "interest");
        Assert.Equal(0, Allocated(() => Model.LogLikelihood(data)));
    }
}

using NativeKalman.Optimization;
using NativeKalman.StateSpace;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Invariance;

/// <summary>
/// Each model is fitted from the same start of zeros and ones, to real data and to those data in other units. The
/// regressors take the units of the columns after the series.
/// </summary>
public class LinearInvarianceTests
{
    private const int Rows = 80;

    private static readonly LinearDefinition Pair = new()
    {
        Transition = ModelMatrix.Diagonal(0, 0),
        ProcessCovariance = ModelMatrix.Diagonal(1, 1),
        Loadings = ModelMatrix.Diagonal(1, 1),
        NoiseVariance = new double[2],
        Initial = InitialState.Stationary,
    };

    private static readonly LinearDefinition Track = new()
    {
        Drift = new double[,]
        {
            { 0, 1 },
            { 0, 0 },
        },
        Diffusion = ModelMatrix.Diagonal(0, 1),
        Loadings = new double[] { 1, 0 },
        NoiseVariance = 1,
        Initial = InitialState.Diffuse,
    };

    /// <summary>
    /// With each start, the logarithm of the product of its diffuse states' units. The values that those states take up
    /// change the likelihood by that, and not by their own units.
    /// </summary>
    private static readonly Dictionary<string, (LinearDefinition Start, Func<Units, double> Diffuse)> Cases = new()
    {
        ["structural"] = (Of(Part.Trend() + Part.Seasonal(4) + Part.Noise()), units => 5 * Log(units, 0)),
        ["regression"] = (Of(Part.Mean() + Part.Regression("a", "b") + Part.Noise()), _ => 0),
        ["regression, level"] = (Of(Part.Level() + Part.Regression("a", "b") + Part.Noise()), units => Log(units, 0)),
        ["regression, ARMA"] = (Of(Part.Autoregression([0], 1, [0]) + Part.Mean() + Part.Regression("a")), _ => 0),
        ["drifting regression"] = (Of(Part.Level() + Part.DriftingRegression("a", 1) + Part.Noise()), units =>
            (2 * Log(units, 0)) - Log(units, 1)
        ),
        ["intercept"] = (
            Of(Part.Autoregression([0, 0])) with
            {
                StateIntercept = new double[2],
                Free = ["transition[0]", "processCovariance[0][0]", "stateIntercept[0]"],
            },
            _ => 0
        ),
        ["VAR"] = (
            Pair with
            {
                StateIntercept = new double[2],
                Free = ["transition", "processCovariance", "stateIntercept"],
            },
            _ => 0
        ),
        ["factor"] = (
            Level with
            {
                Transition = 0,
                Loadings = new double[] { 1, 1 },
                NoiseVariance = new double[] { 1, 1 },
                Mean = new double[2],
                Initial = InitialState.Stationary,
                Free = ["transition", "loadings", "noiseVariance", "mean"],
            },
            _ => 0
        ),
        ["track"] = (Track, units => (2 * Log(units, 0)) - Math.Log(units.Time.Factor)),
        ["OU"] = (Ou with { Drift = -1, Mean = 0, Free = ["drift", "diffusion", "noiseVariance", "mean"] }, _ => 0),
        ["oscillator"] = (
            Track with
            {
                Drift = new double[,]
                {
                    { 0, 1 },
                    { -1, -1 },
                },
                Mean = 0,
                Initial = InitialState.Stationary,
                Free = ["drift[1]", "diffusion[1][1]", "noiseVariance", "mean"],
            },
            _ => 0
        ),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory, MemberData(nameof(Names))]
    public void AFit_DoesNotDependOnUnits(string name) =>
        Check(Cases[name].Start.Model(), Cases[name].Start.Model().Fit, Cases[name].Diffuse);

    [Fact]
    public void NorDoesThatOfAMap()
    {
        var map = new ParameterMap
        {
            Start = [0, 1, 0, 0],
            Transforms = [ParameterTransform.Stationary(1), ParameterTransform.Positive(), ParameterTransform.None(2)],
            Build = p =>
                Level with
                {
                    Initial = InitialState.Stationary,
                    Transition = p[0],
                    ProcessCovariance = p[1] * p[1],
                    NoiseVariance = 0,
                    StateIntercept = p[2],
                    Regression = p[3],
                },
        };
        Check(map.Build([.. map.Start]).Model(), map.Fit, _ => 0);
    }

    private static LinearDefinition Of(Part parts) => parts.ToModel().Definition;

    private static double Log(Units units, int column) => Math.Log(units.Values[column].Factor);

    private static void Check(
        LinearModel start,
        Func<LinearData, LinearFitOptions?, IProgress<WorkProgress>?, CancellationToken, LinearFit> fit,
        Func<Units, double> diffuse
    )
    {
        int p = start.SeriesCount,
            k = start.RegressorCount;
        string[] columns = ["unemployment", "interest", "inflation"];
        double[] times = [.. Enumerable.Range(0, Rows).Select(row => row + (0.25 * (row % 3)))];
        TimeSeries Table(string[] names) => new(times, Economy(names).Slice(1, Rows).Values.Span, names.Length);
        TimeSeries series = Table(columns[..p]);
        TimeSeries? regressors = k == 0 ? null : Table(columns[p..(p + k)]);
        var data = new LinearData(series, regressors);
        LinearFit expected = fit(data, null, null, default);
        Units.Check(p + k, draws: 4, units =>
        {
            // A coefficient that drifts makes the origin of its regressor part of the model.
            Unit[] others =
            [
                .. units
                    .Values[p..]
                    .Select(unit => start.Definition.CoefficientStates is null ? unit : unit with { Offset = 0 }),
            ];
            Units ofSeries = units with { Values = units.Values[..p] };
            var changed = new LinearData(
                ofSeries.Apply(series),
                k == 0 ? null : (units with { Values = others }).Apply(regressors!)
            );
            var options = new LinearFitOptions { Backend = units.Space.Factor < 1 ? Backend.Managed : null };
            LinearFit actual = fit(changed, options, null, default);
            ofSeries.AssertSame(
                expected.Summary,
                actual.Summary with
                {
                    LogLikelihood = actual.Summary.LogLikelihood - diffuse(units),
                },
                series,
                1e-3
            );
            ofSeries.AssertSame(
                expected.Model.PredictOneStep(data).From(Rows / 2),
                actual.Model.PredictOneStep(changed).From(Rows / 2),
                1e-2
            );

            // An estimate in standard errors has no unit. That of a mean depends on the origins.
            double[] Ratios(LinearFit of) =>
                [
                    .. of
                        .Parameters.Where(each => !IsMean(each))
                        .Select(each => Math.Abs(each.Value / each.StandardError)),
                ];
            Close.To(Ratios(expected), Ratios(actual), 2e-2, "t-ratios");
            Assert.All(actual.Parameters.Where(IsMean), mean => Assert.True(mean.StandardError > 0));
        });
    }

    private static bool IsMean(ParameterEstimate parameter) =>
        parameter.Name is "p3"
        || parameter.Name.StartsWith("mean", StringComparison.Ordinal)
        || parameter.Name.StartsWith("stateIntercept", StringComparison.Ordinal);
}

using NativeKalman.StateSpace;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

/// <summary>A fit with a coefficient that the data cannot determine must equal the fit without it.</summary>
public class UndeterminedTests
{
    private const int Rows = 120;

    private static readonly TimeSeries Values = Economy("interest").Slice(1, Rows);
    private static readonly TimeSeries Inflation = Economy("inflation").Slice(1, Rows);

    private static readonly Dictionary<string, Func<int, double>> Columns = new()
    {
        ["x"] = t => Inflation[t, 0],
        ["zero"] = _ => 0,
        ["constant"] = _ => 0.37,
        ["year"] = t => 1959 + (t / 12.0),
        ["unix"] = t => 1.7e9 + t,
        ["odd"] = t => t % 2,
        ["even"] = t => 1 - (t % 2),
        ["mix"] = t => (0.1 * Inflation[t, 0]) + (1e-3 * (1.7e9 + t)),
        ["sine"] = t => Math.Sin(2 * Math.PI * t / 52.18),
        ["pulse"] = t => t == 3 ? 1 : 0,
        ["pulse2"] = t => t == 5 ? 1 : 0,
    };

    private static readonly Dictionary<string, Part> Bases = new()
    {
        ["mean"] = Part.Autoregression([0]) + Part.Mean(),
        ["level"] = Part.Level() + Part.Noise(),
        ["trend"] = Part.Trend(1, 0) + Part.Noise(),
        ["season"] = Part.Level() + Part.Seasonal(4, 0) + Part.Noise(),
        ["slow season"] = Part.Trend(1, 0) + Part.Harmonics(4 * 52.18, 4, 0) + Part.Noise(),
    };

    [Theory]
    [InlineData("mean", "x", "zero", "zero")]
    [InlineData("mean", "x", "constant", "constant, mean")]
    [InlineData("mean", "x odd", "even", "odd, even, mean")]
    [InlineData("level", "x unix", "constant", "constant")]
    [InlineData("level", "odd unix x", "mix", "unix, x, mix")]
    [InlineData("trend", "x", "year", "year")]
    [InlineData("trend", "x", "unix", "unix")]
    [InlineData("season", "x", "odd", "odd")]
    [InlineData("slow season", "x pulse pulse2", "sine", "sine")]
    public void ARedundantRegressor_IsNamed_AndChangesNothingElse(string basis, string kept, string extra, string named)
    {
        LinearFit without = Fit(basis, kept.Split(' ')),
            with = Fit(basis, [.. kept.Split(' '), extra]);
        CodedWarning warning = Assert.Single(with.Summary.CodedWarnings, each => each.Code == "undetermined");
        Assert.DoesNotContain(without.Summary.CodedWarnings, each => each.Code == "undetermined");
        Assert.Equal(named.Split(", ").Order(), warning.Subject!.Split(", ").Order());
        Assert.Equal((true, without.Summary.ParameterCount), (with.Summary.Converged, with.Summary.ParameterCount));
        Assert.Equal(without.Summary.LogLikelihood, with.Summary.LogLikelihood, 1e-4);
        Assert.Contains(with.Parameters, each =>
            each.Value == 0 && named.Contains(each.Name, StringComparison.Ordinal)
        );
        Assert.All(with.Parameters, parameter =>
        {
            bool isNamed = named.Split(", ").Contains(parameter.Name);
            Close.To(
                isNamed ? double.NaN : without[parameter.Name].StandardError,
                parameter.StandardError,
                1e-2,
                parameter.Name
            );
        });
    }

    [Fact]
    public void AMeanBesideALevel_KeepsItsStart_InAMapToo()
    {
        var map = new ParameterMap
        {
            Start = [1, 1, 7],
            Build = p => (Part.Level(p[0]) + Part.Noise(p[1]) + Part.Mean(p[2])).ToModel().Definition,
        };
        LinearFit[] fits = [map.Fit(Economy("inflation")), map.Build([1, 1, 7]).Model().Fit(Economy("inflation"))];
        Assert.All(fits, fit =>
        {
            Assert.Equal(-455.528110997, fit.Summary.LogLikelihood, 1e-5);
            Assert.Equal(7, Assert.Single(fit.Parameters, each => double.IsNaN(each.StandardError)).Value);
        });
    }

    [Fact]
    public void VariancesOfWhichOnlyTheSumCounts_AreNamed()
    {
        // A drifting coefficient on a constant is a second level.
        var data = new LinearData(Economy("inflation"), Series([.. Enumerable.Repeat(0.5, 203)]));
        LinearFit fit = (Part.Level() + Part.DriftingRegression("u") + Part.Noise()).ToModel().Fit(data);
        Assert.Equal("level, u", Assert.Single(fit.Summary.CodedWarnings).Subject);
        Close.To([0.753114, 0.45625], [fit["level"].Value + (fit["u"].Value / 4), fit["noise"].StandardError], 3e-3);
    }

    [Fact]
    public void ACoefficientThatOnlyTheStartHides_IsNotHeld()
    {
        // With a transition of zero, a regressor of the state and one of the series have the same effect.
        LinearDefinition start = Level with
        {
            Transition = 0,
            NoiseVariance = 0,
            Regression = 0,
            StateRegression = 0,
            Initial = InitialState.Stationary,
            Free = ["transition", "processCovariance", "regression", "stateRegression"],
        };
        var data = new LinearData(Values, Series([0, .. Inflation.Values.Span[1..]]));
        LinearFit fit = start.Model().Fit(data);
        Assert.Empty(fit.Summary.Warnings);
        Assert.Equal(
            (start with { Transition = 0.5 }).Model().Fit(data).Summary.LogLikelihood,
            fit.Summary.LogLikelihood,
            1e-5
        );
    }

    [Fact]
    public void ManyCoefficientsOnManyValues_AreThoseOfLeastSquares()
    {
        // So many that the start is solved on a sketch. Each dummy variable's coefficient is the mean of its group.
        const int Groups = 70,
            Count = 63_000;
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, Count).Select(t => (t % Groups) + random.NextDouble())];
        double[] dummies = new double[Count * Groups];
        for (int t = 0; t < Count; t++)
        {
            dummies[(t * Groups) + (t % Groups)] = 1;
        }

        LinearModel start = (
            Part.Regression(Enumerable.Range(0, Groups).Select(j => $"g{j}")) + Part.Mean() + Part.Noise()
        ).ToModel();
        var likelihood = new FitLikelihood(
            start,
            [new LinearData(Series(values), new TimeSeries(dummies, Groups))],
            null,
            default
        );
        var parameters = new EntryParameters(likelihood);
        var basis = new ShiftBasis(parameters, likelihood, parameters.Starts().First());
        Assert.Equal([Groups], basis.Held);
        Close.To([.. Enumerable.Range(0, Groups).Select(j => j + 0.5)], basis.Solve().AsSpan(0, Groups), 1e-3);
    }

    private static LinearFit Fit(string basis, string[] names)
    {
        double[] table = [.. Enumerable.Range(0, Rows).SelectMany(t => names.Select(name => Columns[name](t)))];
        return (Bases[basis] + Part.Regression(names))
            .ToModel()
            .Fit(new LinearData(Values, new TimeSeries(table, names.Length)));
    }
}

using NativeKalman.Factorization;
using NativeKalman.FunctionalPca;
using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.Resonators;
using NativeKalman.Splines;
using NativeKalman.Tests.Factorization;
using NativeKalman.Tests.FunctionalPca;
using NativeKalman.Tests.OrnsteinUhlenbeck;
using NativeKalman.Tests.Resonators;
using NativeKalman.Tests.Splines;

namespace NativeKalman.Tests.Invariance;

/// <summary>
/// A fit does not depend on the units or the origin of its times, values and coordinates. An offset like Unix time
/// rounds the data at 2e-7, which the tolerances allow for.
/// </summary>
public class MethodUnitsTests
{
    public static TheoryData<string> Both => TestBackends.Both;

    [Theory, MemberData(nameof(Both))]
    public void FactorOu(string backend)
    {
        TimeSeries data = OuCases.Uneven(OuCases.Spiral, 120, seed: 3);
        var options = new FactorOuFitOptions
        {
            FactorCounts = [1, 2],
            Restarts = 2,
            Backend = TestBackends.Get(backend),
        };
        FactorOuFit expected = FactorOuModel.Fit(data, options);

        Units.Check(data.SeriesCount, draws: 5, units =>
        {
            TimeSeries other = units.Apply(data);
            FactorOuFit fit = FactorOuModel.Fit(other, options);
            units.AssertSame(expected.Summary, fit.Summary, data, 1e-3);
            units.AssertSame(expected.Model.Smooth(data), fit.Model.Smooth(other, options.Backend), 1e-3);
            (ParameterEstimate rate, ParameterEstimate found) = (expected.Estimates.Rates[0], fit.Estimates.Rates[0]);
            Close.To(rate.Value, found.Value * units.Time.Factor, 1e-3, "rate");
            Close.To(rate.StandardError, found.StandardError * units.Time.Factor, 1e-2, "its error");
            Close.To(
                expected.Estimates.Mean.Select(mean => mean.StandardError).ToArray(),
                fit.Estimates.Mean.Select((mean, i) => mean.StandardError / units.Values[i].Factor).ToArray(),
                1e-2,
                "errors of the means"
            );
        });
    }

    [Theory, MemberData(nameof(Both))]
    public void Psmf(string backend)
    {
        TimeSeries data = PsmfCase.WithHoles(PsmfCase.Waves(100, 6), 0.2);
        foreach (PsmfDynamicsKind kind in Enum.GetValues<PsmfDynamicsKind>().Except([PsmfDynamicsKind.Custom]))
        {
            var options = new PsmfFitOptions
            {
                Dynamics = kind,
                Robust = kind == PsmfDynamicsKind.Linear,
                Backend = TestBackends.Get(backend),
            };
            PsmfFit expected = PsmfModel.Fit(data, options);

            Units.Check(data.SeriesCount, draws: 5, units =>
            {
                TimeSeries other = units.Apply(data);
                PsmfFit fit = PsmfModel.Fit(other, options);
                units.AssertSame(expected.Summary, fit.Summary, data, 1e-3);
                units.AssertSame(expected.Model.Smooth(data), fit.Model.Smooth(other, options.Backend), 1e-4);
                units.AssertSame(expected.Model.Forecast(data, 3), fit.Model.Forecast(other, 3, options.Backend), 1e-4);
            });
        }
    }

    [Theory, MemberData(nameof(Both))]
    public void Resonator(string backend)
    {
        FieldSeries data = LinesBesideRedNoiseTests.Draw(period: 7, persistence: 0.8, seed: 1, steps: 100);
        var options = new ResonatorFitOptions
        {
            BasisSize = 4,
            Restarts = 2,
            Backend = TestBackends.Get(backend),
        };
        ResonatorFit expected = ResonatorModel.Fit(data, options);

        Units.Check(1, draws: 4, units =>
        {
            FieldSeries other = units.Apply(data);
            ResonatorFit fit = ResonatorModel.Fit(other, options);

            // The restarts rank maxima only to 0.01, and these data have two that are 0.005 apart.
            units.AssertSame(expected.Summary, fit.Summary, data.Series, 0.01);
            units.AssertSame(expected.Model.Smooth(data), fit.Model.Smooth(other, options.Backend), 5e-3);
            Close.To(
                expected.Model.Components[1].Frequency,
                fit.Model.Components[1].Frequency * units.Time.Factor,
                1e-3
            );
        });
    }

    [Theory, MemberData(nameof(Both))]
    public void FunctionalPca(string backend)
    {
        FieldSeries data = SmallField.Draw(48, 1);
        FunctionalPcaFitOptions options = SmallField.Options with
        {
            Components = null,
            Orders = [0, 1],
            Backend = TestBackends.Get(backend),
        };
        FunctionalPcaFit expected = FunctionalPcaModel.Fit(data, Meshes.Fan, options);

        Units.Check(1, draws: 4, units =>
        {
            FieldSeries other = units.Apply(data);
            var mesh = new Triangulation(units.Apply(Meshes.Fan.Vertices), Meshes.Fan.Triangles.Span);
            FunctionalPcaFit fit = FunctionalPcaModel.Fit(other, mesh, options);
            units.AssertSame(expected.Summary, fit.Summary, data.Series, 0.02);
            units.AssertSame(expected.Model.Smooth(data), fit.Model.Smooth(other, options.Backend), 1e-3);
        });
    }
}

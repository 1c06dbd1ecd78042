using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Engine;
using NativeKalman.Resonators;

namespace NativeKalman.Tests.Resonators;

/// <summary>Undamped components, drifting frequencies, simulation and the gradient.</summary>
public class ResonatorDynamicsTests
{
    private static readonly FrequencyTrack Drift = new(new Timeline([0.05, 0.2, 0.3, 1.4]), [1.0, 1.6, 0.7, 1.3]);

    public static TheoryData<string> Backends => TestBackends.All;

    public static TheoryData<string> Both => TestBackends.Both;

    [Theory]
    [
        InlineData(0.5, 6, 1e-9),
        InlineData(0.5, 6, 0.3),
        InlineData(1e-9, 1e-7, 20),
        InlineData(40, 0, 0.7),
        InlineData(0, 30, 3)
    ]
    public void Step_MatchesTheIntegralOfTheImpulseResponse(double a, double omega, double gap)
    {
        double beat = Math.Sqrt((a * a / 4) + (omega * omega));
        double U(double t) => Math.Exp(-a * t / 2) * Math.Sin(beat * t) / beat;
        double V(double t) => (Math.Exp(-a * t / 2) * Math.Cos(beat * t)) - (a / 2 * U(t));

        var step = OscillatorStep<double>.Over(a, omega, a + omega, gap);

        Close.To(U(gap), step.T12, 1e-10);
        Close.To(V(gap), step.T22, 1e-10);
        Close.To(GaussLegendreRule.Integrate(t => U(t) * U(t), 0, gap, 256), step.Q11, 1e-10);
        Close.To(GaussLegendreRule.Integrate(t => V(t) * V(t), 0, gap, 256), step.Q22, 1e-10);
    }

    [Fact]
    public void Step_OverAHugeGap_ForgetsTheStateAndIsStationary()
    {
        var step = OscillatorStep<double>.Over(2, 3, 5, 1e12);
        Close.To([0, 0, 1 / 44.0, 0, 0.25], [step.T11, step.T12, step.Q11, step.Q12, step.Q22], 1e-14);
    }

    // One eigenfunction with no damping at frequency zero is an integrated random walk.
    [Theory, MemberData(nameof(Both))]
    public void WienerVelocity_MatchesItsCovariance_FromAStatedAndADiffuseStart(string backend)
    {
        double[] t = [0, 0.5, 0.7, 2, 3.1];
        Vector<double> y = Vector<double>.Build.Dense([1, 1.4, 1.2, 3, 2.5]);
        var data = new FieldSeries(new TimeSeries(t, y.ToArray(), 1), new Locations([0.5], 1));
        var component = new ResonatorComponent(0, 0, 0, SpatialKernel.SquaredExponential(0.2, 1.5));
        var diffuse = new ResonatorModel(new BoxDomain([0], [1]), 1, [component], 0, 0.1);
        ResonatorModel stated = diffuse.WithComponents([component with { Start = new ComponentStart(2, 0.5) }]);
        double unit = 2 * Math.Sqrt(Math.Tau) * 0.2 * Math.Exp(-Math.Pow(Math.PI * 0.2, 2) / 2);
        Matrix<double> line = Matrix<double>.Build.Dense(5, 2, (i, j) => Math.Pow(t[i], j));
        Matrix<double> walk = Matrix<double>.Build.Dense(5, 5, (i, j) =>
            (unit * 2.25 * Math.Pow(Math.Min(t[i], t[j]), 2) * ((3 * Math.Max(t[i], t[j])) - Math.Min(t[i], t[j])) / 6)
            + (i == j ? 0.1 : 0)
        );
        Matrix<double> whole =
            walk + (unit * line * Matrix<double>.Build.DenseOfDiagonalArray([4, 0.25]) * line.Transpose());
        Vector<double> trend =
            line * line.TransposeThisAndMultiply(walk.Solve(line)).Solve(line.TransposeThisAndMultiply(walk.Solve(y)));

        double expected = -0.5 * ((5 * Math.Log(Math.Tau)) + Math.Log(whole.Determinant()) + (y * whole.Solve(y)));
        Close.To(expected, stated.LogLikelihood(data, TestBackends.Get(backend)), 1e-11);
        Close.To(
            (y - (0.1 * walk.Solve(y - trend))).ToArray(),
            diffuse.Smooth(data, TestBackends.Get(backend)).Means.Span,
            1e-10
        );
        Assert.Contains(
            "earlier",
            Assert.Throws<ArgumentException>(() => stated.Smooth(data, new Timeline([-1.0]), data.Places)).Message
        );
    }

    [Theory, MemberData(nameof(Both))]
    public void ADiffuseStartThatTheSitesCannotDetermine_IsAnError(string backend)
    {
        var model = new ResonatorModel(
            new BoxDomain([0], [1]),
            5,
            [new(1, 0, 0, SpatialKernel.Matern(1.5, 0.2, 1))],
            0,
            0.1
        );
        FieldSeries data = model.SimulateSites(Fields.Every(0.1, 20), Fields.RandomPlaces(2, 1));
        Assert.Contains(
            "diffuse",
            Assert.Throws<NumericalException>(() => model.Smooth(data, TestBackends.Get(backend))).Message
        );
    }

    // Without noise or damping each stretch of the track is a plain rotation.
    [Theory, MemberData(nameof(Both))]
    public void ADriftingFrequency_TurnsTheStateStretchByStretch(string backend)
    {
        var component = new ResonatorComponent(Drift, 0, 0, SpatialKernel.SquaredExponential(0.2, 0))
        {
            Start = ComponentStart.Diffuse,
        };
        var model = new ResonatorModel(new BoxDomain([0], [1]), 1, [component], 0, 1e-3);
        double Truth(double time)
        {
            (double value, double rate) = (1, 2);
            foreach (
                (double from, double to, double frequency) in new[]
                {
                    (0, 0.2, 1),
                    (0.2, 0.3, 1.6),
                    (0.3, 1.4, 0.7),
                    (1.4, 9, 1.3),
                }
            )
            {
                double omega = Math.Tau * frequency,
                    angle = omega * (Math.Clamp(time, from, to) - from);
                (value, rate) = (
                    (value * Math.Cos(angle)) + (rate / omega * Math.Sin(angle)),
                    (rate * Math.Cos(angle)) - (value * omega * Math.Sin(angle))
                );
            }

            return value;
        }

        double[] seen = [0, 0.1, 0.9],
            wanted = [0.25, 1.4, 2.2];
        var data = new FieldSeries(new TimeSeries(seen, Array.ConvertAll(seen, Truth), 1), new Locations([0.5], 1));

        Estimates field = model.Smooth(
            data,
            new Timeline(wanted),
            new Locations([0.5, 0.5, 0.5], 1),
            TestBackends.Get(backend)
        );

        Close.To(Array.ConvertAll(wanted, Truth), field.Means.Span, 1e-10);
    }

    [Fact]
    public void AConstantTrack_IsAConstantFrequency()
    {
        ResonatorModel model = Fields.Pair();
        FieldSeries data = Fields.WithHoles(model, 5);
        var track = new FrequencyTrack(new Timeline([0.2, 0.5, 0.55]), [1.2, 1.2, 1.2]);
        Close.To(
            model.LogLikelihood(data),
            model.WithComponents([model.Components[0], model.Components[1] with { Track = track }]).LogLikelihood(data),
            1e-12
        );
    }

    [Fact]
    public void Simulations_HaveTheModelsCovariance_AndFollowTheSeed()
    {
        ResonatorModel model = Fields.Pair(2, 4);
        Timeline times = Fields.RandomTimes(4000, 0, 300);
        Locations places = Fields.RandomPlaces(4000, 2);
        FieldSeries data = model.Simulate(times, places, seed: 3);
        double[] residuals = new double[4000];

        KalmanEngine.Filter(
            new ResonatorSystem(model, new FieldSteps(model.Basis, data)).Value,
            new() { Residuals = residuals },
            default
        );

        Assert.InRange(residuals.Average(residual => residual * residual), 0.93, 1.07);
        Assert.InRange(NativeKalman.StateSpace.ResidualDiagnostics.LjungBox(residuals).PValue, 0.001, 1);
        Assert.Equal(data.Series.Values.ToArray(), model.Simulate(times, places, seed: 3).Series.Values.ToArray());
        Assert.NotEqual(data.Series.Values.ToArray(), model.Simulate(times, places, seed: 4).Series.Values.ToArray());
    }

    [Theory, MemberData(nameof(Backends))]
    public void Gradient_MatchesDifferences(string backend)
    {
        ResonatorModel pair = Fields.Pair(3, 4);
        ResonatorComponent slow = pair.Components[0],
            fast = pair.Components[1];
        FieldSeries holes = Fields.WithHoles(pair, 20);
        (ResonatorModel, FieldSeries)[] cases =
        [
            .. Fields.References.Select(Fields.Reference),
            (pair, holes),
            (pair.WithComponents([slow with { Start = new ComponentStart(1, 2) }, fast with { Track = Drift }]), holes),
            (pair.WithComponents([slow with { Start = ComponentStart.Diffuse }, fast]), holes),
        ];
        foreach ((ResonatorModel model, FieldSeries data) in cases)
        {
            ResonatorGradient by = model.Gradient(data, TestBackends.Get(backend));
            void Check(double slope, double value, Func<double, ResonatorModel> at)
            {
                // A parameter at zero has no room for a central difference.
                double h = 1e-5 * value;
                double difference =
                    value == 0
                        ? slope
                        : (at(value + h).LogLikelihood(data) - at(value - h).LogLikelihood(data)) / (2 * h);
                Assert.Equal(difference * value, slope * value, 1e-6 * (1 + Math.Abs(difference * value)));
            }

            Check(by.Mean, model.Mean, mean => new(model.Basis, model.Components, mean, model.NoiseVariance));
            Check(by.NoiseVariance, model.NoiseVariance, noise =>
                new(model.Basis, model.Components, model.Mean, noise)
            );
            foreach ((int j, ResonatorComponent own) in model.Components.Index())
            {
                ResonatorModel With(ResonatorComponent other) =>
                    model.WithComponents(model.Components.Select((component, i) => i == j ? other : component));
                FrequencyTrack? Shifted(double shift) =>
                    own.Track is { } track
                        ? new(new Timeline(track.Times.Span), [.. track.Values.ToArray().Select(f => f + shift)])
                        : null;

                Check(by.Components[j].Frequency, own.Frequency, f =>
                    With(own with { Frequency = f, Track = Shifted(f - own.Frequency) })
                );
                Check(by.Components[j].Damping, own.Damping, x => With(own with { Damping = x }));
                Check(by.Components[j].Diffusion, own.Diffusion, x => With(own with { Diffusion = x }));
                Check(by.Components[j].LengthScale, own.Kernel.LengthScale, x =>
                    With(own.With(ResonatorParameter.LengthScale, x))
                );
                Check(by.Components[j].Magnitude, own.Kernel.Magnitude, x =>
                    With(own.With(ResonatorParameter.Magnitude, x))
                );
            }
        }
    }
}

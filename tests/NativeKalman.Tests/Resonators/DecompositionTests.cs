using NativeKalman.Resonators;

namespace NativeKalman.Tests.Resonators;

public sealed class DecompositionTests
{
    [Fact]
    public void AStandingWave_GivesItsCourseAmplitudeAndPeak()
    {
        // 2 sin(πx) cos(2π(t - 0.3)) is the first eigenfunction of the unit interval, swinging at frequency 1.
        static double Wave(double time, double x) => 2 * double.SinPi(x) * double.CosPi(2 * (time - 0.3));
        double[] times = [.. Enumerable.Range(0, 200).Select(i => i / 20.0)],
            xs = [0.2, 0.5, 0.7];
        var data = new FieldSeries(
            new TimeSeries(times, [.. times.SelectMany(time => xs.Select(x => Wave(time, x)))], 3),
            new Locations(xs, 1)
        );
        var kernel = SpatialKernel.SquaredExponential(0.5, 1);
        var model = new ResonatorModel(
            new BoxDomain([0], [1]),
            1,
            [new(1, 1e-3, 0, kernel)],
            mean: 0,
            noiseVariance: 1e-6
        );
        var parts = new ResonatorDecomposition(model, data);
        var at = new Locations([0.25, 0.5], 1);

        Assert.Equal(Wave(times[107], 0.25), parts.Course(0, [100, 107], at)[1, 0], 1e-3);
        IReadOnlyList<CycleAverage> cycles = parts.Cycles(0, at, origin: 0);
        CycleAverage all = CycleAverage.Pool(cycles);
        Assert.Equal(Math.Sqrt(2), cycles[0].Amplitude, 1e-2);
        Assert.Equal(0.3, all.Peak, 1e-2);
        Assert.Equal(1, all.Steadiness, 1e-2);
        (Estimates value, Oscillation? swing) = parts.Snapshot(107, at)[0];
        Assert.Equal(Wave(times[107], 0.5), value.Mean(1), 1e-3);
        Assert.Equal(2, swing!.Amplitude.Mean(1), 1e-2);
        Assert.Equal(Math.Tau * 0.05, swing.Phase.Mean(1), 1e-2);
        Assert.Throws<ArgumentOutOfRangeException>(() => parts.Course(1, [0], at));
    }
}

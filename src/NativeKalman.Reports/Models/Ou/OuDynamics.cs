using MathNet.Numerics.LinearAlgebra;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Reports;

/// <summary>
/// Where the factors would go without shocks: x(t) = exp(-Θ t) x(0), as in Li, Kenney and Gu's figures.
/// </summary>
internal static class OuDynamics
{
    private const int PathPoints = 200;
    private const int Trajectories = 12;

    /// <summary>After this many half-lives of the slowest mode, 3% of a disturbance is left.</summary>
    private const double HalfLives = 5;

    /// <summary>Paths start this many long-run standard deviations from the mean.</summary>
    private const double Radius = 2;

    /// <param name="page">Where to draw.</param>
    /// <param name="blocks">The model in its block-diagonal form, whose last factors are the slowest.</param>
    /// <param name="span">The longest time that the data show.</param>
    public static void Draw(Page page, FactorOuModel blocks, double span)
    {
        int m = blocks.FactorCount;
        string[] names = OuSummary.FactorNames(blocks);
        Matrix<double> covariance = blocks.StationaryCovariance;
        double[] sds = [.. Enumerable.Range(0, m).Select(k => Math.Sqrt(covariance[k, k]))];
        double horizon = Math.Min(HalfLives * blocks.Modes[^1].HalfLife, span);
        double[] times =
        [
            .. Enumerable.Range(0, PathPoints).Select(i => horizon * Math.Pow(i / (PathPoints - 1.0), 2)),
        ];
        page.Section(
            "Without noise",
            "How the model returns to its mean if no more shocks come. The series start with every factor two standard "
                + "deviations above its mean, and are measured in their own standard deviations."
        );
        double[][] path = [.. times.Select(time => Decay(blocks.Modes, [.. sds.Select(sd => Radius * sd)], time))];
        Matrix<double> loadings = blocks.StandardizedLoadings;
        var series = new Chart("The path without noise") { XLabel = "time since" }.Horizontal(0);
        foreach ((int nth, int i) in SeriesFigures.Choose(blocks.SeriesCount, OuReport.MostCurves).Index())
        {
            series.Line(
                times,
                [.. path.Select(x => x.Select((value, k) => sds[k] > 0 ? loadings[i, k] * value / sds[k] : 0).Sum())],
                blocks.SeriesNames[i],
                Ink.Nth(nth)
            );
        }

        if (m == 1)
        {
            page.Add(series);
            return;
        }

        // The slowest plane that the dynamics keep to itself: one oscillating mode, or two that do not oscillate.
        int first = blocks.Modes is [.., { FactorCount: 2 }, { FactorCount: 1 }] ? m - 3 : m - 2;
        var portrait = new Chart("Phase portrait") { XLabel = names[first], YLabel = names[first + 1] };
        for (int j = 0; j < Trajectories; j++)
        {
            double[] start = new double[m];
            (double sin, double cos) = double.SinCosPi((2 * j + 0.5) / Trajectories);
            (start[first], start[first + 1]) = (Radius * cos * sds[first], Radius * sin * sds[first + 1]);
            double[][] points = [.. times.Select(time => Decay(blocks.Modes, start, time))];
            portrait
                .Line([.. points.Select(x => x[first])], [.. points.Select(x => x[first + 1])], null, Ink.Nth(0))
                .Points([start[first]], [start[first + 1]], j == 0 ? "start" : null, Ink.Orange);
        }

        page.Add(series, portrait);
    }

    // exp(-t [[a, w], [-w, a]]) = exp(-a t) [[cos, -sin], [sin, cos]] of w t.
    private static double[] Decay(IReadOnlyList<OuMode> modes, double[] start, double time)
    {
        List<double> x = [];
        foreach (OuMode mode in modes)
        {
            (double sin, double cos) = Math.SinCos(mode.AngularFrequency * time);
            (double kept, double a, double b) = (
                Math.Exp(-mode.Rate * time),
                start[x.Count],
                start[x.Count + mode.FactorCount - 1]
            );
            x.AddRange(
                mode.FactorCount == 1 ? [kept * a] : [kept * ((cos * a) - (sin * b)), kept * ((sin * a) + (cos * b))]
            );
        }

        return [.. x];
    }
}

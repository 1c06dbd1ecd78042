using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Engine;
using NativeKalman.Imputation;
using NativeKalman.Statistics;

namespace NativeKalman.Tests.Imputation;

/// <summary>The factor method's smoothers against conditioning on dense covariances.</summary>
public class FactorPartTests
{
    private static readonly double[] Values =
    [
        double.NaN,
        0.3,
        -1,
        double.NaN,
        double.NaN,
        2,
        1.5,
        double.NaN,
        0.2,
        double.NaN,
    ];

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void IdiosyncraticComponent_MatchesItsKernel(string name)
    {
        double[] times = [0, 1, 2, 4, 5, 5.5, 6.5, 10.5, 11.5, 12.5];
        static double Kernel(double lag) =>
            (1.3 * (1 + (0.4 * lag)) * Math.Exp(-0.4 * lag)) + (0.7 * Math.Exp(-0.1 * lag)) + (lag == 0 ? 0.2001 : 0);
        var own = new IdiosyncraticComponent(
            Values,
            new([], 0.5, 1),
            new GapClasses(new Timeline(times)),
            new PassSettings(TestBackends.Get(name))
        );
        (double[] means, double[] variances, _) = own.Smooth(Array.ConvertAll([0.4, 1.3, 0.1, 0.7, 0.2], Math.Log));
        foreach (int t in Enumerable.Range(0, times.Length).Where(t => double.IsNaN(Values[t])))
        {
            Close.To(
                Condition(Values, t, (a, b) => Kernel(Math.Abs(times[a] - times[b]))),
                [means[t], variances[t]],
                1e-10
            );
        }
    }

    [Fact]
    public void Bridge_MatchesItsKernel()
    {
        double[] filled = [.. Values];
        Autoregression.Bridge(filled, 0.8);
        Close.To(
            [.. filled.Select((_, t) => Condition(Values, t, (a, b) => Math.Pow(0.8, Math.Abs(a - b)))[0])],
            filled,
            1e-12
        );
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Factors_MatchTheModelInWhichEachRunStartsAfresh(string name)
    {
        // Two series, then the factor itself as a third that is never seen.
        int n = Values.Length;
        double[] second = [.. Values.Select((_, t) => t == 6 ? double.NaN : Math.Cos(t))],
            all = [.. Values, .. second, .. Values.Select(_ => double.NaN)];
        double[] z = [1.5, -0.6, 1],
            phi = [0.8, 0.3, 0],
            q = [0.5, 0.9, 0];
        double Covariance(int a, int b)
        {
            bool oneRun = a / n == b / n && !all.AsSpan(Math.Min(a, b)..Math.Max(a, b)).Contains(double.NaN);
            (int i, int lag) = (a / n, Math.Abs((a % n) - (b % n)));
            return (z[i] * z[b / n] * Math.Pow(0.6, lag))
                + (oneRun ? q[i] * Math.Pow(phi[i], lag) / (1 - (phi[i] * phi[i])) : 0);
        }

        MatrixBuilder<double> build = Matrix<double>.Build;
        var data = new TimeSeries(
            [.. Values.Zip(second).SelectMany(row => new[] { row.First + 2, row.Second + 2 })],
            2
        );
        var dynamics = new FactorDynamics(
            build.Dense(1, 2, [0.6, 0]),
            build.Dense(1, 1, 0.64),
            build.Dense(2, 2, [1, 0.6, 0.6, 1])
        );
        var model = new FactorModel(
            [new([2, z[0]], phi[0], q[0]), new([2, z[1]], phi[1], q[1])],
            dynamics,
            build.DenseIdentity(2)
        );
        var fit = new FactorFit(
            new Panel(data, [new(new(0, 1), 0, 0), new(new(0, 1), 0, 0)], []),
            model,
            new PassSettings(TestBackends.Get(name))
        );
        Close.To(
            [.. Values.Select((_, t) => Condition(all, (2 * n) + t, Covariance)[0])],
            [.. Values.Select((_, t) => fit.Smoother.Factors[2 * t])],
            1e-10
        );
    }

    private static double[] Condition(double[] values, int target, Func<int, int, double> covariance)
    {
        int[] seen = [.. Enumerable.Range(0, values.Length).Where(t => !double.IsNaN(values[t]))];
        Vector<double> link = Vector<double>.Build.Dense(seen.Length, j => covariance(target, seen[j]));
        Vector<double> weights = Matrix<double>
            .Build.Dense(seen.Length, seen.Length, (a, b) => covariance(seen[a], seen[b]))
            .Solve(link);
        return
        [
            seen.Select((t, j) => weights[j] * values[t]).Sum(),
            covariance(target, target) - weights.DotProduct(link),
        ];
    }
}

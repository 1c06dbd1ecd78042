using MathNet.Numerics.LinearAlgebra;
using NativeKalman.StateSpace;
using NativeKalman.Tests.LinearAlgebra;

namespace NativeKalman.Tests.Linear;

/// <summary>
/// The joint update and the Rauch-Tung-Striebel smoother in Math.NET's operators, for constant models in discrete time
/// with a known start that are too large for <see cref="JointGaussian"/>. It shares no code with the library.
/// </summary>
internal sealed class TextbookKalman
{
    private readonly Matrix<double> t;
    private readonly List<(Vector<double> Mean, Matrix<double> Covariance)> predicted = [];
    private readonly List<(Vector<double> Mean, Matrix<double> Covariance)> filtered = [];

    public TextbookKalman(LinearDefinition model, TimeSeries data)
    {
        t = model.Transition.ToMatrix();
        Matrix<double> h = model.NoiseCovariance.IsEmpty
                ? Matrix<double>.Build.DenseOfDiagonalArray(model.NoiseVariance.Entries)
                : model.NoiseCovariance.ToMatrix(),
            p = model.Initial.Covariance.ToMatrix();
        Vector<double> a = model.Initial.Mean.ToMatrix().Column(0);
        for (int row = 0; row < data.RowCount; row++)
        {
            predicted.Add((a, p));
            int[] seen = [.. Enumerable.Range(0, data.SeriesCount).Where(i => !double.IsNaN(data[row, i]))];
            if (seen.Length > 0)
            {
                Matrix<double> z = Matrix<double>.Build.Dense(seen.Length, a.Count, (i, j) =>
                        model.Loadings[seen[i], j]
                    ),
                    zp = z * p;
                var f = (
                    zp.TransposeAndMultiply(z)
                    + Matrix<double>.Build.Dense(seen.Length, seen.Length, (i, j) => h[seen[i], seen[j]])
                ).Cholesky();
                Vector<double> v = Vector<double>.Build.Dense(seen.Length, i => data[row, seen[i]]) - (z * a);
                LogLikelihood -= ((seen.Length * Math.Log(2 * Math.PI)) + f.DeterminantLn + (v * f.Solve(v))) / 2;
                a += zp.TransposeThisAndMultiply(f.Solve(v));
                p = Matrices.Symmetric(p - zp.TransposeThisAndMultiply(f.Solve(zp)));
            }

            filtered.Add((a, p));
            a = model.StateIntercept.IsEmpty ? t * a : (t * a) + model.StateIntercept.ToMatrix().Column(0);
            p = (t * p).TransposeAndMultiply(t) + model.ProcessCovariance.ToMatrix();
        }
    }

    public double LogLikelihood { get; }

    /// <summary>Seeded draws from a model, with a share of them missing.</summary>
    public static TimeSeries Sample(LinearDefinition model, int rows, double missing)
    {
        var random = new Random(rows);
        TimeSeries whole = model.Model().Simulate(Timeline.Regular(rows));
        return new(
            [.. whole.Values.ToArray().Select(y => random.NextDouble() < missing ? double.NaN : y)],
            whole.SeriesCount
        );
    }

    /// <summary>The slope of the log-likelihood along a direction that keeps a covariance symmetric.</summary>
    public static (double[] Direction, double Slope) Slope(LinearDefinition model, TimeSeries data, Slot slot)
    {
        double[] entries = model[slot].Entries,
            direction = [.. entries.Select(x => x * Math.Cos(1000 * x))];
        double At(double step) =>
            new TextbookKalman(
                model.With(each =>
                    each == slot ? model[slot].With([.. entries.Zip(direction, (x, d) => x + (step * d))]) : model[each]
                ),
                data
            ).LogLikelihood;
        return (direction, (At(1e-5) - At(-1e-5)) / 2e-5);
    }

    /// <summary>The smoothed means and variances, row after row.</summary>
    public (double[] Means, double[] Variances) Smooth()
    {
        var smoothed = filtered.ToArray();
        for (int row = smoothed.Length - 2; row >= 0; row--)
        {
            ((Vector<double> a, Matrix<double> p), var next) = (filtered[row], predicted[row + 1]);
            Matrix<double> gain = next.Covariance.Cholesky().Solve(t * p).Transpose();
            smoothed[row] = (
                a + (gain * (smoothed[row + 1].Mean - next.Mean)),
                p + (gain * (smoothed[row + 1].Covariance - next.Covariance)).TransposeAndMultiply(gain)
            );
        }

        return ([.. smoothed.SelectMany(row => row.Mean)], [.. smoothed.SelectMany(row => row.Covariance.Diagonal())]);
    }
}

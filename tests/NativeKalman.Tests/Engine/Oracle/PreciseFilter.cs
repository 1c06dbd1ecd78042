using NativeKalman.StateSpace;

namespace NativeKalman.Tests.Engine;

/// <summary>
/// The textbook Kalman filter with so many digits that no cancellation matters, for a model with constant matrices,
/// zero means and a start that is all diffuse or all stationary. One entry may be nudged, to take a difference.
/// </summary>
internal sealed class PreciseFilter
{
    private static readonly double Diffuse = Math.ScaleB(1, 200),
        Nudge = Math.ScaleB(1, -200);

    private readonly LinearModel model;
    private readonly TimeSeries data;
    private readonly (Slot Slot, int Row, int Column)? nudged;
    private readonly List<(Precise Variance, Precise Square)> terms = [];
    private readonly int m;

    public PreciseFilter(LinearModel model, TimeSeries data, (Slot Slot, int Row, int Column)? nudged = null)
    {
        (this.model, this.data, this.nudged, m) = (model, data, nudged, model.StateCount);
        Precise[,] z = Read(Slot.Loadings),
            noise = Read(Slot.NoiseVariance),
            a = new Precise[m, 1],
            p = IsDiffuse ? Identity(Diffuse) : Stationary();
        Dictionary<double, (Precise[,], Precise[,])> steps = [];
        for (int row = 0; row < data.RowCount; row++)
        {
            if (row > 0)
            {
                double gap = data.Timeline.Times.Span[row] - data.Timeline.Times.Span[row - 1];
                (Precise[,] t, Precise[,] q) = steps.TryGetValue(gap, out var step) ? step : steps[gap] = Step(gap);
                (a, p) = (Times(t, a), Plus(Sandwich(t, p), q));
            }

            for (int k = 0; k < model.SeriesCount; k++)
            {
                if (!double.IsNaN(data.Row(row)[k]))
                {
                    (a, p) = Update(a, p, Make(1, m, (_, j) => z[k, j]), noise[k, 0], data.Row(row)[k]);
                }
            }
        }
    }

    public double LogLikelihood =>
        -0.5 * terms.Sum(term => Math.Log(2 * Math.PI * term.Variance.ToDouble()) + term.Square.ToDouble())
        + (IsDiffuse ? 0.5 * m * Math.Log(Diffuse) : 0);

    private bool IsDiffuse => model.Definition.Initial.StartOf(0) == StateStart.Diffuse;

    /// <summary>The derivative of the log-likelihood by one entry, as a difference.</summary>
    public double Slope(Slot slot, int row, int column)
    {
        Precise change = 0;
        foreach (var (before, after) in terms.Zip(new PreciseFilter(model, data, (slot, row, column)).terms))
        {
            change += ((after.Variance - before.Variance) / before.Variance) + (after.Square - before.Square);
        }

        return -0.5 * (change / Nudge).ToDouble();
    }

    private static Precise[,] Make(int rows, int columns, Func<int, int, Precise> entry)
    {
        var matrix = new Precise[rows, columns];
        for (int k = 0; k < matrix.Length; k++)
        {
            matrix[k / columns, k % columns] = entry(k / columns, k % columns);
        }

        return matrix;
    }

    private static Precise[,] Plus(Precise[,] a, Precise[,] b) =>
        Make(a.GetLength(0), a.GetLength(1), (i, j) => a[i, j] + b[i, j]);

    private static Precise[,] Times(Precise factor, Precise[,] a) =>
        Make(a.GetLength(0), a.GetLength(1), (i, j) => factor * a[i, j]);

    private static Precise[,] Times(Precise[,] a, Precise[,] b) =>
        Make(a.GetLength(0), b.GetLength(1), (i, j) =>
            Enumerable.Range(0, b.GetLength(0)).Aggregate(default(Precise), (sum, k) => sum + (a[i, k] * b[k, j]))
        );

    private static Precise[,] Transpose(Precise[,] a) => Make(a.GetLength(1), a.GetLength(0), (i, j) => a[j, i]);

    private static Precise[,] Sandwich(Precise[,] t, Precise[,] p) => Times(Times(t, p), Transpose(t));

    private static bool IsNegligible(Precise[,] a) => a.Cast<Precise>().All(x => Math.Abs(x.ToDouble()) < 1e-150);

    private Precise[,] Identity(double diagonal) => Make(m, m, (i, j) => i == j ? diagonal : 0);

    private Precise[,] Read(Slot slot)
    {
        ModelMatrix matrix = model.Definition[slot];
        return Make(matrix.RowCount, matrix.ColumnCount, (i, j) =>
            (Precise)matrix[i, j] + (nudged == (slot, i, j) ? Nudge : 0)
        );
    }

    private (Precise[,] Mean, Precise[,] Covariance) Update(
        Precise[,] a,
        Precise[,] p,
        Precise[,] z,
        Precise noise,
        double value
    )
    {
        Precise[,] pz = Times(p, Transpose(z));
        Precise variance = Times(z, pz)[0, 0] + noise,
            error = value - Times(z, a)[0, 0];
        terms.Add((variance, error * error / variance));
        return (Plus(a, Times(error / variance, pz)), Make(m, m, (i, j) => p[i, j] - (pz[i, 0] * pz[j, 0] / variance)));
    }

    /// <summary>T and Q over a gap; in continuous time by their Taylor series.</summary>
    private (Precise[,] T, Precise[,] Q) Step(double gap)
    {
        if (!model.IsContinuous)
        {
            return (Read(Slot.Transition), Read(Slot.ProcessCovariance));
        }

        Precise[,] a = Times(gap, Read(Slot.Drift)),
            power = Identity(1),
            spread = Times(gap, Read(Slot.Diffusion));
        (Precise[,] t, Precise[,] q) = (power, spread);
        for (int k = 1; !IsNegligible(power) || !IsNegligible(spread); k++)
        {
            power = Times((Precise)1 / k, Times(a, power));
            spread = Times((Precise)1 / (k + 1), Plus(Times(a, spread), Times(spread, Transpose(a))));
            (t, q) = (Plus(t, power), Plus(q, spread));
        }

        return (t, q);
    }

    /// <summary>The sum of T^k Q T'^k, by doubling.</summary>
    private Precise[,] Stationary()
    {
        (Precise[,] power, Precise[,] p) = Step(1);
        for (; !IsNegligible(power); power = Times(power, power))
        {
            p = Plus(p, Sandwich(power, p));
        }

        return p;
    }
}

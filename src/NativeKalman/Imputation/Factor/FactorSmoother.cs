using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Backends;
using NativeKalman.Engine;

namespace NativeKalman.Imputation;

/// <summary>
/// Smooths the factors without a state for each series. The state is (f[t], f[t-1]). A value that follows another
/// enters as y[t] - φ y[t-1], whose noise is white, and the first of a run enters as it is, with the whole variance of
/// u.
/// </summary>
internal sealed class FactorSmoother
{
    private readonly Panel panel;
    private readonly FactorModel model;

    public FactorSmoother(Panel panel, FactorModel model)
    {
        (this.panel, this.model) = (panel, model);
        Factors = new double[panel.Rows * 2 * model.Rank];
    }

    /// <summary>The smoothed state, row after row.</summary>
    public double[] Factors { get; }

    /// <summary>The engine's system, in which series i has the rows 2i, for a difference, and 2i + 1.</summary>
    public KalmanSystem Describe(double[] values)
    {
        FactorDynamics dynamics = model.Dynamics!;
        int r = model.Rank,
            m = 2 * r,
            d = panel.Series,
            k = panel.KnownCount;
        double[] loadings = new double[2 * d * m],
            noise = new double[2 * d],
            last = new double[d];
        for (int i = 0; i < d; i++)
        {
            SeriesEquation series = model.Series[i];
            ReadOnlySpan<double> z = series.Coefficients.AsSpan(k);
            z.CopyTo(loadings.AsSpan(2 * i * m));
            Spans.AddScaled(-series.Persistence, z, loadings.AsSpan((2 * i * m) + r, r));
            z.CopyTo(loadings.AsSpan(((2 * i) + 1) * m));
            (noise[2 * i], noise[(2 * i) + 1], last[i]) = (series.Innovation, series.Variance, double.NaN);
        }

        for (int t = 0, at = 0; t < panel.Rows; t++)
        {
            for (int i = 0; i < d; i++)
            {
                double value = panel.Columns[i][t] - KnownPart(i, t);
                values[at++] = value - (model.Series[i].Persistence * last[i]);
                values[at++] = double.IsNaN(last[i]) ? value : double.NaN;
                last[i] = value;
            }
        }

        return new KalmanSystem
        {
            States = m,
            Steps = panel.Rows,
            Block = m,
            Transitions = Companion(dynamics.Transition).ToColumnMajorArray(),
            ProcessCovariances = dynamics.Process.Resize(m, m).ToColumnMajorArray(),
            InitialCovariance = dynamics.Start.ToColumnMajorArray(),
            Series = 2 * d,
            Values = values.AsMemory(0, 2 * d * panel.Rows),
            Loadings = loadings,
            Noise = noise,
        };
    }

    public static Matrix<double> Companion(Matrix<double> transition) =>
        transition.Stack(Matrix<double>.Build.DenseIdentity(transition.RowCount, transition.ColumnCount));

    /// <summary>Sets <see cref="Factors"/>; the outputs say what else is wanted.</summary>
    public void Run(in ReverseOutputs outputs, in PassSettings settings) =>
        KalmanEngine.Reverse(Describe(panel.Workspace), outputs, settings);

    /// <summary>b'(known[t], f[t]) at every row.</summary>
    public double[] Shared(int series)
    {
        int r = model.Rank;
        ReadOnlySpan<double> z = model.Series[series].Coefficients.AsSpan(panel.KnownCount);
        double[] shared = new double[panel.Rows];
        for (int t = 0; t < shared.Length; t++)
        {
            shared[t] = KnownPart(series, t) + Spans.Dot(z, Factors.AsSpan(2 * r * t, r));
        }

        return shared;
    }

    /// <summary>What is left of a series, u, with NaN in its holes.</summary>
    public double[] Residuals(int series)
    {
        double[] residuals = Shared(series);
        Spans.Scale(-1, residuals);
        Spans.AddScaled(1, panel.Columns[series], residuals);
        return residuals;
    }

    private double KnownPart(int series, int t)
    {
        double[] b = model.Series[series].Coefficients;
        int k = panel.KnownCount;
        return k == 1 ? b[0] : Spans.Dot(b.AsSpan(0, k), panel.Known.AsSpan(t * k, k));
    }
}

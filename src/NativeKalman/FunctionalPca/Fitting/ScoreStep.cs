using NativeKalman.Backends;
using NativeKalman.Statistics;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// Updates each score's process, and turns pairs of components together with their scores. A turn changes neither the
/// surface nor the penalty, only how well the scores suit their processes, so its best angle has a closed form.
/// </summary>
internal sealed class ScoreStep
{
    private const int Sweeps = 3;

    private readonly Parameters at;
    private readonly int p,
        m,
        length;

    // E[x x'] of the states, summed over all steps, and at the first alone, whose lags are the stationary start.
    private readonly double[] all,
        first;

    private ScoreStep(Sample sample, Parameters at, Posterior posterior)
    {
        (this.at, p, m, length) = (at, at.Order, posterior.States, sample.Steps + at.Order);
        (all, first) = (new double[m * m], [.. posterior.StateCovariance(0)]);
        for (int t = 0; t < sample.Steps; t++)
        {
            Spans.AddScaled(1, posterior.StateCovariance(t), all);
        }

        ReadOnlySpan<double> Lagged(int state) =>
            posterior.Scores[state / (p + 1)].AsSpan(p - (state % (p + 1)), sample.Steps);
        for (int i = 0; i < m * m; i++)
        {
            all[i] += Spans.Dot(Lagged(i % m), Lagged(i / m));
            first[i] += Lagged(i % m)[0] * Lagged(i / m)[0];
        }
    }

    /// <summary>The posterior is out of date afterwards.</summary>
    public static void Run(Sample sample, Parameters at, Posterior posterior)
    {
        var step = new ScoreStep(sample, at, posterior);
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int j = 0; j < at.Count; j++)
            {
                at.Scores[j] = step.Improve(j);
            }

            for (int pair = 0; pair < at.Count * at.Count && sweep + 1 < Sweeps; pair++)
            {
                if (pair / at.Count < pair % at.Count)
                {
                    step.Turn(pair / at.Count, pair % at.Count);
                }
            }
        }
    }

    /// <summary>
    /// The expected sum of products of the prediction errors of scores j and l under a process of variance 1.
    /// </summary>
    private double Form(Autoregression process, int j, int l)
    {
        double sum = 0;
        for (int k = 0; k <= p; k++)
        {
            double[] a = process.Filter(k),
                moments = k < p ? first : all;
            for (int i = 0; i <= k; i++)
            {
                sum +=
                    a[i]
                    * Spans.Dot(a, moments.AsSpan((((l * (p + 1)) + p - k + i) * m) + (j * (p + 1)) + p - k))
                    / process.Spread(k);
            }
        }

        return sum;
    }

    private Autoregression WithBestVariance(Autoregression process, int j) =>
        process.WithVariance(Math.Max(Parameters.LeastVariance, Form(process, j, j) / length));

    /// <summary>Minus twice the expected log-density of score j, but for a constant.</summary>
    private double Cost(Autoregression process, int j) =>
        (length * Math.Log(process.Variance))
        + (Form(process, j, j) / process.Variance)
        + Enumerable.Range(0, p).Sum(k => Math.Log(process.Spread(k)));

    /// <summary>
    /// A step with the exact gradient and the regression's curvature, halved until it is stationary and no worse.
    /// </summary>
    private Autoregression Improve(int j)
    {
        Autoregression current = WithBestVariance(at.Scores[j], j);
        int corner = j * (p + 1) * (m + 1);
        double[] step = Slope(current, corner),
            curvature = [.. Enumerable.Range(0, p * p).Select(i => all[corner + 1 + (i % p) + ((1 + (i / p)) * m)])];
        if (p == 0 || Backend.Managed.Kernels.Solve(p, 1, curvature, step) != KernelStatus.Ok)
        {
            return current;
        }

        double cost = Cost(current, j);
        for (double share = 1; share > 1e-3; share /= 2)
        {
            if (
                Autoregression.TryCreate([.. current.Coefficients.Zip(step, (k, change) => k + (share * change))], 1)
                    is { } trial
                && Cost(trial = WithBestVariance(trial, j), j) <= cost
            )
            {
                return trial;
            }
        }

        return current;
    }

    /// <summary>
    /// σ²/2 times the derivative of the cost by a1..ap, where a = (1, -k). The start has the precision (L L' - U
    /// U')/σ², with L and U the triangular Toeplitz matrices of a0..a(p-1) and ap..a1, so its part is the derivative of
    /// trace((L L' - U U') X)/2, where X is its second moment less its covariance.
    /// </summary>
    private double[] Slope(Autoregression process, int corner)
    {
        double[] a = process.Filter(p),
            gamma = process.Autocovariances(),
            slope = new double[p];
        double X(int row, int column) =>
            first[corner + 1 + row + ((1 + column) * m)] - (process.Variance * gamma[Math.Abs(row - column)]);
        for (int i = 1; i <= p; i++)
        {
            slope[i - 1] = Spans.Dot(a, all.AsSpan(corner + (i * m)));
            for (int column = 0; column < p; column++)
            {
                for (int k = 0; column + k < p; k++)
                {
                    slope[i - 1] +=
                        (column + i < p ? X(column + i, column + k) * a[k] : 0)
                        - (column < i ? X(column + p - i, column + k) * a[p - k] : 0);
                }
            }
        }

        return slope;
    }

    private void Turn(int j, int l)
    {
        (Autoregression one, Autoregression other) = (at.Scores[j], at.Scores[l]);
        double Contrast(int a, int b) => (Form(one, a, b) / one.Variance) - (Form(other, a, b) / other.Variance);

        // The cost is a constant + (jj - ll)/2 cos 2ω + jl sin 2ω.
        (double sin, double cos) = Math.SinCos(Math.Atan2(-2 * Contrast(j, l), Contrast(l, l) - Contrast(j, j)) / 2);
        void Rotate(ref double x, ref double y) => (x, y) = ((cos * x) + (sin * y), (cos * y) - (sin * x));
        for (int k = 0; k < at.Component(j).Length; k++)
        {
            Rotate(ref at.Component(j)[k], ref at.Component(l)[k]);
        }

        foreach (
            (double[] moments, int along, int across) in (ReadOnlySpan<(double[], int, int)>)
                [(all, 1, m), (all, m, 1), (first, 1, m), (first, m, 1)]
        )
        {
            for (int i = 0; i < m * (p + 1); i++)
            {
                (int lag, int line) = Math.DivRem(i, m);
                Rotate(
                    ref moments[(((j * (p + 1)) + lag) * along) + (line * across)],
                    ref moments[(((l * (p + 1)) + lag) * along) + (line * across)]
                );
            }
        }
    }
}

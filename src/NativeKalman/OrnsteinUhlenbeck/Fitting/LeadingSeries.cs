using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Backends;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// Chooses series to stand for the factors. Where what the factors leave over is itself persistent, the likelihood has
/// a maximum for nearly every choice of series without noise. The moments alone say roughly how high each is: the
/// chosen series are predicted from the row before, and the others from the chosen ones.
/// </summary>
/// <param name="correlations">Of the series.</param>
/// <param name="lagged">Of the series with those of the row before.</param>
internal sealed class LeadingSeries(Matrix<double> correlations, Matrix<double> lagged)
{
    private const int MostPasses = 4;

    /// <summary>A variance below this share of a series' own counts as none.</summary>
    private const double Nothing = 1e-4;

    /// <summary>Exchanges each of the chosen series in turn for the best one, given the rest.</summary>
    public void Improve(Span<int> chosen, CancellationToken cancellationToken)
    {
        int unchanged = 0;
        for (int turn = 0; turn < MostPasses * chosen.Length && unchanged < chosen.Length; turn++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int slot = turn % chosen.Length,
                best = BestBeside([.. chosen[..slot], .. chosen[(slot + 1)..]]);
            unchanged = best == chosen[slot] ? unchanged + 1 : 1;
            chosen[slot] = best;
        }
    }

    /// <summary>
    /// M becomes (I - b e') M (I - b e')', the moments of the series less b times the one that e picks.
    /// </summary>
    private static void Remove(double[][] moments, int series, double[] slopes)
    {
        double[] row = [.. moments[series]];
        for (int i = 0; i < moments.Length; i++)
        {
            Spans.AddScaled(-slopes[i], row, moments[i]);
            Spans.AddScaled(-moments[i][series], slopes, moments[i]);
        }
    }

    private static double Unexplained(double correlation) =>
        Math.Log(Math.Max(1 - (correlation * correlation), Nothing));

    private int BestBeside(int[] others)
    {
        double[][] now = correlations.ToRowArrays(),
            before = lagged.ToRowArrays();
        foreach (int k in others.Where(k => now[k][k] > Nothing))
        {
            double[] slopes = Array.ConvertAll(now[k], covariance => covariance / now[k][k]);
            Remove(now, k, slopes);
            Remove(before, k, slopes);
        }

        int[] open = [.. Enumerable.Range(0, now.Length).Where(i => now[i][i] > Nothing)];
        double Cost(int k) =>
            now[k][k] > Nothing
                ? open.Sum(i => Unexplained((i == k ? before[k][k] : now[k][i]) / Math.Sqrt(now[i][i] * now[k][k])))
                : double.PositiveInfinity;
        return Enumerable.Range(0, now.Length).Except(others).MinBy(Cost);
    }
}

namespace NativeKalman.LinearAlgebra;

/// <summary>
/// The Lyapunov equation to more digits than a double holds, by iterative refinement: the residual is formed in
/// double-double arithmetic, and the correction is solved for in doubles.
/// </summary>
internal static class PreciseLyapunov
{
    private const int MostRefinements = 12;

    /// <summary>The residual of a solution in doubles must shrink at least this much.</summary>
    private const double LeastGain = 1e-6;

    /// <summary>Null if A is too near an unstable matrix for the refinement to converge.</summary>
    public static PreciseMatrix? TrySolve(Backend backend, TimeDomain domain, double[] a, PreciseMatrix q)
    {
        int n = q.Order;
        PreciseMatrix transposed = new PreciseMatrix(n, a).Transpose(),
            p = new(n);
        double[] residual = q.Rounded(),
            correction = new double[n * n];
        double first = 0,
            size = double.PositiveInfinity;
        for (int pass = 0; pass < MostRefinements; pass++)
        {
            if (!Lyapunov.TrySolve(backend, domain, n, a, residual, correction))
            {
                return null;
            }

            p += new PreciseMatrix(n, correction);
            PreciseMatrix half = p * transposed;
            residual = (
                q + (domain == TimeDomain.Discrete ? (half.Transpose() * transposed) - p : half + half.Transpose())
            ).Rounded();
            (double before, size) = (size, RelativeSize(residual, p));
            first = pass == 0 ? size : first;
            if (size <= LeastGain * LeastGain * first || !(size < before / 2))
            {
                break;
            }
        }

        return size <= LeastGain * first ? p : null;
    }

    /// <summary>The largest entry, in the units that the diagonal of P gives the states.</summary>
    private static double RelativeSize(double[] residual, PreciseMatrix p)
    {
        double largest = 0;
        for (int k = 0; k < residual.Length; k++)
        {
            (int j, int i) = Math.DivRem(k, p.Order);
            double unit = Math.Sqrt(Math.Abs(p[i, i].High)) * Math.Sqrt(Math.Abs(p[j, j].High));
            largest = unit > 0 ? Math.Max(largest, Math.Abs(residual[k]) / unit) : largest;
        }

        return largest;
    }
}

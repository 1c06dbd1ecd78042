using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Engine;

/// <summary>
/// A stationary start whose covariance P is so ill conditioned, as with clustered roots, that rounding it to doubles
/// loses its small eigenvalues. A factor of P keeps them, if P is solved for in double-double arithmetic first.
/// </summary>
internal sealed class StationaryFactor
{
    /// <summary>Correlations with no eigenvalue below this keep eight digits of each when they are rounded.</summary>
    private const double WellConditioned = 1e-8;

    /// <summary>The share of a variance below which a pivot of a covariance in doubles is rounding error.</summary>
    private const double DoubleResidue = 2e-14;

    /// <summary>The same for the precise P: the square of what the square-root form takes for a residue.</summary>
    private const double PreciseResidue = 1e-24;

    private readonly TimeDomain domain;
    private readonly double[] dynamics;
    private readonly int[] states;
    private readonly PreciseMatrix covariance;
    private readonly PreciseMatrix factor;
    private readonly int rank;
    private readonly double leastPivot;

    private StationaryFactor(TimeDomain domain, double[] dynamics, int[] states, PreciseMatrix covariance)
    {
        (this.domain, this.dynamics, this.states, this.covariance) = (domain, dynamics, states, covariance);
        (factor, rank, leastPivot) = covariance.Cholesky(PreciseResidue);
    }

    /// <summary>Null if the covariance in doubles is good enough, as it also is when it is just singular.</summary>
    /// <param name="backend">Where to solve.</param>
    /// <param name="domain">Whether the next two are T and Q, or A and Σ.</param>
    /// <param name="dynamics">Over the stationary states.</param>
    /// <param name="shocks">Over the same states.</param>
    /// <param name="rounded">Their stationary covariance in doubles.</param>
    /// <param name="states">
    /// Which of a system's states these are. They are independent of the others at the start.
    /// </param>
    /// <exception cref="NumericalException">No accurate factor can be found.</exception>
    public static StationaryFactor? IfNeeded(
        Backend backend,
        TimeDomain domain,
        double[] dynamics,
        double[] shocks,
        double[] rounded,
        int[] states
    )
    {
        if (IsWellConditioned(backend, states.Length, rounded))
        {
            return null;
        }

        // Rounding may have left a singular Q indefinite, so it is rebuilt from its factor.
        PreciseMatrix root = new PreciseMatrix(states.Length, shocks).Cholesky(DoubleResidue).Factor;
        var start = new StationaryFactor(
            domain,
            dynamics,
            states,
            Solve(backend, domain, dynamics, root * root.Transpose())
        );
        return start.leastPivot < WellConditioned ? start : null;
    }

    /// <summary>
    /// Writes X, width x m, with X'X the system's starting covariance, under a unit row for each diffuse state.
    /// </summary>
    /// <returns>The width.</returns>
    public int Write(in KalmanSystem system, Span<double> x)
    {
        int m = system.States;
        bool[] isDiffuse = system.Diffuse.IsEmpty ? new bool[m] : system.Diffuse.ToArray();
        int[] diffuse = [.. Enumerable.Range(0, m).Where(i => isDiffuse[i])];
        var others = new PreciseMatrix(m, system.InitialCovariance.Span);
        foreach (int i in diffuse.Concat(states))
        {
            others[i, i] = 0;
        }

        (PreciseMatrix known, int knownRank, _) = others.Cholesky(DoubleResidue);
        int width = diffuse.Length + rank + knownRank;
        x[..(width * m)].Clear();
        for (int row = 0; row < diffuse.Length; row++)
        {
            x[row + (diffuse[row] * width)] = 1;
        }

        for (int k = 0; k < rank * states.Length; k++)
        {
            x[diffuse.Length + (k % rank) + (states[k / rank] * width)] = factor[k / rank, k % rank].High;
        }

        for (int k = 0; k < knownRank * m; k++)
        {
            x[diffuse.Length + rank + (k % knownRank) + (k / knownRank * width)] = known[
                k / knownRank,
                k % knownRank
            ].High;
        }

        return width;
    }

    /// <summary>As <see cref="Lyapunov.AddGradient"/>, from a derivative by P that has the digits of P.</summary>
    public void AddGradient(
        Backend backend,
        PreciseMatrix gradCovariance,
        Span<double> gradDynamics,
        Span<double> gradShocks
    )
    {
        var a = new PreciseMatrix(states.Length, dynamics);
        PreciseMatrix g = Solve(backend, domain, a.Transpose().Rounded(), gradCovariance);
        Spans.AddScaled(2, ((domain == TimeDomain.Discrete ? g * a : g) * covariance).Rounded(), gradDynamics);
        Spans.AddScaled(1, g.Rounded(), gradShocks);
    }

    private static PreciseMatrix Solve(Backend backend, TimeDomain domain, double[] a, PreciseMatrix q) =>
        PreciseLyapunov.TrySolve(backend, domain, a, q)
        ?? throw new NumericalException(
            "The stationary start has lost its digits, as the roots cluster too near the edge of stability; "
                + "use a diffuse or a known start."
        );

    private static bool IsWellConditioned(Backend backend, int n, double[] covariance)
    {
        double[] lowered = [.. covariance];
        for (int k = 0; k < lowered.Length; k += n + 1)
        {
            lowered[k] = lowered[k] == 0 ? 1 : (1 - WellConditioned) * lowered[k];
        }

        return backend.Kernels.Cholesky(n, lowered, n) == KernelStatus.Ok;
    }
}

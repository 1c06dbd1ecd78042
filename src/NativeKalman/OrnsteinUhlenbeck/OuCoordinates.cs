using NativeKalman.Engine;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>A model in one basis of its factors, laid out for the kernels. Square matrices are column-major.</summary>
internal sealed record OuCoordinates
{
    public required int Factors { get; init; }

    /// <summary>-Θ.</summary>
    public required double[] Drift { get; init; }

    public required double[] Diffusion { get; init; }

    public required double[] Stationary { get; init; }

    /// <summary>Z, row after row.</summary>
    public required double[] Loadings { get; init; }

    public required double[] Mean { get; init; }

    public required double[] Noise { get; init; }

    /// <summary>The variance of each series' offset between subjects, or empty.</summary>
    public double[] OffsetVariances { get; init; } = [];

    /// <summary>The inputs' A, row after row, or empty.</summary>
    public double[] Drive { get; init; } = [];

    /// <summary>The inputs' B, row after row, or empty.</summary>
    public double[] Shift { get; init; } = [];

    /// <summary>Set when this is an eigenbasis, where transitions are 2 x 2 blocks.</summary>
    public ModalDynamics? Modal { get; init; }

    /// <summary>The factors of the model as it was given, from these.</summary>
    public StateSums GivenFactors { get; init; }

    /// <summary>The P with Θ P + P Θ' = Σ, or null if the factors do not revert.</summary>
    public static double[]? StationaryCovariance(Backend backend, int factors, double[] drift, double[] diffusion)
    {
        double[] covariance = new double[factors * factors];
        return Lyapunov.TrySolve(backend, TimeDomain.Continuous, factors, drift, diffusion, covariance)
            ? covariance
            : null;
    }
}

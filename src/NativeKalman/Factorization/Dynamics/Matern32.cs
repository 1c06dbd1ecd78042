using System.Globalization;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Factorization;

/// <summary>x'' + 2κ x' + κ² x = white noise, κ = √3 / length scale, carried exactly across one row.</summary>
internal sealed class Matern32
{
    // Beyond these the powers of κ leave the range of a double.
    private const double Shortest = 1e-6;
    private const double Longest = 1e12;

    private readonly double[] transition = new double[4];
    private readonly double[] process = new double[4];
    private readonly double kappa;

    public Matern32(double lengthScale, double variance)
    {
        if (lengthScale is not (>= Shortest and <= Longest) || !(variance > 0 && double.IsFinite(variance)))
        {
            throw new ArgumentException(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"lengthScale is {lengthScale} and variance is {variance}; both must be positive, "
                        + $"and lengthScale from 1e-6 to 1e12."
                )
            );
        }

        (LengthScale, Variance, kappa) = (lengthScale, variance, Math.Sqrt(3) / lengthScale);

        // Discretised for the state (x, x' / κ) and unit variance, where all entries are of one size.
        new LinearSde(2, 2, [0, -1, 1, -2], [0, 0, 0, 4]).Discretize(Backend.Managed, [kappa], transition, process);
    }

    public double LengthScale { get; }

    public double Variance { get; }

    /// <summary>A, for the state of r coefficients and then their r slopes.</summary>
    public double[] Transition(int rank) =>
        Spread(rank, [transition[0], transition[1] * kappa, transition[2] / kappa, transition[3]]);

    public double[] ProcessCovariance(int rank) => Covariance(rank, process[0], process[1], process[3]);

    public double[] StationaryCovariance(int rank) => Covariance(rank, 1, 0, 1);

    /// <summary>The Kronecker product of a 2 x 2 matrix with the identity.</summary>
    private static double[] Spread(int rank, ReadOnlySpan<double> block)
    {
        double[] matrix = new double[4 * rank * rank];
        for (int i = 0; i < rank; i++)
        {
            for (int entry = 0; entry < 4; entry++)
            {
                matrix[i + (entry % 2 * rank) + ((i + (entry / 2 * rank)) * 2 * rank)] = block[entry];
            }
        }

        return matrix;
    }

    private double[] Covariance(int rank, double value, double cross, double slope) =>
        Spread(
            rank,
            [Variance * value, Variance * kappa * cross, Variance * kappa * cross, Variance * kappa * kappa * slope]
        );
}

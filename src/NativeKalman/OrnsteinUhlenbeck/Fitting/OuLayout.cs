using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// Where the search keeps each parameter. It works in a basis where the stationary covariance is the identity, so that
/// Θ = L L' + A and Σ = 2 L L', with L lower triangular and A antisymmetric. Every point is then a stable model, every
/// stable model is a point, and no Lyapunov equation is solved. Rotations of the factors are left free.
/// </summary>
/// <remarks>
/// In order: a square with L on and below its diagonal and A above; Z by rows; μ; the noises' roots; the roots of any
/// offsets' variances; any inputs' drive and shift, by rows.
/// </remarks>
internal readonly record struct OuLayout(int Factors, int Series)
{
    /// <summary>How many series have an offset for each subject: all or none.</summary>
    public int Offsets { get; init; }

    public int Inputs { get; init; }

    public int Length => Shift(Series, 0);

    /// <summary>L[i, j] for i >= j, and A[i, j] otherwise.</summary>
    public int Dynamics(int i, int j) => i + (j * Factors);

    public int Loading(int series, int factor) => ((Factors + series) * Factors) + factor;

    public int Mean(int series) => Loading(Series, series);

    public int Root(int series) => Mean(Series + series);

    public int OffsetRoot(int series) => Root(Series + series);

    public int Drive(int factor, int input) => OffsetRoot(Offsets) + (factor * Inputs) + input;

    public int Shift(int series, int input) => Drive(Factors + series, input);

    /// <summary>(L L')[i, j].</summary>
    public double Damping(ReadOnlySpan<double> point, int i, int j)
    {
        double sum = 0;
        for (int k = 0; k <= Math.Min(i, j); k++)
        {
            sum += point[Dynamics(i, k)] * point[Dynamics(j, k)];
        }

        return sum;
    }

    /// <summary>A[i, j].</summary>
    public double Spin(ReadOnlySpan<double> point, int i, int j) =>
        i < j ? point[Dynamics(i, j)]
        : i > j ? -point[Dynamics(j, i)]
        : 0;

    public Matrix<double> Theta(double[] point)
    {
        OuLayout layout = this;
        return DenseMatrix.Create(Factors, Factors, (i, j) => layout.Damping(point, i, j) + layout.Spin(point, i, j));
    }

    public Matrix<double> Loadings(double[] point)
    {
        OuLayout layout = this;
        return DenseMatrix.Create(Series, Factors, (i, k) => point[layout.Loading(i, k)]);
    }

    /// <summary>Sets Θ and Z, rotated so that L is diagonal, with each entry of L L' kept between the limits.</summary>
    public void SetFactors(
        double[] point,
        Matrix<double> theta,
        Matrix<double> loadings,
        Backend backend,
        double least,
        double most
    )
    {
        // Under a rotation the rows of the drive's transpose turn as those of the loadings do.
        OuLayout layout = this;
        loadings =
            Inputs == 0
                ? loadings
                : loadings.Stack(DenseMatrix.Create(Inputs, Factors, (j, k) => point[layout.Drive(k, j)]));
        (theta, loadings) = OuForms.DiagonalizeSymmetricPart(theta, loadings, backend);
        for (int j = 0; j < Factors; j++)
        {
            for (int i = 0; i < Factors; i++)
            {
                point[Dynamics(i, j)] =
                    i < j ? theta[i, j]
                    : i == j ? Math.Sqrt(Math.Clamp(theta[i, i], least, most))
                    : 0;
            }

            for (int i = 0; i < Series + Inputs; i++)
            {
                point[i < Series ? Loading(i, j) : Drive(j, i - Series)] = loadings[i, j];
            }
        }
    }
}

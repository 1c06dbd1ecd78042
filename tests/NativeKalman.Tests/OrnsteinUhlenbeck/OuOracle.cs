using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Tests.OrnsteinUhlenbeck;

/// <summary>
/// All values as one Gaussian vector, from Cov(x(t), x(s)) = exp(-Θ (t - s)) P. It uses no filter and no Q.
/// </summary>
internal sealed class OuOracle
{
    private readonly Matrix<double> states;
    private readonly Matrix<double> design;
    private readonly Matrix<double> gain;
    private readonly Matrix<double> seen;
    private readonly Vector<double> offsets;
    private readonly Vector<double> errors;

    public OuOracle(FactorOuModel model, TimeSeries data)
    {
        int m = model.FactorCount,
            p = model.SeriesCount,
            n = data.RowCount;
        double[] times = data.Timeline.Times.ToArray(),
            values = data.Values.ToArray();
        Matrix<double> stationary = Stationary(model.Theta, model.Sigma);
        states = new DenseMatrix(n * m);
        for (int t = 0; t < n; t++)
        {
            for (int s = 0; s <= t; s++)
            {
                Matrix<double> block = Exponential(model.Theta * (times[s] - times[t])) * stationary;
                states.SetSubMatrix(t * m, s * m, block);
                states.SetSubMatrix(s * m, t * m, block.Transpose());
            }
        }

        int[] present = [.. Enumerable.Range(0, n * p).Where(cell => !double.IsNaN(values[cell]))];
        design = DenseMatrix.CreateIdentity(n).KroneckerProduct(model.Loadings);
        offsets = DenseVector.Create(n * p, cell => model.Mean[cell % p]);
        seen = DenseMatrix.OfRowVectors(present.Select(design.Row));
        errors = DenseVector.OfEnumerable(present.Select(cell => values[cell] - offsets[cell]));
        var covariance = (
            (seen * states * seen.Transpose())
            + DenseMatrix.OfDiagonalArray([.. present.Select(cell => model.NoiseVariance[cell % p])])
        ).Cholesky();
        gain = covariance.Solve(seen * states).Transpose();
        LogLikelihood =
            -((present.Length * Math.Log(2 * Math.PI)) + covariance.DeterminantLn + (errors * covariance.Solve(errors)))
            / 2;
    }

    public double LogLikelihood { get; }

    public double[] StateMeans => [.. gain * errors];

    public double[] StateVariances => [.. Posterior.Diagonal()];

    public double[] SignalMeans => [.. offsets + (design * (gain * errors))];

    public double[] SignalVariances => [.. (design * Posterior * design.Transpose()).Diagonal()];

    private Matrix<double> Posterior => states - (gain * seen * states);

    private static DenseMatrix Stationary(Matrix<double> theta, Matrix<double> sigma)
    {
        int m = theta.RowCount;
        Matrix<double> identity = DenseMatrix.CreateIdentity(m);
        Matrix<double> sum = identity.KroneckerProduct(theta) + theta.KroneckerProduct(identity);
        return new DenseMatrix(m, m, [.. sum.Solve(new DenseVector(sigma.ToColumnMajorArray()))]);
    }

    private static Matrix<double> Exponential(Matrix<double> a)
    {
        int squarings = Math.Max(0, Math.ILogB(a.L1Norm() + 1e-300) + 2);
        Matrix<double> term = DenseMatrix.CreateIdentity(a.RowCount),
            sum = term;
        for (int k = 1; k < 16; k++)
        {
            term = term * a / Math.ScaleB(k, squarings);
            sum += term;
        }

        for (int k = 0; k < squarings; k++)
        {
            sum *= sum;
        }

        return sum;
    }
}

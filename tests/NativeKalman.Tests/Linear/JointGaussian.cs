using MathNet.Numerics.LinearAlgebra;
using NativeKalman.StateSpace;

namespace NativeKalman.Tests.Linear;

/// <summary>
/// A model's answers straight from its definition: the joint Gaussian of all states and values, conditioned densely,
/// with generalised least squares for the diffuse states. It shares no code with the library.
/// </summary>
internal sealed class JointGaussian
{
    private static readonly MatrixBuilder<double> Build = Matrix<double>.Build;

    private readonly RandomLinear sample;
    private readonly LinearDefinition model;
    private readonly int m;

    /// <param name="sample">The model and its data.</param>
    /// <param name="rowsSeen">The rows to condition on.</param>
    /// <param name="other">Stands in for the sample's definition.</param>
    public JointGaussian(RandomLinear sample, int rowsSeen = RandomLinear.Rows, LinearDefinition? other = null)
    {
        (this.sample, model, m) = (sample, other ?? sample.Model.Definition, sample.Model.StateCount);
        (Matrix<double> mean, Matrix<double> prior, Matrix<double> diffuse) = States();
        (Matrix<double> shift, Matrix<double> z, Noise) = Values();
        int[] seen = [.. Enumerable.Range(0, sample.First(rowsSeen)).Where(k => !double.IsNaN(sample.Values[k]))];
        Matrix<double> pick = Build.Dense(seen.Length, z.RowCount, (i, k) => seen[i] == k ? 1 : 0),
            zs = pick * z;
        Matrix<double> spread = (zs * prior * zs.Transpose()) + (pick * Noise * pick.Transpose()),
            precision = spread.Inverse();
        Matrix<double> error =
            Build.Dense(seen.Length, 1, (i, _) => sample.Values[seen[i]]) - (pick * shift) - (zs * mean);
        Matrix<double> gain = prior * zs.Transpose() * precision,
            x = zs * diffuse;

        // A column of zeros stands for each state that is not diffuse, and gets a 1 on the diagonal.
        Matrix<double> information =
            (x.Transpose() * precision * x) + Build.DenseDiagonal(m, m, i => Is(i, StateStart.Diffuse) ? 0 : 1);
        IsWellPosed = information.Svd(false).S.Minimum() > 1e-5;
        Matrix<double> start = information.Inverse() * x.Transpose() * precision * error,
            left = error - (x * start),
            unexplained = diffuse - (gain * x);
        LogLikelihood =
            -(
                (seen.Length * Math.Log(2 * Math.PI))
                + Math.Log(spread.Determinant())
                + Math.Log(information.Determinant())
                + (left.Transpose() * precision * left)[0, 0]
            ) / 2;
        Matrix<double> posterior = mean + (diffuse * start) + (gain * left);
        Covariance = prior - (gain * zs * prior) + (unexplained * information.Inverse() * unexplained.Transpose());
        (Means, SignalMeans) = (posterior.ToColumnMajorArray(), (shift + (z * posterior)).ToColumnMajorArray());
        SignalVariances = [.. (z * Covariance * z.Transpose()).Diagonal()];
    }

    public bool IsWellPosed { get; }

    public double LogLikelihood { get; }

    public double[] Means { get; }

    /// <summary>Of all states at all rows.</summary>
    public Matrix<double> Covariance { get; }

    public double[] SignalMeans { get; }

    public double[] SignalVariances { get; }

    /// <summary>Of all values at all rows.</summary>
    public Matrix<double> Noise { get; }

    public Matrix<double> Block(int row, int other) => Covariance.SubMatrix(row * m, m, other * m, m);

    private static Matrix<double> Exp(Matrix<double> a)
    {
        Matrix<double> sum = Build.DenseIdentity(a.RowCount),
            term = sum;
        for (int k = 1; k < 16; k++)
        {
            sum += term = term * a / (16 * k);
        }

        return sum.Power(16);
    }

    private static Matrix<double> At(ModelMatrix matrix, int row, int rows, int columns) =>
        matrix.IsEmpty ? Build.Dense(rows, columns) : matrix.ToMatrix(row);

    private bool Is(int state, StateStart start) => model.Initial.StartOf(state) == start;

    private Matrix<double> Only(StateStart start) => Build.DenseDiagonal(m, m, i => Is(i, start) ? 1 : 0);

    private Matrix<double> Shift(ModelMatrix constant, ModelMatrix regression, int row, int size) =>
        At(constant, row, size, 1)
        + (
            regression.IsEmpty
                ? Build.Dense(size, 1)
                : regression.ToMatrix(row) * Build.DenseOfColumnArrays(sample.Regressors!.Row(row).ToArray())
        );

    /// <summary>In continuous time, by Van Loan's block exponentials.</summary>
    private (Matrix<double> T, Matrix<double> Q, Matrix<double> C) Step(int row, Matrix<double> c, double gap)
    {
        if (model.Drift.IsEmpty)
        {
            return (model.Transition.ToMatrix(row), model.ProcessCovariance.ToMatrix(row), c);
        }

        Matrix<double> a = model.Drift.ToMatrix(row),
            zero = Build.Dense(m, m);
        Matrix<double> noise = Exp(a.Append(model.Diffusion.ToMatrix(row)).Stack(zero.Append(-a.Transpose())) * gap),
            t = noise.SubMatrix(0, m, 0, m);
        return (
            t,
            noise.SubMatrix(0, m, m, m) * t.Transpose(),
            Exp(a.Append(c).Stack(Build.Dense(1, m + 1)) * gap).SubMatrix(0, m, m, 1)
        );
    }

    private (Matrix<double> Mean, Matrix<double> Covariance) Start()
    {
        (Matrix<double> t, Matrix<double> q, Matrix<double> c) = Step(0, At(model.StateIntercept, 0, m, 1), 1);
        Matrix<double> stationary = Only(StateStart.Stationary),
            known = Only(StateStart.Known);
        (t, q, c) = (stationary * t * stationary, stationary * q * stationary, stationary * c);
        for (int doubling = 0; doubling < 12; doubling++)
        {
            (t, q, c) = (t * t, q + (t * q * t.Transpose()), c + (t * c));
        }

        return (c + (known * model.Initial.Mean.ToMatrix()), q + (known * model.Initial.Covariance.ToMatrix() * known));
    }

    /// <summary>All states are a linear map of the start and the shocks.</summary>
    private (Matrix<double> Mean, Matrix<double> Covariance, Matrix<double> Diffuse) States()
    {
        int all = RandomLinear.Rows * m;
        Matrix<double> map = Build.DenseIdentity(all),
            shocks = Build.Dense(all, all),
            intercepts = Build.Dense(all, 1);
        for (int row = 0; row < RandomLinear.Rows; row++)
        {
            Matrix<double> q,
                c;
            if (row == 0)
            {
                (c, q) = Start();
            }
            else
            {
                double gap = sample.Times.Times.Span[row] - sample.Times.Times.Span[row - 1];
                (Matrix<double> t, q, c) = Step(row, Shift(model.StateIntercept, model.StateRegression, row, m), gap);
                map.SetSubMatrix(row * m, 0, t * map.SubMatrix((row - 1) * m, m, 0, row * m));
            }

            shocks.SetSubMatrix(row * m, row * m, q);
            intercepts.SetSubMatrix(row * m, 0, c);
        }

        return (
            map * intercepts,
            map * shocks * map.Transpose(),
            map.SubMatrix(0, all, 0, m) * Only(StateStart.Diffuse)
        );
    }

    private (Matrix<double> Shift, Matrix<double> Loadings, Matrix<double> Noise) Values()
    {
        int count = sample.Values.Length,
            p = sample.Model.SeriesCount;
        Matrix<double> shift = Build.Dense(count, 1),
            z = Build.Dense(count, RandomLinear.Rows * m),
            noise = Build.Dense(count, count);
        for (int row = 0; row < RandomLinear.Rows; row++)
        {
            for (int k = sample.First(row); k < sample.First(row + 1); k += p)
            {
                Matrix<double> loadings =
                    sample.OwnLoadings.Length > 0
                        ? Build.Dense(1, m, sample.OwnLoadings[(k * m)..((k + 1) * m)])
                        : model.Loadings.ToMatrix(row);
                z.SetSubMatrix(
                    k,
                    row * m,
                    loadings.MapIndexed(
                        (_, j, x) => x + (model.CoefficientStates?[0] == j ? sample.Regressors![row, 0] : 0),
                        Zeros.Include
                    )
                );
                shift.SetSubMatrix(k, 0, Shift(model.Mean, model.Regression, row, p));
                noise.SetSubMatrix(
                    k,
                    k,
                    sample.OwnNoise.Length > 0 ? Build.Dense(1, 1, sample.OwnNoise[k])
                        : model.NoiseVariance.IsEmpty ? model.NoiseCovariance.ToMatrix(row)
                        : Build.DenseOfDiagonalVector(model.NoiseVariance.ToMatrix(row).Column(0))
                );
            }
        }

        return (shift, z, noise);
    }
}

using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.StateSpace;

namespace NativeKalman.Benchmarks.Linear;

/// <summary>Everyday models, written out as plain matrices so that nothing tells the library their structure.</summary>
internal static class LinearModels
{
    /// <summary>Position and velocity on two axes, with the positions measured.</summary>
    public static LinearDefinition Tracker()
    {
        var axes = DenseMatrix.CreateIdentity(2);
        return new()
        {
            Transition = axes.KroneckerProduct(DenseMatrix.OfRowArrays([1, 1], [0, 1])),
            ProcessCovariance = axes.KroneckerProduct(0.01 * DenseMatrix.OfRowArrays([1.0 / 3, 0.5], [0.5, 1])),
            Loadings = axes.KroneckerProduct(DenseMatrix.OfRowArrays([1, 0])),
            NoiseVariance = new[] { 1.0, 1.5 },
            Initial = InitialState.Known(new double[4], ModelMatrix.Diagonal(10, 1, 10, 1)),
        };
    }

    /// <summary>A local linear trend and a dummy seasonal, all exactly diffuse: period + 1 states.</summary>
    public static LinearDefinition Structural(int period)
    {
        int m = period + 1;
        var t = DenseMatrix.Create(m, m, (i, j) => i == 2 && j >= 2 ? -1
            : i > 2 && j == i - 1 ? 1
            : 0);
        t[0, 0] = t[0, 1] = t[1, 1] = 1;
        return new()
        {
            Transition = t,
            ProcessCovariance = ModelMatrix.Diagonal([0.1, 0.001, 0.01, .. new double[m - 3]]),
            Loadings = DenseMatrix.Create(1, m, (_, j) => j is 0 or 2 ? 1 : 0),
            NoiseVariance = 1,
            Initial = InitialState.Diffuse,
        };
    }

    /// <summary>SARMA (1,1) × (1,1) in companion form, without noise: period + 2 states.</summary>
    public static LinearDefinition Sarma(int period)
    {
        const double Ar = 0.6,
            SeasonalAr = 0.5,
            Ma = 0.3,
            SeasonalMa = -0.4;
        int m = period + 2;
        var t = DenseMatrix.Create(m, m, (i, j) => j == i + 1 ? 1 : 0);
        (t[0, 0], t[period - 1, 0], t[period, 0]) = (Ar, SeasonalAr, -Ar * SeasonalAr);
        var shock = new DenseVector(m)
        {
            [0] = 1,
            [1] = Ma,
            [period] = SeasonalMa,
            [period + 1] = Ma * SeasonalMa,
        };
        return new()
        {
            Transition = t,
            ProcessCovariance = shock.OuterProduct(shock),
            Loadings = DenseMatrix.Create(1, m, (_, j) => j == 0 ? 1 : 0),
            NoiseVariance = 0,
            Initial = InitialState.Stationary,
        };
    }

    /// <summary>Random T, Q and Z without a zero. The spectral radius of T is about 0.9.</summary>
    public static LinearDefinition Dense(int states, int series)
    {
        Random random = RandomSource.Create(states);
        return new()
        {
            Transition = 0.85 / Math.Sqrt(states) * Gaussian(states, states, random),
            ProcessCovariance = Covariance(states, random),
            Loadings = Gaussian(series, states, random),
            NoiseVariance = DenseVector.Create(series, _ => 0.2 + random.NextDouble()),
            Initial = InitialState.Stationary,
        };
    }

    /// <summary>The same with a full noise covariance.</summary>
    public static LinearDefinition Correlated(int states, int series) =>
        Dense(states, series) with
        {
            NoiseVariance = ModelMatrix.Empty,
            NoiseCovariance = Covariance(series, RandomSource.Create(series)),
        };

    private static DenseMatrix Gaussian(int rows, int columns, Random random) =>
        DenseMatrix.Create(rows, columns, (_, _) => random.NextGaussian());

    private static Matrix<double> Covariance(int order, Random random)
    {
        DenseMatrix root = Gaussian(order, order, random);
        return (root.TransposeAndMultiply(root) / order) + (0.2 * DenseMatrix.CreateIdentity(order));
    }
}

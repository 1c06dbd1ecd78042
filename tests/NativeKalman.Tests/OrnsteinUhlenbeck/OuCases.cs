using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Tests.OrnsteinUhlenbeck;

/// <summary>Models and data for the tests.</summary>
internal static class OuCases
{
    /// <summary>One oscillating mode behind three series.</summary>
    public static FactorOuModel Spiral { get; } =
        new(
            DenseMatrix.OfRowArrays([0.5, 0.6], [-0.6, 0.2]),
            DenseMatrix.OfRowArrays([1, 0.4], [-0.5, 0.9], [0.3, -0.7]),
            new DenseVector([3, -1, 0.5]),
            new DenseVector([0.2, 0.3, 0.1])
        );

    public static FactorOuModel Scalar(double rate = 0.5, double noise = 0.25) =>
        new(DenseMatrix.Create(1, 1, rate), DenseMatrix.Create(1, 1, 1), new DenseVector(1), new DenseVector([noise]));

    /// <summary>A model with real and complex rates, in a basis with nothing special about it.</summary>
    public static FactorOuModel Model(int factors, int series, int seed)
    {
        Random random = RandomSource.Create(seed);
        Matrix<double> Draw(int rows, double scale) =>
            DenseMatrix.Create(rows, factors, (_, _) => scale * random.NextGaussian() / Math.Sqrt(factors));
        Matrix<double> identity = DenseMatrix.CreateIdentity(factors),
            root = Draw(factors, 0.8),
            spin = Draw(factors, 0.15);
        Matrix<double> basis = identity + Draw(factors, 0.3),
            shocks = identity + Draw(factors, 0.4);
        return new FactorOuModel(
            basis * ((root * root.Transpose()) + (0.05 * identity) + spin - spin.Transpose()) * basis.Inverse(),
            Draw(series, 1),
            DenseVector.Create(series, _ => random.NextGaussian()),
            DenseVector.Create(series, _ => 0.1 + random.NextDouble()),
            shocks * shocks.Transpose()
        );
    }

    /// <summary>A draw at times whose gaps all differ, with about one value in ten missing.</summary>
    public static TimeSeries Uneven(FactorOuModel model, int rows, int seed)
    {
        Random random = RandomSource.Create(seed, 1);
        double time = 0;
        var times = new Timeline([.. Enumerable.Range(0, rows).Select(_ => time -= Math.Log(1 - random.NextDouble()))]);
        double[] values = model.Simulate(times, seed, Backend.Managed).Values.ToArray();
        return new TimeSeries(
            times,
            Array.ConvertAll(values, x => random.Next(10) == 0 ? double.NaN : x),
            model.SeriesCount
        );
    }

    public static TimeSeries Mapped(this TimeSeries data, int columns, Func<int, int, double> value) =>
        new(
            data.Timeline,
            [.. Enumerable.Range(0, data.RowCount * columns).Select(cell => value(cell / columns, cell % columns))],
            columns
        );
}

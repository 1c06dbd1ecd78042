using MathNet.Numerics.Distributions;

namespace NativeKalman;

/// <summary>A table of Gaussian estimates: one row per time or point, and one column per series or state.</summary>
public sealed class Estimates
{
    private readonly double[] means;
    private readonly double[] variances;

    /// <summary>Takes over both arrays.</summary>
    internal Estimates(double[] means, double[] variances, int columnCount, Backend backend)
    {
        this.means = means;
        this.variances = variances;
        ColumnCount = columnCount;
        Backend = backend;
    }

    /// <summary>The number of rows.</summary>
    public int RowCount => means.Length / ColumnCount;

    /// <summary>The number of columns.</summary>
    public int ColumnCount { get; }

    /// <summary>All means, row after row.</summary>
    public ReadOnlyMemory<double> Means => means;

    /// <summary>All variances, row after row.</summary>
    public ReadOnlyMemory<double> Variances => variances;

    /// <summary>The backend that computed them.</summary>
    public Backend Backend { get; }

    /// <summary>The mean of one cell.</summary>
    public double Mean(int row, int column = 0) => means[Cell(row, column)];

    /// <summary>The standard deviation of one cell.</summary>
    public double StandardDeviation(int row, int column = 0) => Math.Sqrt(variances[Cell(row, column)]);

    /// <summary>The central interval of one cell that has the given probability.</summary>
    public (double Lower, double Upper) Interval(int row, int column = 0, double probability = 0.95)
    {
        if (!(probability > 0 && probability < 1))
        {
            throw new ArgumentOutOfRangeException(nameof(probability), "A probability lies between 0 and 1.");
        }

        double reach = Normal.InvCDF(0, 1, 0.5 + (probability / 2)) * StandardDeviation(row, column);
        return (Mean(row, column) - reach, Mean(row, column) + reach);
    }

    /// <summary>The rows from <paramref name="start"/> on.</summary>
    internal Estimates From(int start) =>
        new(means[(start * ColumnCount)..], variances[(start * ColumnCount)..], ColumnCount, Backend);

    private int Cell(int row, int column) =>
        (uint)row < RowCount && (uint)column < ColumnCount
            ? (row * ColumnCount) + column
            : throw new ArgumentOutOfRangeException(
                nameof(row),
                $"({row}, {column}) is outside {RowCount} x {ColumnCount}."
            );

    /// <summary>The estimates of a signal with each column's noise variance added.</summary>
    internal Estimates PlusNoise(IReadOnlyList<double> noiseVariances) =>
        new(
            Means.ToArray(),
            [.. Variances.ToArray().Select((variance, i) => variance + noiseVariances[i % noiseVariances.Count])],
            ColumnCount,
            Backend
        );
}

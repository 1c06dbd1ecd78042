using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// How known inputs u, such as treatments, act: dx = -Θ (x - A u) dt + Σ^½ dW, and y = μ + Z x + B u + noise. A row's
/// inputs hold from the row before up to it, and the factors start at rest around the first row's A u.
/// </summary>
public sealed class OuInputs
{
    /// <summary>Inputs with the given effects, which are copied.</summary>
    /// <param name="names">Their columns in the data.</param>
    /// <param name="drive">A, factors by inputs.</param>
    /// <param name="shift">B, series by inputs.</param>
    public OuInputs(IReadOnlyList<string> names, Matrix<double> drive, Matrix<double> shift)
    {
        ArgumentNullException.ThrowIfNull(names);
        ArgumentOutOfRangeException.ThrowIfZero(names.Count, nameof(names));
        Names = Require.Names(names, names.Count);
        double[] Rows(Matrix<double> matrix, string name)
        {
            ArgumentNullException.ThrowIfNull(matrix, name);
            return new DenseMatrix(
                matrix.RowCount,
                names.Count,
                Require.Matrix(matrix, matrix.RowCount, names.Count, name)
            ).ToRowMajorArray();
        }

        (DriveRows, ShiftRows) = (Rows(drive, nameof(drive)), Rows(shift, nameof(shift)));
    }

    /// <summary>The names of the inputs.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>A: the level to which a unit of each input draws each factor.</summary>
    public Matrix<double> Drive => Table(DriveRows);

    /// <summary>B: how far a unit of each input moves each series at once.</summary>
    public Matrix<double> Shift => Table(ShiftRows);

    internal double[] DriveRows { get; }

    internal double[] ShiftRows { get; }

    /// <summary>Z A + B: how far a unit of each input moves each series in the long run.</summary>
    internal Matrix<double> LongRun(Matrix<double> loadings) =>
        DenseMatrix.Create(loadings.RowCount, Names.Count, (i, j) =>
            ShiftRows[(i * Names.Count) + j]
            + loadings.Row(i).Select((loading, k) => loading * DriveRows[(k * Names.Count) + j]).Sum()
        );

    private DenseMatrix Table(double[] rows) =>
        DenseMatrix.Create(rows.Length / Names.Count, Names.Count, (i, j) => rows[(i * Names.Count) + j]);
}

/// <summary>What a fit lets the inputs do.</summary>
public enum InputEffect
{
    /// <summary>Both. An input that never changes within a subject can only shift the series.</summary>
    Both,

    /// <summary>Draw the factors to another level, at their own pace.</summary>
    Factors,

    /// <summary>Shift the series at once.</summary>
    Series,
}

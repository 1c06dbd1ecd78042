using System.Text.Json.Serialization;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace NativeKalman.StateSpace;

/// <summary>
/// An immutable matrix or vector of a linear model, which is constant or has a value for each step. A number, an array
/// and a Math.NET matrix or vector all convert to one by copying.
/// </summary>
public sealed class ModelMatrix
{
    /// <summary>Takes over the entries: column after column, and step after step.</summary>
    internal ModelMatrix(int rows, int columns, double[] entries, int? steps = null)
    {
        RowCount = rows;
        ColumnCount = columns;
        Entries = entries;
        Steps = steps;
    }

    /// <summary>Stands for a matrix that a model does not have.</summary>
    public static ModelMatrix Empty { get; } = new(0, 0, []);

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>The number of columns; 1 for a vector.</summary>
    public int ColumnCount { get; }

    /// <summary>The number of steps that it has a value for, or null if it is constant.</summary>
    public int? Steps { get; }

    /// <summary>Whether it has no entries.</summary>
    public bool IsEmpty => Entries.Length == 0;

    [JsonInclude]
    internal double[] Entries { get; }

    internal bool Varies => Steps is not null;

    /// <summary>The number of entries at one step.</summary>
    internal int Size => RowCount * ColumnCount;

    /// <summary>One entry, at one step if the matrix varies.</summary>
    public double this[int row, int column = 0, int step = 0] =>
        (uint)row < RowCount && (uint)column < ColumnCount
            ? At(step)[row + (column * RowCount)]
            : throw new ArgumentOutOfRangeException(
                nameof(row),
                $"({row}, {column}) is outside {RowCount} x {ColumnCount}."
            );

    /// <summary>A 1 x 1 matrix.</summary>
    public static implicit operator ModelMatrix(double value) => new(1, 1, [value]);

    /// <summary>A vector, which also serves where a matrix has a single row.</summary>
    public static implicit operator ModelMatrix(double[]? vector) =>
        vector is null ? Empty : new(vector.Length, 1, [.. vector]);

    /// <summary>A vector, which also serves where a matrix has a single row.</summary>
    public static implicit operator ModelMatrix(Vector<double>? vector) => vector?.ToArray();

    /// <summary>A constant matrix.</summary>
    public static implicit operator ModelMatrix(double[,]? matrix) =>
        matrix is null ? Empty : DenseMatrix.OfArray(matrix);

    /// <summary>A constant matrix.</summary>
    public static implicit operator ModelMatrix(Matrix<double>? matrix) =>
        matrix is null ? Empty : new(matrix.RowCount, matrix.ColumnCount, matrix.ToColumnMajorArray());

    /// <summary>A constant diagonal matrix.</summary>
    public static ModelMatrix Diagonal(params ReadOnlySpan<double> diagonal)
    {
        ModelMatrix matrix = Zeros(diagonal.Length, diagonal.Length);
        for (int i = 0; i < diagonal.Length; i++)
        {
            matrix.Entries[i * (diagonal.Length + 1)] = diagonal[i];
        }

        return matrix;
    }

    /// <summary>A matrix with a value of its own at each of the steps 0 to <paramref name="steps"/> - 1.</summary>
    public static ModelMatrix PerStep(int steps, Func<int, ModelMatrix> valueAt)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(steps);
        ArgumentNullException.ThrowIfNull(valueAt);
        ModelMatrix first = valueAt(0) ?? Empty;
        double[] entries = new double[Require.Size((long)steps * first.Size, "The matrix over all steps")];
        for (int step = 0; step < steps; step++)
        {
            ModelMatrix value = step == 0 ? first : valueAt(step) ?? Empty;
            if (
                value.IsEmpty
                || value.Varies
                || value.RowCount != first.RowCount
                || value.ColumnCount != first.ColumnCount
            )
            {
                throw new ArgumentException(
                    $"The value at step {step} is {value}; every step needs one matrix, all of the same shape."
                );
            }

            value.Entries.CopyTo(entries, step * first.Size);
        }

        return new ModelMatrix(first.RowCount, first.ColumnCount, entries, steps);
    }

    /// <summary>A copy of its value at one step.</summary>
    public Matrix<double> ToMatrix(int step = 0) => new DenseMatrix(RowCount, ColumnCount, At(step).ToArray());

    /// <summary>Its shape.</summary>
    public override string ToString() =>
        IsEmpty ? "empty" : $"{RowCount} x {ColumnCount}{(Varies ? $" at each of {Steps} steps" : "")}";

    internal static ModelMatrix Zeros(int rows, int columns) =>
        new(rows, columns, new double[Require.Size((long)rows * columns, "The matrix")]);

    /// <summary>Where a step's entries begin.</summary>
    internal int Offset(int step) => Varies ? step * Size : 0;

    internal ReadOnlySpan<double> At(int step) =>
        step >= 0 && !(step >= Steps)
            ? Entries.AsSpan(Offset(step), Size)
            : throw new ArgumentOutOfRangeException(nameof(step), $"A matrix that is {this} has no step {step}.");

    /// <summary>The same shape over other entries, which are taken over.</summary>
    internal ModelMatrix With(double[] entries) => new(RowCount, ColumnCount, entries, Steps);

    /// <summary>
    /// A matrix of another shape, each of whose entries (i, j) is the entry of this one at place(i, j).
    /// </summary>
    internal ModelMatrix Gather(int rows, int columns, Func<int, int, int> place)
    {
        double[] entries = new double[(Steps ?? 1) * rows * columns];
        for (int k = 0; k < entries.Length; k++)
        {
            (int step, int at) = Math.DivRem(k, rows * columns);
            entries[k] = Entries[Offset(step) + place(at % rows, at / rows)];
        }

        return new ModelMatrix(rows, columns, entries, Steps);
    }
}

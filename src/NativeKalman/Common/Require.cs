using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace NativeKalman;

/// <summary>The argument checks that stand above the seam, so that every backend refuses in the same words.</summary>
internal static class Require
{
    public static void Length(int actual, long expected, string name)
    {
        if (actual != expected)
        {
            throw new ArgumentException($"{name} has {actual} entries; it must have {expected}.");
        }
    }

    /// <summary>The length of an array that is about to be made.</summary>
    public static int Size(long length, string what) =>
        length >= 0 && length <= Array.MaxLength
            ? (int)length
            : throw new ArgumentException($"{what} would have {length} entries; the limit is {Array.MaxLength}.");

    public static void Finite(ReadOnlySpan<double> values, string name)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                throw new ArgumentException(Invariant($"{name}[{i}] is {values[i]}; it must be a finite number."));
            }
        }
    }

    /// <summary>Returns how many values are not missing.</summary>
    public static int FiniteOrMissing(ReadOnlySpan<double> values, string name)
    {
        int observed = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsInfinity(values[i]))
            {
                throw new ArgumentException($"{name}[{i}] is infinite; a missing value is NaN.");
            }

            observed += double.IsNaN(values[i]) ? 0 : 1;
        }

        return observed;
    }

    /// <summary>
    /// A copy of the distinct names of <paramref name="count"/> series, or y1, y2 and so on for null.
    /// </summary>
    public static IReadOnlyList<string> Names(IReadOnlyList<string>? names, int count)
    {
        string[] copy = [.. names ?? Enumerable.Range(1, count).Select(number => $"y{number}")];
        Length(copy.Length, count, "series");
        var seen = new HashSet<string>();
        int i = Array.FindIndex(copy, name => name is null || !seen.Add(name));
        return i < 0
            ? copy.AsReadOnly()
            : throw new ArgumentException($"series[{i}] is '{copy[i]}'; each series needs a name of its own.");
    }

    public static void NoRegressors(TimeSeries? regressors)
    {
        if (regressors is not null)
        {
            throw new ArgumentException("The model has no regressors.", nameof(regressors));
        }
    }

    public static void Apart(ReadOnlySpan<double> first, ReadOnlySpan<double> second, string names)
    {
        if (first.Overlaps(second))
        {
            throw new ArgumentException($"{names} overlap; give each its own memory.");
        }
    }

    /// <summary>A copy of a finite vector of the given length.</summary>
    public static double[] Vector(Vector<double> vector, int length, string name)
    {
        ArgumentNullException.ThrowIfNull(vector, name);
        Length(vector.Count, length, name);
        double[] copy = vector.ToArray();
        Finite(copy, name);
        return copy;
    }

    /// <summary>A copy of a vector of variances.</summary>
    public static double[] Variances(Vector<double> vector, int length, string name)
    {
        double[] copy = Vector(vector, length, name);
        int i = Array.FindIndex(copy, variance => variance < 0);
        return i < 0
            ? copy
            : throw new ArgumentException(Invariant($"{name}[{i}] is {copy[i]}; a variance cannot be negative."));
    }

    /// <summary>A column-major copy of a finite matrix of the given shape.</summary>
    public static double[] Matrix(Matrix<double> matrix, int rows, int columns, string name)
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        if (matrix.RowCount != rows || matrix.ColumnCount != columns)
        {
            throw new ArgumentException(
                $"{name} is {matrix.RowCount} x {matrix.ColumnCount}; it must be {rows} x {columns}."
            );
        }

        double[] copy = matrix.ToColumnMajorArray();
        int i = Array.FindIndex(copy, entry => !double.IsFinite(entry));
        return i < 0
            ? copy
            : throw new ArgumentException(
                Invariant($"{name}[{i % rows}][{i / rows}] is {copy[i]}; it must be a finite number.")
            );
    }

    /// <summary>A column-major copy of a symmetric positive semidefinite matrix, made exactly symmetric.</summary>
    public static double[] Covariance(Matrix<double> matrix, int size, string name)
    {
        double[] copy = Matrix(matrix, size, size, name);
        CovarianceCheck.Symmetrize(copy, size, name);
        CovarianceCheck.RequireSemidefinite(copy, size, name);
        return copy;
    }
}

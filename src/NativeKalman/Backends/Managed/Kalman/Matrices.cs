using System.Numerics;
using static NativeKalman.Backends.Managed.Dense.Vectors;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>Moves column-major matrices about.</summary>
internal static unsafe class Matrices
{
    /// <summary>The count, rounded up to whole vectors.</summary>
    public static int Padded(int count) => (count + Vector<double>.Count - 1) & -Vector<double>.Count;

    public static bool AllFinite(int count, double* x) => double.IsFinite(SumMagnitudes(count, x));

    public static void CopyMatrix(int rows, int columns, double* from, nint ldFrom, double* to, nint ldTo)
    {
        for (int j = 0; j < columns; j++)
        {
            Copy(rows, from + (j * ldFrom), to + (j * ldTo));
        }
    }

    /// <summary>B = A' for a rows x columns A.</summary>
    public static void Transpose(nint rows, nint columns, double* a, nint lda, double* b, nint ldb)
    {
        for (nint i = 0; i < rows; i++, a++, b += ldb)
        {
            for (nint j = 0; j < columns; j++)
            {
                b[j] = a[j * lda];
            }
        }
    }

    /// <summary>
    /// A = (A + A') / 2. Updates shrink only the symmetric part of an error, so the rest must not be left to grow.
    /// </summary>
    public static void Symmetrize(nint n, double* a, nint lda)
    {
        for (nint j = 1; j < n; j++)
        {
            double* column = a + (j * lda),
                row = a + j;
            for (nint i = 0; i < j; i++, row += lda)
            {
                column[i] = *row = 0.5 * (column[i] + *row);
            }
        }
    }

    public static void AddIdentity(int n, double* a, nint lda)
    {
        for (int j = 0; j < n; j++)
        {
            a[j * (lda + 1)] += 1;
        }
    }
}

using NativeKalman.Backends.Managed.Dense;
using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.Vectors;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>Products with a matrix S that sums states. Where S is the identity nothing is copied.</summary>
internal static unsafe class Sums
{
    /// <summary>S x.</summary>
    public static double* Sum(this Pass s, nkal_sums sums, double* x, double* room)
    {
        if (sums.weights is not null)
        {
            MatrixVector.Dots(s.M, sums.count, 1, sums.weights, s.M, x, null, room);
            return room;
        }

        if (sums.target is null)
        {
            return x;
        }

        Clear(sums.count, room);
        for (int i = 0; i < s.M; i++)
        {
            if (sums.target[i] >= 0)
            {
                room[sums.target[i]] += x[i];
            }
        }

        return room;
    }

    /// <summary>A S' for a rows x m matrix A, with the leading dimension of A.</summary>
    public static double* SumColumns(this Pass s, nkal_sums sums, int rows, double* a, int ld, double* room)
    {
        if (sums.weights is not null)
        {
            s.Product(Shape.AB, rows, sums.count, s.M, 1, a, ld, sums.weights, s.M, false, room, ld);
            return room;
        }

        if (sums.target is null)
        {
            return a;
        }

        Clear(ld * sums.count, room);
        for (int j = 0; j < s.M; j++)
        {
            if (sums.target[j] >= 0)
            {
                AddScaled(rows, 1, a + (j * ld), room + (sums.target[j] * ld));
            }
        }

        return room;
    }

    /// <summary>Adds alpha S x to the derivative by a row of loadings.</summary>
    public static void CreditRow(this Pass s, nkal_reverse_outputs* outputs, int row, double alpha, double* x) =>
        AddScaled(s.Q, alpha, s.Sum(s.System->signal, x, s.V3), outputs->grad_loading + (row * s.Q));
}

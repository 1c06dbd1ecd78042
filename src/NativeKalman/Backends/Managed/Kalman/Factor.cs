using static NativeKalman.Backends.Managed.Dense.Vectors;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>
/// X in a state written as x = a + X' e. The first coordinates of e are diffuse and the others are white noise, so X is
/// the transposed factor of the covariance. All that is done to it is to rotate and rescale those coordinates.
/// </summary>
internal unsafe struct Factor(double* x, int ld, int width, int diffuse)
{
    /// <summary>A sum this much smaller than its terms is their rounding error, and is set to zero.</summary>
    public const double Residue = 1e-12;

    /// <summary>The rounding error of a few sums, relative to their terms.</summary>
    public const double Rounding = 1e-14;

    /// <summary>A value sees nothing of coordinates whose loadings are this much smaller than their terms.</summary>
    public const double Negligible = 1e-11;

    /// <summary>Width x m.</summary>
    public readonly double* X = x;

    public readonly int Ld = ld;

    public int Width = width;

    public int Diffuse = diffuse;

    public readonly int White => Width - Diffuse;

    /// <summary>The sum of |z| times the sizes.</summary>
    public static double SizeOfTerms(int count, double* z, double* sizes)
    {
        double sum = 0;
        for (int j = 0; j < count; j++)
        {
            sum += Math.Abs(z[j] * sizes[j]);
        }

        return sum;
    }

    /// <summary>The sum of |X[i, j] z[j]| over the m columns.</summary>
    public readonly double SizeOfRowTerms(int m, int i, double* z)
    {
        double sum = 0;
        for (int j = 0; j < m; j++)
        {
            sum += Math.Abs(X[i + (j * Ld)] * z[j]);
        }

        return sum;
    }

    /// <summary>The lengths of the m columns of X[first..end].</summary>
    public readonly void ColumnNorms(int m, int first, int end, double* norms)
    {
        for (int j = 0; j < m; j++)
        {
            double* column = X + first + (j * Ld);
            norms[j] = Math.Sqrt(Dot(end - first, column, column));
        }
    }

    /// <summary>The variance of f'e, where the diffuse part of f is a sum of terms of the given size.</summary>
    public readonly double VarianceOf(double* f, double terms) =>
        Math.Sqrt(Dot(Diffuse, f, f)) > Negligible * terms
            ? double.PositiveInfinity
            : Dot(White, f + Diffuse, f + Diffuse);
}

namespace NativeKalman.Interop;

/// <summary>Tries a BLAS on small problems whose answers are whole numbers, before the core is given it.</summary>
internal static unsafe class BlasCheck
{
    // Odd, and wide enough to pass through both the vector kernels and their edges.
    private const int Size = 19;

    /// <summary>What is wrong with the routines, or null.</summary>
    public static string? Problem(in nkal_blas blas) =>
        HasWideIntegers(blas)
            ? "it takes 64-bit integers (ILP64); use its build with 32-bit integers (LP64)"
            : WrongAnswer(blas);

    /// <summary>
    /// Factors [4] with integers that read the same at either width, so that the call is valid in both. The width of
    /// the zero that comes back in <c>info</c> is the library's.
    /// </summary>
    private static bool HasWideIntegers(in nkal_blas blas)
    {
        byte lower = (byte)'L';
        long one = 1;
        long info = -1;
        double entry = 4;
        blas.dpotrf(&lower, (int*)&one, &entry, (int*)&one, (int*)&info, 1);
        return info == 0;
    }

    /// <summary>Forms L L' with dgemm and takes it back to L with dpotrf.</summary>
    private static string? WrongAnswer(in nkal_blas blas)
    {
        double[] factor = new double[Size * Size];
        double[] expected = new double[Size * Size];
        for (int k = 0; k < Size; k++)
        {
            for (int i = k; i < Size; i++)
            {
                factor[i + k * Size] = i == k ? 16 : (3 * i + k) % 5 - 2;
                for (int j = k; j <= i; j++)
                {
                    expected[i + j * Size] += factor[i + k * Size] * factor[j + k * Size];
                }
            }
        }

        byte plain = (byte)'N',
            transposed = (byte)'T',
            lower = (byte)'L';
        int n = Size,
            info = -1;
        double one = 1,
            zero = 0;
        double[] actual = new double[Size * Size];
        fixed (
            double* l = factor,
                a = actual
        )
        {
            blas.dgemm(&plain, &transposed, &n, &n, &n, &one, l, &n, l, &n, &zero, a, &n, 1, 1);
            if (!LowerTrianglesAgree(expected, actual))
            {
                return "its dgemm gave a wrong product";
            }

            blas.dpotrf(&lower, &n, a, &n, &info, 1);
            return info == 0 && LowerTrianglesAgree(factor, actual) ? null : "its dpotrf gave a wrong Cholesky factor";
        }
    }

    private static bool LowerTrianglesAgree(double[] expected, double[] actual)
    {
        for (int i = 0; i < expected.Length; i++)
        {
            if (i % Size >= i / Size && !(Math.Abs(expected[i] - actual[i]) <= 1e-11))
            {
                return false;
            }
        }

        return true;
    }
}

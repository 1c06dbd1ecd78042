namespace NativeKalman.LinearAlgebra;

/// <summary>
/// An exact change of the states' units, after which errors relative to the whole matrix harm none of them.
/// </summary>
internal static class Balancing
{
    private const int MostSweeps = 50;

    /// <summary>
    /// Replaces A by S^-1 A S, whose rows and columns are of like size, and writes the powers of two on S's diagonal.
    /// </summary>
    public static void Apply(Span<double> a, Span<double> scales)
    {
        int n = scales.Length;
        scales.Fill(1);
        bool changed = true;
        for (int sweep = 0; changed && sweep < MostSweeps; sweep++)
        {
            changed = false;
            for (int j = 0; j < n; j++)
            {
                double column = 0,
                    row = 0;
                for (int i = 0; i < n; i++)
                {
                    column += Math.Abs(a[i + (j * n)]);
                    row += Math.Abs(a[j + (i * n)]);
                }

                double ratio = row / column;
                if (double.IsNormal(ratio) && ratio is > 8 or < 0.125)
                {
                    double factor = Math.ScaleB(1, Math.ILogB(ratio) / 2);
                    for (int i = 0; i < n; i++)
                    {
                        a[i + (j * n)] *= factor;
                        a[j + (i * n)] /= factor;
                    }

                    scales[j] *= factor;
                    changed = true;
                }
            }
        }
    }
}

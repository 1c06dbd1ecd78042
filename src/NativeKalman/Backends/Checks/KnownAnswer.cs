namespace NativeKalman.Backends;

/// <summary>A small problem for some kernels, with the answer that they must give.</summary>
/// <param name="Name">What is computed.</param>
/// <param name="Solve">Gives the kernels' answer, which is empty if they report a failure, and the known one.</param>
internal sealed record KnownAnswer(string Name, Func<IKernels, (double[] Actual, double[] Known)> Solve)
{
    /// <summary>The problems are well conditioned, so that rounding stays some thousand times below this.</summary>
    public const double Tolerance = 1e-9;

    /// <summary>
    /// The largest difference, relative to the largest expected number; infinite if one is no number.
    /// </summary>
    public static double Difference(double[] actual, double[] expected)
    {
        if (actual.Length != expected.Length)
        {
            return double.PositiveInfinity;
        }

        double gap = 0,
            scale = 0;
        for (int i = 0; i < expected.Length; i++)
        {
            gap = Math.Max(gap, Math.Abs(actual[i] - expected[i]));
            scale = Math.Max(scale, Math.Abs(expected[i]));
        }

        return double.IsNaN(gap / scale) ? double.PositiveInfinity : gap / scale;
    }

    public double Error(IKernels kernels)
    {
        (double[] actual, double[] known) = Solve(kernels);
        return Difference(actual, known);
    }
}

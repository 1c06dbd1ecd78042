namespace NativeKalman.Engine;

/// <summary>Decides below which size a pass may set entries to zero, before they decay to subnormal numbers.</summary>
internal static class NegligibleSize
{
    /// <summary>The product of two numbers of this size is still a normal one.</summary>
    private const double InOrdinaryUnits = 1e-140;

    /// <summary>
    /// With variances between this and its reciprocal, what is cleared changes a result by less than 1e-40 of its
    /// scale. A correlation is the worst case.
    /// </summary>
    private const double SmallestOrdinaryVariance = 1e-60;

    /// <summary>
    /// Zero, so that nothing is cleared, if the start or the last step shows very small or large units.
    /// </summary>
    public static double Of(in KalmanSystem system, int widest)
    {
        int m = system.States,
            block = system.ProcessBlock;
        ReadOnlySpan<double> start = system.InitialCovariance.Span,
            shocks = system.ProcessCovariances.Span[^(m * block)..];
        bool ordinary = true;
        for (int j = 0, row = 0; j < m; j++, row = row + 1 == block ? 0 : row + 1)
        {
            ordinary &= IsOrdinary(start[j * (m + 1)]) & IsOrdinary(shocks[(j * block) + row]);
        }

        foreach (double noise in system.Noise.Span[^widest..])
        {
            ordinary &= IsOrdinary(noise);
        }

        return ordinary ? InOrdinaryUnits : 0;
    }

    private static bool IsOrdinary(double variance) =>
        variance is <= 0 or (> SmallestOrdinaryVariance and < 1 / SmallestOrdinaryVariance);
}

using MathNet.Numerics.RootFinding;

namespace NativeKalman.Resonators;

/// <summary>
/// Bessel functions of whole order. Math.NET's go through complex arithmetic, too slowly for every pixel.
/// </summary>
internal static class Bessel
{
    private const double Huge = 1e200;

    /// <summary>
    /// Jₙ(x) for x ≥ 0, by Miller's method: J[k-1] = (2k / x) J[k] - J[k+1] is stable downwards from any start well
    /// beyond n and x, and J₀ + 2 J₂ + 2 J₄ + ... = 1 gives the scale.
    /// </summary>
    public static double J(int order, double x)
    {
        if (x < 1e-30)
        {
            return order == 0 ? 1 : 0;
        }

        double above = 0,
            current = 1,
            evens = 0,
            wanted = 0,
            step = 2 / x;
        for (int k = (int)(Math.Max(order, x) + (12 * Math.Cbrt(x)) + 8); k > 0; k--)
        {
            evens += k % 2 == 0 ? current : 0;
            (above, current) = (current, (k * step * current) - above);
            wanted = k - 1 == order ? current : wanted;
            if (Math.Abs(current) > Huge)
            {
                (above, current, evens, wanted) = (above / Huge, current / Huge, evens / Huge, wanted / Huge);
            }
        }

        return wanted / (current + (2 * evens));
    }

    /// <summary>
    /// The first zero of Jₙ beyond <paramref name="after"/>. Zeros are over 3 apart, so a step of 2 skips none.
    /// </summary>
    public static double NextZero(int order, double after)
    {
        double low = after;
        bool positive = J(order, low) > 0;
        while (J(order, low + 2) > 0 == positive)
        {
            low += 2;
        }

        // Brent's method comes close, and a Newton step with Jₙ' = -Jₙ₊₁ at a zero gives the last digits.
        double zero = Brent.FindRoot(x => J(order, x), low, low + 2, 1e-10);
        return zero + (J(order, zero) / J(order + 1, zero));
    }
}

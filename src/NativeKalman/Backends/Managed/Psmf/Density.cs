using MathNet.Numerics;

namespace NativeKalman.Backends.Managed.Psmf;

/// <summary>The density of n prediction errors with a common variance, or for Student's t a common scale.</summary>
internal static class Density
{
    /// <summary>
    /// <paramref name="distance"/> is e'e / variance, and <paramref name="freedom"/> is 0 for the Gaussian.
    /// </summary>
    public static double Log(double n, double variance, double distance, double freedom) =>
        (-n / 2 * Math.Log(Math.Tau * variance))
        + (
            freedom > 0
                ? LogGammaExcess(freedom / 2, n / 2) - ((freedom + n) / 2 * LogOnePlus(distance / freedom))
                : -distance / 2
        );

    /// <summary>log(Γ(a + h) / (Γ(a) a^h)). For a large a the difference of logarithms would be all rounding.</summary>
    private static double LogGammaExcess(double a, double h)
    {
        static double StirlingRest(double x) => (1 - (1 / (30 * x * x))) / (12 * x);

        return a < 200
            ? SpecialFunctions.GammaLn(a + h) - SpecialFunctions.GammaLn(a) - (h * Math.Log(a))
            : ((a + h - 0.5) * LogOnePlus(h / a)) - h + StirlingRest(a + h) - StirlingRest(a);
    }

    // double.LogP1 only adds 1. Dividing by what was really added undoes the rounding of that sum.
    private static double LogOnePlus(double x) => 1 + x == 1 ? x : Math.Log(1 + x) * (x / (1 + x - 1));
}

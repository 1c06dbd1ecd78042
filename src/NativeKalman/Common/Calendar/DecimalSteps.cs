using System.Globalization;

namespace NativeKalman;

/// <summary>Steps in decimal arithmetic, where 0.1, 0.2 goes on to 0.3 and not to 0.30000000000000004.</summary>
internal static class DecimalSteps
{
    /// <summary>start + count × step.</summary>
    public static double Add(double start, long count, double step)
    {
        double plain = start + (count * step);
        return (double.IsInteger(start) && double.IsInteger(step)) || !(Fits(start) && Fits(step) && Fits(plain))
            ? plain
            : double.Parse(
                (Exact(start) + (count * Exact(step))).ToString(CultureInfo.InvariantCulture),
                CultureInfo.InvariantCulture
            );
    }

    // Within these bounds a decimal holds all 17 digits of a double.
    private static bool Fits(double value) => value == 0 || Math.Abs(value) is > 1e-10 and < 1e19;

    private static decimal Exact(double value) =>
        decimal.Parse(value.ToString(CultureInfo.InvariantCulture), NumberStyles.Float, CultureInfo.InvariantCulture);
}

using System.Runtime.CompilerServices;

namespace NativeKalman.IO.Storage;

/// <summary>Rounds a decimal fraction to the nearest double, as <see cref="double.Parse(string)"/> does.</summary>
internal static class DecimalNumber
{
    // Up to these, whole numbers and powers of ten are exact as doubles.
    private const ulong LargestExactInteger = 1UL << 53;
    private const int LargestExactPower = 22;

    // Far more than the relative error of the correction below.
    private const double Doubt = 1e-12;

    /// <summary>10^power if a double holds that exactly, and otherwise NaN.</summary>
    public static double ExactPowerOfTen(int power) =>
        power is >= 0 and <= LargestExactPower
            ? Enumerable.Repeat(10.0, power).Aggregate(1.0, (a, b) => a * b)
            : double.NaN;

    /// <summary>digits / divisor for an exact divisor; NaN if that is too near a tie to round with certainty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Divide(ulong digits, double divisor)
    {
        // One operation on two exact numbers rounds once (Clinger 1990).
        if (digits <= LargestExactInteger)
        {
            return (long)digits / divisor;
        }

        // digits = high + low exactly, and the remainder of high's division is exact as a fused product.
        double high = digits;
        double quotient = high / divisor;
        double correction = (Math.FusedMultiplyAdd(-quotient, divisor, high) + (long)(digits - (ulong)high)) / divisor;
        double value = quotient + (correction * (1 + Doubt));
        return value == quotient + (correction * (1 - Doubt)) ? value : double.NaN;
    }
}

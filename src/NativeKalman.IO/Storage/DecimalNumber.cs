using System.Numerics;

namespace NativeKalman.IO.Storage;

/// <summary>The double nearest to digits × 10^exponent, as <see cref="double.Parse(string)"/> gives it.</summary>
internal static class DecimalNumber
{
    // Up to these, whole numbers and powers of ten are exact as doubles, and powers of five as 63-bit integers.
    private const ulong LargestExactInteger = 1UL << 53;
    private const int LargestExactPowerOfTen = 22;
    private const int LargestPowerOfFive = 27;

    private static readonly ulong[] Fives =
    [
        .. Enumerable.Range(0, LargestPowerOfFive + 1).Select(k => (ulong)BigInteger.Pow(5, k)),
    ];

    private static readonly double[] Tens =
    [
        .. Enumerable.Range(0, LargestExactPowerOfTen + 1).Select(k => Math.ScaleB(Fives[k], k)),
    ];

    /// <summary>False where the exponent is too far from zero for these short ways.</summary>
    public static bool TryRound(ulong digits, int exponent, out double value)
    {
        if (digits <= LargestExactInteger && exponent is >= -LargestExactPowerOfTen and <= LargestExactPowerOfTen)
        {
            // One operation on two exact numbers rounds once (Clinger 1990).
            value = exponent < 0 ? (long)digits / Tens[-exponent] : (long)digits * Tens[exponent];
            return true;
        }

        bool divides = digits > 0 && exponent is >= -LargestPowerOfFive and <= 0;
        value = divides ? Divide(digits, -exponent) : double.NaN;
        return divides;
    }

    // digits / 10^k = (digits 2^s / 5^k) 2^(-s - k), with s such that the quotient has 62 or 63 bits. Its last bit is
    // set if there is a remainder, so that the conversion cannot take a value just above a tie for the tie.
    private static double Divide(ulong digits, int k)
    {
        int shift = 62 + BitOperations.Log2(Fives[k]) - BitOperations.Log2(digits);
        int down = Math.Max(0, -shift);
        (UInt128 quotient, UInt128 remainder) = UInt128.DivRem((UInt128)digits << (shift + down), Fives[k] << down);
        return Math.ScaleB((long)quotient | (remainder == 0 ? 0L : 1L), -shift - k);
    }
}

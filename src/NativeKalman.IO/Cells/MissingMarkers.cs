using System.Globalization;
using System.Runtime.CompilerServices;

namespace NativeKalman.IO.Cells;

/// <summary>The cells that mean "no value": the usual ones, and those that the user names.</summary>
internal sealed class MissingMarkers(IReadOnlyList<string> named)
{
    private static readonly string[] Standard =
    [
        "NA",
        "NaN",
        "-NaN",
        "null",
        "N/A",
        "#N/A",
        "<NA>",
        "None",
        "NaT",
        "\\N",
        ":",
        ".",
        "..",
        "...",
    ];
    private static readonly double[] FillValues = [-32768, -32767, 32767, 65535, 1e20, -1e20, 1e30, -1e30];

    // No measurement is likely to be exactly this, or as large as netCDF's fill value of about 1e37.
    private const double SureMarker = -9999;
    private const double LeastHugeMarker = 1e33;

    // Any other marker lies half the range of the other values away from them, and this share of its own size.
    private const double LeastRelativeGap = 0.1;

    // 99 is also an ordinary value, so it is suspect only in a series that stays below half of it.
    private const double ShortMarker = 99;

    private readonly string[] words = [.. named.Select(marker => marker.Trim())];

    // Each also as it comes back from a column of single precision.
    private readonly double[] numbers =
    [
        .. named
            .Select(marker =>
                NumberText.TryParse(marker.Replace(',', '.'), '.', out double number) ? number : double.NaN
            )
            .SelectMany(number => new[] { number, AsSingle(number) }),
    ];

    public static bool IsStandard(ReadOnlySpan<char> cell) =>
        cell.IsEmpty || (!char.IsAsciiDigit(cell[^1]) && IsAmong(cell, Standard));

    /// <summary>Whether a series with this range is worth giving to <see cref="FindLikely"/>.</summary>
    public static bool MayBeAmong(double least, double most) =>
        IsLikely(least) || IsLikely(most) || most == ShortMarker;

    /// <summary>A value that looks like a marker (-9999, 999.9, 1e20) and lies far from all others; or null.</summary>
    public static double? FindLikely(ReadOnlySpan<double> values)
    {
        (double least, double most) = Range(values, double.NaN, double.NaN);
        bool low = IsLikely(least);
        bool high = IsLikely(most) || (most == ShortMarker && Range(values, most, most).Most < ShortMarker / 2);
        if (!low && !high)
        {
            return null;
        }

        (double restLeast, double restMost) = Range(values, low ? least : double.NaN, high ? most : double.NaN);
        double reach = (restMost - restLeast) / 2;
        return restLeast > restMost ? (low ? least : most)
            : low
            && (restLeast >= 0 || least <= SureMarker || restLeast - least > Math.Max(reach, -least * LeastRelativeGap))
                ? least
            : high && most - restMost > Math.Max(reach, most * LeastRelativeGap) ? most
            : null;
    }

    public bool Matches(ReadOnlySpan<char> cell) => IsStandard(cell) || IsAmong(cell, words);

    /// <summary>A marker that is a number matches however it is written: -9999 matches -9999.00.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Matches(double value) => numbers.Length > 0 && numbers.Contains(value);

    private static double AsSingle(double number) =>
        double.Parse(((float)number).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) == number
            ? (float)number
            : number;

    private static bool IsLikely(double value)
    {
        string digits = Math.Abs(value).ToString(CultureInfo.InvariantCulture).Replace(".", "");
        return FillValues.Contains(value)
            || (double.IsFinite(value) && Math.Abs(value) > LeastHugeMarker)
            || (digits.All(digit => digit == '9') && digits.Length >= (value < 0 ? 2 : 3) && Math.Abs(value) > 9.9);
    }

    private static (double Least, double Most) Range(ReadOnlySpan<double> values, double without, double andWithout)
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in values)
        {
            if (value != without && value != andWithout)
            {
                least = value < least ? value : least;
                most = value > most ? value : most;
            }
        }

        return (least, most);
    }

    private static bool IsAmong(ReadOnlySpan<char> cell, string[] markers)
    {
        foreach (string marker in markers)
        {
            if (cell.Equals(marker, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }
}

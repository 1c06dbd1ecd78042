using System.Globalization;

namespace NativeKalman.Reports;

/// <summary>Numbers for people to read. Files and JSON get every digit instead.</summary>
internal static class Format
{
    /// <summary>About <paramref name="digits"/> significant digits; a dash for NaN.</summary>
    public static string Number(double x, int digits = 4) =>
        Math.Abs(x) switch
        {
            double.NaN => "-",
            double.PositiveInfinity => x > 0 ? "inf" : "-inf",
            0 => "0",
            < 1e-4 or >= 1e9 => x.ToString($"0.{new string('#', digits - 1)}e0", CultureInfo.InvariantCulture),
            var size when size >= Math.Pow(10, digits - 1) => Fixed(x, 0),
            _ => x.ToString($"G{digits}", CultureInfo.InvariantCulture),
        };

    /// <summary>A set number of decimals, for log-likelihoods and criteria, whose differences matter.</summary>
    public static string Fixed(double x, int decimals = 2) =>
        Math.Abs(x) < 1e15 ? x.ToString($"F{decimals}", CultureInfo.InvariantCulture) : Number(x);

    public static string Percent(double share) => double.IsNaN(share) ? "-" : $"{Fixed(100 * share, 1)}%";

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>Such as "1 row", "1,200 rows" and "3 series".</summary>
    public static string Count(long count, string noun) =>
        $"{Count(count)} {noun}{(count == 1 || noun.EndsWith("series", StringComparison.Ordinal) ? "" : "s")}";

    public static string Seconds(double seconds) =>
        seconds switch
        {
            < 1e-3 => $"{Number(seconds * 1e6, 3)} µs",
            < 1 => $"{Number(seconds * 1e3, 3)} ms",
            _ => $"{Number(seconds, 3)} s",
        };

    /// <summary>Such as factor1, factor2 and so on.</summary>
    public static string[] Numbered(string prefix, int count) =>
        [.. Enumerable.Range(1, count).Select(number => $"{prefix}{number}")];
}

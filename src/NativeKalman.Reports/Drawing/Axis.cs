using System.Globalization;

namespace NativeKalman.Reports;

/// <summary>A range of values, and round places along it to label.</summary>
internal sealed record Axis(double Min, double Max)
{
    private static readonly double FirstDay = (DateTime.MinValue - DateTime.UnixEpoch).TotalDays + 1;
    private static readonly double LastDay = (DateTime.MaxValue - DateTime.UnixEpoch).TotalDays - 1;
    private static readonly double[] ClockSteps =
    [
        1,
        2,
        5,
        15,
        30,
        60,
        120,
        300,
        900,
        1800,
        3600,
        7200,
        10_800,
        21_600,
        43_200,
        86_400,
        172_800,
        604_800,
        1_209_600,
    ];

    public string? Label { get; init; }

    /// <summary>Whether the values are days from 1970-01-01.</summary>
    public bool Dates { get; init; }

    /// <summary>Whether only whole numbers are labelled.</summary>
    public bool Whole { get; init; }

    /// <summary>Whether the values are logarithms to base 10, labelled with the numbers themselves.</summary>
    public bool Logarithmic { get; init; }

    /// <summary>Names for the places 0, 1, 2 and so on, in place of numbers.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>The range of the finite values, widened by a share on each side, and never empty.</summary>
    public static Axis Around(IEnumerable<double> values, double margin = 0)
    {
        double min = double.PositiveInfinity,
            max = double.NegativeInfinity;
        foreach (double value in values.Where(value => Math.Abs(value) < 1e300))
        {
            (min, max) = (Math.Min(min, value), Math.Max(max, value));
        }

        double size = Math.Max(Math.Abs(min), Math.Abs(max));
        double extra =
            max - min > 1e-13 * size ? margin * (max - min)
            : size > 1e-300 ? 0.05 * size
            : 1;
        return min <= max ? new Axis(min - extra, max + extra) : new Axis(0, 1);
    }

    /// <summary>Where a value lies: 0 at <see cref="Min"/> and 1 at <see cref="Max"/>.</summary>
    public double Share(double value) => (value - Min) / (Max - Min);

    public (double Value, string Text)[] Ticks(int most)
    {
        most = Math.Max(most, 2);
        if (Names is not null)
        {
            int stride = (Names.Count + most - 1) / most;
            return [.. Names.Select((name, i) => ((double)i, name)).Where((_, i) => i % stride == 0)];
        }

        return [.. Dates && Min > FirstDay && Max < LastDay ? DateTicks(most) : NumberTicks(most)];
    }

    private static double RoundStep(double least)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power
            * (
                (least / power) switch
                {
                    <= 1 => 1,
                    <= 2 => 2,
                    <= 5 => 5,
                    _ => 10,
                }
            );
    }

    private static IEnumerable<double> Multiples(double step, double min, double max) =>
        Enumerable
            .Range(0, (int)((max - min) / step) + 2)
            .Select(i => (Math.Ceiling(min / step) + i) * step)
            .Where(value => value <= max + (1e-9 * step));

    private static string Text(DateTime date, string format) => date.ToString(format, CultureInfo.InvariantCulture);

    private IEnumerable<(double, string)> NumberTicks(int most)
    {
        double step = Math.Max(RoundStep((Max - Min) / most), Whole || (Logarithmic && Max - Min >= 2) ? 1 : 0);
        int digits = 2 + (int)Math.Log10(Math.Max(Math.Abs(Min), Math.Abs(Max)) / step);
        return Multiples(step, Min, Max)
            .Select(value =>
                (
                    value,
                    Logarithmic
                        ? Format.Number(Math.Pow(10, value), 2)
                        : Format.Number(value, Math.Clamp(digits, 2, 15))
                )
            );
    }

    private IEnumerable<(double, string)> DateTicks(int most)
    {
        DateTime first = DateTime.UnixEpoch.AddDays(Min),
            last = DateTime.UnixEpoch.AddDays(Max);
        double days = (Max - Min) / most;
        if (days <= 14)
        {
            double step = days * 86_400 < 0.5 ? RoundStep(days * 86_400) : ClockSteps.First(s => s >= days * 86_400);
            string format = step switch
            {
                >= 86_400 => "yyyy-MM-dd",
                >= 60 => "d MMM HH:mm",
                _ => "HH:mm:ss.FFFFFF",
            };
            return Multiples(step, Min * 86_400, Max * 86_400)
                .Select(second => (second / 86_400, Text(DateTime.UnixEpoch.AddSeconds(second), format)));
        }

        double months = days switch
        {
            <= 31 => 1,
            <= 92 => 3,
            <= 183 => 6,
            _ => 12 * Math.Max(1, RoundStep(days / 365)),
        };
        return Multiples(months, (12 * first.Year) + first.Month - 1, (12 * last.Year) + last.Month - 1)
            .Select(month => new DateTime((int)month / 12, ((int)month % 12) + 1, 1))
            .Where(date => date >= first)
            .Select(date => ((date - DateTime.UnixEpoch).TotalDays, Text(date, months < 12 ? "MMM yyyy" : "yyyy")));
    }
}

using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using NativeKalman.IO.Cells;

namespace NativeKalman.IO.Storage;

/// <summary>Where the parts of an ISO date lie among the digits of a form such as ####-##-##T##:##:##Z.</summary>
internal sealed partial class IsoLayout
{
    private readonly int zoneSign;
    private readonly ulong fractionScale;
    private readonly ulong clockScale;

    private IsoLayout(Match form)
    {
        HasZone = form.Groups["zone"].Success;
        zoneSign = form.Groups["zone"].Value switch
        {
            ['+', ..] => 1,
            ['-', ..] => -1,
            _ => 0,
        };
        fractionScale = (ulong)DecimalNumber.ExactPowerOfTen(form.Groups["fraction"].Length);
        clockScale =
            form.Groups["second"].Success ? 1UL
            : form.Groups["clock"].Success ? 100UL
            : 1_000_000;
    }

    public bool HasZone { get; }

    /// <summary>The layout of a form, or null if it is no such date.</summary>
    public static IsoLayout? Of(string pattern) =>
        IsoDate().Match(pattern) is { Success: true } form ? new(form) : null;

    /// <summary>
    /// The date, in UTC if it has a zone. False for one that is not valid or lies at an end of the calendar.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(ulong digits, out DateTime instant, out int offsetMinutes)
    {
        (digits, ulong zone) = zoneSign == 0 ? (digits, 0) : Math.DivRem(digits, 10_000);
        (digits, ulong fraction) = fractionScale == 1 ? (digits, 0) : Math.DivRem(digits, fractionScale);
        digits *= clockScale;
        (int date, int clock) = ((int)(digits / 1_000_000), (int)(digits % 1_000_000));
        (int year, int month, int day) = (date / 10_000, date / 100 % 100, date % 100);
        (int hour, int minute, int second) = (clock / 10_000, clock / 100 % 100, clock % 100);
        offsetMinutes = zoneSign * (int)((60 * (zone / 100)) + (zone % 100));
        bool isValid =
            year is > 1 and < 9999
            && month is >= 1 and <= 12
            && day >= 1
            && day <= DateTime.DaysInMonth(year, month)
            && hour < 24
            && minute < 60
            && second < 60
            && zone % 100 < 60
            && Math.Abs(offsetMinutes) <= DateText.MostOffsetMinutes;
        long seconds = (60 * ((60 * hour) + minute - offsetMinutes)) + second;
        long ticks =
            (seconds * TimeSpan.TicksPerSecond)
            + (fraction == 0 ? 0 : (long)(fraction * TimeSpan.TicksPerSecond / fractionScale));
        instant = isValid
            ? new DateTime(
                new DateTime(year, month, day).Ticks + ticks,
                HasZone ? DateTimeKind.Utc : DateTimeKind.Unspecified
            )
            : default;
        return isValid;
    }

    [GeneratedRegex(
        @"^\x00{4}-\x00\x00-\x00\x00(?<clock>[T ]\x00\x00:\x00\x00(?<second>:\x00\x00(\.(?<fraction>\x00{1,7}))?)?"
            + @"(?<zone>Z|[-+]\x00\x00:\x00\x00)?)?\z"
    )]
    private static partial Regex IsoDate();
}

using System.Globalization;
using static System.FormattableString;

namespace NativeKalman.FunctionalPca;

/// <summary>What a step is measured in.</summary>
internal enum StepUnit
{
    /// <summary>The times are plain numbers.</summary>
    Number,

    Days,

    Months,
}

/// <summary>The regular times on which the scores live.</summary>
/// <param name="Origin">The time of step 0; for dates, in days from 1970-01-01.</param>
/// <param name="Step">The time from one step to the next.</param>
/// <param name="Unit">What <paramref name="Step"/> counts.</param>
internal sealed record StepGrid(double Origin, double Step, StepUnit Unit)
{
    public const int MaxSteps = 2_000_000;

    // The share of a step by which a time may be off: enough for decimal years, working days and a change of clocks.
    private const double Tolerance = 0.17;

    private static readonly double FirstDay = (DateTime.MinValue - DateTime.UnixEpoch).TotalDays;
    private static readonly double LastDay = (DateTime.MaxValue.Date - DateTime.UnixEpoch).TotalDays;

    /// <summary>The grid of two or more rising times, which may skip steps.</summary>
    public static StepGrid Find(double[] times, bool hasDates)
    {
        double[] gaps = Gaps(times);
        StepUnit unit = hasDates ? StepUnit.Days : StepUnit.Number;

        // Equal gaps, such as four weeks, are not months, although a short run of them may look so.
        if (unit == StepUnit.Days && gaps[0] > 20 && (gaps[^1] - gaps[0] > 0.1 || gaps[0] >= 365))
        {
            int months = Gaps(Array.ConvertAll(times, MonthOf))
                .Aggregate(0, (divisor, gap) =>
                    (int)MathNet.Numerics.Euclid.GreatestCommonDivisor(divisor, (long)Math.Round(gap))
                );
            if (new StepGrid(times[0], months, StepUnit.Months) is { Step: > 0 } calendar && calendar.Holds(times))
            {
                return calendar;
            }
        }

        // The median gap names the right time when one is astray. The least gap serves when most steps are skipped.
        StepGrid usual = Through(times, gaps[(gaps.Length - 1) / 2], unit),
            finest = Through(times, gaps[0], unit);
        return !usual.Holds(times) && gaps.Count(gap => gap < 1.2 * gaps[0]) * 10 >= gaps.Length && finest.Holds(times)
            ? finest
            : usual;
    }

    public void Validate()
    {
        if (!(Step > 0) || (Unit == StepUnit.Months && !double.IsInteger(Step)))
        {
            throw new ArgumentException(
                Invariant($"step is {Step}; it must be above 0, and a whole number if it counts months.")
            );
        }

        if (Unit != StepUnit.Number)
        {
            _ = DateOf(Origin);
        }
    }

    /// <summary>The step of each time.</summary>
    public int[] StepsOf(ReadOnlySpan<double> times)
    {
        int[] steps = new int[times.Length];
        for (int i = 0; i < times.Length; i++)
        {
            steps[i] = i > 0 && times[i] == times[i - 1] ? steps[i - 1] : StepOf(times[i]);
        }

        return steps;
    }

    /// <summary>The times of a run of steps.</summary>
    public Timeline Times(int first, int count)
    {
        IEnumerable<int> steps = Enumerable.Range(first, count);
        if (Unit == StepUnit.Number)
        {
            return new Timeline([.. steps.Select(step => Origin + (step * Step))]);
        }

        // Refuses a run that leaves the calendar.
        _ = DateOf(Origin + ((first + count - 1.0) * Step * (Unit == StepUnit.Months ? 30.44 : 1)));
        DateTime origin = DateOf(Origin);
        int toNextMonth = origin.AddDays(1).Day == 1 ? 1 : 0;
        return new Timeline([
            .. steps.Select(step =>
                Unit == StepUnit.Days
                    ? DateOf(Origin + (step * Step))
                    : origin.AddDays(toNextMonth).AddMonths((int)(step * Step)).AddDays(-toNextMonth)
            ),
        ]);
    }

    public override string ToString()
    {
        (double count, string unit) = (Unit, Step) switch
        {
            (StepUnit.Number, _) => (Step, ""),
            (StepUnit.Months, _) => (Step, " month"),
            (_, < 0.99 / 1440) => (Step * 86_400, " second"),
            (_, < 0.99 / 24) => (Step * 1440, " minute"),
            (_, < 0.99) => (Step * 24, " hour"),
            _ => (Step, " day"),
        };
        string number = Invariant($"{count:G6}");
        return number + unit + (unit == "" || number == "1" ? "" : "s");
    }

    private static double[] Gaps(double[] times) => [.. times.Skip(1).Select((time, i) => time - times[i]).Order()];

    /// <summary>Rounded times scatter about the step, so it is measured over as many steps as can be counted.</summary>
    private static StepGrid Through(double[] times, double about, StepUnit unit)
    {
        double[] gaps = Gaps(times);
        double step = gaps.Where(gap => Math.Abs((gap / about) - 1) < 2 * Tolerance).DefaultIfEmpty(about).Average();
        bool isWhole = gaps.All(gap => Math.Abs((gap / step) - Math.Round(gap / step)) <= 2 * Tolerance);
        return new StepGrid(
            times[0],
            isWhole ? (times[^1] - times[0]) / gaps.Sum(gap => Math.Round(gap / step)) : about,
            unit
        );
    }

    /// <summary>To the millisecond, which is far more than a count of days loses.</summary>
    private static DateTime DateOf(double days) =>
        days >= FirstDay && days <= LastDay
            ? DateTime.UnixEpoch.AddTicks(
                (long)Math.Round(days * TimeSpan.MillisecondsPerDay) * TimeSpan.TicksPerMillisecond
            )
            : throw new ArgumentException(
                Invariant($"The model counts in dates, and {days:G6} days from 1970 is outside the years 1 to 9999.")
            );

    /// <summary>Months from the year 0, with the share of its month that has passed.</summary>
    private static double MonthOf(double days)
    {
        DateTime date = DateOf(days);
        return (12 * date.Year)
            + date.Month
            + ((date.Day - 1 + date.TimeOfDay.TotalDays) / DateTime.DaysInMonth(date.Year, date.Month));
    }

    private double Position(double time) =>
        (Unit == StepUnit.Months ? MonthOf(time) - MonthOf(Origin) : time - Origin) / Step;

    private bool Holds(double[] times) => times.Select(Position).All(IsWhole);

    private static bool IsWhole(double position) => Math.Abs(position - Math.Round(position)) <= Tolerance;

    private int StepOf(double time)
    {
        double position = Position(time);
        return Math.Abs(position) <= MaxSteps && IsWhole(position)
            ? (int)Math.Round(position)
            : throw new ArgumentException(
                Invariant($"The time {Label(time)} is {position:G7} steps of {this} from {Label(Origin)}; ")
                    + $"functional PCA needs whole steps, at most {MaxSteps} of them."
            );
    }

    public string Label(double time) =>
        Unit == StepUnit.Number
            ? Invariant($"{time}")
            : DateOf(time)
                .ToString(double.IsInteger(time) ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);
}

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

    private static readonly double FirstDay = (DateTime.MinValue - DateTime.UnixEpoch).TotalDays;
    private static readonly double LastDay = (DateTime.MaxValue.Date - DateTime.UnixEpoch).TotalDays;

    /// <summary>The grid of two or more distinct times. Weekdays are days, of which some are skipped.</summary>
    public static StepGrid Of(Timeline timeline)
    {
        ReadOnlySpan<double> times = timeline.Times.Span;
        StepUnit unit = timeline.Dates.IsEmpty ? StepUnit.Number : StepUnit.Days;
        return timeline.Frequency switch
        {
            { Months: > 0 and int months } => new(times[0], months, StepUnit.Months),
            { Unit: CalendarUnit.Weekday } => new(times[0], 1, unit),

            // Rounded times scatter about the step, so it is measured over all of them.
            _ when timeline.IsRegular => new(times[0], (times[^1] - times[0]) / timeline.StepNumbers()[^1], unit),

            // The median gap names the right time when one is astray.
            _ => new(times[0], timeline.MedianGap, unit),
        };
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

    /// <summary>To the millisecond, which is far more than a count of days loses.</summary>
    private static DateTime DateOf(double days) =>
        days >= FirstDay && days <= LastDay
            ? DateTime.UnixEpoch.AddTicks(
                (long)Math.Round(days * TimeSpan.MillisecondsPerDay) * TimeSpan.TicksPerMillisecond
            )
            : throw new ArgumentException(
                Invariant($"The model counts in dates, and {days:G6} days from 1970 is outside the years 1 to 9999.")
            );

    private static double MonthOf(double days) => MonthDay.Position(DateOf(days));

    private double Position(double time) =>
        (Unit == StepUnit.Months ? MonthOf(time) - MonthOf(Origin) : time - Origin) / Step;

    private static bool IsWhole(double position) => Math.Abs(position - Math.Round(position)) <= StepSearch.Tolerance;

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

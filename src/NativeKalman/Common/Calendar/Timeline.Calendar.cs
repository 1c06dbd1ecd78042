using System.Text.Json.Serialization;

namespace NativeKalman;

// The calendar of a timeline: its step, the steps that it lacks, and those that follow it.
public sealed partial class Timeline
{
    private Calendar? calendar;

    /// <summary>
    /// The step between the times, as found from them or as stated; null if they keep to none. Steps may be absent,
    /// and a few times may lie between steps.
    /// </summary>
    [JsonIgnore]
    public TimelineFrequency? Frequency => Found.Holds ? Found.Step : null;

    /// <summary>Whether every time is on a step of the <see cref="Frequency"/>.</summary>
    [JsonIgnore]
    public bool IsRegular => Found.Holds && Found.FirstStray < 0;

    /// <summary>How many steps between the first time and the last have no row; 0 if there is no frequency.</summary>
    [JsonIgnore]
    public long AbsentStepCount => Found.Holds ? Found.Absent : 0;

    private TimelineFrequency? Stated { get; init; }

    private Calendar Found => calendar ??= Survey();

    /// <summary>The same times with a stated frequency, for where they are too few or too sparse to show it.</summary>
    public Timeline WithFrequency(TimelineFrequency frequency)
    {
        ArgumentNullException.ThrowIfNull(frequency);
        if (frequency.Unit == CalendarUnit.Number != dates is null)
        {
            throw new ArgumentException("Numeric times step in CalendarUnit.Number, and dates in any other unit.");
        }

        if (frequency.Months > 0 && frequency.DayOfMonth == default && Count > 0)
        {
            DateTime[] clock = ClockTimes(DistinctRows());
            frequency = frequency with { DayOfMonth = MonthDay.Exact(clock) ?? MonthDay.Near(clock) };
        }

        bool followsClock = frequency.FollowsClock || frequency.Unit >= CalendarUnit.Day;
        return new Timeline(times, dates, offsets) { Stated = frequency with { FollowsClock = followsClock } };
    }

    /// <summary>The times of the steps after the last row. With no frequency they are the median gap apart.</summary>
    /// <exception cref="ArgumentException">They pass the year 9999, or the largest number.</exception>
    public Timeline Next(int steps)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        if (Count == 0)
        {
            return dates is null || steps == 0
                ? Regular(steps)
                : throw new ArgumentException("There is no date to go on from.");
        }

        try
        {
            return Build(steps, Enumerable.Range(1, steps).Select(step => (Count - 1, (long)step)));
        }
        catch (ArgumentException error)
        {
            string limit = dates is null ? "the largest number" : "the year 9999";
            throw new ArgumentException($"{steps} steps from {Label(Count - 1)} pass {limit}; ask for fewer.", error);
        }
    }

    /// <summary>The steps between the first time and the last that have no row.</summary>
    public Timeline AbsentSteps() =>
        Build(Require.Size(AbsentStepCount, "The list of absent steps"), WithAbsentSteps().Where(at => at.Steps > 0));

    /// <summary>These times, unchanged, with the absent steps put in between them.</summary>
    /// <exception cref="ArgumentException">The times are not <see cref="IsRegular"/>.</exception>
    public Timeline FillSteps() => FillSteps(out _);

    /// <summary>The same, with the row to which each of these rows moves.</summary>
    internal Timeline FillSteps(out int[] rows)
    {
        if (!IsRegular)
        {
            throw new ArgumentException(
                Found.Holds
                    ? $"{Label(Found.FirstStray)} is not a whole number of steps of {Found.Step} after "
                        + $"{Label(Found.FirstStray - 1)}, so the absent steps cannot be put in."
                    : "The times keep to no frequency, so no steps can be put in between them."
            );
        }

        int count = Require.Size(Count + AbsentStepCount, "The timeline with its absent steps");
        rows = new int[Count];
        for (int row = 1; row < Count; row++)
        {
            rows[row] = rows[row - 1] + 1 + (int)AbsentBefore(row, Found.Step);
        }

        return Build(count, WithAbsentSteps());
    }

    /// <summary>The step of each row, counted from the first. Rows at one time share a step.</summary>
    internal long[] StepNumbers()
    {
        long[] steps = new long[Count];
        for (int row = 1; row < Count; row++)
        {
            steps[row] = steps[row - 1] + (GapBefore(row) > 0 ? 1 + AbsentBefore(row, Found.Step) : 0);
        }

        return steps;
    }

    /// <summary>How many steps after the last row each of some later times is.</summary>
    /// <exception cref="ArgumentException">One is not on a later step.</exception>
    internal int[] StepsTo(Timeline later)
    {
        if (Count == 0)
        {
            return Array.ConvertAll(later.StepNumbers(), step => Require.Size(step + 1, "The forecast"));
        }

        Timeline both = Slice(Count - 1, 1).Append(later);
        int[] steps = new int[later.Count];
        for (int i = 0; i < steps.Length; i++)
        {
            double away = both.StepsBetween(0, i + 1, Found.Step);
            steps[i] = StepSearch.IsWhole(away)
                ? Require.Size((long)Math.Min(Math.Round(away), 1e18), "The forecast")
                : throw new ArgumentException(
                    $"The model moves in whole steps of {Found.Step} from {Label(Count - 1)}, and "
                        + $"{later.Label(i)} is not on a later one; Timeline.Next gives times that are."
                );
        }

        return steps;
    }

    /// <summary>What a model that takes a step for each row must say of these times.</summary>
    internal IReadOnlyList<CodedWarning> StepPerRowWarnings() =>
        AbsentStepCount > 0
            ?
            [
                new(
                    "absent-steps",
                    null,
                    $"The times go in steps of {Found.Step}, of which {AbsentStepCount} "
                        + $"{(AbsentStepCount == 1 ? "has" : "have")} no row, but the model takes one step for each "
                        + "row; TimeSeries.FillSteps, or --fill-steps, puts them in as missing."
                ),
            ]
        : IsRegular ? []
        : [new("uneven-times", null, "The times are uneven, but the model takes one step for each row.")];

    private Calendar Survey()
    {
        (TimelineFrequency step, bool holds) = Stated is null ? Search(DistinctRows()) : (Stated, true);
        (long absent, int stray) = (0, -1);
        for (int row = Count - 1; row > 0; row--)
        {
            absent += AbsentBefore(row, step);
            stray = GapBefore(row) == 0 || StepSearch.IsWhole(StepsBetween(row - 1, row, step)) ? stray : row;
        }

        return new Calendar(step, holds, absent, stray);
    }

    private (TimelineFrequency Step, bool Holds) Search(int[] rows)
    {
        if (dates is null)
        {
            return StepSearch.OfNumbers(Array.ConvertAll(rows, row => times[row]));
        }

        DateTime[] instants = Array.ConvertAll(rows, row => dates[row]);
        if (offsets is null || rows.Length < 2)
        {
            return StepSearch.OfDates(instants);
        }

        // Across a change of offset, hours keep their length, while days keep their time on the clock.
        DateTime[] clock = ClockTimes(rows);
        double[] passed = StepSearch.Gaps(instants, (before, after) => (after - before).Ticks),
            shown = StepSearch.Gaps(clock, (before, after) => (after - before).Ticks);
        double usual = StepSearch.Median(passed);
        bool followsClock =
            shown.Min() > 0
            && (
                usual >= TimeSpan.TicksPerDay - TimeSpan.TicksPerHour
                || shown.Count(gap => gap == usual) > passed.Count(gap => gap == usual)
            );
        (TimelineFrequency step, bool holds) = StepSearch.OfDates(followsClock ? clock : instants);
        return (step with { FollowsClock = followsClock }, holds);
    }

    private DateTime[] ClockTimes(int[] rows) =>
        Array.ConvertAll(rows, row => dates![row] + (offsets?[row] ?? default));

    private TimeSpan Shift(int row, TimelineFrequency step) => step.FollowsClock ? offsets?[row] ?? default : default;

    private double StepsBetween(int from, int to, TimelineFrequency step) =>
        dates is null
            ? (times[to] - times[from]) / step.Count
            : step.StepsBetween(dates[from] + Shift(from, step), dates[to] + Shift(to, step));

    // The cap keeps the sum over all rows within a long.
    private long AbsentBefore(int row, TimelineFrequency step) =>
        (long)Math.Clamp(Math.Round(StepsBetween(row - 1, row, step)) - 1, 0, uint.MaxValue);

    /// <summary>Each row, and after it each absent step, as so many steps from a row.</summary>
    private IEnumerable<(int Row, long Steps)> WithAbsentSteps()
    {
        for (int row = 0; row < Count; row++)
        {
            long absent = Found.Holds && row + 1 < Count ? AbsentBefore(row + 1, Found.Step) : 0;
            for (long steps = 0; steps <= absent; steps++)
            {
                yield return (row, steps);
            }
        }
    }

    /// <summary>Times that are so many steps from rows, whose offsets they take.</summary>
    private Timeline Build(int count, IEnumerable<(int Row, long Steps)> places)
    {
        TimelineFrequency step = Found.Step;
        double[] numbers = new double[count];
        DateTime[]? newDates = dates is null ? null : new DateTime[count];
        TimeSpan[]? newOffsets = offsets is null ? null : new TimeSpan[count];
        int i = 0;
        foreach ((int row, long steps) in places)
        {
            if (newDates is null)
            {
                numbers[i] = steps == 0 ? times[row] : DecimalSteps.Add(times[row], steps, step.Count);
            }
            else
            {
                TimeSpan shift = Shift(row, step);
                newDates[i] = steps == 0 ? dates![row] : step.Advance(dates![row] + shift, steps) - shift;
                numbers[i] = Days(newDates[i] - DateTime.UnixEpoch);
                newOffsets?[i] = offsets![row];
            }

            i++;
        }

        Require.Finite(numbers, "times");
        return new Timeline(numbers, newDates, newOffsets) { Stated = Frequency };
    }

    /// <param name="Step">The frequency, or else the median gap.</param>
    /// <param name="Holds">Whether it is a frequency.</param>
    /// <param name="Absent">The steps without a row.</param>
    /// <param name="FirstStray">The first row that is not on a step, or -1.</param>
    private sealed record Calendar(TimelineFrequency Step, bool Holds, long Absent, int FirstStray);
}

using System.Numerics;

namespace NativeKalman;

/// <summary>The days of the week on which there are steps.</summary>
/// <param name="Mask">Bit 0 is Monday, as is day 0 of <see cref="DateTime"/>.</param>
internal readonly record struct WeekPattern(int Mask)
{
    public static WeekPattern MondayToFriday => new(0b11111);

    public int Count => BitOperations.PopCount((uint)Mask);

    public static WeekPattern Of(IEnumerable<DateTime> dates) =>
        new(dates.Aggregate(0, (mask, date) => mask | (1 << (DayNumber(date) % 7))));

    public bool Has(DateTime date) => Has(DayNumber(date) % 7);

    /// <summary>The days of the pattern since day 0. Any other day lies half way between two of them.</summary>
    public double Position(DateTime date)
    {
        (int weeks, int day) = Math.DivRem(DayNumber(date), 7);
        int before = BitOperations.PopCount((uint)(Mask & ((1 << day) - 1)));
        return (weeks * Count) + before + date.TimeOfDay.TotalDays - (Has(day) ? 0 : 0.5);
    }

    public DateTime Advance(DateTime from, double days)
    {
        double target = Math.Floor(Position(from.Date)) + days;
        int day = Enumerable.Range(0, 7).Where(Has).ElementAt((int)(target % Count));
        return from.AddDays((7 * Math.Floor(target / Count)) + day - DayNumber(from));
    }

    public override string ToString() =>
        string.Join(", ", Enumerable.Range(0, 7).Where(Has).Select(day => (DayOfWeek)((day + 1) % 7)));

    private static int DayNumber(DateTime date) => (int)(date.Ticks / TimeSpan.TicksPerDay);

    private bool Has(int day) => (Mask & (1 << day)) != 0;
}

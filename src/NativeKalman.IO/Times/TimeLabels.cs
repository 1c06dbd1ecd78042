using System.Text;
using NativeKalman.IO.Cells;

namespace NativeKalman.IO.Times;

/// <summary>Spells times that a table does not have in the style of those that it has.</summary>
internal static class TimeLabels
{
    // The style is taken from the table's latest labels.
    private const int ExampleCount = 1000;

    public static string[] Of(Timeline times, TimeColumn model)
    {
        if (!model.HasDates)
        {
            return [.. Enumerable.Range(0, times.Count).Select(times.Label)];
        }

        // A date keeps the zone of the table's last time before it.
        var dates = new WrittenDate[times.Count];
        for (int i = 0; i < dates.Length; i++)
        {
            DateTime instant = times.Dates.Span[i];
            int found = model.Timeline.Dates.Span.BinarySearch(instant);
            TimeSpan? offset = model.Date(found >= 0 ? found : Math.Max(0, ~found - 1)).Offset;
            dates[i] = new WrittenDate(new DateTime(instant.Ticks + (offset?.Ticks ?? 0)), offset);
        }

        string[] labels = new string[dates.Length];
        foreach (IGrouping<TimeSpan?, int> zone in Enumerable.Range(0, dates.Length).GroupBy(i => dates[i].Offset))
        {
            foreach ((int i, string label) in zone.Zip(InStyle([.. zone.Select(i => dates[i])], zone.Key, model)))
            {
                labels[i] = label;
            }
        }

        return labels;
    }

    // The shortest label shows whether numbers are padded, and the longest how fine the times are. A style is used
    // only if every label reads back as its date.
    private static string[] InStyle(WrittenDate[] dates, TimeSpan? offset, TimeColumn model)
    {
        string[] recent =
        [
            .. Enumerable
                .Range(0, model.Count)
                .Reverse()
                .Where(row => model.FileRow(row) >= 0 && model.Date(row).Offset == offset)
                .Take(ExampleCount)
                .Select(model.Label)
                .OrderBy(label => label.Length),
        ];

        // May does not show whether the names of months are shortened.
        string[] examples = recent.Any(label => label.Count(char.IsAsciiLetter) > 3)
            ? [.. recent.Where(label => !label.Contains("May", StringComparison.Ordinal)).Take(1), recent[^1]]
            : [recent[0], recent[^1]];
        foreach (string example in examples)
        {
            var format = new StringBuilder();
            _ = DateText.TryParse(example, model.DateOrder, out _, format);
            string[] labels = Write(dates, format.ToString());
            if (labels.Zip(dates).All(pair => ReadsAs(pair.First, pair.Second, model.DateOrder)))
            {
                return labels;
            }
        }

        string zone = offset is { } known ? $"'{(known < TimeSpan.Zero ? '-' : '+')}{known:hh\\:mm}'" : "";
        return Write(dates, "yyyy-MM-ddTHH:mm:ss.FFFFFFF" + zone);
    }

    private static bool ReadsAs(string label, WrittenDate date, DateOrder order) =>
        DateText.TryParse(label, order, out WrittenDate read) && read == date;

    private static string[] Write(WrittenDate[] dates, string format) =>
        Array.ConvertAll(dates, date => DateFormat.Write(date.Local, format));
}

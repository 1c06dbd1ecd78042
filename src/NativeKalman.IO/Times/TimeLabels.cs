using System.Text;
using NativeKalman.IO.Cells;

namespace NativeKalman.IO.Times;

/// <summary>Spells times as a table does, or in its style where it does not have them.</summary>
internal static class TimeLabels
{
    // The style is taken from the table's latest labels.
    private const int ExampleCount = 1000;

    public static string[] Of(Timeline times, TimeColumn model)
    {
        string[] labels = Styled(times, model);
        for (int i = 0; i < labels.Length; i++)
        {
            int row = Find(times, i, model);
            labels[i] = row >= 0 && model.FileRow(row) >= 0 ? model.Label(row) : labels[i];
        }

        return labels;
    }

    private static int Find(Timeline times, int i, TimeColumn model) =>
        model.HasDates
            ? model.Timeline.Dates.Span.BinarySearch(times.Dates.Span[i])
            : model.Timeline.Times.Span.BinarySearch(times.Times.Span[i]);

    private static string[] Styled(Timeline times, TimeColumn model)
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
            int found = Find(times, i, model);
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

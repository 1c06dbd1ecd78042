namespace NativeKalman.Cli;

/// <summary>Words the progress of a stage, with the time that is left if it goes on at the same pace.</summary>
internal static class ProgressLine
{
    private const int BarWidth = 20;

    public static string Format(WorkProgress progress, TimeSpan elapsed, int columns)
    {
        double done = progress.Fraction > 0 ? Math.Min(progress.Fraction, 1) : 0;
        string time =
            done is >= 0.01 and < 1 && elapsed.TotalSeconds >= 0.5
                ? $"about {Duration(elapsed.TotalSeconds * (1 - done) / done)} left"
                : $"{Duration(elapsed.TotalSeconds)} so far";
        string bar = $"[{new string('#', (int)(done * BarWidth)).PadRight(BarWidth, '.')}] ";
        string figures = done > 0 ? $"{(int)(100 * done)}%, {time}" : time;
        string stage = PlainText.OneLine(progress.Stage);
        stage = stage.Length > 0 ? char.ToUpperInvariant(stage[0]) + stage[1..] : stage;

        // A line that wraps cannot be drawn over.
        int room = (columns > 0 ? columns : 80) - 1;
        bool withBar = done > 0 && stage.Length + bar.Length + figures.Length + 2 <= room;
        string line = $"{stage}: {(withBar ? bar : "")}{figures}";
        return line[..Math.Min(line.Length, room)];
    }

    private static string Duration(double seconds) =>
        seconds switch
        {
            < 90 => $"{(int)Math.Ceiling(seconds)} s",
            < 90 * 60 => $"{(int)Math.Round(seconds / 60)} min",
            _ => $"{(int)Math.Round(seconds / 3600)} h",
        };
}

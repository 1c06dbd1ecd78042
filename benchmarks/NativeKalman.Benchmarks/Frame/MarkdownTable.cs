namespace NativeKalman.Benchmarks.Frame;

/// <summary>Prints a Markdown table a row at a time, so that a long run shows what it has so far.</summary>
internal sealed class MarkdownTable
{
    private readonly int columns;

    public MarkdownTable(params string[] headings)
    {
        columns = headings.Length;
        Console.WriteLine();
        Row(headings);
        Row([.. headings.Select(_ => "---")]);
    }

    /// <summary>A time to three digits, in the unit that suits it.</summary>
    public static string Time(double seconds) =>
        seconds switch
        {
            < 1e-6 => $"{Digits(seconds * 1e9)} ns",
            < 1e-3 => $"{Digits(seconds * 1e6)} µs",
            < 1 => $"{Digits(seconds * 1e3)} ms",
            _ => $"{Digits(seconds)} s",
        };

    /// <summary>How many times as long <paramref name="seconds"/> is as <paramref name="baseline"/>.</summary>
    public static string Ratio(double seconds, double baseline) => $"{Digits(seconds / baseline)}×";

    /// <summary>
    /// Prints a row. A double is given to three digits; format it first for any other number of them.
    /// </summary>
    public void Row(params object?[] cells)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(cells.Length, columns);
        Console.WriteLine(
            $"| {string.Join(" | ", cells.Select(cell => cell is double number ? Digits(number) : cell))} |"
        );
    }

    private static string Digits(double number) => Math.Abs(number) >= 100 ? $"{number:N0}" : $"{number:g3}";
}

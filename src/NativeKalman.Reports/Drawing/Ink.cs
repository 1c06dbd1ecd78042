namespace NativeKalman.Reports;

/// <summary>The colours of lines and points, which stay apart for colour-blind readers.</summary>
internal static class Ink
{
    public const string Blue = "#1668b0";
    public const string Orange = "#d9640d";
    public const string Green = "#0f9372";
    public const string Purple = "#9a5cb4";
    public const string Gold = "#c29a00";
    public const string Sky = "#4fb0e0";
    public const string Dark = "#323b45";
    public const string Grey = "#8a949e";

    private static readonly string[] Cycle = [Blue, Orange, Green, Purple, Gold, Sky, Dark];

    public static string Nth(int index) => Cycle[index % Cycle.Length];
}

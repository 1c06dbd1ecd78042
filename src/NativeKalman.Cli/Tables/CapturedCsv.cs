using System.Globalization;

namespace NativeKalman.Cli.Tables;

/// <summary>
/// A table in memory, with the style that its <see cref="CsvWriter"/> used, so that it can be read exactly.
/// </summary>
internal sealed class CapturedCsv() : StringWriter(CultureInfo.InvariantCulture)
{
    public (char Separator, char DecimalMark) Style { get; set; } = (',', '.');

    /// <summary>Whether the first row was one of names; null if no <see cref="CsvWriter"/> wrote it.</summary>
    public bool? HasHeader { get; set; }
}

using System.Diagnostics;
using System.Globalization;

namespace NativeKalman.Benchmarks.Tables;

/// <summary>The time and the peak memory of a whole nkalman process that reads a clean CSV file of 100 MB.</summary>
internal static class TableReading
{
    private const long FileBytes = 100_000_000;
    private const int LongSeries = 200;

    private static readonly DateTime Start = new(2000, 1, 1);

    private static readonly Shape[] Shapes =
    [
        new("wide", "Dates and 20 series such as -0.4172", Names(20), (row, random) =>
            $"{Minute(row)},{Cells(20, () => $"{random.NextGaussian():F4}")}"
        ),
        new("exact", "Dates and 20 series of 17 digits", Names(20), (row, random) =>
            $"{Minute(row)},{Cells(20, () => $"{random.NextGaussian()}")}"
        ),
        new("short", "Numbered rows and 100 series such as 52.31, 5% missing", Names(100), (row, random) =>
            $"{row},{Cells(100, () => random.Next(20) == 0 ? "" : $"{50 + (9 * random.NextGaussian()):0.##}")}"
        ),
        new("narrow", "Dates and one series", Names(1), (row, random) => $"{Minute(row)},{random.NextGaussian():F4}"),
        new("long", $"time,series,value for {LongSeries} series", "time,series,value", (row, random) =>
            $"{Minute(row / LongSeries)},s{row % LongSeries},{random.NextGaussian():F4}"
        ),
    ];

    /// <summary>
    /// The arguments are names of shapes, and the builds of nkalman to compare; scripts/run by default.
    /// </summary>
    public static void Run(string[] arguments)
    {
        string[] chosen = [.. arguments.Where(argument => Shapes.Any(shape => shape.Name == argument))];
        string[] programs = [.. arguments.Except(chosen).DefaultIfEmpty(Repository.File("scripts/run"))];
        var table = new MarkdownTable("Table", "Program", "Time", "Beside the first", "Peak memory ÷ file size");
        foreach (Shape shape in Shapes.Where(shape => chosen.Length == 0 || chosen.Contains(shape.Name)))
        {
            string file = Write(shape);

            // The first run builds the program if it must, and brings the file into the system's cache.
            Read(programs[0], file);
            double? first = null;
            foreach (string program in programs)
            {
                (double seconds, double bytes) = Read(program, file);
                first ??= seconds;
                table.Row(
                    shape.Description,
                    program,
                    MarkdownTable.Time(seconds),
                    MarkdownTable.Ratio(seconds, first.Value),
                    bytes / FileBytes
                );
            }
        }
    }

    private static string Names(int count) =>
        $"time,{string.Join(',', Enumerable.Range(1, count).Select(i => $"y{i}"))}";

    private static string Minute(int row) => $"{Start.AddMinutes(row):yyyy-MM-dd HH:mm:ss}";

    private static string Cells(int count, Func<string> cell) =>
        string.Join(',', Enumerable.Range(0, count).Select(_ => cell()));

    private static string Write(Shape shape)
    {
        string path = Repository.File($"artifacts/tables/{shape.Name}.csv");
        if (File.Exists(path) && new FileInfo(path).Length >= FileBytes)
        {
            return path;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var writer = new StreamWriter(path);
        writer.WriteLine(shape.Header);
        var random = new Random(1);
        for (int row = 0, length = 0; length < FileBytes; row++)
        {
            string line = shape.Row(row, random);
            writer.WriteLine(line);
            length += line.Length + 1;
        }

        return path;
    }

    // No command only reads, but this one makes the series and then finds no sites for them.
    private static (double Seconds, double Bytes) Read(string program, string file)
    {
        var start = new ProcessStartInfo(
            "/usr/bin/time",
            ["--format", "%M", program, "fit", "resonator", file, "--sites", Repository.File("samples/lake-sites.csv")]
        )
        {
            RedirectStandardError = true,
        };
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        string errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return errors.Contains("there is no site", StringComparison.Ordinal)
            ? (
                clock.Elapsed.TotalSeconds,
                1024 * double.Parse(errors.TrimEnd().Split('\n')[^1], CultureInfo.InvariantCulture)
            )
            : throw new InvalidOperationException($"{program} did not get as far as the sites: {errors}");
    }

    private sealed record Shape(string Name, string Description, string Header, Func<int, Random, string> Row);
}

using System.CommandLine;
using System.Globalization;
using NativeKalman.Persistence;
using NativeKalman.Resonators;

namespace NativeKalman.Cli.Kinds;

/// <summary>The options of fit resonator, and what they mean to the library.</summary>
internal static class ResonatorOptions
{
    private static readonly Option<double[]?> Period = Opt.Numbers(
        "--period",
        "P[,P...]",
        "The period of each oscillation; in days for dates (default: from the spectrum).",
        NumberRange.Positive
    );

    private static readonly FileOption Frequencies = FileOption.Input(
        "--frequencies",
        "FILE",
        "Oscillations whose frequency changes: a time column, and a column of frequencies for each."
    );

    private static readonly Option<int?> Harmonics = Opt.Integer(
        "--harmonics",
        "K",
        "Fit each oscillation at 1 to K times its frequency (default: 1)."
    );

    private static readonly Option<bool> NoSlow = Opt.Flag("--no-slow", "Add no slow component.");

    private static readonly Option<bool> Refine = Opt.Flag("--refine", "Estimate the periods too.");

    private static readonly Option<string?> Shape = Opt.Choice(
        "--domain",
        "The region's shape (default: a box, or the sphere for sites that span continents).",
        "box",
        "disk",
        "sphere"
    );

    private static readonly Option<double[]?> Bounds = Opt.Numbers(
        "--bounds",
        "A,B,...",
        "The region: a box's MIN,MAX for each axis, a disk's X,Y,RADIUS or a sphere's RADIUS (default: "
            + "around the sites)."
    );

    private static readonly Option<int?> Basis = Opt.Integer(
        "--basis",
        "N",
        "The number of eigenfunctions (default: from the data)."
    );

    private static readonly Option<string?> Kernel = Opt.Choice(
        "--kernel",
        "The covariance in space (default: matern).",
        "matern",
        "squared-exponential"
    );

    private static readonly Option<double?> Nu = Opt.Number(
        "--nu",
        "NU",
        "The Matérn kernel's smoothness (default: 1.5).",
        NumberRange.Positive
    );

    private static readonly Option<FixedParameter[]?> Fix = Opt.Parsed(
        "--fix",
        "LIST",
        "Parameters to hold, as in diffusion=0,2.lengthScale=50; without a value, at that of --start.",
        $"a list such as diffusion=0,2.lengthScale=50, of "
            + $"{string.Join(", ", Enum.GetValues<ResonatorParameter>().Select(JsonOutput.Name))}",
        ParseFixed
    );

    private static readonly FileOption Start = FileOption.Input(
        "--start",
        "MODEL",
        "Start from this model, with its components and domain."
    );

    private static readonly Option<int?> Restarts = Opt.Integer(
        "--restarts",
        "N",
        "How many starting points to try (default: 4, or 1 with --start)."
    );

    public static Option[] All =>
        [
            Period,
            Frequencies,
            Harmonics,
            NoSlow,
            Refine,
            Shape,
            Bounds,
            Basis,
            Kernel,
            Nu,
            Fix,
            Start,
            Restarts,
            CommonOptions.MaxIterations,
        ];

    /// <summary>Refuses options that contradict each other, before any file is read.</summary>
    public static void Check(Invocation call)
    {
        if (call.Has(Start))
        {
            call.Refuse("with --start", Period, Frequencies, Harmonics, NoSlow, Shape, Bounds, Kernel, Nu);
        }
        else if (
            call.Get(Fix)?.Any(entry => entry is { Value: null, Parameter: not ResonatorParameter.Frequency }) == true
        )
        {
            throw new UsageException(
                "--fix needs a value for each parameter, as in diffusion=0, or --start to take them from."
            );
        }

        if (call.Get(Kernel) == "squared-exponential")
        {
            call.Refuse("to the squared-exponential kernel", Nu);
        }
    }

    public static ResonatorFitOptions Read(Invocation call, FieldTable table)
    {
        DomainShape? shape = call.Get(Shape) is { } name ? Enum.Parse<DomainShape>(name, ignoreCase: true) : null;
        Domain? domain = call.Get(Bounds) is { } bounds
            ? Bounded(shape ?? DomainShape.Box, bounds, table.Field.Places)
            : null;
        return call.Configure(
            new ResonatorFitOptions
            {
                Periods = call.Get(Period) ?? [],
                Tracks = call.Get(Frequencies) is { } path ? ReadTracks(call, path, table.Times) : [],
                Harmonics = call.Get(Harmonics) ?? 1,
                SlowComponent = !call.Has(NoSlow),
                RefineFrequencies = call.Has(Refine),
                Domain = domain,
                Shape = domain is null ? shape : null,
                BasisSize = call.Get(Basis),
                Nu = call.Get(Kernel) == "squared-exponential" ? null : call.Get(Nu) ?? new ResonatorFitOptions().Nu,
                Fixed = call.Get(Fix) ?? [],
                Start = call.Get(Start) is { } start ? call.Inputs.ReadModel<ResonatorModel>(start) : null,
                Restarts = call.Get(Restarts),
            }
        );
    }

    private static Domain Bounded(DomainShape shape, double[] bounds, Locations places) =>
        (shape, bounds, places.IsGeographic) switch
        {
            (DomainShape.Box, [var west, var east, var south, var north], true) => BoxDomain.Geographic(
                west,
                east,
                south,
                north
            ),
            (DomainShape.Box, _, false) when bounds.Length == 2 * places.Dimension => new BoxDomain(
                [.. bounds.Where((_, i) => i % 2 == 0)],
                [.. bounds.Where((_, i) => i % 2 == 1)]
            ),
            (DomainShape.Box, _, _) => throw new UsageException(
                $"--bounds of a box must be {2 * places.Dimension} numbers here: "
                    + $"the least and the greatest of each coordinate in turn."
            ),
            (DomainShape.Disk, [var lon, var lat, var radius], true) => new DiskDomain(
                0,
                0,
                radius,
                new MapProjection(lon, lat)
            ),
            (DomainShape.Disk, [var x, var y, var radius], false) => new DiskDomain(x, y, radius),
            (DomainShape.Disk, _, _) => throw new UsageException(
                "--bounds of a disk must be X,Y,RADIUS, or LON,LAT and the radius in kilometres."
            ),
            (_, [var radius], _) => new SphereDomain(radius),
            _ => throw new UsageException("--bounds of a sphere must be one number, its radius."),
        };

    private static FrequencyTrack[] ReadTracks(Invocation call, string path, TimeColumn dataTimes)
    {
        SeriesTable table = call.Inputs.Tables.ReadSideSeries(path);
        TimeSeries series = table.Series;
        if (table.Times.HasDates != dataTimes.HasDates)
        {
            throw new InvalidDataException($"{path}: its times and the data's must both be dates, or both numbers.");
        }

        if (table.Times.HasZones != dataTimes.HasZones)
        {
            call.Messages.Warn(
                $"{path}: only one of this file and the data gives time zones; times without one were taken as UTC."
            );
        }

        return
        [
            .. Enumerable
                .Range(0, series.SeriesCount)
                .Select(column =>
                {
                    int[] rows =
                    [
                        .. Enumerable.Range(0, series.RowCount).Where(row => !double.IsNaN(series[row, column])),
                    ];
                    int negative = Array.FindIndex(rows, row => series[row, column] < 0);
                    return negative >= 0
                            ? throw new InvalidDataException(
                                $"{table.Locate(rows[negative], column)}: a frequency cannot be negative."
                            )
                        : rows.Length == 0
                            ? throw new InvalidDataException(
                                $"{path}: the column {series.Names[column]} has no frequency."
                            )
                        : new FrequencyTrack(
                            series.Timeline.Select(rows),
                            Array.ConvertAll(rows, row => series[row, column])
                        );
                }),
        ];
    }

    private static FixedParameter[]? ParseFixed(string text)
    {
        FixedParameter?[] entries = Array.ConvertAll(text.Split(',', StringSplitOptions.TrimEntries), ParseEntry);
        return entries.Contains(null) ? null : Array.ConvertAll(entries, entry => entry!.Value);
    }

    // [COMPONENT.]NAME[=VALUE]
    private static FixedParameter? ParseEntry(string text)
    {
        string[] sides = text.Split('=', 2, StringSplitOptions.TrimEntries),
            path = sides[0].Split('.', 2);
        string name = path[^1].Replace("-", "", StringComparison.Ordinal);
        double value = 0;
        int number = 0;
        bool valid =
            name.All(char.IsAsciiLetter)
            && (
                sides.Length == 1
                || (
                    double.TryParse(sides[1], NumberStyles.Float, CultureInfo.InvariantCulture, out value)
                    && double.IsFinite(value)
                )
            )
            && (path.Length == 1 || (int.TryParse(path[0], CultureInfo.InvariantCulture, out number) && number > 0));
        return valid && Enum.TryParse(name, ignoreCase: true, out ResonatorParameter parameter)
            ? new FixedParameter(parameter, sides.Length == 1 ? null : value, path.Length == 1 ? null : number - 1)
            : null;
    }
}

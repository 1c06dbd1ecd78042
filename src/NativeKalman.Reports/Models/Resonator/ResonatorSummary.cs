using System.Text.Json.Nodes;
using NativeKalman.Persistence;
using NativeKalman.Resonators;

namespace NativeKalman.Reports;

/// <summary>What a resonator model makes of its data, in words: its components, and when they peak.</summary>
internal sealed class ResonatorSummary
{
    /// <summary>A peak has a usual time if its steadiness is above this.</summary>
    public const double Steady = 0.5;

    private const int MostSampledSites = 200;

    public ResonatorSummary(ResonatorModel model, FieldSeries data, ReportOptions options)
    {
        (Model, Data) = (model, data);
        Parts = new ResonatorDecomposition(model, data, options.Engine, options.Progress, options.CancellationToken);
        Timeline rows = data.Series.Timeline;
        Rows =
        [
            .. Enumerable
                .Range(0, rows.Count)
                .Where(row =>
                    row == 0
                    || (
                        rows.Dates.IsEmpty
                            ? rows.Times.Span[row] > rows.Times.Span[row - 1]
                            : rows.Dates.Span[row] > rows.Dates.Span[row - 1]
                    )
                ),
        ];
        Sites = FieldFigures.Distinct(data.Places);
    }

    public ResonatorModel Model { get; }

    public FieldSeries Data { get; }

    public ResonatorDecomposition Parts { get; }

    /// <summary>The distinct times.</summary>
    public Timeline Times => Parts.Times;

    /// <summary>The first row of the data at each of them.</summary>
    public int[] Rows { get; }

    /// <summary>The distinct places.</summary>
    public Locations Sites { get; }

    private bool HasDates => !Times.Dates.IsEmpty;

    private bool HasZones => !Data.Series.Timeline.Offsets.IsEmpty;

    public string Title(int j) =>
        Model.Components[j] switch
        {
            { Frequency: 0 } => "slow",
            { Track: null } component => $"period {Duration(1 / component.Frequency)}",
            var component => $"period near {Duration(1 / component.Frequency)}",
        };

    /// <summary>A daily cycle counts from a midnight, and any other from the first time.</summary>
    public CycleAverage[] Averages(int j, Locations places)
    {
        double[] times = Times.Times.ToArray();
        double origin = DividesDay(Model.Components[j]) ? Math.Floor(times[times.Length / 2]) : times[0];
        return [.. Parts.Cycles(j, places, origin)];
    }

    /// <summary>The length of a cycle in the unit in which its peak is told, and the words for that.</summary>
    public (double Length, string Unit) Clock(int j) =>
        Model.Components[j] switch
        {
            { Track: not null } => (1, "share of a cycle"),
            var daily when DividesDay(daily) => (24 / daily.Frequency, HasZones ? "hour, UTC" : "hour"),
            var other => (1 / other.Frequency, $"{(HasDates ? "days" : "time")} into the cycle"),
        };

    public void Describe(Summary summary)
    {
        Locations sample = Sites.Select(SeriesFigures.Choose(Sites.Count, MostSampledSites));
        (double Amplitude, double Peak)[] cycles = [.. Model.Components.Select((_, j) => Overall(j, sample))];
        string unit =
            Model.Domain.Projection is not null || Model.Domain is SphereDomain { Radius: MapProjection.EarthRadius }
                ? " (km)"
                : "";
        summary
            .Heading("Model")
            .Facts(
                ("Domain", Model.Domain.ToString()!),
                ("Eigenfunctions", Format.Count(Model.Basis.Size)),
                ("Mean", Format.Number(Model.Mean)),
                ("Noise sd", Format.Number(Math.Sqrt(Model.NoiseVariance)))
            )
            .Heading("Components")
            .Table(
                [
                    "component",
                    "damping",
                    "diffusion",
                    $"length scale{unit}",
                    "magnitude",
                    "mean amplitude",
                    "usual peak",
                ],
                Model.Components.Select(
                    (component, j) =>
                        (string[])
                            [
                                $"{j + 1}: {Title(j)}",
                                .. new[]
                                {
                                    component.Damping,
                                    component.Diffusion,
                                    component.Kernel.LengthScale,
                                    component.Kernel.Magnitude,
                                    cycles[j].Amplitude,
                                }.Select(number => Format.Number(number)),
                                !component.Oscillates ? "-"
                                : double.IsNaN(cycles[j].Peak) ? "varies"
                                : PeakWords(j, cycles[j].Peak),
                            ]
                )
            )
            .With(
                new()
                {
                    ["basisSize"] = Model.Basis.Size,
                    ["mean"] = Model.Mean,
                    ["noiseVariance"] = Model.NoiseVariance,
                    ["components"] = JsonOutput.List(Model.Components.Zip(cycles), pair =>
                        Json(pair.First, pair.Second.Amplitude, pair.Second.Peak)
                    ),
                }
            );
    }

    private static JsonObject Json(ResonatorComponent component, double amplitude, double peak) =>
        new()
        {
            ["frequency"] = component.Frequency,
            ["damping"] = component.Damping,
            ["diffusion"] = component.Diffusion,
            ["lengthScale"] = component.Kernel.LengthScale,
            ["magnitude"] = component.Kernel.Magnitude,
            ["meanAmplitude"] = amplitude,
            ["usualPeak"] = peak,
        };

    /// <summary>Whether the cycle keeps to the clock, within a fifth of itself over the data.</summary>
    private bool DividesDay(ResonatorComponent component) =>
        HasDates
        && component is { Track: null, Frequency: > 0.5 and <= 24 }
        && Math.Abs(component.Frequency - Math.Round(component.Frequency))
            * Math.Max(10, Times.Times.Span[^1] - Times.Times.Span[0])
            < 0.2;

    /// <summary>
    /// Over all times and some places. The peak is a share of a cycle, or NaN if it has no usual time.
    /// </summary>
    private (double Amplitude, double Peak) Overall(int j, Locations places)
    {
        if (!Model.Components[j].Oscillates)
        {
            return (double.NaN, double.NaN);
        }

        var all = CycleAverage.Pool(Averages(j, places));
        return (all.Amplitude, all.Steadiness > Steady ? all.Peak : double.NaN);
    }

    private string PeakWords(int j, double peak)
    {
        int minutes = (int)(60 * peak * Clock(j).Length);
        return DividesDay(Model.Components[j])
            ? $"{minutes / 60:00}:{minutes % 60:00}{(HasZones ? " UTC" : "")}"
            : $"at {Format.Fixed(Math.Round(peak, 2) % 1)} of a cycle";
    }

    private string Duration(double time) =>
        !HasDates
            ? Format.Number(time)
            : time switch
            {
                < 1.0 / 720 => $"{Format.Number(time * 86_400)} s",
                < 1.0 / 12 => $"{Format.Number(time * 1440)} min",
                < 2 => $"{Format.Number(time * 24)} h",
                _ => $"{Format.Number(time)} days",
            };
}

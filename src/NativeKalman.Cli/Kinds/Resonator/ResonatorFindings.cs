using System.Numerics;
using System.Text.Json.Nodes;
using NativeKalman.Backends;
using NativeKalman.Cli.Summaries;
using NativeKalman.Engine;
using NativeKalman.Persistence;
using NativeKalman.Resonators;

namespace NativeKalman.Cli.Kinds;

/// <summary>What a resonator model makes of its data, for the summary and the report.</summary>
internal sealed class ResonatorFindings
{
    /// <summary>A peak has a usual time if its steadiness is above this.</summary>
    public const double Steady = 0.5;

    private const int MostSampledSites = 200;

    private readonly FieldTable table;

    public ResonatorFindings(ResonatorModel model, FieldTable table, Invocation call)
    {
        (Model, this.table) = (model, table);
        Timeline rows = Data.Series.Timeline;
        Rows = [.. Enumerable.Range(0, rows.Count).Where(row => row == 0 || rows.GapBefore(row) > 0)];
        Times = rows.Pick(Rows);
        Sites = Data.Places.Select(Data.Places.Distinct().Firsts);
        States = model.SmoothStates(
            Data,
            withVariances: false,
            new PassSettings(call.Backend, call.Progress, call.Cancellation)
        );
    }

    public ResonatorModel Model { get; }

    public FieldSeries Data => table.Field;

    /// <summary>The distinct times.</summary>
    public Timeline Times { get; }

    /// <summary>The first row of the data at each of them.</summary>
    public int[] Rows { get; }

    /// <summary>The distinct places.</summary>
    public Locations Sites { get; }

    /// <summary>The means of the states at each time.</summary>
    private Estimates States { get; }

    public string Label(int time) => table.Times.Label(Rows[time]);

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
        return CycleAverage.At(Model, j, States, times, origin, places);
    }

    /// <summary>The smoothed component at some of the times (a row each) and places.</summary>
    public double[][] Course(int j, IEnumerable<int> times, Locations places)
    {
        int size = Model.Basis.Size;
        double[][] functions = Model.Basis.Evaluate(places).ToRowArrays();
        return
        [
            .. times.Select(time =>
            {
                double[] coefficients = [.. Enumerable.Range(j * size, size).Select(n => States.Mean(time, 2 * n))];
                return Array.ConvertAll(functions, psi => Spans.Dot(psi, coefficients));
            }),
        ];
    }

    /// <summary>The length of a cycle in the unit in which its peak is told, and the words for that.</summary>
    public (double Length, string Unit) Clock(int j) =>
        Model.Components[j] switch
        {
            { Track: not null } => (1, "share of a cycle"),
            var daily when DividesDay(daily) => (24 / daily.Frequency, table.Times.HasZones ? "hour, UTC" : "hour"),
            var other => (1 / other.Frequency, $"{(table.Times.HasDates ? "days" : "time")} into the cycle"),
        };

    public void Describe(Summary summary)
    {
        Locations sample = Sites.Select(Reports.SeriesFigures.Choose(Sites.Count, MostSampledSites));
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
        table.Times.HasDates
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

        CycleAverage[] averages = Averages(j, places);
        double total = averages.Sum(average => average.Amplitude);
        Complex sum = averages.Aggregate(Complex.Zero, (so, average) =>
            so + Complex.FromPolarCoordinates(average.Amplitude * average.Steadiness, Math.Tau * average.Peak)
        );
        return (
            total / averages.Length,
            sum.Magnitude > Steady * total ? (1 + (sum.Phase / Math.Tau)) % 1 : double.NaN
        );
    }

    private string PeakWords(int j, double peak)
    {
        int minutes = (int)(60 * peak * Clock(j).Length);
        return DividesDay(Model.Components[j])
            ? $"{minutes / 60:00}:{minutes % 60:00}{(table.Times.HasZones ? " UTC" : "")}"
            : $"at {Format.Fixed(Math.Round(peak, 2) % 1)} of a cycle";
    }

    private string Duration(double time) =>
        !table.Times.HasDates
            ? Format.Number(time)
            : time switch
            {
                < 1.0 / 720 => $"{Format.Number(time * 86_400)} s",
                < 1.0 / 12 => $"{Format.Number(time * 1440)} min",
                < 2 => $"{Format.Number(time * 24)} h",
                _ => $"{Format.Number(time)} days",
            };
}

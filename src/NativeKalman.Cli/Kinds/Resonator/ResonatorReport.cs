using NativeKalman.Cli.Reports;
using NativeKalman.Cli.Summaries;
using NativeKalman.Engine;
using NativeKalman.Resonators;

namespace NativeKalman.Cli.Kinds;

/// <summary>The figures of a resonator model on its data: the whole field, and then each component.</summary>
internal sealed class ResonatorReport
{
    private const int MostTimes = 400;
    private const int MostCourses = 3;

    /// <summary>A place is uncertain if its sd is over this share of the typical size of what is shown.</summary>
    private const double Doubtful = 0.5;

    private readonly ResonatorFindings findings;
    private readonly ResonatorModel model;
    private readonly PassSettings settings;
    private readonly FieldView view;

    /// <summary>The typical distance of the data from the model's mean.</summary>
    private readonly double spread;

    /// <summary>The distinct time that the maps are of, and those around it that the courses show.</summary>
    private readonly int moment;
    private readonly int[] stretch;

    public ResonatorReport(ResonatorFindings findings, Invocation call)
    {
        this.findings = findings;
        model = findings.Model;
        settings = new PassSettings(call.Backend, call.Progress, call.Cancellation);
        view = new FieldView(model.Domain, findings.Sites);
        spread = RootMeanSquare(
            findings
                .Data.Series.Values.ToArray()
                .Where(double.IsFinite)
                .Select(value => value - model.Mean)
                .DefaultIfEmpty()
        );
        moment = findings.Times.Count / 2;
        double[] times = findings.Times.Times.ToArray();
        stretch = Stretch(times, model.Components.Max(component => component.FrequencyAt(times[moment])));
    }

    private string When => findings.Times.Dates.IsEmpty ? $"time {findings.Label(moment)}" : findings.Label(moment);

    private string Excerpt =>
        stretch.Length == findings.Times.Count
            ? ""
            : $" Figures over time show {stretch.Length} of the {Format.Count(findings.Times.Count, "time")}.";

    /// <summary>
    /// The times in the middle. Where they are so dense that these span few cycles they are spread out, but never to
    /// fewer than twenty a cycle, since a sparser choice would draw a false period.
    /// </summary>
    public static int[] Stretch(double[] times, double highestFrequency)
    {
        double middle = times[times.Length / 2],
            cycles = MostTimes / 20.0;
        int near = times.Count(time => Math.Abs(time - middle) * highestFrequency <= cycles / 2);
        int span = Math.Min(times.Length, Math.Max(MostTimes, near));
        return Array.ConvertAll(SeriesFigures.Choose(span, MostTimes), i => ((times.Length - span) / 2) + i);
    }

    public void Fill(Report report)
    {
        if (view.Places.Count == 0)
        {
            report.Paragraph("The domain is too thin to map.");
            return;
        }

        var snapshot = FieldTargets.Grid(
            model.Basis,
            findings.Times.Pick([moment]),
            view.Places,
            settings.CancellationToken
        );
        AddWhole(report, snapshot);
        int[] all = [.. Enumerable.Range(0, model.Components.Count)];
        var parts = FieldReader.Run(
            model,
            findings.Data,
            snapshot,
            ResonatorSystem.WithRates(model, all),
            paired: true,
            settings
        );
        foreach (int j in all)
        {
            AddComponent(report, j, parts);
        }
    }

    private static double[] Sds(IEnumerable<double> variances) => [.. variances.Select(Math.Sqrt)];

    private static (bool[], string) Beyond(double limit, double[] sds) =>
        (Array.ConvertAll(sds, sd => sd > limit), $"sd above {Format.Number(limit, 2)}");

    private static double RootMeanSquare(IEnumerable<double> values) =>
        Math.Sqrt(values.Average(value => value * value));

    private void AddWhole(Report report, FieldTargets snapshot)
    {
        Estimates whole = model.Smooth(findings.Data, snapshot, settings);
        double[] means = whole.Means.ToArray(),
            sds = Sds(whole.Variances.ToArray());
        report
            .Section(
                "The whole field",
                "The mean plus all components, without the measurement noise, in the middle of the data."
                    + view.Remark
                    + Excerpt
            )
            .Add(
                view.Figure($"At {When}", means, ColourScale.Sequential(means), sds, Beyond(Doubtful * spread, sds)),
                view.Figure("Its standard deviation", sds, ColourScale.Amount(sds.Max()))
            );
        if (findings.Data.HasFixedSites)
        {
            AddCourses(report);
        }
    }

    private void AddCourses(Report report)
    {
        FieldSeries data = findings.Data;
        int[] sites = SeriesFigures.Choose(data.Places.Count, MostCourses);
        Timeline times = findings.Times.Pick(stretch);
        var targets = FieldTargets.Grid(model.Basis, times, data.Places.Select(sites), settings.CancellationToken);
        Estimates field = model.Smooth(data, targets, settings);
        double[] x = times.Times.ToArray();
        report.Add(
            sites.Select(
                (site, column) =>
                    Chart
                        .OverTime($"At {data.Series.Names[site]}", times)
                        .Interval(x, field, column, 0, keyed: true)
                        .Points(x, Array.ConvertAll(stretch, time => data.Series[findings.Rows[time], site]), "data")
                        .Line(x, SeriesFigures.Means(field, column))
            )
        );
    }

    private void AddComponent(Report report, int j, FieldReader parts)
    {
        int fields = 2 * model.Components.Count;
        ResonatorComponent component = model.Components[j];
        double[] Own(double[] table) => [.. table.Where((_, i) => i % fields == 2 * j)];
        (double[] means, double[] sds) = (Own(parts.Means), Sds(Own(parts.Variances)));
        Locations sample = findings.Sites.Select(SeriesFigures.Choose(findings.Sites.Count, 50));
        double size = RootMeanSquare(findings.Course(j, stretch, sample).SelectMany(values => values));
        string heading = $"Component {j + 1}: {findings.Title(j)}";
        if (size < 1e-3 * spread)
        {
            report.Section(
                heading,
                "The data show no sign of this component: it is under a thousandth of their spread."
            );
            return;
        }

        report.Section(
            heading,
            (
                component.Oscillates
                    ? "The amplitude is half the swing from trough to peak. The phase is 0° at a peak and grows "
                        + "with time, so places with a higher phase peak earlier."
                    : "All that changes without oscillating, about the model's mean."
            )
                + $" Its typical size at the sites is "
                + $"{Format.Number(size, 2)}.{(view.IsProfile ? "" : " Hatched areas are uncertain.")}"
        );
        List<IFigure> figures =
        [
            view.Figure($"At {When}", means, ColourScale.Diverging(means), sds, Beyond(Doubtful * size, sds)),
        ];
        if (!component.Oscillates)
        {
            figures.Add(view.Figure("Its standard deviation", sds, ColourScale.Amount(sds.Max())));
        }
        else
        {
            double frequency = component.FrequencyAt(findings.Times.Times.Span[moment]);
            figures.AddRange(
                Cycles(j, new Oscillation(parts, j, fields / 2, _ => frequency, settings.Backend!), size, sds)
            );
        }

        report.Add(figures).Add(Course(j, sample));
    }

    private IFigure[] Cycles(int j, Oscillation now, double size, double[] sds)
    {
        double[] amplitude = now.Amplitude.Means.ToArray(),
            amplitudeSds = Sds(now.Amplitude.Variances.ToArray());
        (double[] phase, ColourScale phaseScale) = ColourScale.ForPhases(
            Array.ConvertAll(now.Phase.Means.ToArray(), double.RadiansToDegrees),
            -180,
            180
        );
        bool[] vague = Array.ConvertAll(Sds(now.Phase.Variances.ToArray()), sd => sd > Math.PI / 4);
        CycleAverage[] averages = findings.Averages(j, view.Places);
        double[] mean = Array.ConvertAll(averages, average => average.Amplitude);
        (double cycle, string unit) = findings.Clock(j);
        (double[] peak, ColourScale peakScale) = ColourScale.ForPhases(
            Array.ConvertAll(averages, average => average.Peak * cycle),
            0,
            cycle
        );
        bool[] wanders = Array.ConvertAll(averages, average => average.Steadiness < ResonatorFindings.Steady);
        return
        [
            view.Figure("Its standard deviation", sds, ColourScale.Amount(sds.Max())),
            view.Figure(
                "Amplitude then",
                amplitude,
                ColourScale.Sequential(amplitude),
                amplitudeSds,
                Beyond(Doubtful * size * Math.Sqrt(2), amplitudeSds)
            ),
            view.Figure("Phase then (degrees)", phase, phaseScale, doubt: (vague, "sd above 45°")),
            view.Figure(
                "Amplitude, mean over time",
                mean,
                ColourScale.Sequential(mean),
                doubt: view.IsProfile ? null : (Beyond(Doubtful * size, sds).Item1, "uncertain")
            ),
            view.Figure($"Usual peak ({unit})", peak, peakScale, doubt: (wanders, "varies")),
        ];
    }

    /// <summary>
    /// Along an interval the whole component fits in one picture; elsewhere a few sites stand for it.
    /// </summary>
    private IFigure Course(int j, Locations sample)
    {
        Timeline times = findings.Times.Pick(stretch);
        if (view.IsProfile)
        {
            return new SpaceTimeMap(
                "Over time",
                times,
                [.. FieldView.Coordinates(view.Places, 0)],
                findings.Course(j, stretch, view.Places)
            );
        }

        Locations places = sample.Select(SeriesFigures.Choose(sample.Count, MostCourses));
        double[][] rows = findings.Course(j, stretch, places);
        var chart = Chart.OverTime("Over time", times);
        for (int i = 0; i < places.Count; i++)
        {
            string name = $"at ({string.Join(", ", places[i].ToArray().Select(x => Format.Number(x)))})";
            chart.Line(times.Times.ToArray(), Array.ConvertAll(rows, row => row[i]), name);
        }

        return chart;
    }
}

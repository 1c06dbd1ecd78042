using NativeKalman.Resonators;

namespace NativeKalman.Reports;

/// <summary>The figures of a resonator model on its data: the whole field, and then each component.</summary>
internal sealed class ResonatorReport
{
    private const int MostTimes = 400;
    private const int MostCourses = 3;

    /// <summary>A place is uncertain if its sd is over this share of the typical size of what is shown.</summary>
    private const double Doubtful = 0.5;

    private readonly ResonatorSummary findings;
    private readonly ResonatorModel model;
    private readonly ReportOptions options;
    private readonly FieldView view;

    /// <summary>The typical distance of the data from the model's mean.</summary>
    private readonly double spread;

    /// <summary>The distinct time that the maps are of, and those around it that the courses show.</summary>
    private readonly int moment;
    private readonly int[] stretch;

    private ResonatorReport(ResonatorSummary findings, ReportOptions options)
    {
        this.findings = findings;
        model = findings.Model;
        this.options = options;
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

    private string When =>
        (findings.Times.Dates.IsEmpty ? "time " : "")
        + options.Label(findings.Data.Series.Timeline, findings.Rows[moment]);

    private string Excerpt =>
        stretch.Length == findings.Times.Count
            ? ""
            : $" Figures over time show {stretch.Length} of the {Format.Count(findings.Times.Count, "time")}.";

    public static FitDetails Of(ResonatorModel model, FieldSeries data, ReportOptions options)
    {
        var findings = new ResonatorSummary(model, data, options);
        return new FitDetails(data.Series, findings.Describe, page =>
            new ResonatorReport(findings, options).Fill(page)
        );
    }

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

    private void Fill(Page page)
    {
        if (view.Places.Count == 0)
        {
            page.Paragraph("The domain is too thin to map.");
            return;
        }

        AddWhole(page);
        var parts = findings.Parts.Snapshot(moment, view.Places, options.Progress, options.CancellationToken);
        for (int j = 0; j < parts.Count; j++)
        {
            AddComponent(page, j, parts[j].Value, parts[j].Oscillation);
        }
    }

    private static double[] Sds(IEnumerable<double> variances) => [.. variances.Select(Math.Sqrt)];

    private static (bool[], string) Beyond(double limit, double[] sds) =>
        (Array.ConvertAll(sds, sd => sd > limit), $"sd above {Format.Number(limit, 2)}");

    private static double RootMeanSquare(IEnumerable<double> values) =>
        Math.Sqrt(values.Average(value => value * value));

    /// <summary>The whole field, with a row for each of some distinct times and a column for each place.</summary>
    private Estimates Field(int[] rows, Locations places)
    {
        int[] cells = [.. Enumerable.Range(0, rows.Length * places.Count)];
        Timeline times = findings.Times.Select(cells.Select(cell => rows[cell / places.Count]));
        Estimates pairs = model.Smooth(
            findings.Data,
            times,
            places.Select(cells.Select(cell => cell % places.Count)),
            options.Engine,
            options.Progress,
            options.CancellationToken
        );
        return SeriesFigures.Cells(pairs, cells, Format.Numbered("place", places.Count));
    }

    private void AddWhole(Page page)
    {
        Estimates whole = Field([moment], view.Places);
        double[] means = whole.Means.ToArray(),
            sds = Sds(whole.Variances.ToArray());
        page.Section(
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
            AddCourses(page);
        }
    }

    private void AddCourses(Page page)
    {
        FieldSeries data = findings.Data;
        int[] sites = SeriesFigures.Choose(data.Places.Count, MostCourses);
        Timeline times = findings.Times.Select(stretch);
        Estimates field = Field(stretch, data.Places.Select(sites));
        double[] x = times.Times.ToArray();
        page.Add(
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

    private void AddComponent(Page page, int j, Estimates value, Oscillation? oscillation)
    {
        ResonatorComponent component = model.Components[j];
        (double[] means, double[] sds) = (value.Means.ToArray(), Sds(value.Variances.ToArray()));
        Locations sample = findings.Sites.Select(SeriesFigures.Choose(findings.Sites.Count, 50));
        double size = RootMeanSquare(findings.Parts.Course(j, stretch, sample).Values.ToArray());
        string heading = $"Component {j + 1}: {findings.Title(j)}";
        if (size < 1e-3 * spread)
        {
            page.Section(heading, "The data show no sign of this component: it is under a thousandth of their spread.");
            return;
        }

        page.Section(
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
        if (oscillation is null)
        {
            figures.Add(view.Figure("Its standard deviation", sds, ColourScale.Amount(sds.Max())));
        }
        else
        {
            figures.AddRange(Cycles(j, oscillation, size, sds));
        }

        page.Add(figures).Add(Course(j, sample));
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
        bool[] wanders = Array.ConvertAll(averages, average => average.Steadiness < ResonatorSummary.Steady);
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
        Timeline times = findings.Times.Select(stretch);
        if (view.IsProfile)
        {
            return new SpaceTimeMap(
                "Over time",
                findings.Parts.Course(j, stretch, view.Places),
                [.. FieldView.Coordinates(view.Places, 0)]
            );
        }

        Locations places = sample.Select(SeriesFigures.Choose(sample.Count, MostCourses));
        TimeSeries course = findings.Parts.Course(j, stretch, places);
        var chart = Chart.OverTime("Over time", times);
        for (int i = 0; i < places.Count; i++)
        {
            string name = $"at ({string.Join(", ", places[i].ToArray().Select(x => Format.Number(x)))})";
            chart.Line(times.Times.ToArray(), SeriesFigures.Column(course, i), name);
        }

        return chart;
    }
}

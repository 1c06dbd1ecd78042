using NativeKalman.Splines;
using NativeKalman.Statistics;
using static System.FormattableString;

namespace NativeKalman.FunctionalPca;

/// <summary>The data of a fit in standard form, the way back to their units, and how to run searches on them.</summary>
internal sealed class FitContext
{
    /// <summary>More knots would let the trend take what belongs to the scores.</summary>
    private const int MostDefaultKnots = 5;

    /// <summary>By default knots are at least this many steps apart, and two seasons.</summary>
    private const int StepsPerKnot = 12;

    /// <summary>Nearly all that twelve months can carry.</summary>
    private const int MostDefaultHarmonics = 5;

    // With fewer values than this at the average place, a site's own effect cannot be told from noise.
    private const int ValuesPerSite = 4;

    // In triangles times the square of the degree: about 200 cubic triangles.
    private const int OwnKernelsUpTo = 1800;

    private readonly IProgress<WorkProgress>? progress;
    private readonly CancellationToken cancellationToken;
    private readonly StepGrid grid;
    private readonly Scaler units;

    public FitContext(
        FieldSeries data,
        Triangulation mesh,
        FunctionalPcaFitOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(mesh);
        options.Validate();
        (Options, this.progress, this.cancellationToken) = (options, progress, cancellationToken);
        Report("building the splines", 0);
        mesh = mesh.For(data.Places);
        OutsidePlaces? outside = options.DropOutside ? new(data, mesh) : null;
        data = outside?.Inside ?? data;
        grid = FindGrid(data.Series);
        DataWarnings = [.. outside?.Warnings ?? [], .. SuspectTimes.Of(data.Series)];
        var readings = Readings.Of(data, grid, mesh);
        RequireSpread(readings.Places, mesh);

        var curves = new CurveBasis(ChooseTimeBasis(readings.Step[^1] + 1));
        int smoothness = options.Smoothness ?? Math.Min(1, options.Degree - 1);
        var surfaces = new SurfaceBasis(
            new SplineSpace(mesh, options.Degree, smoothness, WorkingBackend(mesh), cancellationToken),
            readings.Places
        );
        long[] keys = [.. readings.Step.Zip(readings.Place, (step, place) => ((long)step << 32) + surfaces.Row[place])];
        Array.Sort(keys, readings.Values);
        units = UnitsOf(readings);
        double[] values = units.Standardize(readings.Values);
        Sample = new Sample(surfaces, curves, readings.Step, Array.ConvertAll(keys, key => (int)key), values);
        HasSites = Sample.Count >= ValuesPerSite * Sample.Places;
    }

    public FunctionalPcaFitOptions Options { get; }

    /// <summary>The backend that was asked for.</summary>
    public Backend Backend => Options.Backend ?? Backend.Auto;

    public Sample Sample { get; }

    /// <summary>What must be said of the data, whatever the fit.</summary>
    public IReadOnlyList<CodedWarning> DataWarnings { get; }

    /// <summary>The unit of the sample's values: their standard deviation within a step.</summary>
    public double Scale => units.Scale;

    /// <summary>Whether the same places come back, in whatever shape the data were given.</summary>
    public bool HasSites { get; }

    public void Report(string stage, double fraction) =>
        progress?.Report(new WorkProgress(stage, Math.Min(1, fraction)));

    public int Limit(int iterations) => Math.Min(iterations, Options.MaxIterations ?? iterations);

    public EmSearch Search(Sample sample, Parameters shape) => new(sample, shape.Count, shape.Order, cancellationToken);

    public T[] Map<T>(int count, Func<int, T> job) =>
        Workers.Map(count, Sample.Backend.WorkerThreads(Sample.Surfaces.Size, Options.Threads), job, cancellationToken);

    public Spline[] Components(Parameters at) =>
        [.. Enumerable.Range(0, at.Count).Select(j => Sample.Surfaces.Space.Combine(at.Component(j)))];

    /// <summary>The model in the data's units, with μ1 and the components of norm 1 over the true domain.</summary>
    public FunctionalPcaModel ToModel(Parameters at, Prior prior)
    {
        (SplineSpace space, CurveBasis curves) = (Sample.Surfaces.Space, Sample.Curves);
        double unit = Scale * Math.Sqrt(space.Mesh.Area);
        SiteEffects? sites =
            at.Sites.Length == 0
                ? null
                : new SiteEffects(
                    space.Mesh,
                    Sample.Surfaces.Places,
                    [.. at.Sites.Select(effect => Scale * effect).Chunk(curves.SiteSize)],
                    Array.ConvertAll(prior.SiteVariances, variance => Scale * Scale * variance)
                );
        var mean = new MeanField(
            curves.Time,
            new Spline(
                space.Mesh,
                space.Degree,
                Array.ConvertAll(space.Expand(at.PlaceEffect), c => units.Centre + (unit * c))
            ),
            curves.Coefficients(at.TimeEffect, Scale),
            space.Combine(at.Interaction),
            curves.Coefficients(at.InteractionCurve, unit),
            sites
        );
        return new FunctionalPcaModel(
            grid,
            mean,
            Components(at),
            Array.ConvertAll(at.Scores, score => score.WithVariance(unit * unit * score.Variance)),
            Scale * Scale * at.Noise
        )
        {
            DropsOutside = Options.DropOutside,
        };
    }

    private static StepGrid FindGrid(TimeSeries series)
    {
        int[] rows =
        [
            .. Enumerable.Range(0, series.RowCount).Where(row => series.Row(row).ContainsAnyExcept(double.NaN)),
        ];
        Timeline times = series.Timeline.Select(rows.DistinctBy(row => series.Timeline.Times.Span[row]));
        return times.Count >= 4
            ? StepGrid.Of(times)
            : throw new ArgumentException(
                $"The data have values at {times.Count} different times; functional PCA needs at least 4."
            );
    }

    private static void RequireSpread(Locations places, Triangulation mesh)
    {
        Point2[] points = [.. Enumerable.Range(0, places.Count).Select(i => Point2.At(places, i))];
        Point2 far = points.MaxBy(point => (point - points[0]).Length);
        if (points.Length < 4 || !points.Any(point => new Triangle(points[0], far, point).Area > 1e-9 * mesh.Area))
        {
            throw new ArgumentException(
                $"The data have values at {points.Length} different places; a surface needs at least 4, "
                    + $"spread over the mesh and not all in a line."
            );
        }
    }

    /// <summary>The mean, and the pooled standard deviation within a step unless that is only rounding.</summary>
    private static Scaler UnitsOf(Readings readings)
    {
        var whole = Scaler.Of(readings.Values);
        if (!whole.Varies)
        {
            throw new ArgumentException(
                Invariant($"Every value is {readings.Values[0]}, so there is no variation to decompose.")
            );
        }

        if (whole.Scale is not (> 1e-100 and < 1e100))
        {
            throw new ArgumentException(
                "The variance of the values must be between 1e-200 and 1e200; change their unit."
            );
        }

        (double squares, int freedom) = (0, 0);
        int[] starts = ScoreSystem.StepStarts(readings.Step, 0, readings.Step[^1] + 1);
        foreach ((int first, int end) in starts.Zip(starts.Skip(1)).Where(step => step.First < step.Second))
        {
            squares += (end - first) * Math.Pow(Scaler.Of(readings.Values.AsSpan(first..end)).Scale, 2);
            freedom += end - first - 1;
        }

        double within = Math.Sqrt(squares / freedom);
        return within > 1e-6 * whole.Scale ? whole with { Scale = within } : whole;
    }

    /// <summary>
    /// A threaded BLAS would keep the folds from running side by side, and gains nothing on a small basis.
    /// </summary>
    private Backend WorkingBackend(Triangulation mesh) =>
        Backend.Blas is not null && (long)mesh.TriangleCount * Options.Degree * Options.Degree <= OwnKernelsUpTo
            ? Backend.Create(new() { InstructionSet = Backend.InstructionSet, Blas = "none" })
            : Backend;

    private TimeBasis ChooseTimeBasis(int steps)
    {
        double year = 12 / grid.Step;
        double? period = Options.Period switch
        {
            null => grid.Unit == StepUnit.Months && year >= 2 && steps >= 2 * year ? year : null,
            0 => null,
            double given when given > steps => throw new ArgumentException(
                Invariant($"The period is {given} steps, but the data cover only {steps} steps of {grid}.")
            ),
            double given => given,
        };
        int knots = Options.TrendKnots
            ?? Math.Clamp(1 + (int)(steps / Math.Max(StepsPerKnot, 2 * (period ?? 0))), 2, MostDefaultKnots);
        return new TimeBasis(
            steps - 1,
            knots,
            period,
            Options.Harmonics ?? (int)Math.Min(MostDefaultHarmonics, (period ?? 0) / 2)
        );
    }
}

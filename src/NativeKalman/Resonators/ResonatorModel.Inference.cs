using NativeKalman.Engine;

namespace NativeKalman.Resonators;

// What a model says of data. Where a method takes times and places they are pairs, and the result has a row for each.
public sealed partial class ResonatorModel
{
    /// <summary>The log-likelihood of the data, constants included.</summary>
    public double LogLikelihood(
        FieldSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        KalmanEngine
            .LogLikelihood(SystemFor(data, cancellationToken).Value, new(backend, progress, cancellationToken))
            .LogLikelihood;

    /// <summary>The log-likelihood with its exact derivative by every parameter.</summary>
    public ResonatorGradient Gradient(
        FieldSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => SystemFor(data, cancellationToken).Gradient(new(backend, progress, cancellationToken));

    /// <summary>
    /// The field without noise at each value of the data, missing ones included, in the shape of its series.
    /// </summary>
    public Estimates Smooth(
        FieldSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        var targets = FieldTargets.Of(Basis, data, cancellationToken);
        return Smooth(data, targets, new(backend, progress, cancellationToken)).Of(data);
    }

    /// <summary>The field without noise at pairs of a time and a place, given all the data.</summary>
    /// <exception cref="ArgumentException">A place is outside the domain.</exception>
    public Estimates Smooth(
        FieldSeries data,
        Timeline times,
        Locations places,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        var targets = FieldTargets.Pairs(Basis, times, places, cancellationToken);
        return Smooth(data, targets, new(backend, progress, cancellationToken)).At(times, places);
    }

    /// <summary>
    /// One component, or the sum of several, at pairs of a time and a place. They are counted from 0, and the model's
    /// mean is part of none.
    /// </summary>
    public Estimates SmoothComponents(
        FieldSeries data,
        IEnumerable<int> components,
        Timeline times,
        Locations places,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        var targets = FieldTargets.Pairs(Basis, times, places, cancellationToken);
        return SmoothSum(data, targets, Chosen(components), 0, new(backend, progress, cancellationToken))
            .At(times, places);
    }

    /// <summary>The amplitude and phase of one component, counted from 0, at pairs of a time and a place.</summary>
    /// <exception cref="ArgumentException">The component's frequency is zero.</exception>
    public Oscillation SmoothOscillation(
        FieldSeries data,
        int component,
        Timeline times,
        Locations places,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ResonatorComponent oscillator = Components[Chosen([component])[0]];
        if (!oscillator.Oscillates)
        {
            throw new ArgumentException(
                $"Amplitude and phase need a frequency above zero at all times, which {oscillator.Name} lacks."
            );
        }

        var targets = FieldTargets.Pairs(Basis, times, places, cancellationToken);
        StateSums view = ResonatorSystem.WithRates(this, [component]);
        var reader = FieldReader.Run(
            this,
            data,
            targets,
            view,
            paired: true,
            new(backend, progress, cancellationToken)
        );
        return new Oscillation(
            reader,
            0,
            1,
            target => oscillator.FrequencyAt(times.Times.Span[target]),
            backend ?? Backend.Auto
        ).At(times, places);
    }

    /// <summary>
    /// The data less some smoothed components, counted from 0, in the shape of its series. A missing value stays NaN.
    /// The variance is that of what was taken out.
    /// </summary>
    public Estimates Remove(
        FieldSeries data,
        IEnumerable<int> components,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        var targets = FieldTargets.Of(Basis, data, cancellationToken);
        StateSums view = ResonatorSystem.Sum(this, Chosen(components));
        var part = FieldReader.Run(this, data, targets, view, paired: false, new(backend, progress, cancellationToken));
        ReadOnlySpan<double> values = data.Series.Values.Span;
        for (int i = 0; i < values.Length; i++)
        {
            part.Means[i] = values[i] - part.Means[i];
            part.Variances[i] = double.IsNaN(values[i]) ? double.NaN : part.Variances[i];
        }

        return new Estimates(part.Means, part.Variances, targets.Width, backend ?? Backend.Auto).Of(data);
    }

    /// <summary>The <see cref="StateCount"/> states at each distinct time of the data.</summary>
    public Estimates SmoothStates(
        FieldSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => SmoothStates(data, withVariances: true, new(backend, progress, cancellationToken));

    /// <summary>New measurements, noise included, at pairs of a time and a place.</summary>
    public Estimates Forecast(
        FieldSeries data,
        Timeline times,
        Locations places,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Smooth(data, times, places, backend, progress, cancellationToken).PlusNoise([NoiseVariance]);

    /// <summary>Draws a measurement at each pair of a time and a place. A diffuse start is taken as zero.</summary>
    public FieldSeries Simulate(
        Timeline times,
        Locations places,
        int seed = 0,
        CancellationToken cancellationToken = default
    ) =>
        new(
            times,
            places,
            FieldSimulator.Draw(
                this,
                FieldTargets.Pairs(Basis, times, places, cancellationToken),
                seed,
                cancellationToken
            )
        );

    /// <summary>Draws a measurement at every site at every time. A diffuse start is taken as zero.</summary>
    public FieldSeries SimulateSites(
        Timeline times,
        Locations sites,
        int seed = 0,
        CancellationToken cancellationToken = default
    )
    {
        double[] values = FieldSimulator.Draw(
            this,
            FieldTargets.Grid(Basis, times, sites, cancellationToken),
            seed,
            cancellationToken
        );
        return new FieldSeries(new TimeSeries(times, values, sites.Count), sites);
    }

    internal Estimates Smooth(FieldSeries data, FieldTargets targets, in PassSettings settings) =>
        SmoothSum(data, targets, Enumerable.Range(0, Components.Count), Mean, settings);

    /// <summary>Without variances, which cost several times what the means do, those are left empty.</summary>
    internal Estimates SmoothStates(FieldSeries data, bool withVariances, in PassSettings settings)
    {
        var steps = new FieldSteps(Basis, data, null, settings.CancellationToken);
        int m = StateCount,
            rows = 0;
        double[] means = new double[Require.Size((long)steps.Times.Count * m, "The table of states")];
        double[] variances = new double[withVariances ? means.Length : 0];
        new ResonatorSystem(this, steps, settings.CancellationToken).Reverse(
            new()
            {
                Smoothed = new() { Mean = means, Variance = variances },
            },
            settings
        );

        // Rows of fixed sites that share a time are steps of their own, with the same state.
        for (int step = 0; step < steps.Times.Count; step++)
        {
            if (step == 0 || steps.Times.GapBefore(step) > 0)
            {
                Array.Copy(means, step * m, means, rows * m, m);
                Array.Copy(
                    variances,
                    withVariances ? step * m : 0,
                    variances,
                    withVariances ? rows * m : 0,
                    withVariances ? m : 0
                );
                rows++;
            }
        }

        Array.Resize(ref means, rows * m);
        Array.Resize(ref variances, withVariances ? rows * m : 0);
        return new Estimates(means, variances, m, settings.Backend ?? Backend.Auto).On(
            data.Series.Timeline.Select(data.Series.Timeline.DistinctRows()),
            Estimates.StateNames(m)
        );
    }

    private ResonatorSystem SystemFor(FieldSeries data, CancellationToken cancellationToken) =>
        new(this, new FieldSteps(Basis, data, null, cancellationToken), cancellationToken);

    private Estimates SmoothSum(
        FieldSeries data,
        FieldTargets targets,
        IEnumerable<int> components,
        double level,
        in PassSettings settings
    )
    {
        var reader = FieldReader.Run(
            this,
            data,
            targets,
            ResonatorSystem.Sum(this, components),
            paired: false,
            settings
        );
        foreach (ref double mean in reader.Means.AsSpan())
        {
            mean += level;
        }

        return new Estimates(reader.Means, reader.Variances, targets.Width, settings.Backend ?? Backend.Auto);
    }

    private int[] Chosen(IEnumerable<int> components)
    {
        ArgumentNullException.ThrowIfNull(components);
        int[] chosen = [.. components];
        return chosen.Length > 0 && chosen.All(j => j >= 0 && j < Components.Count)
            ? chosen
            : throw new ArgumentException(
                $"Choose one or more of the components 0 to {Components.Count - 1}, not [{string.Join(", ", chosen)}]."
            );
    }
}

using NativeKalman.Backends;
using NativeKalman.Engine;
using NativeKalman.StateSpace;

namespace NativeKalman.Resonators;

/// <summary>
/// A resonator model's components on some data, smoothed once and then read at any places. Components count from 0.
/// </summary>
public sealed class ResonatorDecomposition
{
    private readonly ResonatorModel model;
    private readonly FieldSeries data;
    private readonly EngineOptions options;

    // Only their means.
    private readonly Estimates states;

    /// <summary>Smooths the data.</summary>
    public ResonatorDecomposition(
        ResonatorModel model,
        FieldSeries data,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        (this.model, this.data, this.options) = (model, data, options);
        states = model.SmoothStates(data, withVariances: false, options.Settings(progress, cancellationToken));
    }

    /// <summary>The distinct times of the data.</summary>
    public Timeline Times => states.Timeline;

    /// <summary>
    /// The smoothed mean of a component, with a row for each listed entry of <see cref="Times"/> and a column for each
    /// place.
    /// </summary>
    public TimeSeries Course(int component, IReadOnlyList<int> rows, Locations places)
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(places);
        int size = model.Basis.Size,
            first = 2 * size * Checked(component);
        double[] functions = model.Basis.Tabulate(places),
            coefficients = new double[size];
        double[] values = new double[Require.Size((long)rows.Count * places.Count, "The table of times and places")];
        for (int i = 0; i < rows.Count; i++)
        {
            for (int n = 0; n < size; n++)
            {
                coefficients[n] = states.Mean(rows[i], first + (2 * n));
            }

            for (int place = 0; place < places.Count; place++)
            {
                values[(i * places.Count) + place] = Spans.Dot(functions.AsSpan(place * size, size), coefficients);
            }
        }

        return new TimeSeries(Times.Select(rows), values, places.Count);
    }

    /// <summary>
    /// An oscillating component's mean amplitude and usual peak at each place. Its cycles count from the time
    /// <paramref name="origin"/>.
    /// </summary>
    public IReadOnlyList<CycleAverage> Cycles(int component, Locations places, double origin)
    {
        ArgumentNullException.ThrowIfNull(places);
        return model.Components[Checked(component)].Oscillates
            ? CycleAverage.At(model, component, states, Times.Times.ToArray(), origin, places)
            : throw new ArgumentException(
                $"Component {component} does not oscillate at all times, so it has no cycles.",
                nameof(component)
            );
    }

    /// <summary>
    /// Every component at one entry of <see cref="Times"/>, with a row for each place, and its amplitude and phase if
    /// it oscillates. This takes one more pass over the data.
    /// </summary>
    public IReadOnlyList<(Estimates Value, Oscillation? Oscillation)> Snapshot(
        int row,
        Locations places,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        PassSettings settings = options.Settings(progress, cancellationToken);
        var targets = FieldTargets.Grid(model.Basis, Times.Slice(row, 1), places, cancellationToken);
        int[] all = [.. Enumerable.Range(0, model.Components.Count)];
        var reader = FieldReader.Run(
            model,
            data,
            targets,
            ResonatorSystem.WithRates(model, all),
            paired: true,
            settings
        );
        Timeline times = Times.Select(Enumerable.Repeat(row, places.Count));
        return Array.ConvertAll(all, j =>
        {
            double[] Own(double[] table) => [.. table.Where((_, i) => i % (2 * all.Length) == 2 * j)];
            ResonatorComponent component = model.Components[j];
            double frequency = component.FrequencyAt(Times.Times.Span[row]);
            return (
                new Estimates(Own(reader.Means), Own(reader.Variances), 1, settings.Backend!).At(times, places),
                component.Oscillates
                    ? new Oscillation(reader, j, all.Length, _ => frequency, settings.Backend!).At(times, places)
                    : null
            );
        });
    }

    private int Checked(int component)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(component);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(component, model.Components.Count);
        return component;
    }
}

using static NativeKalman.Resonators.ResonatorParameter;

namespace NativeKalman.Resonators;

/// <summary>
/// The model that a fit starts from, with the fixed values in place, and the parameters that it may move.
/// </summary>
internal static class StartingModel
{
    /// <summary>A broad oscillation has this damping for each unit of frequency: it halves in five cycles.</summary>
    private const double BroadDamping = 0.25;

    /// <summary>The damping, times the span of the data, of a component that lasts about as long as they do.</summary>
    private const double LastingDamping = 2;

    /// <summary>The first length scale, as a share of the domain's width.</summary>
    private const double LengthShare = 1.0 / 6;

    /// <summary>The components that the options ask for, at their broad first guess.</summary>
    public static ResonatorModel Guess(LaplaceBasis basis, ResonatorFitOptions options, DataScales scales)
    {
        SpatialKernel kernel = SpatialKernel.SquaredExponential(1, 1) with { Nu = options.Nu };
        double[] multiples = [.. Enumerable.Range(1, options.Harmonics).Select(k => (double)k)];
        IEnumerable<double> frequencies = options.Periods.SelectMany(period => multiples.Select(k => k / period));
        ResonatorComponent[] components =
        [
            .. options.SlowComponent ? [new ResonatorComponent(0, 0, 0, kernel)] : Array.Empty<ResonatorComponent>(),
            .. OnceEach(frequencies).Select(frequency => new ResonatorComponent(frequency, 0, 0, kernel)),
            .. options.Tracks.SelectMany(track =>
                multiples.Select(k => new ResonatorComponent(track.Scale(k), 0, 0, kernel))
            ),
        ];
        double noise = scales.Sd * scales.Sd / (components.Length + 1) / 2;
        return Reset(new(basis, components, scales.Mean, noise), _ => true, sharp: false, options, scales);
    }

    /// <summary>
    /// The model with the chosen components at a first guess: each has an equal share of the data's variance.
    /// </summary>
    /// <remarks>
    /// The likelihood has a maximum for each way of sharing out the spectrum. In a broad guess an oscillation remembers
    /// a few cycles and the slow component is far slower. In a <paramref name="sharp"/> one an oscillation is a line,
    /// and the slow component is red noise that reaches the lowest line. From a broad guess alone, an oscillation may
    /// widen to take in such noise, and leave its line.
    /// </remarks>
    public static ResonatorModel Reset(
        ResonatorModel model,
        Func<int, bool> chosen,
        bool sharp,
        ResonatorFitOptions options,
        DataScales scales
    )
    {
        LaplaceBasis basis = model.Basis;
        double length = LengthShare * Math.Pow(basis.Domain.Measure, 1.0 / basis.Domain.Dimension);
        double share = scales.Sd / Math.Sqrt(model.Components.Count + 1);
        double lowest = model
            .Components.Select(component => component.Frequency)
            .Where(f => f > 0)
            .DefaultIfEmpty()
            .Min();
        ResonatorComponent Fresh(ResonatorComponent component, int j)
        {
            double damping = Math.Max(
                LastingDamping / scales.Span,
                (component.Frequency > 0, sharp) switch
                {
                    (true, false) => BroadDamping * component.Frequency,
                    (true, true) => 0,
                    (false, true) => lowest > 0 ? Math.Tau * lowest : 0.5 / scales.Gap,
                    (false, false) => 0.5 / Math.Sqrt(scales.Span * scales.Gap),
                }
            );
            component = component
                .With(LengthScale, length)
                .With(Damping, damping)
                .With(Diffusion, damping * length * length / 10);
            component = Hold(component, j, basis, options, scales);
            return component.With(Magnitude, share / ComponentLevel.Of(component, basis, scales.Span).Sd);
        }

        return model.WithComponents(
            model.Components.Select((component, j) => chosen(j) ? Fresh(component, j) : component)
        );
    }

    /// <summary>The model on a basis, with the values that the options fix.</summary>
    public static ResonatorModel Hold(
        ResonatorModel model,
        LaplaceBasis basis,
        ResonatorFitOptions options,
        DataScales scales
    )
    {
        int count = model.Components.Count;
        if (options.Fixed.Any(entry => entry.Component < 0 || entry.Component >= count))
        {
            throw new ArgumentException($"A fixed parameter is of a component that the model lacks; it has {count}.");
        }

        double? Value(ResonatorParameter parameter) =>
            options.Fixed.LastOrDefault(entry => entry.Parameter == parameter).Value;
        return new ResonatorModel(
            basis,
            model.Components.Select((component, j) => Hold(component, j, basis, options, scales)),
            Value(Mean) ?? model.Mean,
            Value(NoiseVariance) ?? model.NoiseVariance
        );
    }

    public static (ResonatorParameter Parameter, int Component)[] Free(
        ResonatorModel model,
        ResonatorFitOptions options
    )
    {
        ResonatorParameter[] own = [Frequency, Damping, Diffusion, LengthScale, Magnitude];
        (ResonatorParameter Parameter, int Component)[] all =
        [
            (Mean, 0),
            (NoiseVariance, 0),
            .. model.Components.SelectMany((_, j) => own.Select(parameter => (parameter, j))),
        ];
        return Array.FindAll(all, entry =>
            !options.Fixed.Any(held => held.Covers(entry.Parameter, entry.Component))
            && (
                entry.Parameter != Frequency
                || (options.RefineFrequencies && model.Components[entry.Component] is { Track: null, Frequency: > 0 })
            )
        );
    }

    private static ResonatorComponent Hold(
        ResonatorComponent component,
        int j,
        LaplaceBasis basis,
        ResonatorFitOptions options,
        DataScales scales
    )
    {
        bool Held(ResonatorParameter parameter) => options.Fixed.Any(entry => entry.Covers(parameter, j));
        foreach (FixedParameter entry in options.Fixed.Where(entry => entry.Covers(entry.Parameter, j)))
        {
            component = entry.Value is { } value ? component.With(entry.Parameter, value) : component;
        }

        // Without damping there is no stationary start. A diffuse one would make the likelihood depend on the basis
        // and need as many sites as eigenfunctions, so the start is stated, as wide as the data.
        bool undamped =
            Held(Damping)
            && component.Damping == 0
            && (basis.Eigenvalues.Span[0] == 0 || (Held(Diffusion) && component.Diffusion == 0));
        double rate = Math.Max(Math.Tau * component.FrequencyAt(scales.First), 1 / Math.Sqrt(scales.Span * scales.Gap));
        return undamped && component.Start is null
            ? component with
            {
                Start = new ComponentStart(scales.Sd, scales.Sd * rate),
            }
            : component;
    }

    // The harmonic of one period may be another period.
    private static List<double> OnceEach(IEnumerable<double> frequencies)
    {
        List<double> kept = [];
        foreach (
            double frequency in frequencies.Where(frequency =>
                !kept.Any(other => Math.Abs(other - frequency) <= 1e-9 * other)
            )
        )
        {
            kept.Add(frequency);
        }

        return kept;
    }
}

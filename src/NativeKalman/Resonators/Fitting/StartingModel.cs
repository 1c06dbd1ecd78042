using static NativeKalman.Resonators.ResonatorParameter;

namespace NativeKalman.Resonators;

/// <summary>
/// The model that a fit starts from, with the fixed values in place, and the parameters that it may move.
/// </summary>
internal static class StartingModel
{
    /// <summary>
    /// Components that share the data's variance, remember a few cycles and vary over a part of the domain.
    /// </summary>
    public static ResonatorModel Guess(LaplaceBasis basis, ResonatorFitOptions options, DataScales scales)
    {
        double width = Math.Pow(basis.Domain.Measure, 1.0 / basis.Domain.Dimension),
            length = width / 6;
        SpatialKernel kernel = SpatialKernel.SquaredExponential(length, 1) with { Nu = options.Nu };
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
        double share = scales.Sd / Math.Sqrt(components.Length + 1);
        for (int j = 0; j < components.Length; j++)
        {
            double frequency = components[j].Frequency;
            double damping = Math.Max(
                2 / scales.Span,
                frequency > 0 ? frequency / 4 : 0.5 / Math.Sqrt(scales.Span * scales.Gap)
            );
            components[j] = Hold(
                components[j] with
                {
                    Damping = damping,
                    Diffusion = damping * length * length / 10,
                },
                j,
                basis,
                options,
                scales
            );
            components[j] = components[j]
                .With(Magnitude, share / ComponentLevel.Of(components[j], basis, scales.Span).Sd);
        }

        return new ResonatorModel(basis, components, scales.Mean, share * share / 2);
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

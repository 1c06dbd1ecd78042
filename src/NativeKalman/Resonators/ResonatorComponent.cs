using static System.FormattableString;

namespace NativeKalman.Resonators;

/// <summary>
/// One oscillating field. Its coefficient on the eigenfunction with eigenvalue λ follows f'' + a f' + b f = noise,
/// where a = damping + diffusion λ and b = a²/2 + (2π frequency)².
/// </summary>
public sealed record ResonatorComponent
{
    /// <summary>A component at a constant frequency; at zero it is a slow drift.</summary>
    public ResonatorComponent(double frequency, double damping, double diffusion, SpatialKernel kernel) =>
        (Frequency, Damping, Diffusion, Kernel) = (frequency, damping, diffusion, kernel);

    /// <summary>A component whose frequency changes over time.</summary>
    public ResonatorComponent(FrequencyTrack track, double damping, double diffusion, SpatialKernel kernel)
        : this(0, damping, diffusion, kernel) => Track = track ?? throw new ArgumentNullException(nameof(track));

    /// <summary>
    /// Cycles per unit of time. With a <see cref="Track"/> it reads as the mean of that, and setting it has no effect.
    /// </summary>
    public double Frequency
    {
        get => Track?.Mean ?? field;
        init => field = Parameter.NotNegative(value, "frequency");
    }

    /// <summary>The frequency over time, if it changes.</summary>
    public FrequencyTrack? Track { get; init; }

    /// <summary>γ: left alone, the broadest patterns fade as exp(-γ t / 2).</summary>
    public double Damping
    {
        get;
        init => field = Parameter.NotNegative(value, "damping");
    }

    /// <summary>χ: how much faster fine patterns fade, in squared units of length per unit of time.</summary>
    public double Diffusion
    {
        get;
        init => field = Parameter.NotNegative(value, "diffusion");
    }

    /// <summary>The covariance in space of the driving noise, which is white in time.</summary>
    public SpatialKernel Kernel
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Kernel));
    }

    /// <summary>
    /// If null, each coefficient starts from its stationary distribution, or diffuse if it is undamped.
    /// </summary>
    public ComponentStart? Start { get; init; }

    /// <summary>What messages call it.</summary>
    internal string Name =>
        Track is not null ? Invariant($"the component with a period near {1 / Frequency:G3}")
        : Frequency == 0 ? "the slow component"
        : Invariant($"the component with period {1 / Frequency:G5}");

    /// <summary>Whether its frequency is above zero at all times, so that it has an amplitude and a phase.</summary>
    public bool Oscillates => Track?.Values.Span.Contains(0) != true && Frequency > 0;

    /// <summary>The same with one parameter changed; unchanged for a parameter of the model as a whole.</summary>
    internal ResonatorComponent With(ResonatorParameter parameter, double value) =>
        parameter switch
        {
            ResonatorParameter.Frequency => this with { Frequency = value },
            ResonatorParameter.Damping => this with { Damping = value },
            ResonatorParameter.Diffusion => this with { Diffusion = value },
            ResonatorParameter.LengthScale => this with { Kernel = Kernel with { LengthScale = value } },
            ResonatorParameter.Magnitude => this with { Kernel = Kernel with { Magnitude = value } },
            _ => this,
        };

    /// <summary>a, for one eigenvalue.</summary>
    internal double DampingAt(double eigenvalue) => Damping + (Diffusion * eigenvalue);

    /// <summary>b, for one eigenvalue and frequency.</summary>
    internal double StiffnessAt(double eigenvalue, double frequency) =>
        (Math.Pow(DampingAt(eigenvalue), 2) / 2) + Math.Pow(Math.Tau * frequency, 2);

    /// <summary>Its frequency at a time, which follows its track if it has one.</summary>
    public double FrequencyAt(double time) => Track?.At(time) ?? Frequency;

    /// <summary>The cycles since time zero, or since the start of the track.</summary>
    internal double CyclesUntil(double time) => Track?.CyclesUntil(time) ?? (Frequency * time);

    /// <summary>Whether every coefficient starts from its stationary distribution.</summary>
    internal bool IsStationaryOn(LaplaceBasis basis) => Start is null && DampingAt(basis.Eigenvalues.Span[0]) > 0;

    internal bool StartsDiffuse(double eigenvalue) =>
        Start is null ? DampingAt(eigenvalue) == 0 : Start == ComponentStart.Diffuse;

    /// <summary>The variances of a coefficient and of its rate at the start, over the kernel's unit density.</summary>
    internal (double Value, double Rate) StartVariances(double eigenvalue, double frequency)
    {
        double rate = Kernel.Magnitude * Kernel.Magnitude / (2 * DampingAt(eigenvalue));
        return StartsDiffuse(eigenvalue) ? (0, 0)
            : Start is null ? (rate / StiffnessAt(eigenvalue, frequency), rate)
            : (Start.Sd * Start.Sd, Start.RateSd * Start.RateSd);
    }
}

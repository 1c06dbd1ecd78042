namespace NativeKalman.Resonators;

/// <summary>
/// What to fit. The components come in this order: the slow one, each period with its harmonics, and each track with
/// its harmonics. With no period, track or start, periods are proposed from the data's spectrum and then refined.
/// </summary>
public sealed record ResonatorFitOptions : FitOptions
{
    private const int MostHarmonics = 100;
    private const int MostRestarts = 10_000;

    /// <summary>The period of each oscillation, in the unit of the times; in days for dates.</summary>
    public IReadOnlyList<double> Periods { get; init; } = [];

    /// <summary>Oscillations whose frequency changes over time.</summary>
    public IReadOnlyList<FrequencyTrack> Tracks { get; init; } = [];

    /// <summary>Each period and track gets components at 1, 2, ... this many times its frequency.</summary>
    public int Harmonics { get; init; } = 1;

    /// <summary>Whether to add a component at frequency zero, for all that changes without oscillating.</summary>
    public bool SlowComponent { get; init; } = true;

    /// <summary>Whether to estimate the constant frequencies too, each on its own.</summary>
    public bool RefineFrequencies { get; init; }

    /// <summary>Where the field lives; found from the data if null.</summary>
    public Domain? Domain { get; init; }

    /// <summary>
    /// The shape of a domain that is found from the data; if null a box, or the sphere for sites that span continents.
    /// </summary>
    public DomainShape? Shape { get; init; }

    /// <summary>The number of eigenfunctions; if null, the one that best predicts places that are left out.</summary>
    public int? BasisSize { get; init; }

    /// <summary>ν of every component's Matérn kernel; null for the squared exponential.</summary>
    public double? Nu { get; init; } = DefaultNu;

    /// <summary>
    /// A model to start from. It gives the components, the domain and, unless that is set, the basis size.
    /// </summary>
    public ResonatorModel? Start { get; init; }

    /// <summary>The parameters to leave alone. Of two entries for one parameter the later counts.</summary>
    public IReadOnlyList<FixedParameter> Fixed { get; init; } = [];

    /// <summary>The number of starting points; if null 4, or 1 with a <see cref="Start"/>.</summary>
    public int? Restarts { get; init; }

    internal const double DefaultNu = 1.5;

    internal void Validate()
    {
        ValidateCommon();
        ArgumentNullException.ThrowIfNull(Periods);
        ArgumentNullException.ThrowIfNull(Tracks);
        ArgumentNullException.ThrowIfNull(Fixed);
        Refuse(Periods.Any(period => period is not (>= 1e-100 and <= 1e100)), "Each period must be a positive number.");
        Refuse(Tracks.Contains(null), "Tracks holds a null.");
        Refuse(
            Harmonics is < 1 or > MostHarmonics,
            $"The number of harmonics is {Harmonics}; it must be from 1 to {MostHarmonics}."
        );
        Refuse(
            Restarts is < 1 or > MostRestarts,
            $"The number of restarts is {Restarts}; it must be from 1 to {MostRestarts}."
        );
        Refuse(Shape is { } shape && !Enum.IsDefined(shape), $"{Shape} is not the shape of a domain.");
        Refuse(Domain is not null && Shape is not null, "Give a domain or a shape to find one of, not both.");
        Refuse(
            Start is not null
                && (
                    Periods.Count + Tracks.Count > 0
                    || Harmonics != 1
                    || !SlowComponent
                    || Nu != DefaultNu
                    || Domain is not null
                    || Shape is not null
                ),
            "A starting model has its own components, kernels and domain; do not give those as well."
        );
        foreach (FixedParameter entry in Fixed)
        {
            Refuse(!Enum.IsDefined(entry.Parameter), $"{entry.Parameter} is not a parameter.");
            Refuse(
                entry is { IsOfComponents: false, Component: not null },
                $"{entry.Parameter} belongs to no component."
            );
            bool frequency = entry.Parameter == ResonatorParameter.Frequency;
            Refuse(
                frequency && entry.Value is not null,
                "A frequency is held at that of its period; give it no value."
            );
            Refuse(
                !frequency && entry.Value is null && Start is null,
                $"To fix {entry.Parameter}, give a value or a starting model."
            );
        }
    }

    private static void Refuse(bool wrong, string message)
    {
        if (wrong)
        {
            throw new ArgumentException(message);
        }
    }
}

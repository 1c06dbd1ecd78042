using System.Globalization;

namespace NativeKalman.Resonators;

/// <summary>
/// A field in space and time that is a mean plus a sum of noisy oscillating fields, measured with noise at any places
/// and times. Each component is expanded in the eigenfunctions of the Laplacian on the domain.
/// </summary>
public sealed partial class ResonatorModel : IModel
{
    /// <summary>The largest state. One covariance of it takes 4.6 GB.</summary>
    internal const int MostStates = 24_000;

    /// <summary>A model with the given parameters.</summary>
    /// <param name="domain">Where the field lives.</param>
    /// <param name="basisSize">The number of eigenfunctions; it is rounded up to a whole eigenspace.</param>
    /// <param name="components">One or more oscillating fields.</param>
    /// <param name="mean">The level about which they vary.</param>
    /// <param name="noiseVariance">The variance of the measurement noise; zero is allowed.</param>
    public ResonatorModel(
        Domain domain,
        int basisSize,
        IEnumerable<ResonatorComponent> components,
        double mean,
        double noiseVariance
    )
        : this(
            (domain ?? throw new ArgumentNullException(nameof(domain))).Basis(basisSize),
            components,
            mean,
            noiseVariance
        ) { }

    internal ResonatorModel(
        LaplaceBasis basis,
        IEnumerable<ResonatorComponent> components,
        double mean,
        double noiseVariance
    )
    {
        ArgumentNullException.ThrowIfNull(components);
        Basis = basis;
        Components = [.. components];
        if (Components.Count == 0 || Components.Contains(null))
        {
            throw new ArgumentException("components must hold at least one component, and no null.");
        }

        if (2L * Components.Count * basis.Size > MostStates)
        {
            throw new ArgumentException(
                $"{Components.Count} components of {basis.Size} eigenfunctions need "
                    + $"{2L * Components.Count * basis.Size} states; the limit is {MostStates}, so lower basisSize."
            );
        }

        Mean = double.IsFinite(mean) ? mean : throw new ArgumentException("mean must be a finite number.");
        NoiseVariance = Parameter.NotNegative(noiseVariance, nameof(noiseVariance), double.MaxValue);
    }

    /// <inheritdoc/>
    public string Kind => "resonator";

    /// <summary>Where the field lives. It never changes with the data or with the places asked about.</summary>
    public Domain Domain => Basis.Domain;

    /// <summary>The eigenfunctions.</summary>
    public LaplaceBasis Basis { get; }

    /// <summary>The oscillating fields.</summary>
    public IReadOnlyList<ResonatorComponent> Components { get; }

    /// <summary>The level about which the field varies. It is part of no component.</summary>
    public double Mean { get; }

    /// <summary>The variance of the measurement noise.</summary>
    public double NoiseVariance { get; }

    /// <summary>
    /// The size of the state: for each component in turn, each coefficient and then its rate of change.
    /// </summary>
    public int StateCount => 2 * Components.Count * Basis.Size;

    /// <summary>The fixed sites that the model was fitted at, if any: a default for simulations.</summary>
    public Locations? Sites
    {
        get;
        init =>
            field =
                value is null || Domain.Admit(value).Count > 0 ? value : throw new ArgumentException("sites is empty.");
    }

    /// <summary>The median gap between the times that the model was fitted at: a default for simulations.</summary>
    public double? Gap
    {
        get;
        init => field = value is { } gap ? Parameter.Positive(gap, "gap") : null;
    }

    /// <summary>Whether the model is the same at all times, so that it also describes those before the data.</summary>
    internal bool IsStationary =>
        Components.All(component => component.Track is null && component.IsStationaryOn(Basis));

    /// <summary>Finds the maximum of the likelihood. The periods are all that the options need to say.</summary>
    /// <exception cref="ArgumentException">
    /// The options contradict each other or the data, or the data do not vary.
    /// </exception>
    public static ResonatorFit Fit(
        FieldSeries data,
        ResonatorFitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        return new ResonatorFitter(data, options ?? new(), progress, cancellationToken).Run();
    }

    /// <summary>Refuses a pass that would keep more covariances of the state than the machine has memory for.</summary>
    internal void RequireMemory(double covariances)
    {
        double needed = covariances * StateCount * StateCount * sizeof(double);
        if (needed > 1e9 && needed > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new ArgumentException(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{StateCount} states need about {needed / 1e9:F0} GB, which is more than this machine has; "
                        + $"lower the basis size."
                )
            );
        }
    }

    /// <summary>The same model with other components, such as ones that follow the frequencies of new data.</summary>
    public ResonatorModel WithComponents(IEnumerable<ResonatorComponent> components) =>
        new(Basis, components, Mean, NoiseVariance) { Sites = Sites, Gap = Gap };
}

namespace NativeKalman.Resonators;

/// <summary>The sizes of basis that a fit tries, and whether one is large enough for a kernel.</summary>
internal static class BasisChoice
{
    /// <summary>
    /// Functions beyond the number of sites are not estimated, but they carry the uncertainty between the sites.
    /// </summary>
    private const int FunctionsPerPlace = 3;

    /// <summary>
    /// A basis is too small for a kernel if more than this share of its variance lies beyond the last eigenvalue.
    /// </summary>
    public const double MostLost = 0.05;

    private const int LargestPilot = 16;
    private const int AlwaysAffordable = 49;
    private const double Growth = 1.5;

    /// <summary>The operations that a gradient on a basis of our choosing may take: a second or so.</summary>
    private const double Effort = 4e10;

    /// <summary>
    /// The basis on which the restarts run: the given one if that is cheap, and otherwise a small one.
    /// </summary>
    /// <remarks>It takes about three half-waves along each axis to make a field that is level over the sites.</remarks>
    public static LaplaceBasis Pilot(Domain domain, LaplaceBasis? given, DataScales scales) =>
        given is null ? domain.Basis(Math.Clamp(scales.ObservedPlaces / 4, 2 << domain.Dimension, LargestPilot))
        : given.Size <= LargestPilot || scales.Steps * Math.Pow(given.Size, 2) < 1e5 ? given
        : domain.Basis(LargestPilot);

    /// <summary>Whether a model's basis holds all its kernels with room to spare.</summary>
    public static bool IsAmple(ResonatorModel model) =>
        model.Components.All(component => Lost(component.Kernel, model.Basis) <= MostLost / 4);

    /// <summary>A larger basis; none if that is beyond the sites or the effort.</summary>
    public static LaplaceBasis? Next(ResonatorModel model, FieldSeries data, DataScales scales)
    {
        double values = (double)data.Series.ObservedCount / scales.Steps;
        double Operations(int size) =>
            6.0 * scales.Steps * Math.Pow(2.0 * model.Components.Count * size, 2) * (Math.Min(values, size) + 20);
        int next = (int)Math.Ceiling(Growth * model.Basis.Size);

        return
            next <= FunctionsPerPlace * scales.ObservedPlaces
            && (next <= AlwaysAffordable || Operations(next) <= Effort)
            ? model.Domain.Basis(next)
            : null;
    }

    /// <summary>The share of a kernel's variance that a basis leaves out.</summary>
    public static double Lost(SpatialKernel kernel, LaplaceBasis basis) =>
        kernel.ShareBeyond(Edge(basis), basis.Domain.Dimension);

    /// <summary>
    /// About the size that holds a kernel, or null if none does. By Weyl's law the count grows as λ^(d/2).
    /// </summary>
    public static int? Needed(SpatialKernel kernel, LaplaceBasis basis)
    {
        int dimension = basis.Domain.Dimension;
        for (double factor = 1; factor * basis.Size <= LaplaceBasis.MaxSize; factor *= 1.1)
        {
            if (kernel.ShareBeyond(Edge(basis) * Math.Pow(factor, 2.0 / dimension), dimension) <= MostLost)
            {
                return (int)Math.Ceiling(factor * basis.Size);
            }
        }

        return null;
    }

    /// <summary>The eigenvalue up to which a basis holds a spectrum; on a sphere, midway to the next degree.</summary>
    private static double Edge(LaplaceBasis basis) =>
        basis.Domain is SphereDomain sphere ? basis.Size / (sphere.Radius * sphere.Radius) : basis.Eigenvalues.Span[^1];
}

namespace NativeKalman.Resonators;

/// <summary>
/// The standard deviation of a component at a magnitude of 1, as a mean square over the domain, with the derivatives of
/// its logarithm. Data fix magnitude × this far better than the magnitude, so a fit searches over the product.
/// </summary>
internal readonly record struct ComponentLevel(
    double Sd,
    double FrequencySlope,
    double DampingSlope,
    double DiffusionSlope,
    double LengthScaleSlope
)
{
    /// <param name="component">Its magnitude is not used.</param>
    /// <param name="basis">The eigenfunctions.</param>
    /// <param name="span">
    /// The length of the data, which limits the memory of a component that is not stationary.
    /// </param>
    public static ComponentLevel Of(ResonatorComponent component, LaplaceBasis basis, double span)
    {
        ReadOnlySpan<double> eigenvalues = basis.Eigenvalues.Span;
        double least = component.IsStationaryOn(basis) ? 0 : 1 / span,
            omega = Math.Tau * component.Frequency;
        double total = 0,
            frequency = 0,
            damping = 0,
            diffusion = 0,
            lengthScale = 0;
        foreach (double lambda in eigenvalues)
        {
            double a = component.DampingAt(lambda) + least,
                b = (a * a / 2) + (omega * omega);
            double variance = component.Kernel.UnitDensity(lambda, basis.Domain.Dimension) / (2 * a * b);
            double gradA = -variance * ((1 / a) + (a / b));
            total += variance;
            frequency -= variance * 2 * Math.Tau * omega / b;
            damping += gradA;
            diffusion += gradA * lambda;
            lengthScale += variance * component.Kernel.LogDensitySlope(lambda, basis.Domain.Dimension);
        }

        double half = 0.5 / total;
        return new(
            Math.Sqrt(total / basis.Domain.Measure),
            frequency * half,
            damping * half,
            diffusion * half,
            lengthScale * half
        );
    }
}

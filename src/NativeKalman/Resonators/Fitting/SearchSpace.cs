using static NativeKalman.Resonators.ResonatorParameter;

namespace NativeKalman.Resonators;

/// <summary>
/// The free parameters of a model as a point without bounds or units. One that may be zero is unit × sinh²(x): a root
/// near zero, which makes that an ordinary maximum, and a logarithm beyond. A length scale swings between the limits
/// at which the basis stops telling it from zero or infinity, and a magnitude is searched as its component's sd.
/// </summary>
internal sealed class SearchSpace
{
    /// <summary>A start stays this far from zero, where the slope of a square vanishes.</summary>
    private const double LeastRoot = 0.05;

    /// <summary>A length scale may lie this factor beyond the wavelengths of the basis, at either end.</summary>
    private const double LengthReach = 10;

    private readonly ResonatorModel template;
    private readonly DataScales scales;

    /// <param name="template">Gives all that is not searched.</param>
    /// <param name="free">The parameters to search, with the component of each, or 0.</param>
    /// <param name="scales">The data's.</param>
    public SearchSpace(ResonatorModel template, (ResonatorParameter Parameter, int Component)[] free, DataScales scales)
    {
        (this.template, Free, this.scales) = (template, free, scales);
        ReadOnlySpan<double> eigenvalues = template.Basis.Eigenvalues.Span;
        Broadest = Math.Max(
            eigenvalues[0],
            4 * Math.PI / Math.Pow(template.Domain.Measure, 2.0 / template.Domain.Dimension)
        );
        Shortest = 1 / LengthReach / Math.Sqrt(Math.Max(eigenvalues[^1], Broadest));
        Longest = LengthReach / Math.Sqrt(Broadest);
    }

    public (ResonatorParameter Parameter, int Component)[] Free { get; }

    /// <summary>The least length scale.</summary>
    public double Shortest { get; }

    /// <summary>The greatest length scale.</summary>
    public double Longest { get; }

    /// <summary>About the smallest eigenvalue that is not zero.</summary>
    private double Broadest { get; }

    /// <summary>
    /// The point of a model with the same components, on any basis. It is kept off the bounds, where slopes vanish.
    /// </summary>
    public double[] PointOf(ResonatorModel model) => Array.ConvertAll(Free, entry =>
        {
            ResonatorComponent component = model.Components[entry.Component];
            double Root(double value) => Math.Max(LeastRoot, Math.Asinh(Math.Sqrt(value / Unit(entry.Parameter))));
            return entry.Parameter switch
            {
                Mean => (model.Mean - scales.Mean) / scales.Sd,
                NoiseVariance => Root(model.NoiseVariance),
                Frequency => (component.Frequency - template.Components[entry.Component].Frequency) * scales.Span,
                Damping => Root(component.Damping),
                Diffusion => Root(component.Diffusion),
                LengthScale => Math.Asin(
                    Math.Clamp(
                        (2 * Math.Log(component.Kernel.LengthScale / Shortest, Longest / Shortest)) - 1,
                        -0.99,
                        0.99
                    )
                ),
                _ => Root(
                    Math.Pow(component.Kernel.Magnitude * ComponentLevel.Of(component, model.Basis, scales.Span).Sd, 2)
                ),
            };
        });

    /// <summary>The model at a point, for values from which <paramref name="origin"/> has been taken.</summary>
    /// <exception cref="NumericalException">A parameter is out of all range there.</exception>
    public ResonatorModel ModelAt(ReadOnlySpan<double> point, double origin = 0)
    {
        ResonatorComponent[] components = [.. template.Components];
        (double mean, double noise) = (template.Mean - origin, template.NoiseVariance);
        for (int i = 0; i < Free.Length; i++)
        {
            (ResonatorParameter parameter, int j) = Free[i];
            double value = Transform(i, point[i]).Value;

            // A component's magnitude comes after its other parameters.
            value /= parameter == Magnitude ? ComponentLevel.Of(components[j], template.Basis, scales.Span).Sd : 1;
            if (!(Math.Abs(value) < 1e100))
            {
                throw new NumericalException($"{parameter} is out of range at the starting point; start elsewhere.");
            }

            (mean, noise) = (
                parameter == Mean ? scales.Mean - origin + value : mean,
                parameter == NoiseVariance ? value : noise
            );
            components[j] = components[j].With(parameter, value);
        }

        return new ResonatorModel(template.Basis, components, mean, noise);
    }

    /// <summary>Writes the derivatives by the point, from those by the parameters of its model.</summary>
    public void Chain(ReadOnlySpan<double> point, ResonatorModel model, ResonatorGradient by, Span<double> gradient)
    {
        for (int i = 0; i < Free.Length; i++)
        {
            (ResonatorParameter parameter, int j) = Free[i];
            ComponentGradient slopes = by.Components[j];
            var level = ComponentLevel.Of(model.Components[j], model.Basis, scales.Span);

            // With the sd held, the magnitude moves against the level.
            double gradLogMagnitude = Free.Contains((Magnitude, j))
                ? slopes.Magnitude * model.Components[j].Kernel.Magnitude
                : 0;
            gradient[i] =
                Transform(i, point[i]).Slope
                * parameter switch
                {
                    Mean => by.Mean,
                    NoiseVariance => by.NoiseVariance,
                    Frequency => slopes.Frequency - (gradLogMagnitude * level.FrequencySlope),
                    Damping => slopes.Damping - (gradLogMagnitude * level.DampingSlope),
                    Diffusion => slopes.Diffusion - (gradLogMagnitude * level.DiffusionSlope),
                    LengthScale => slopes.LengthScale - (gradLogMagnitude * level.LengthScaleSlope),
                    _ => slopes.Magnitude / level.Sd,
                };
        }
    }

    /// <summary>
    /// A value of a parameter that is next to nothing for these data; for a magnitude, as a variance.
    /// </summary>
    private double Unit(ResonatorParameter parameter) =>
        parameter switch
        {
            Damping => 0.1 / scales.Span,
            Diffusion => 0.01 / (scales.Span * Broadest),
            _ => 1e-4 * scales.Sd * scales.Sd,
        };

    private (double Value, double Slope) Transform(int index, double x)
    {
        (ResonatorParameter parameter, int j) = Free[index];
        double unit = Unit(parameter);
        switch (parameter)
        {
            case Mean:
                // The departure from the data's mean.
                return (scales.Sd * x, scales.Sd);
            case Frequency:
                double frequency = template.Components[j].Frequency + (x / scales.Span);
                return (Math.Abs(frequency), double.CopySign(1 / scales.Span, frequency));
            case LengthScale:
                double half = Math.Log(Longest / Shortest) / 2,
                    length = Shortest * Math.Exp(half * (1 + Math.Sin(x)));
                return (length, length * half * Math.Cos(x));
            case Magnitude:
                return (Math.Sqrt(unit) * Math.Abs(Math.Sinh(x)), double.CopySign(Math.Sqrt(unit) * Math.Cosh(x), x));
            default:
                return (unit * Math.Pow(Math.Sinh(x), 2), unit * Math.Sinh(2 * x));
        }
    }
}

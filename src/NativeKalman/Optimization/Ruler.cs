namespace NativeKalman.Optimization;

/// <summary>Measures moves against the typical sizes of the parameters.</summary>
/// <param name="scale">As <see cref="SearchOptions.Scale"/>.</param>
/// <param name="rounding">As <see cref="SearchOptions.GradientRounding"/>.</param>
internal sealed class Ruler(double[] scale, double rounding)
{
    /// <summary>A difference of gradients steps at most this many standard errors, so that it is local.</summary>
    private const double StepInErrors = 1e-4;

    /// <summary>It also steps at most this share of the parameters' sizes, for directions that are flat.</summary>
    private const double StepInSizes = 1e-6;

    public double[] Scale => scale;

    /// <summary>A parameter's scale, or its present size if that is larger.</summary>
    public double Size(int i, double value) => Math.Max(scale[i], Math.Abs(value));

    /// <summary>The largest change that a move makes, relative to the parameter's scale or its present size.</summary>
    public double Length(ReadOnlySpan<double> move, ReadOnlySpan<double> from)
    {
        double length = 0;
        for (int i = 0; i < move.Length; i++)
        {
            length = Math.Max(length, Math.Abs(move[i]) / Size(i, from[i]));
        }

        return length;
    }

    /// <summary>
    /// The negated Hessian times a direction that is about a standard error long, from a difference of gradients.
    /// Returns false if the objective has no value on either side.
    /// </summary>
    public bool TryCurve(
        Objective objective,
        Probe at,
        ReadOnlySpan<double> direction,
        Probe spare,
        Span<double> product
    )
    {
        double step = Math.Max(Math.Min(StepInErrors, StepInSizes / Length(direction, at.Point)), Math.Sqrt(rounding));
        if (!spare.TryStep(objective, at, step, direction) && !spare.TryStep(objective, at, step = -step, direction))
        {
            return false;
        }

        for (int i = 0; i < product.Length; i++)
        {
            product[i] = (at.Gradient[i] - spare.Gradient[i]) / step;
        }

        return true;
    }
}

namespace NativeKalman.Optimization;

/// <summary>What a search has learnt of H, the inverse of the objective's negated Hessian.</summary>
internal interface ICurvature
{
    /// <summary>direction = H gradient.</summary>
    void Direction(ReadOnlySpan<double> gradient, Span<double> direction);

    /// <summary>
    /// Learns from a step along the last direction, over which the gradient fell by <paramref name="fall"/>.
    /// </summary>
    void Update(double step, ReadOnlySpan<double> direction, ReadOnlySpan<double> fall);

    /// <summary>Replaces what was learnt along the way by the curvature at one point.</summary>
    /// <returns>A direction in which the objective curves upwards, if one was found.</returns>
    double[]? Measure(Objective objective, Probe at);
}

/// <summary>Measures moves against the typical sizes of the parameters.</summary>
internal sealed class Ruler(double[] scale)
{
    public double[] Scale => scale;

    /// <summary>The largest change that a move makes, relative to the parameter's scale or its present size.</summary>
    public double Length(ReadOnlySpan<double> move, ReadOnlySpan<double> from)
    {
        double length = 0;
        for (int i = 0; i < move.Length; i++)
        {
            length = Math.Max(length, Math.Abs(move[i]) / Math.Max(scale[i], Math.Abs(from[i])));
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
        double step = Math.Min(1e-4, 1e-6 / Length(direction, at.Point));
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

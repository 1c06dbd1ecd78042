using NativeKalman.Backends;

namespace NativeKalman.Optimization;

/// <summary>
/// A function to maximise, on the scale of a log-likelihood: returns its value and writes its exact gradient. Where it
/// has no value it returns one that is not finite, or throws a <see cref="NumericalException"/>.
/// </summary>
internal delegate double Objective(ReadOnlySpan<double> point, Span<double> gradient);

/// <summary>A point, with the objective's value and gradient there.</summary>
internal sealed class Probe(int size)
{
    public double[] Point { get; } = new double[size];

    public double[] Gradient { get; } = new double[size];

    public double Value { get; private set; }

    /// <summary>Evaluates at the start of a search, where having no value is an error.</summary>
    public static Probe At(Objective objective, ReadOnlySpan<double> point)
    {
        var probe = new Probe(point.Length);
        point.CopyTo(probe.Point);
        probe.Value = objective(point, probe.Gradient);
        return probe.IsFinite()
            ? probe
            : throw new NumericalException("The likelihood has no value at the starting point; start elsewhere.");
    }

    /// <summary>Evaluates at origin + step direction, and returns whether the objective has a value there.</summary>
    public bool TryStep(Objective objective, Probe origin, double step, ReadOnlySpan<double> direction)
    {
        origin.Point.CopyTo(Point, 0);
        Spans.AddScaled(step, direction, Point);
        return TryEvaluate(objective);
    }

    /// <summary>Evaluates at <see cref="Point"/>, and returns whether the objective has a value there.</summary>
    public bool TryEvaluate(Objective objective)
    {
        try
        {
            Value = Vectors.AllFinite(Point) ? objective(Point, Gradient) : double.NaN;
        }
        catch (NumericalException)
        {
            Value = double.NaN;
        }

        return IsFinite();
    }

    public void CopyFrom(Probe other)
    {
        other.Point.CopyTo(Point, 0);
        other.Gradient.CopyTo(Gradient, 0);
        Value = other.Value;
    }

    private bool IsFinite() => double.IsFinite(Value) && Vectors.AllFinite(Gradient);
}

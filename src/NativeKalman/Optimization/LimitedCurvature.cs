using NativeKalman.Backends;

namespace NativeKalman.Optimization;

/// <summary>Limited-memory BFGS: H is a scaled diagonal corrected by the latest steps.</summary>
internal sealed class LimitedCurvature(Ruler ruler) : ICurvature
{
    private const int Memory = 40;

    private readonly List<(double[] Step, double[] Fall, double Product)> pairs = [];
    private double sizing = 1;

    public IReadOnlyList<double[]> Flat => [];

    public void Direction(ReadOnlySpan<double> gradient, Span<double> direction)
    {
        Span<double> weights = stackalloc double[pairs.Count];
        gradient.CopyTo(direction);
        for (int k = pairs.Count - 1; k >= 0; k--)
        {
            weights[k] = Spans.Dot(pairs[k].Step, direction) / pairs[k].Product;
            Spans.AddScaled(-weights[k], pairs[k].Fall, direction);
        }

        for (int i = 0; i < direction.Length; i++)
        {
            direction[i] *= sizing * ruler.Scale[i] * ruler.Scale[i];
        }

        for (int k = 0; k < pairs.Count; k++)
        {
            double back = Spans.Dot(pairs[k].Fall, direction) / pairs[k].Product;
            Spans.AddScaled(weights[k] - back, pairs[k].Step, direction);
        }
    }

    public void Update(double step, ReadOnlySpan<double> direction, ReadOnlySpan<double> fall)
    {
        double product = step * Spans.Dot(direction, fall),
            squares = 0;
        if (!(product > 0))
        {
            return;
        }

        for (int i = 0; i < fall.Length; i++)
        {
            squares += Math.Pow(fall[i] * ruler.Scale[i], 2);
        }

        if (pairs.Count == Memory)
        {
            pairs.RemoveAt(0);
        }

        pairs.Add((direction.ToArray(), fall.ToArray(), product));
        Spans.Scale(step, pairs[^1].Step);
        sizing = product / squares;
    }

    // Exact steps on the local quadratic are conjugate gradients, and leave the Newton step in the memory.
    public double[]? Measure(Objective objective, Probe at)
    {
        var spare = new Probe(at.Point.Length);
        double[] residual = [.. at.Gradient],
            direction = [.. residual],
            product = [.. residual];
        for (int k = 0; k < Memory; k++)
        {
            Direction(residual, direction);
            Spans.Scale(1 / Math.Sqrt(Spans.Dot(residual, direction)), direction);
            if (!Vectors.AllFinite(direction) || !ruler.TryCurve(objective, at, direction, spare, product))
            {
                break;
            }

            double curvature = Spans.Dot(direction, product);
            if (!(curvature > 0))
            {
                return direction;
            }

            Update(1, direction, product);
            Spans.AddScaled(-Spans.Dot(residual, direction) / curvature, product, residual);
        }

        return null;
    }
}

using NativeKalman.Backends;

namespace NativeKalman.Optimization;

/// <summary>
/// Looks for higher ground far along directions in which the objective is locally flat. A variance that is 1e12 times
/// too small, or a rate that is 1,000 times too fast, has no gradient to speak of, and yet is no maximum.
/// </summary>
/// <remarks>
/// The paths multiply each parameter by a power of one factor. That covers all magnitudes in a few steps, and follows
/// the ridges on which only a ratio such as Σ / θ matters.
/// </remarks>
internal sealed class PlateauSearch(Objective objective, Ruler ruler)
{
    /// <summary>
    /// The logarithm of the factor of one step, 30. A parameter matters over about that range or more.
    /// </summary>
    private const double Stride = 3.4;

    /// <summary>A path reaches a factor of 1e20, which in a variance is 1e40.</summary>
    private const int MaxSteps = 14;

    /// <summary>A path ends once the objective has fallen by this much, since it has then left the plateau.</summary>
    private const double Cliff = 1;

    /// <summary>A parameter below this share of its scale counts as zero, and is moved by adding to it.</summary>
    private const double NearZero = 1e-3;

    /// <summary>A parameter that moves at less than this share of the fastest one's rate is left alone.</summary>
    private const double LeastRate = 0.02;

    private readonly Probe trial = new(ruler.Scale.Length);

    /// <summary>Where the last successful search ended.</summary>
    public Probe Best { get; } = new(ruler.Scale.Length);

    /// <summary>Whether a path along one of the directions, either way, gains more than is enough.</summary>
    public bool Improves(Probe origin, IEnumerable<double[]> directions, double enough) =>
        directions
            .Select(direction => Rates(origin.Point, direction))
            .Any(rates => Walk(origin, rates, Stride, enough) || Walk(origin, rates, -Stride, enough));

    /// <summary>
    /// The same span in reduced echelon form, so that each direction moves as few parameters as it can.
    /// </summary>
    public double[][] Separate(IEnumerable<double[]> directions, double[] point)
    {
        double[][] rows = [.. directions.Select(direction => direction.ToArray())];
        foreach (double[] row in rows)
        {
            int pivot = Enumerable.Range(0, row.Length).MaxBy(i => Math.Abs(row[i]) / ruler.Size(i, point[i]));
            foreach (double[] other in rows.Where(other => other != row && row[pivot] != 0))
            {
                Spans.AddScaled(-other[pivot] / row[pivot], row, other);
            }
        }

        return rows;
    }

    private bool IsZero(int i, double x) => Math.Abs(x) < NearZero * ruler.Scale[i];

    /// <summary>How fast each parameter's logarithm changes along a direction, with the fastest at 1.</summary>
    private double[] Rates(double[] point, double[] direction)
    {
        double[] rates = [.. direction.Select((move, i) => move / (IsZero(i, point[i]) ? ruler.Scale[i] : point[i]))];
        double fastest = rates.Max(Math.Abs);
        return Array.ConvertAll(rates, rate => Math.Abs(rate) < LeastRate * fastest ? 0 : rate / fastest);
    }

    private bool Walk(Probe origin, double[] rates, double stride, double enough)
    {
        double highest = origin.Value + enough,
            reached = 0;
        for (int step = 1; step <= MaxSteps && TryAt(origin, rates, step * stride); step++)
        {
            if (trial.Value > highest)
            {
                (highest, reached) = (trial.Value, step * stride);
                Best.CopyFrom(trial);
            }
            else if (reached != 0 || trial.Value < origin.Value - Cliff)
            {
                break;
            }
        }

        return reached != 0 && IsSmooth(origin, rates, reached);
    }

    /// <summary>
    /// Whether the gradient explains a short step on from the best point. It does not where a huge parameter has only
    /// rounded the data away.
    /// </summary>
    private bool IsSmooth(Probe origin, double[] rates, double reached)
    {
        if (!TryAt(origin, rates, reached + 0.01))
        {
            return false;
        }

        double change = trial.Value - Best.Value,
            expected = 0;
        for (int i = 0; i < rates.Length; i++)
        {
            expected += (trial.Point[i] - Best.Point[i]) * (trial.Gradient[i] + Best.Gradient[i]) / 2;
        }

        return Math.Abs(change - expected) < 0.1 * Math.Abs(change);
    }

    private bool TryAt(Probe origin, double[] rates, double distance)
    {
        for (int i = 0; i < rates.Length; i++)
        {
            double x = origin.Point[i],
                growth = distance * rates[i];

            // From zero, the first step is the parameter's scale.
            trial.Point[i] = IsZero(i, x)
                ? x + (ruler.Scale[i] * Math.Sinh(growth) / Math.Sinh(Stride))
                : x * Math.Exp(growth);
        }

        return trial.TryEvaluate(objective);
    }
}

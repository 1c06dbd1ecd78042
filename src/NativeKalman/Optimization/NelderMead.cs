namespace NativeKalman.Optimization;

/// <summary>
/// The simplex search of Nelder and Mead, for a few coordinates and no gradient. Math.NET's does its arithmetic through
/// the global provider, which the library must leave alone.
/// </summary>
internal sealed class NelderMead
{
    private const double Reflection = -1,
        Expansion = 2,
        Contraction = 0.5;

    /// <summary>Once is not enough, since the corners may just happen to lie on one contour.</summary>
    private const int LevelRounds = 2;

    private readonly Func<double[], double> objective;
    private readonly (double[] Point, double Value)[] corners;
    private int evaluations;

    private NelderMead(Func<double[], double> objective, double[] start, double step)
    {
        this.objective = objective;
        corners = new (double[], double)[start.Length + 1];
        for (int corner = 0; corner < corners.Length; corner++)
        {
            double[] point = [.. start.Select((x, axis) => axis == corner - 1 ? x + step : x)];
            corners[corner] = (point, objective(point));
        }
    }

    /// <summary>The best point found.</summary>
    /// <param name="objective">What is minimised.</param>
    /// <param name="start">The first corner.</param>
    /// <param name="step">How far the others are from it, each along an axis.</param>
    /// <param name="tolerance">The search ends when the corners' values differ by less.</param>
    /// <param name="mostEvaluations">Or after about this many evaluations.</param>
    public static double[] Minimize(
        Func<double[], double> objective,
        double[] start,
        double step,
        double tolerance,
        int mostEvaluations
    )
    {
        var search = new NelderMead(objective, start, step);
        for (int level = 0; search.evaluations < mostEvaluations; )
        {
            int[] ranks = [.. Enumerable.Range(0, start.Length + 1).OrderBy(corner => search.corners[corner].Value)];
            level = search.corners[ranks[^1]].Value - search.corners[ranks[0]].Value < tolerance ? level + 1 : 0;
            if (level == LevelRounds)
            {
                break;
            }

            search.Step(best: ranks[0], nextWorst: ranks[^2], worst: ranks[^1]);
        }

        return search.corners.MinBy(corner => corner.Value).Point;
    }

    private static double[] Along(double[] from, double[] to, double factor) =>
        [.. from.Select((x, axis) => x + (factor * (to[axis] - x)))];

    private void Step(int best, int nextWorst, int worst)
    {
        double reflected = TryMove(worst, Reflection),
            before = corners[worst].Value;
        if (reflected <= corners[best].Value)
        {
            TryMove(worst, Expansion);
        }
        else if (reflected >= corners[nextWorst].Value && TryMove(worst, Contraction) >= before)
        {
            for (int corner = 0; corner < corners.Length; corner++)
            {
                if (corner != best)
                {
                    corners[corner] = Evaluate(Along(corners[best].Point, corners[corner].Point, Contraction));
                }
            }
        }
    }

    /// <summary>Scales a corner about the centre of the others, and keeps the new one if it is better.</summary>
    private double TryMove(int corner, double factor)
    {
        var others = corners.Where((_, i) => i != corner);
        double[] centre = [.. corners[corner].Point.Select((_, axis) => others.Average(other => other.Point[axis]))];
        (double[] Point, double Value) moved = Evaluate(Along(centre, corners[corner].Point, factor));
        if (moved.Value < corners[corner].Value)
        {
            corners[corner] = moved;
        }

        return moved.Value;
    }

    private (double[] Point, double Value) Evaluate(double[] point)
    {
        evaluations++;
        return (point, objective(point));
    }
}

using NativeKalman.Backends;
using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>
/// Generalised least squares for the means and coefficients β. The standardised residuals are e + X β, where column j
/// of X is what the filter leaves of coefficient j's effect. Gram-Schmidt gives X W = Q, and so the best β, directions
/// W in which the information is the identity, and the coefficients that add nothing to those before them.
/// </summary>
/// <remarks>Working on X rather than X'X keeps a regressor such as Unix time apart from a constant.</remarks>
internal sealed class ShiftBasis
{
    /// <summary>
    /// A column must exceed its rounding error this many times. That allows for regressors written with 15 digits.
    /// </summary>
    private const double AboveRounding = 500;

    private readonly ShiftDesign design;
    private readonly List<double[]> orthonormal = [];
    private readonly List<double[]> directions = [];
    private readonly List<int> moving = [];
    private readonly List<int> held = [];
    private readonly SortedSet<int> undetermined = [];

    /// <summary>The rounding error of each column of X.</summary>
    private readonly double[] rounding;

    /// <exception cref="NumericalException">The filter fails at these values.</exception>
    public ShiftBasis(IParameters parameters, FitLikelihood likelihood, double[] values)
    {
        design = new ShiftDesign(parameters, likelihood, values);
        rounding = new double[values.Length];
        Array.ForEach(parameters.Shifts, Add);
    }

    /// <summary>The coefficients that the search moves.</summary>
    public IReadOnlyList<int> Moving => moving;

    /// <summary>For each of those, a change of all values that is one standard error long.</summary>
    public IReadOnlyList<double[]> Directions => directions;

    /// <summary>The coefficients that keep their starting values.</summary>
    public IReadOnlyList<int> Held => held;

    /// <summary>Those, and the coefficients that they cannot be told from.</summary>
    public IReadOnlySet<int> Undetermined => undetermined;

    /// <summary>The values with the best coefficients.</summary>
    public double[] Solve()
    {
        double[] values = [.. design.Values],
            move = new double[values.Length];
        if (moving.Count > 0)
        {
            Eliminate(design.Residuals(), move);
            Spans.AddScaled(1, move, values);
        }

        return values;
    }

    private static double Norm(double[] x) => Math.Sqrt(Spans.Dot(x, x));

    private void Add(int j)
    {
        (double[] column, rounding[j]) = design.Column(j);
        double[] direction = Vectors.Axis(rounding.Length, j);
        Eliminate(column, direction);
        Eliminate(column, direction);
        double norm = Norm(column),
            least = AboveRounding * direction.Zip(rounding, (weight, error) => Math.Abs(weight) * error).Sum();
        if (!(norm > least))
        {
            Array.Clear(column);
            norm = design.UnseenNorm(direction, least);
        }

        if (norm > least)
        {
            Spans.Scale(1 / norm, column);
            Spans.Scale(1 / norm, direction);
            orthonormal.Add(column);
            directions.Add(direction);
            moving.Add(j);
            return;
        }

        // Another coefficient takes part if its weight, in its own standard errors, is more than rounding.
        held.Add(j);
        undetermined.Add(j);
        undetermined.UnionWith(
            moving.Where(i => Math.Abs(direction[i]) > least * Norm([.. directions.Select(other => other[i])]))
        );
    }

    /// <summary>Takes from a column its part in the span of Q, and makes the same change to its direction.</summary>
    private void Eliminate(double[] column, double[] direction)
    {
        for (int k = 0; k < orthonormal.Count; k++)
        {
            double share = Spans.Dot(orthonormal[k], column);
            Spans.AddScaled(-share, orthonormal[k], column);
            Spans.AddScaled(-share, directions[k], direction);
        }
    }
}

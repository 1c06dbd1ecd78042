using NativeKalman.Backends;
using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>
/// The unconstrained numbers that a search moves, one for each parameter that is not held. Means and coefficients move
/// from their start along the directions of a <see cref="ShiftBasis"/>, and the others through their transforms.
/// </summary>
internal sealed class FitCoordinates
{
    private readonly FitLikelihood likelihood;
    private readonly double[] origin;
    private readonly double[] sizes;

    /// <summary>The parameter that each coordinate belongs to.</summary>
    private readonly int[] owners;

    /// <summary>The parameters that move by directions.</summary>
    private readonly int[] shifts;

    /// <summary>For each of those, the change of all values for each unit of its coordinate.</summary>
    private readonly double[][] directions;

    private readonly LevelKeeper levels;

    public FitCoordinates(IParameters parameters, FitLikelihood likelihood, double[] start, ShiftBasis? basis)
    {
        (Parameters, this.likelihood, origin, sizes) = (parameters, likelihood, start, parameters.Sizes(start));
        (shifts, directions) = ([.. basis?.Moving ?? []], [.. basis?.Directions ?? []]);
        (Held, Undetermined) = (basis?.Held ?? [], basis?.Undetermined ?? new HashSet<int>());
        owners = [.. Enumerable.Range(0, start.Length).Except(Held)];
        Start = Point(start);

        // A direction is one standard error long, and the spread of the data is √n of those.
        double[] scale = Space.ToScale(sizes);
        Scale = Array.ConvertAll(owners, i => shifts.Contains(i) ? Math.Sqrt(likelihood.RowCount) : scale[i]);
        levels = new LevelKeeper(parameters, likelihood, start, shifts, directions);
    }

    public IParameters Parameters { get; }

    /// <inheritdoc cref="ShiftBasis.Held"/>
    public IReadOnlyList<int> Held { get; }

    /// <inheritdoc cref="ShiftBasis.Undetermined"/>
    public IReadOnlySet<int> Undetermined { get; }

    public double[] Start { get; }

    /// <inheritdoc cref="SearchOptions.Scale"/>
    public double[] Scale { get; }

    public IEnumerable<int> All => Enumerable.Range(0, owners.Length);

    /// <summary>The highest order of an autoregression among the parameters, or 0.</summary>
    public int ArOrder => Order(movingAverage: false);

    /// <summary>The same for a moving average.</summary>
    public int MaOrder => Order(movingAverage: true);

    private ParameterSpace Space => Parameters.Space;

    public int ParameterOf(int coordinate) => owners[coordinate];

    public ParameterTransform? TransformOf(int coordinate) => Space.BlockOf(owners[coordinate])?.Transform;

    public int PlaceInBlock(int coordinate) =>
        Array.IndexOf(Space.BlockOf(owners[coordinate])!.Places, owners[coordinate]);

    public bool IsShift(int coordinate) => shifts.Contains(owners[coordinate]);

    public bool IsRoot(int coordinate) => Space.IsRoot(owners[coordinate]);

    /// <inheritdoc cref="ParameterTransform.Boundary"/>
    public double Boundary(int coordinate, double[] point) => Space.Boundary(owners[coordinate], point[coordinate]);

    /// <summary>The coordinates of some values, but with the means and coefficients at their start.</summary>
    public double[] Point(double[] values)
    {
        double[] full = Space.ToPoint(values);
        Array.ForEach(shifts, i => full[i] = 0);
        return Array.ConvertAll(owners, i => full[i]);
    }

    public double[] Values(ReadOnlySpan<double> point)
    {
        double[] full = Expand(point),
            values = Space.ToValues(full),
            move = new double[full.Length];
        for (int k = 0; k < shifts.Length; k++)
        {
            Spans.AddScaled(full[shifts[k]], directions[k], move);
        }

        levels.AddMove(full, values, move);
        foreach (int i in shifts)
        {
            values[i] = origin[i] + move[i];
        }

        return values;
    }

    /// <summary>From a gradient with respect to the values, which is destroyed, to that by the coordinates.</summary>
    public void PullBack(ReadOnlySpan<double> point, double[] gradValues, Span<double> gradient)
    {
        double[] full = Expand(point),
            along = new double[shifts.Length];
        Vectors.Project(directions, gradValues, along);
        levels.PullBack(full, gradValues, along);
        for (int k = 0; k < shifts.Length; k++)
        {
            gradValues[shifts[k]] = along[k];
        }

        Space.PullBack(full, gradValues);
        for (int k = 0; k < owners.Length; k++)
        {
            gradient[k] = gradValues[owners[k]];
        }
    }

    /// <summary>The log-likelihood as an <see cref="Objective"/>.</summary>
    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        double[] gradValues = new double[origin.Length];
        double value = Parameters.Evaluate(likelihood, Values(point), sizes, gradValues);
        PullBack(point, gradValues, gradient);
        return value;
    }

    /// <exception cref="NumericalException">The point stands for no valid model.</exception>
    public LinearModel Model(double[] point) => likelihood.Model(Parameters.Definition(Values(point)));

    /// <summary>The log-likelihood alone, or NaN where there is none.</summary>
    public double Value(double[] point) => likelihood.TryValue(() => Parameters.Definition(Values(point)));

    private int Order(bool movingAverage) =>
        Space
            .Blocks.Select(block =>
                block.Transform is LagTransform lags && lags.IsMovingAverage == movingAverage ? lags.Count : 0
            )
            .DefaultIfEmpty()
            .Max();

    /// <summary>A coordinate for every parameter. That of a held one is its value.</summary>
    private double[] Expand(ReadOnlySpan<double> point)
    {
        double[] full = [.. origin];
        for (int k = 0; k < owners.Length; k++)
        {
            full[owners[k]] = point[k];
        }

        return full;
    }
}

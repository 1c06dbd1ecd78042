using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>
/// Moves each shift against the parameters that it is coupled to, by the state's level times their change. So
/// x = φ x + c keeps its mean as φ moves, and the two are searched as easily at a level of 1e9 as at zero.
/// </summary>
internal sealed class LevelKeeper
{
    private readonly ParameterSpace space;
    private readonly double[] origin;
    private readonly int[] shifts;
    private readonly MeanCoupling[] couplings;

    /// <summary>The level of each state at the origin.</summary>
    private readonly double[] levels = [];

    /// <summary>For the coordinate of each shift, its effect on each level if those are stationary means.</summary>
    private readonly double[][] effects = [];

    /// <param name="parameters">The parameters of the fit.</param>
    /// <param name="likelihood">Its data.</param>
    /// <param name="origin">The values at which the search begins.</param>
    /// <param name="shifts">The shifts that move.</param>
    /// <param name="directions">For each, the change of all values for each unit of its coordinate.</param>
    public LevelKeeper(
        IParameters parameters,
        FitLikelihood likelihood,
        double[] origin,
        int[] shifts,
        double[][] directions
    )
    {
        (space, this.origin, this.shifts) = (parameters.Space, origin, shifts);
        couplings = [.. parameters.Couplings.Where(coupling => shifts.Contains(coupling.Shift))];
        if (couplings.Length == 0)
        {
            return;
        }

        LinearModel model = likelihood.Model(parameters.Definition(origin));
        bool isStationary =
            model.Definition.StateRegression.IsEmpty
            && Array.TrueForAll(couplings, coupling =>
                model.Definition.Initial.StartOf(coupling.State) == StateStart.Stationary
            );
        if (!isStationary)
        {
            levels = Levels(model, likelihood);
            return;
        }

        // With the exact mean, the shifts' coordinates are in effect those of the mean, which holds at a unit root too.
        levels = model.Start.Mean;
        double[] Effect(double[] direction)
        {
            LinearDefinition moved = parameters.Definition([.. origin.Zip(direction, (value, move) => value + move)]);
            return [.. likelihood.Model(moved).Start.Mean.Zip(model.Start.Mean, (after, before) => after - before)];
        }

        effects = model.Definition.StateIntercept.IsEmpty ? [] : Array.ConvertAll(directions, Effect);
    }

    /// <summary>
    /// Adds to the move of the shifts from their origin, given a coordinate and a value for each parameter.
    /// </summary>
    public void AddMove(double[] point, double[] values, double[] move)
    {
        foreach ((int parameter, int state, int shift) in couplings)
        {
            move[shift] -= Level(state, point) * (values[parameter] - origin[parameter]);
        }
    }

    /// <summary>
    /// Adds the effect of that move to the gradients by the coupled values and by the shifts' coordinates.
    /// </summary>
    public void PullBack(double[] point, double[] gradValues, double[] gradShifts)
    {
        double[] values = effects.Length == 0 ? origin : space.ToValues(point);
        foreach ((int parameter, int state, int shift) in couplings)
        {
            gradValues[parameter] -= Level(state, point) * gradValues[shift];
            for (int k = 0; k < effects.Length; k++)
            {
                gradShifts[k] -= effects[k][state] * (values[parameter] - origin[parameter]) * gradValues[shift];
            }
        }
    }

    /// <summary>The median of each state's filtered means, which a diffuse start does not disturb.</summary>
    private static double[] Levels(LinearModel model, FitLikelihood likelihood)
    {
        double[] means = likelihood.Filter(model, [likelihood.Longest])[0].Filtered.Means.ToArray();
        int m = model.StateCount;
        double Median(int state) =>
            Enumerable
                .Range(0, means.Length / m)
                .Select(row => means[(row * m) + state])
                .Order()
                .ElementAt(means.Length / m / 2);
        return [.. Enumerable.Range(0, m).Select(Median)];
    }

    private double Level(int state, double[] point)
    {
        double change = 0;
        for (int k = 0; k < effects.Length; k++)
        {
            change += point[shifts[k]] * effects[k][state];
        }

        return levels[state] + change;
    }
}

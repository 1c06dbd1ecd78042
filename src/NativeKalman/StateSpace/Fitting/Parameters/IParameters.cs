using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>The parameters of a fit as the user knows them, and the model that their values stand for.</summary>
internal interface IParameters
{
    IReadOnlyList<string> Names { get; }

    /// <summary>The transforms that keep the values valid.</summary>
    ParameterSpace Space { get; }

    /// <summary>The means and coefficients. They move only the model's means, and do so linearly.</summary>
    int[] Shifts { get; }

    /// <summary>Readings of the start, from the most literal to the one in natural units.</summary>
    IEnumerable<double[]> Starts();

    /// <summary>
    /// The values with the model's standard deviations multiplied by a factor, as far as they are free.
    /// </summary>
    double[] Rescale(double[] values, double factor);

    /// <summary>For each parameter, a change from these values that is large but not absurd.</summary>
    double[] Sizes(double[] values);

    /// <summary>The ways in which a shift can make up for another parameter's effect on the mean.</summary>
    IEnumerable<MeanCoupling> Couplings { get; }

    /// <exception cref="NumericalException">The values stand for no model.</exception>
    LinearDefinition Definition(double[] values);

    /// <summary>Returns the log-likelihood, and writes its gradient with respect to the values.</summary>
    double Evaluate(FitLikelihood likelihood, double[] values, double[] sizes, double[] gradient);
}

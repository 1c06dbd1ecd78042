using System.Text.Json.Serialization;

namespace NativeKalman.StateSpace;

/// <summary>A linear model fitted by maximum likelihood.</summary>
public sealed class LinearFit : IFit<LinearModel>
{
    [JsonConstructor]
    internal LinearFit(LinearModel model, FitSummary summary, IReadOnlyList<ParameterEstimate> parameters) =>
        (Model, Summary, Parameters) = (model, summary, [.. parameters]);

    /// <summary>The model at the estimates.</summary>
    public LinearModel Model { get; }

    /// <summary>The log-likelihood, why the search stopped, and what deserves a look.</summary>
    public FitSummary Summary { get; }

    /// <summary>The free parameters, in the order in which they were given.</summary>
    public IReadOnlyList<ParameterEstimate> Parameters { get; }

    /// <summary>The parameter of that name.</summary>
    public ParameterEstimate this[string name] =>
        Parameters.FirstOrDefault(parameter => parameter.Name == name)
        ?? throw new ArgumentException(
            $"There is no parameter '{name}'; there are "
                + $"{string.Join(", ", Parameters.Take(20).Select(each => each.Name))}."
        );

    /// <summary>The model, how the search ended, the estimates and any warnings.</summary>
    public override string ToString() => FitText.Of(this);
}

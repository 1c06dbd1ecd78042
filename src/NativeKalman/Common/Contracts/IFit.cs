using System.Text.Json.Serialization;

namespace NativeKalman;

/// <summary>What every fit gives.</summary>
public interface IFit
{
    /// <summary>The fitted model.</summary>
    [JsonConverter(typeof(Persistence.ModelConverter<IModel>))]
    IModel Model { get; }

    /// <summary>Its likelihood, how the search ended, and any warnings.</summary>
    FitSummary Summary { get; }

    /// <summary>The estimates that have names and standard errors; empty for a method that gives none.</summary>
    IReadOnlyList<ParameterEstimate> Parameters => [];
}

/// <summary>A fit whose model is a <typeparamref name="TModel"/>, such as an <see cref="ISeriesModel"/>.</summary>
public interface IFit<out TModel> : IFit
    where TModel : IModel
{
    /// <summary>The fitted model.</summary>
    new TModel Model { get; }

    IModel IFit.Model => Model;
}

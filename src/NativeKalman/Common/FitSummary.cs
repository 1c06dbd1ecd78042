using System.Globalization;
using System.Text.Json.Serialization;

namespace NativeKalman;

/// <summary>What every fit reports, beside its model.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record FitSummary
{
    [JsonConstructor]
    internal FitSummary() { }

    /// <summary>The log-likelihood of the data under the fitted model, constants included.</summary>
    [JsonInclude]
    public double LogLikelihood { get; internal init; }

    /// <summary>The number of free parameters.</summary>
    [JsonInclude]
    public int ParameterCount { get; internal init; }

    /// <summary>The number of rows, which is the n of <see cref="Bic"/>.</summary>
    [JsonInclude]
    public int RowCount { get; internal init; }

    /// <summary>Akaike's information criterion; smaller is better.</summary>
    public double Aic => (2.0 * ParameterCount) - (2 * LogLikelihood);

    /// <summary>The Bayesian information criterion; smaller is better.</summary>
    public double Bic => (Math.Log(RowCount) * ParameterCount) - (2 * LogLikelihood);

    /// <summary>Why the search stopped.</summary>
    [JsonInclude]
    public StopReason StopReason { get; internal init; }

    /// <summary>Whether the search ended as it should.</summary>
    public bool Converged => StopReason is StopReason.Converged or StopReason.PassesDone;

    /// <summary>The iterations of the search that gave the model.</summary>
    [JsonInclude]
    public int Iterations { get; internal init; }

    /// <summary>How long the whole fit took.</summary>
    [JsonInclude]
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>What deserves a look, such as an estimate on a boundary, a sentence each.</summary>
    public IReadOnlyList<string> Warnings => [.. CodedWarnings.Select(warning => warning.Text)];

    /// <summary>The same warnings, each with a code and a subject.</summary>
    [JsonInclude]
    public IReadOnlyList<CodedWarning> CodedWarnings { get; internal init; } = [];

    /// <summary>The backend that computed the fit.</summary>
    [JsonInclude]
    public Backend Backend { get; internal init; } = Backend.Managed;

    /// <summary>The outcome in a line, and any warnings.</summary>
    public override string ToString() => Outcome + TextTable.Lines(CodedWarnings);

    internal string Outcome =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{(Converged ? "Converged" : $"Not converged ({StopReason})")} after "
                + $"{FitText.Count(Iterations, "iteration")}: "
                + $"log-likelihood {LogLikelihood:F3}, AIC {Aic:F2}, BIC {Bic:F2}, "
                + $"{FitText.Count(ParameterCount, "parameter")}"
        );
}

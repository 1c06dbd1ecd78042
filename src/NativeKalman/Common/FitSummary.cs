namespace NativeKalman;

/// <summary>What every fit reports, beside its model.</summary>
public sealed record FitSummary
{
    internal FitSummary() { }

    /// <summary>The log-likelihood of the data under the fitted model, constants included.</summary>
    public double LogLikelihood { get; internal init; }

    /// <summary>The number of free parameters.</summary>
    public int ParameterCount { get; internal init; }

    /// <summary>The number of rows, which is the n of <see cref="Bic"/>.</summary>
    public int RowCount { get; internal init; }

    /// <summary>Akaike's information criterion; smaller is better.</summary>
    public double Aic => (2.0 * ParameterCount) - (2 * LogLikelihood);

    /// <summary>The Bayesian information criterion; smaller is better.</summary>
    public double Bic => (Math.Log(RowCount) * ParameterCount) - (2 * LogLikelihood);

    /// <summary>Why the search stopped.</summary>
    public StopReason StopReason { get; internal init; }

    /// <summary>Whether the search ended as it should.</summary>
    public bool Converged => StopReason is StopReason.Converged or StopReason.PassesDone;

    /// <summary>The iterations of the search that gave the model.</summary>
    public int Iterations { get; internal init; }

    /// <summary>How long the whole fit took.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>What deserves a look, such as an estimate on a boundary, a sentence each.</summary>
    public IReadOnlyList<string> Warnings
    {
        get => field ?? [.. CodedWarnings.Select(warning => warning.Text)];
        internal init;
    }

    /// <summary>The same warnings, each with a code and a subject.</summary>
    public IReadOnlyList<CodedWarning> CodedWarnings { get; internal init; } = [];

    /// <summary>The backend that computed the fit.</summary>
    public Backend Backend { get; internal init; } = Backend.Managed;
}

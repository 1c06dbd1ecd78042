namespace NativeKalman.StateSpace;

/// <summary>
/// The unconstrained numbers that a search moves, one for each parameter, and the model that they stand for.
/// </summary>
internal interface ICoordinates
{
    IReadOnlyList<string> Names { get; }

    double[] Start { get; }

    /// <summary>For each coordinate, a change that is large but not absurd.</summary>
    double[] Scale { get; }

    /// <summary>Whether a coordinate is the root of a variance, so that zero is a boundary of the model.</summary>
    bool IsRoot(int coordinate);

    LinearDefinition Definition(ReadOnlySpan<double> point);

    /// <summary>The parameters as the user knows them.</summary>
    double[] Parameters(double[] point);

    /// <summary>Returns the log-likelihood, and writes its gradient by the coordinates.</summary>
    double Evaluate(FitLikelihood likelihood, ReadOnlySpan<double> point, Span<double> gradient);
}

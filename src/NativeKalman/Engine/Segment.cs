namespace NativeKalman.Engine;

/// <summary>
/// The steps that one kernel call takes, with what the call leaves for the next and for its own reverse.
/// </summary>
internal struct Segment
{
    public int First;

    /// <summary>
    /// The filter lowers it to where it stopped: the history is full, the form changes, or the step failed.
    /// </summary>
    public int End;

    public bool SquareRoot;

    public Caution Caution;

    /// <summary>The step before which all values end, or 0 if more may follow.</summary>
    public int Horizon;

    /// <summary>How many terms of the log-likelihood it held back, as the diffuse states were too weak.</summary>
    public int Held;

    /// <summary>Whether the workspace holds what the previous segment worked out from the loadings.</summary>
    public bool Prepared;

    /// <inheritdoc cref="PassSettings.EarlierSteps"/>
    public long EarlierSteps;

    /// <inheritdoc cref="PassSettings.Renewal"/>
    public double Renewal;

    public int HistoryLength;

    public double LogLikelihood;

    /// <summary>The value of step <see cref="End"/> at which the square-root form failed, or -1.</summary>
    public int FailedValue;
}

namespace NativeKalman.Changepoints;

/// <summary>
/// What differs between the two sides of a change. Where several things do, it is the first of them here.
/// </summary>
public enum ChangeKind
{
    /// <summary>A step up or down. Any trend goes on as before.</summary>
    Level,

    /// <summary>The trend turns, with no step.</summary>
    Slope,

    /// <summary>A step, after which the trend differs too.</summary>
    LevelAndSlope,

    /// <summary>The size of the noise.</summary>
    Spread,

    /// <summary>How the series move together.</summary>
    Correlation,
}

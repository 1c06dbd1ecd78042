namespace NativeKalman.Changepoints;

/// <summary>
/// What a changepoint search looks at. Either way each value is first replaced by its rank in its series.
/// </summary>
public enum ChangepointFeatures
{
    /// <summary>A few smooth PSMF coefficients: changes in their levels, spreads or correlations.</summary>
    Psmf,

    /// <summary>The series themselves: changes in the level or the spread of any of them.</summary>
    Raw,
}

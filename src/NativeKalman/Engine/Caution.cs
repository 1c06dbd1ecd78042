namespace NativeKalman.Engine;

/// <summary>
/// Which cancellation makes the covariance form give up. The values are those of <c>nkal_caution</c>.
/// </summary>
internal enum Caution
{
    /// <summary>What reaches a later prediction.</summary>
    Likelihood,

    /// <summary>Also what only reaches a filtered variance.</summary>
    Variances,

    /// <summary>Also an exact value that no shock renews, since a stream cannot go back and start again.</summary>
    Stream,
}

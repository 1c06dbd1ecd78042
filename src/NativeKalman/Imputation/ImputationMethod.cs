namespace NativeKalman.Imputation;

/// <summary>The ways to fill holes.</summary>
public enum ImputationMethod
{
    /// <summary>Shared factors plus an idiosyncratic component for each series, smoothed in both directions.</summary>
    Factor = 0,

    /// <summary>PSMF with random-walk coefficients, or with the dynamics of a given start.</summary>
    Psmf = 1,

    /// <summary>rPSMF, which also learns the size of the noise as it goes.</summary>
    RobustPsmf = 2,
}

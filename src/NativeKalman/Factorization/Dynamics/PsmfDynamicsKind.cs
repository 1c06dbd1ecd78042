namespace NativeKalman.Factorization;

/// <summary>The forms of f, which moves a PSMF model's state x into row k.</summary>
public enum PsmfDynamicsKind
{
    /// <summary>x.</summary>
    RandomWalk,

    /// <summary>A x.</summary>
    Linear,

    /// <summary>cos(2π f k + x), for each coefficient.</summary>
    Cosine,

    /// <summary>a sin(2π f k + b x) + c cos(2π g k + h x), for each coefficient.</summary>
    Harmonic,

    /// <summary>
    /// Each coefficient is a Matérn-3/2 process. The state is the coefficients and then their slopes.
    /// </summary>
    Matern32,

    /// <summary>A function written in C#.</summary>
    Custom,
}

namespace NativeKalman.StateSpace;

/// <summary>A log-likelihood with its exact derivatives.</summary>
public sealed class LinearGradient
{
    internal LinearGradient(double logLikelihood, LinearDefinition by, Backend backend) =>
        (LogLikelihood, By, Backend) = (logLikelihood, by, backend);

    /// <summary>The log-likelihood, constants included.</summary>
    public double LogLikelihood { get; }

    /// <summary>
    /// The derivative by each entry of each matrix that the model has, in that matrix's place: <c>By.Transition[0,
    /// 1]</c>. The effect on a stationary start is included. The derivative G by a covariance C is symmetric, and a
    /// change in C adds trace(G dC).
    /// </summary>
    public LinearDefinition By { get; }

    /// <summary>The backend that computed it.</summary>
    public Backend Backend { get; }
}

using MathNet.Numerics.LinearAlgebra;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>A log-likelihood and its derivatives by each entry of the model's parameters, with Σ held.</summary>
public sealed class FactorOuGradient
{
    internal FactorOuGradient() { }

    /// <summary>The log-likelihood.</summary>
    public double LogLikelihood { get; internal init; }

    /// <summary>By each entry of Θ.</summary>
    public Matrix<double> Theta { get; internal init; } = null!;

    /// <summary>By each entry of Z.</summary>
    public Matrix<double> Loadings { get; internal init; } = null!;

    /// <summary>By each series' mean.</summary>
    public Vector<double> Mean { get; internal init; } = null!;

    /// <summary>By each series' noise variance.</summary>
    public Vector<double> NoiseVariance { get; internal init; } = null!;

    /// <summary>By the subject variances, if the model has them.</summary>
    public Vector<double>? SubjectVariance { get; internal init; }

    /// <summary>By the inputs' drive and shift, if the model has inputs.</summary>
    public OuInputs? Inputs { get; internal init; }

    /// <summary>The backend that computed them.</summary>
    public Backend Backend { get; internal init; } = Backend.Managed;
}

namespace NativeKalman.Backends;

/// <summary>
/// A PSMF filter between two rows, for (y - offset) / scale = C x + noise: the twin of <c>nkal_psmf</c>, and the same
/// on every backend. Matrices are column-major.
/// </summary>
internal sealed class PsmfFilter
{
    private readonly double[][] arrays;

    public PsmfFilter(int series, int rank, int states, PsmfMotion motion, int parameterCount)
    {
        (Series, Rank, States, Motion) = (series, rank, states, motion);
        arrays =
        [
            Offsets = new double[series],
            Scales = new double[series],
            LogScales = new double[series],
            Dictionary = new double[series * rank],
            DictionaryCovariance = new double[rank * rank],
            Mean = new double[states],
            Covariance = new double[states * states],
            ProcessCovariance = new double[states * states],
            Noise = new double[series],
            Parameters = new double[parameterCount],
            Gradient = new double[parameterCount],
            Moments = new double[2 * parameterCount],
        ];
        Given = motion == PsmfMotion.Given ? new double[states * (states + 1)] : [];
        GivenGradient = motion == PsmfMotion.Given ? new double[states] : [];
    }

    /// <summary>d.</summary>
    public int Series { get; }

    /// <summary>r.</summary>
    public int Rank { get; }

    /// <summary>m, of which the first r are the coefficients.</summary>
    public int States { get; }

    public PsmfMotion Motion { get; }

    public double[] Offsets { get; }

    public double[] Scales { get; }

    public double[] LogScales { get; }

    /// <summary>C, d x r.</summary>
    public double[] Dictionary { get; }

    /// <summary>V, r x r.</summary>
    public double[] DictionaryCovariance { get; }

    public double[] Mean { get; }

    public double[] Covariance { get; }

    public double[] ProcessCovariance { get; }

    /// <summary>The diagonal of R, positive.</summary>
    public double[] Noise { get; }

    /// <summary>θ.</summary>
    public double[] Parameters { get; }

    /// <summary>Of the log-likelihood by θ. A pass adds to it, and a step of Adam uses it up.</summary>
    public double[] Gradient { get; }

    /// <summary>Adam's running means of the gradient, and then of its square.</summary>
    public double[] Moments { get; }

    /// <summary>
    /// Under <see cref="PsmfMotion.Given"/>, the next state and then its Jacobian. A pass leaves θ alone.
    /// </summary>
    public double[] Given { get; }

    /// <summary>A pass adds to it the derivative of the log-likelihood by the given state.</summary>
    public double[] GivenGradient { get; }

    /// <summary>If positive, θ takes a step of Adam after each row.</summary>
    public double LearningRate { get; set; }

    /// <summary>0 for the Gaussian filter.</summary>
    public double DegreesOfFreedom { get; set; }

    /// <summary>A pass adds to it.</summary>
    public double LogLikelihood { get; set; }

    /// <summary>The k of the last row.</summary>
    public long Step { get; set; }

    /// <summary>Adam's steps so far.</summary>
    public long Updates { get; set; }

    public PsmfFilter Clone()
    {
        var copy = new PsmfFilter(Series, Rank, States, Motion, Parameters.Length);
        copy.CopyFrom(this);
        return copy;
    }

    /// <summary>Takes the numbers of a filter of the same shape, without allocating.</summary>
    public void CopyFrom(PsmfFilter other)
    {
        for (int i = 0; i < arrays.Length; i++)
        {
            other.arrays[i].AsSpan().CopyTo(arrays[i]);
        }

        (LearningRate, DegreesOfFreedom, LogLikelihood) = (
            other.LearningRate,
            other.DegreesOfFreedom,
            other.LogLikelihood
        );
        (Step, Updates) = (other.Step, other.Updates);
    }
}

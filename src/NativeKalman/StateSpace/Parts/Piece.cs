namespace NativeKalman.StateSpace;

/// <summary>
/// What one builder of <see cref="Part"/> adds to a model. Its states are counted from 0, and the series sees the
/// first.
/// </summary>
internal sealed class Piece(int states)
{
    public int States => states;

    public double[,] Transition { get; } = new double[states, states];

    public double[] Variances { get; } = new double[states];

    public double[] Loadings { get; } = [.. Enumerable.Range(0, states).Select(i => i == 0 ? 1.0 : 0)];

    public StateStart Start { get; set; } = StateStart.Diffuse;

    /// <summary>Its coefficient is the piece's state, or a parameter if there is none.</summary>
    public string? Regressor { get; init; }

    public double? Mean { get; init; }

    public double Noise { get; init; }

    public List<FreeParameter> Free { get; } = [];

    public static double RequireVariance(double variance, string name) =>
        variance is >= 0 and <= double.MaxValue
            ? variance
            : throw new ArgumentException(
                FormattableString.Invariant(
                    $"The variance of {name} is {variance}; it must be finite and not negative."
                )
            );

    /// <summary>Gives some states shocks of one variance, which is a free parameter unless it is zero.</summary>
    public Piece Shock(string name, double variance, params int[] shocked)
    {
        Array.ForEach(shocked, i => Variances[i] = RequireVariance(variance, name));
        if (variance > 0)
        {
            Free.Add(new FreeParameter(name, Array.ConvertAll(shocked, i => new Entry(Slot.ProcessCovariance, i, i))));
        }

        return this;
    }
}

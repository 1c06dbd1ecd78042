namespace NativeKalman.Resonators;

/// <summary>
/// What is known of a component at the first row of the data, in place of its stationary distribution.
/// </summary>
public sealed record ComponentStart
{
    /// <summary>A start with mean zero and the spatial correlation of the component's kernel.</summary>
    /// <param name="sd">The standard deviation of the component.</param>
    /// <param name="rateSd">That of its rate of change; about 2π frequency times <paramref name="sd"/>.</param>
    public ComponentStart(double sd, double rateSd)
    {
        Sd = Parameter.NotNegative(sd, nameof(sd));
        RateSd = Parameter.NotNegative(rateSd, nameof(rateSd));
    }

    private ComponentStart() => Sd = RateSd = double.PositiveInfinity;

    /// <summary>Nothing is known. The data must then determine every coefficient of the basis.</summary>
    public static ComponentStart Diffuse { get; } = new();

    /// <summary>The standard deviation of the component; infinite if diffuse.</summary>
    public double Sd { get; }

    /// <summary>The standard deviation of its rate of change; infinite if diffuse.</summary>
    public double RateSd { get; }
}

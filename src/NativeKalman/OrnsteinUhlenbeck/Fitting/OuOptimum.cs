using NativeKalman.Optimization;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// Where a search ended, with the rotation fixed and each variance that came to rest at zero set to it.
/// </summary>
internal sealed class OuOptimum
{
    /// <summary>
    /// The ratio of the smallest root of L L' to the largest at which the canonical form loses digits.
    /// </summary>
    private const double WeakRatio = 0.01;

    /// <summary>
    /// Setting one parameter to zero may cost this much log-likelihood, which is about the search's tolerance.
    /// </summary>
    private const double Negligible = 1e-5;

    /// <summary>A root of a variance larger than this is not tried at zero.</summary>
    private const double Small = 0.05;

    public OuOptimum(OuObjective objective, OuLayout layout, SearchResult search, Backend backend)
    {
        Objective = objective;
        Layout = layout;
        Search = search;
        Point = [.. search.Point];
        layout.SetFactors(
            Point,
            layout.Theta(search.Point),
            layout.Loadings(search.Point),
            backend,
            0,
            double.MaxValue
        );
        Value = search.Value;
        Held = new bool[layout.Length];
        Array.ForEach(objective.Fixed, entry => Held[entry] = true);
        foreach (int entry in Enumerable.Range(0, layout.Series + layout.Offsets).Select(layout.Root))
        {
            TryZero(entry);
        }

        for (int j = 0; j < layout.Factors; j++)
        {
            TryZero(layout.Dynamics(j, j));
            Held.AsSpan(layout.Dynamics(j + 1, j), layout.Factors - j - 1).Fill(true);
        }
    }

    public OuObjective Objective { get; }

    public OuLayout Layout { get; }

    public SearchResult Search { get; }

    /// <summary>What every start reached, highest first.</summary>
    public required double[] Rivals { get; init; }

    public double[] Point { get; }

    public double Value { get; private set; }

    /// <summary>The parameters on a boundary, and those that only fix the rotation.</summary>
    public bool[] Held { get; }

    /// <summary>The number of directions in which the factors get no shocks of their own.</summary>
    public int SmoothDirections => Enumerable.Range(0, Layout.Factors).Count(k => Held[Layout.Dynamics(k, k)]);

    /// <summary>Whether the eigenvalues of L L' lie more than a factor of 10,000 apart.</summary>
    public bool HasWeakDiffusion =>
        Math.Abs(Point[Layout.Dynamics(Layout.Factors - 1, Layout.Factors - 1)]) < WeakRatio * Point[0];

    /// <summary>The series whose noise would fall further, and raise the likelihood without end.</summary>
    public IEnumerable<int> Unbounded =>
        Enumerable
            .Range(0, Layout.Series)
            .Where(i => !Held[Layout.Root(i)] && Math.Pow(Point[Layout.Root(i)], 2) < OuObjective.LeastNoise);

    public StopReason StopReason => Unbounded.Any() ? StopReason.Stalled : Search.StopReason;

    /// <summary>Raises each eigenvalue of L L' to at least <paramref name="least"/>.</summary>
    public void RaiseDamping(double least)
    {
        foreach (int entry in Enumerable.Range(0, Layout.Factors).Select(k => Layout.Dynamics(k, k)))
        {
            Held[entry] |= Point[entry] < Math.Sqrt(least);
            Point[entry] = Math.Max(Point[entry], Math.Sqrt(least));
        }

        Value = Objective.Value(Point);
    }

    private void TryZero(int entry)
    {
        double root = Point[entry];
        if (Math.Abs(root) < Small)
        {
            Point[entry] = 0;
            double value = Objective.Value(Point);

            // A large jump upwards is no boundary maximum: the engine has stopped counting a value that others
            // determine.
            Held[entry] = value > Value - Negligible && value < Value + 1;
            (Point[entry], Value) = Held[entry] ? (0, value) : (root, Value);
        }
    }
}

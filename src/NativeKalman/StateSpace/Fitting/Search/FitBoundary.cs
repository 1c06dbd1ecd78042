using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>Which coordinates ended on the boundary of their range, and whether the likelihood has a maximum.</summary>
internal sealed class FitBoundary
{
    /// <summary>A coordinate is on its boundary if putting it there costs no more log-likelihood than this.</summary>
    private const double Negligible = 1e-5;

    /// <summary>
    /// A series is predicted exactly if rounding is this share of its residuals: at 1e-13 of its values.
    /// </summary>
    private const double Exact = 2e-3;

    /// <summary>A root has shrunk if it is below this share of its scale.</summary>
    private const double Shrunk = 1e-4;

    /// <summary>
    /// Each value that a vanishing variance fits exactly adds 1 to the slope of the log-likelihood against the
    /// logarithm of its root. At a maximum that slope is 0.
    /// </summary>
    private const double UnboundedSlope = 0.25;

    /// <summary>The share of a log-likelihood that the rounding of its sum may change.</summary>
    private const double LastDigits = 1e-13;

    private readonly FitCoordinates coordinates;
    private readonly FitLikelihood likelihood;
    private readonly double slack;

    public FitBoundary(FitCoordinates coordinates, FitLikelihood likelihood, SearchResult search)
    {
        (this.coordinates, this.likelihood, Search) = (coordinates, likelihood, search);
        Point = [.. search.Point];
        double[] rounding = likelihood.Rounding(coordinates.Model(Point));
        Rounding = rounding.Max();
        slack = Math.Max(Negligible, Math.Max(likelihood.ValueRounding(Rounding), LastDigits * Math.Abs(search.Value)));
        Collapsed = FindCollapsed(rounding);
        OnBoundary = [.. Collapsed];
        foreach (int i in coordinates.All.Where(i => IsSettled && IsAsGoodOnBoundary(i)))
        {
            (Point[i], OnBoundary[i]) = (coordinates.Boundary(i, Point), true);
        }
    }

    public SearchResult Search { get; }

    /// <summary>Where the search ended, with each coordinate that is on its boundary exactly there.</summary>
    public double[] Point { get; }

    /// <summary>The largest <see cref="FitLikelihood.Rounding"/> there.</summary>
    public double Rounding { get; }

    /// <summary>The variances towards whose zero the likelihood grows without bound.</summary>
    public bool[] Collapsed { get; }

    public bool[] OnBoundary { get; }

    public IEnumerable<int> ZeroVariances => coordinates.All.Where(i => OnBoundary[i] && coordinates.IsRoot(i));

    /// <summary>Whether the search came to rest at a finite maximum, or near one.</summary>
    public bool IsSettled => Search.StopReason != StopReason.IterationLimit && !Collapsed.Contains(true);

    /// <summary>
    /// The variances that were on their way to zero with the likelihood still rising like their logarithm, or that
    /// stopped only at the rounding of the data.
    /// </summary>
    private bool[] FindCollapsed(double[] rounding)
    {
        double Share(int i) => Math.Abs(Point[i]) / coordinates.Scale[i];
        bool Rises(int i) => Share(i) < Shrunk && Point[i] * Search.Gradient[i] < -UnboundedSlope;

        // Doubling a root that sets the scale of an exact series makes its rounding a clearly smaller share.
        bool AtRounding(int i) =>
            Rounding > Exact
            && likelihood
                .Rounding(coordinates.Model(Vectors.With(Point, i, 2 * Point[i])))
                .Zip(rounding)
                .Any(series => series.Second > Exact && series.First < 0.9 * series.Second);
        bool[] collapsed = [.. coordinates.All.Select(i => coordinates.IsRoot(i) && (Rises(i) || AtRounding(i)))];

        // Of several that vanish together, only the largest shows in the likelihood.
        double largest = coordinates.All.Where(i => collapsed[i]).Select(Share).DefaultIfEmpty(-1).Max();
        return
        [
            .. collapsed.Select(
                (found, i) => found || (coordinates.IsRoot(i) && Share(i) <= Math.Min(largest, Shrunk))
            ),
        ];
    }

    /// <summary>False for a coordinate on which the likelihood does not depend at all.</summary>
    private bool IsAsGoodOnBoundary(int i)
    {
        double boundary = coordinates.Boundary(i, Point),
            inside = boundary + Math.Max(Math.Abs(Point[i] - boundary), coordinates.Scale[i]);
        double Gain(double at) => coordinates.Value(Vectors.With(Point, i, at)) - Search.Value;

        // A large gain is no maximum: it comes of values that a variance of zero leaves out as already determined.
        return !double.IsNaN(boundary)
            && Gain(boundary) is double gain
            && gain >= -slack
            && gain < 1
            && !(Math.Abs(Gain(inside)) <= slack);
    }
}

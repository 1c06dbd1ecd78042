using System.Text.Json.Serialization;

namespace NativeKalman.Changepoints;

/// <summary>A place where the data change.</summary>
/// <param name="Row">The first row after the change, counted from 0.</param>
/// <param name="Gain">
/// How much the cost would rise without it, were the rows independent. Larger is clearer; it is not a test statistic.
/// </param>
/// <param name="Series">The series that differs most between the two sides.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly record struct Changepoint(int Row, double Gain, int Series)
{
    /// <summary>What changes.</summary>
    public ChangeKind Kind { get; init; }

    /// <summary>
    /// The start of an interval of about 95% for <see cref="Row"/>, given that there is such a change.
    /// </summary>
    public int EarliestRow { get; init; } = Row;

    /// <summary>The last row of that interval.</summary>
    public int LatestRow { get; init; } = Row;

    /// <summary>Whether the change cannot be told from the series' own wander or noise.</summary>
    public bool MayBeWander { get; init; }

    /// <summary>The statistic of the test between its neighbours, over the bar; above 1 is a pass.</summary>
    public double Score { get; init; }
}

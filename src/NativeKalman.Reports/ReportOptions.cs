using NativeKalman.StateSpace;

namespace NativeKalman.Reports;

/// <summary>What a <see cref="Report"/> calls the data, and how it computes what it shows.</summary>
public sealed record ReportOptions
{
    /// <summary>The name of the data in titles, such as that of their file.</summary>
    public string DataName { get; init; } = "the data";

    /// <summary>The place of each series, for maps of a model's loadings.</summary>
    public Locations? Sites { get; init; }

    /// <summary>Spells the time of a row of the data, in place of <see cref="Timeline.Label"/>.</summary>
    public Func<int, string>? TimeLabel { get; init; }

    /// <summary>
    /// How a model is run for the figures. A fit's report takes the fit's backend unless this names one.
    /// </summary>
    public EngineOptions Engine { get; init; }

    /// <summary>Told of those runs.</summary>
    public IProgress<WorkProgress>? Progress { get; init; }

    /// <summary>Stops them, and the drawing.</summary>
    public CancellationToken CancellationToken { get; init; }

    internal string Label(Timeline times, int row) => TimeLabel?.Invoke(row) ?? times.Label(row);

    internal ReportOptions For(IFit fit) =>
        this with
        {
            Engine = Engine with { Backend = Engine.Backend ?? fit.Summary.Backend },
        };
}

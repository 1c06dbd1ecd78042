namespace NativeKalman.Changepoints;

/// <summary>Finds the rows at which a table of series changes.</summary>
public static class ChangepointSearch
{
    /// <summary>The cost of a segment grows with the cube of the rank.</summary>
    private const int MostDefaultRank = 10;

    /// <summary>By default each PSMF feature needs this many rows.</summary>
    private const int RowsPerFeature = 20;

    /// <summary>A shorter segment says little of a spread.</summary>
    private const int DefaultMinLength = 10;

    /// <summary>Splits the rows into segments that each have their own level, slope and spread.</summary>
    /// <exception cref="ArgumentException">No series varies, or the rows are too few for the count.</exception>
    public static Segmentation Find(
        TimeSeries data,
        ChangepointOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        (options ??= new()).Validate();
        var ranked = new RankedData(data, cancellationToken);
        (FeatureTable searched, FeatureTable sharp, TimeSeries features) = (ranked.Table, ranked.Table, ranked.Ranks);
        if (options.Features == ChangepointFeatures.Psmf)
        {
            int rank = options.Rank
                ?? Math.Clamp(Math.Min(features.SeriesCount, features.RowCount / RowsPerFeature), 1, MostDefaultRank);
            var smooth = new SmoothFeatures(features, rank, options, progress, cancellationToken);
            (searched, sharp) = (smooth.Smooth, smooth.Sharp);
            features = new TimeSeries(features.Timeline, searched.Values, rank)
            {
                Names = [.. Enumerable.Range(1, rank).Select(number => $"feature {number}")],
            };
        }

        int order = searched.Joint ? searched.Width : 1;
        int minLength = options.MinLength
            ?? Math.Min(Math.Max(DefaultMinLength, 3 * order), Math.Max(order + 2, searched.Rows / 4));
        if (minLength < order + 2)
        {
            throw new ArgumentException(
                $"The least length is {minLength}; a segment needs {order + 2} rows to have a spread."
            );
        }

        var search = new Splitter(searched, sharp, minLength, progress, cancellationToken);
        Backend backend = options.Backend ?? Backend.Auto;
        var test = new ChangeTest(ranked, backend);
        int[] splits = options switch
        {
            { Count: { } count } => search.Counted(count),
            { Penalty: { } penalty } => search.Penalized(penalty),
            _ => search.Tested(test),
        };
        bool tested = options is { Count: null, Penalty: null };
        if (tested && options.MinLength is null)
        {
            minLength = Math.Min(minLength, ChangeList.ShortestTrend(searched.Rows));
        }

        var list = new ChangeList(data, ranked, searched, test, splits, minLength, cancellationToken);
        if (tested)
        {
            list.AddTrendChanges(progress);
            list.AddTurns();
        }

        return new Segmentation(features, backend)
        {
            FeatureKind = options.Features,
            IsCountGiven = options.Count is not null,
            Changes = list.Changes,
            Rejected = tested ? list.Rejected(search) : [],
            Penalty = options.Penalty,
            MinLength = minLength,
            Warnings = [.. data.Timeline.StepPerRowWarnings(), .. ranked.Warnings, .. search.Warnings],
        };
    }
}

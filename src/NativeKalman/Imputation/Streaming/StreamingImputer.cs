using NativeKalman.Factorization;

namespace NativeKalman.Imputation;

/// <summary>
/// Fills each row as it arrives, by PSMF from what is known by then, in constant memory. One thread at a time may use
/// it.
/// </summary>
/// <remarks>
/// Without a <see cref="ImputationOptions.Start"/> it fits its own model to the first rows, and keeps scaling its
/// standard deviations so that 95% intervals hold 95% of the missing values. With one, they are that model's.
/// </remarks>
public sealed class StreamingImputer
{
    private readonly PsmfStreamingFilter? started;
    private readonly CalibratedStream? calibrated;
    private readonly double[] values;

    /// <summary>A stream of rows that have a value, or NaN, for each of the names.</summary>
    /// <param name="seriesNames">The series. A start that has the same in another order is matched by name.</param>
    /// <param name="options">Its method must be PSMF, as it is if this is null, or rPSMF. It has no passes.</param>
    public StreamingImputer(IReadOnlyList<string> seriesNames, ImputationOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(seriesNames);
        ArgumentOutOfRangeException.ThrowIfZero(seriesNames.Count, nameof(seriesNames));
        seriesNames = Require.Names(seriesNames, seriesNames.Count);
        options ??= new() { Method = ImputationMethod.Psmf };
        if (options.Method is not (ImputationMethod.Psmf or ImputationMethod.RobustPsmf) || options.Passes is not null)
        {
            throw new ArgumentException(
                "A stream sees each row once; set Method to Psmf or RobustPsmf, and leave out Passes."
            );
        }

        if (options is not { Lower: null, Upper: null, Angles: [], Cumulative: [] })
        {
            throw new ArgumentException("A stream takes no bounds, angles or cumulative totals; leave them out.");
        }

        if (options.Rank > seriesNames.Count)
        {
            throw new ArgumentException(
                $"The rank is {options.Rank}; it can be at most the number of series, {seriesNames.Count}."
            );
        }

        PsmfFitOptions settings = PsmfImputation.Settings(options);
        Require.Length(seriesNames.Count, settings.Start?.SeriesCount ?? seriesNames.Count, nameof(seriesNames));
        started = settings.Start?.InOrderOf(seriesNames).Stream(settings.Backend);
        calibrated = started is null ? new CalibratedStream(settings, seriesNames) : null;
        values = new double[seriesNames.Count];
    }

    /// <summary>Takes in a row, and fills its holes. A row that is refused leaves the stream as it was.</summary>
    /// <param name="row">A value for each series; NaN is missing.</param>
    /// <param name="filled">
    /// Receives the row with its holes filled. It may be <paramref name="row"/> itself. Without a start, a series stays
    /// NaN until it has had a value.
    /// </param>
    /// <param name="standardDeviations">
    /// Receives those of the fills, noise included, and 0 for observed values. Without a start, that of a fill is NaN
    /// until its series has had two values.
    /// </param>
    /// <exception cref="NumericalException">The filter overflows.</exception>
    public void Update(ReadOnlySpan<double> row, Span<double> filled, Span<double> standardDeviations)
    {
        Require.Length(row.Length, values.Length, nameof(row));
        Require.Length(filled.Length, values.Length, nameof(filled));
        Require.Length(standardDeviations.Length, values.Length, nameof(standardDeviations));
        Require.Apart(filled, standardDeviations, "filled and standardDeviations");
        Require.FiniteOrMissing(row, nameof(row));
        row.CopyTo(values);
        started?.Update(values, filled, standardDeviations);
        calibrated?.Update(values, filled, standardDeviations);
    }

    /// <summary>Where the start now stands. As the start of another stream it carries on to the last bit.</summary>
    /// <exception cref="InvalidOperationException">The stream was given no start.</exception>
    public PsmfModel ToModel() =>
        started?.ToModel()
        ?? throw new InvalidOperationException(
            "A stream without a start is more than one model; fit a model, and give it as the start."
        );
}

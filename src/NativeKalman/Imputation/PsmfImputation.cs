using NativeKalman.Factorization;
using NativeKalman.Statistics;

namespace NativeKalman.Imputation;

/// <summary>The paper's fill: the final dictionary times the filtered coefficients of the last pass.</summary>
internal sealed class PsmfImputation(
    ImputationOptions options,
    IProgress<WorkProgress>? progress,
    CancellationToken cancellationToken
)
{
    private readonly PsmfFitOptions settings = Settings(options);

    public static PsmfFitOptions Settings(ImputationOptions options)
    {
        bool robust = options.Method == ImputationMethod.RobustPsmf;
        var settings = new PsmfFitOptions
        {
            Backend = options.Backend,
            Seed = options.Seed,
            MaxIterations = options.MaxIterations,
            Start = options.Start is { } start ? WithTails(start, robust) : null,
            Rank = options.Rank,
            Robust = robust,
            Learning = PsmfLearning.None,
        };
        settings = settings with { Passes = options.Passes ?? settings.Passes };
        settings.Validate();
        return settings;
    }

    /// <summary>
    /// The method decides whether the filter is robust; the start may say from how many degrees of freedom.
    /// </summary>
    private static PsmfModel WithTails(PsmfModel start, bool robust)
    {
        PsmfDefinition given = start.Definition;
        return robust == given.DegreesOfFreedom.HasValue
            ? start
            : new PsmfModel(given with { DegreesOfFreedom = robust ? PsmfTraining.DefaultFreedom : null });
    }

    public ImputationResult Fill(TimeSeries data)
    {
        PsmfTraining training = Train(data);
        Estimates fills = training.Reconstruct(progress);
        ImputationError? error = null;
        if (HiddenStretches.Of(data, options.Seed) is { } hidden)
        {
            Estimates tried = Train(hidden.Visible).Reconstruct(progress);
            error = new ImputationError(hidden.Score(tried), hidden.Interpolation);

            // A given start is the user's model, and so are its variances.
            if (options.Start is null)
            {
                Trial[] trials = Trials(data, hidden, tried);
                fills = Calibrated(data, fills, Calibration.Fit(trials));
                error = error with { Coverage = Calibration.Coverage(trials) };
            }
        }

        return new ImputationResult(fills) { Rank = training.Model.Rank, Error = error };
    }

    private static Trial[] Trials(TimeSeries data, HiddenStretches hidden, Estimates tried)
    {
        Func<int, Fill> fill = WithVolatility(hidden.Visible, tried);
        return
        [
            .. hidden.Cells.Select(cell => new Trial(
                fill(cell),
                data.Values.Span[cell],
                Trial.HalfOf(cell / data.SeriesCount, data.RowCount)
            )),
        ];
    }

    private static Estimates Calibrated(TimeSeries data, Estimates fills, Calibration calibration)
    {
        Func<int, Fill> fill = WithVolatility(data, fills);
        double[] variances = [.. Enumerable.Range(0, data.Values.Length).Select(i => calibration.Variance(fill(i)))];
        return new Estimates(fills.Means.ToArray(), variances, data.SeriesCount, fills.Backend);
    }

    /// <summary>Each cell's estimate, with the size of the residuals about it.</summary>
    private static Func<int, Fill> WithVolatility(TimeSeries data, Estimates fills)
    {
        int d = data.SeriesCount;
        double[][] innovations =
        [
            .. Enumerable
                .Range(0, d)
                .Select(i =>
                    SeriesColumn
                        .Of(data, i)
                        .Select((value, row) => (value - fills.Mean(row, i)) / fills.StandardDeviation(row, i))
                        .ToArray()
                ),
        ];
        double[][] around = Array.ConvertAll(innovations, LocalVolatility.Around);
        double[] across = LocalVolatility.Across(innovations);
        return cell =>
            new(fills.Means.Span[cell], fills.Variances.Span[cell], around[cell % d][cell / d], across[cell / d]);
    }

    private PsmfTraining Train(TimeSeries data) => new(data, settings, progress, cancellationToken);
}

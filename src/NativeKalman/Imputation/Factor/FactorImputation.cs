using NativeKalman.Engine;
using NativeKalman.Statistics;

namespace NativeKalman.Imputation;

/// <summary>
/// The factor method. Folds with hidden stretches choose the rank, calibrate the variances and measure the error. The
/// first fold's model is then improved on all the data, and fills them.
/// </summary>
internal sealed class FactorImputation
{
    /// <summary>A rank is kept if it lowers the squared error of the hidden values by this share.</summary>
    private const double LeastGain = 0.005;

    /// <summary>The climb goes on while a rank gains this share, and a thousandth for each factor.</summary>
    private const double WorthClimbing = 0.01;

    /// <summary>Each factor needs this many rows.</summary>
    private const int RowsPerFactor = 10;

    /// <summary>The folds of a long table use a window of about this many cells, in 4,000 to 30,000 rows.</summary>
    private const int WindowCells = 2_000_000;

    private const int MostFolds = 8;
    private const int EnoughHidden = 4000;
    private const int FinalSteps = 4;

    private static readonly int[] Ranks = [0, 1, 2, 3, 5, 8, 13, 20, 32];

    private readonly ImputationOptions options;
    private readonly IProgress<WorkProgress>? progress;
    private readonly PassSettings settings;

    public FactorImputation(
        ImputationOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(options.Rank ?? 0, nameof(options.Rank));
        if (options.Start is not null || options.Passes is not null)
        {
            throw new ArgumentException("Start and Passes are settings of PSMF; set Method to Psmf or RobustPsmf.");
        }

        (this.options, this.progress) = (options, progress);
        settings = new PassSettings(options.Backend, null, cancellationToken) { Frugal = true };
    }

    public ImputationResult Fill(TimeSeries data)
    {
        int highest = Math.Min(data.SeriesCount - 1, data.RowCount / RowsPerFactor);
        if (options.Rank > highest)
        {
            throw new ArgumentException(
                $"The rank is {options.Rank}, but these data carry at most {highest}: "
                    + "one factor fewer than the series that vary, and one for every ten rows."
            );
        }

        if (data.ObservedCount == data.Values.Length)
        {
            return new ImputationResult(
                new Estimates(data.Values.ToArray(), new double[data.Values.Length], data.SeriesCount, options.Backend!)
            );
        }

        TimeSeries window = Window(data);
        var plain = new Panel(
            window,
            [.. Enumerable.Range(0, data.SeriesCount).Select(i => SeriesScale.Of(SeriesColumn.Of(data, i)))],
            []
        );
        double[] cycles = Cycles.Find(FactorFit.WithoutFactors(plain, settings), options.Seed, options.Backend!);
        var panel = new Panel(window, plain.Scales, cycles);
        Fold[] folds = MakeFolds(window, panel);
        FactorModel start =
            folds.Length > 0 ? ChooseRank(folds, highest) : Untried(panel, options.Rank ?? Math.Min(1, highest));
        (Calibration calibration, ImputationError? error, double[][]? processes) =
            folds.Length > 0 ? Judge(folds) : (Calibration.None, null, null);

        // What was learnt in a window is no start for a series that has few values there.
        FactorFills fills = window == data ? Finish(panel, start, processes) : Finish(panel.With(data), start, null);
        return new ImputationResult(fills.InDataUnits(calibration, options.Backend!))
        {
            Rank = start.Rank,
            Error = error,
            Periods = [.. cycles.Select(frequency => 1 / frequency)],
            Warnings = error is null
                ?
                [
                    new(
                        "no-error-estimate",
                        null,
                        "There are too few values to hide any, so the error is unknown and the standard deviations are "
                            + "rough."
                    ),
                ]
                : [],
        };
    }

    /// <summary>The rows that the folds use: all of them, or in a long table those about its middle hole.</summary>
    private static TimeSeries Window(TimeSeries data)
    {
        int length = Math.Clamp(WindowCells / data.SeriesCount, 4000, 30_000),
            middle = 0;
        if (data.RowCount <= length)
        {
            return data;
        }

        for (
            int left = (data.Values.Length - data.ObservedCount) / 2;
            (left -= data.Row(middle).Count(double.NaN)) >= 0;

        )
        {
            middle++;
        }

        return data.Slice(Math.Clamp(middle - (length / 2), 0, data.RowCount - length), length);
    }

    /// <summary>Two, or more if the table is small; none if it is too small to hide anything.</summary>
    private Fold[] MakeFolds(TimeSeries data, Panel panel)
    {
        int count = (int)Math.Clamp(EnoughHidden / (HiddenStretches.Share * data.ObservedCount), 2, MostFolds);
        return
        [
            .. Map(count, j =>
                    HiddenStretches.Of(data, unchecked(options.Seed + (7919 * j))) is { } hidden
                        ? new Fold(hidden, panel, settings)
                        : null
                )
                .OfType<Fold>(),
        ];
    }

    /// <summary>
    /// Climbs while the hidden values gain. A step costs more the higher it is, and must have been worth more.
    /// </summary>
    private FactorModel ChooseRank(Fold[] folds, int highest)
    {
        int[] ranks = options.Rank is { } given
            ? [.. Ranks.Where(rank => rank < given), given]
            : [.. Ranks.Where(rank => rank <= highest)];
        double least = double.PositiveInfinity;
        for (int step = 0, misses = 0; step < ranks.Length && (misses < 2 || options.Rank is not null); step++)
        {
            int rank = ranks[step];
            progress?.Report(new WorkProgress("choosing the rank", (double)rank / (ranks[^1] + 1)));
            double loss = Map(folds.Length, j => folds[j].Try(rank, options.Seed)).Sum();
            misses = loss < (1 - Math.Max(WorthClimbing, rank / 1000.0)) * least ? 0 : misses + (rank < 8 ? 1 : 2);
            if (loss < (1 - LeastGain) * least || options.Rank is not null)
            {
                least = loss;
                Array.ForEach(folds, fold => fold.Keep());
            }
        }

        return folds[0].Kept;
    }

    private FactorModel Untried(Panel panel, int rank)
    {
        FactorFit fit = FactorFit.WithoutFactors(panel, settings);
        return rank > 0 ? fit.Grow(rank, options.Seed) : fit.Model;
    }

    /// <summary>Fills the hidden values in earnest, in one fold alone if that has plenty.</summary>
    private (Calibration Calibration, ImputationError? Error, double[][]? Processes) Judge(Fold[] folds)
    {
        progress?.Report(new WorkProgress("estimating the error", 0));
        folds = folds[0].Hidden.Cells.Count >= 5 * EnoughHidden ? folds[..1] : folds;
        FactorFills[] fills = Map(folds.Length, j => new FactorFills(
            folds[j].Visible,
            folds[j].Kept,
            null,
            folds.Length > 1 ? 1 : options.Threads,
            settings
        ));
        Trial[] trials = [.. folds.SelectMany((fold, j) => fold.Trials(fills[j]))];
        (ErrorTally errors, ErrorTally interpolation) = (default, default);
        foreach ((Fold fold, FactorFills filled) in folds.Zip(fills))
        {
            errors.Add(fold.Hidden.Score(filled.InDataUnits(Calibration.None, options.Backend!)));
            interpolation.Add(fold.Hidden.Interpolation);
        }

        var pooled = new ImputationError(errors, interpolation) { Coverage = Calibration.Coverage(trials) };
        return (Calibration.Fit(trials), pooled, fills[0].Processes);
    }

    private FactorFills Finish(Panel panel, FactorModel model, double[][]? processes)
    {
        int steps = Math.Min(FinalSteps, options.MaxIterations ?? FinalSteps);

        // Filling takes about as long as three iterations.
        void Report(int done) => progress?.Report(new WorkProgress("filling", done / (steps + 3.0)));
        model = FactorFit.Improve(panel, model, steps, settings, Report);
        Report(steps);
        return new FactorFills(panel, model, processes, options.Threads, settings);
    }

    private T[] Map<T>(int count, Func<int, T> job) =>
        Workers.Map(count, options.Threads, job, settings.CancellationToken);
}

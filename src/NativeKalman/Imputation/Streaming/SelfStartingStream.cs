using NativeKalman.Factorization;
using NativeKalman.Statistics;

namespace NativeKalman.Imputation;

/// <summary>
/// Fills rows as they arrive when there is no model to start from. The data's scale is not known beforehand, so the
/// filter is fitted afresh to a window of the latest rows while that fills, and later only to admit a series.
/// </summary>
internal sealed class SelfStartingStream(PsmfFitOptions settings, int seriesCount)
{
    /// <summary>The window holds about this many cells, in 64 to 1,024 rows.</summary>
    private const int WindowCells = 1 << 18;

    /// <summary>Each factor beyond the first needs this many rows.</summary>
    private const int RowsPerFactor = 8;

    private readonly History[] histories = [.. Enumerable.Range(0, seriesCount).Select(_ => new History())];
    private readonly double[] window = new double[Math.Clamp(WindowCells / seriesCount, 64, 1024) * seriesCount];
    private readonly double[] values = new double[seriesCount];
    private readonly double[] deviations = new double[seriesCount];
    private int[] modelled = [];
    private PsmfStreamingFilter? stream;
    private long rows;
    private long nextFit;

    private int WindowRows => window.Length / seriesCount;

    /// <summary>
    /// A series that is not yet in the model repeats its last value, with the spread of its values so far, which is NaN
    /// until it has two. One that has had no value stays NaN.
    /// </summary>
    public void Update(ReadOnlySpan<double> row, Span<double> filled, Span<double> standardDeviations)
    {
        if (rows >= nextFit && (rows <= WindowRows || AnyDeservesFit()))
        {
            Fit();
            nextFit = rows + Math.Clamp(rows / 4, 1, WindowRows / 8);
        }

        for (int i = 0; i < seriesCount; i++)
        {
            History history = histories[i];
            (filled[i], standardDeviations[i]) = double.IsNaN(row[i]) ? (history.Last, history.Deviation) : (row[i], 0);
            history.Add(row[i]);
        }

        for (int j = 0; j < modelled.Length; j++)
        {
            values[j] = row[modelled[j]];
        }

        Span<double> part = values.AsSpan(0, modelled.Length);
        stream?.Update(part, part, deviations.AsSpan(0, modelled.Length));
        for (int j = 0; j < modelled.Length; j++)
        {
            int i = modelled[j];
            double misfit = histories[i].Misfit(row[i] - stream!.Signal[j]);
            (filled[i], standardDeviations[i]) = (
                values[j],
                double.IsNaN(row[i]) ? Math.Max(deviations[j], misfit) : 0
            );
        }

        row.CopyTo(window.AsSpan((int)(rows++ % WindowRows) * seriesCount));
    }

    private bool AnyDeservesFit()
    {
        bool any = false;
        foreach (History history in histories)
        {
            any |= history.DeservesFit(WindowRows / 2);
        }

        return any;
    }

    private void Fit()
    {
        int cut = (int)(rows % WindowRows) * seriesCount;
        var recent = new TimeSeries(
            [.. window.AsSpan(rows < WindowRows ? window.Length : cut), .. window.AsSpan(0, cut)],
            seriesCount
        );
        modelled = [.. Enumerable.Range(0, seriesCount).Where(i => histories[i].Review(SeriesColumn.Of(recent, i)))];
        if (modelled.Length == 0)
        {
            stream = null;
            return;
        }

        int rank = Math.Min(
            settings.Rank ?? PsmfStart.DefaultRank(modelled.Length),
            Math.Min(modelled.Length, 1 + (recent.RowCount / RowsPerFactor))
        );
        var training = new PsmfTraining(
            SeriesColumn.Select(recent, modelled),
            settings with
            {
                Rank = rank,
                Passes = 1,
            },
            null,
            CancellationToken.None
        );
        stream = training.Model.Stream(settings.Backend);
    }

    private sealed class History
    {
        /// <summary>The number of residuals that the misfit remembers.</summary>
        private const int MisfitMemory = 20;

        private RunningMoments moments;
        private double misfit;
        private long countAtFit;
        private bool movedSinceFit;

        public double Last { get; private set; } = double.NaN;

        public double Deviation => Math.Sqrt(moments.Variance);

        /// <summary>A series that the last fit knew little of earns another once it has twice as many values.</summary>
        public bool DeservesFit(int enough) => movedSinceFit && countAtFit < enough && moments.Count >= 2 * countAtFit;

        public void Add(double value)
        {
            if (!double.IsNaN(value))
            {
                moments.Add(value);
                (movedSinceFit, Last) = (movedSinceFit || (moments.Count > 1 && value != Last), value);
            }
        }

        /// <summary>
        /// The root mean square of the latest residuals, NaN being none. A series may drift from a model that
        /// was fitted early, and its fills are then no better than this.
        /// </summary>
        public double Misfit(double residual)
        {
            misfit += double.IsNaN(residual) ? 0 : ((residual * residual) - misfit) / MisfitMemory;
            return Math.Sqrt(misfit);
        }

        /// <summary>Notes a fit to these values, and returns whether the series can take part in it.</summary>
        public bool Review(double[] recent)
        {
            bool varies = Scaler.Of(recent).Varies;
            (countAtFit, movedSinceFit) = (varies ? moments.Count : 0, false);
            return varies;
        }
    }
}

using NativeKalman.Backends;
using NativeKalman.Engine;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.FunctionalPca;

public sealed partial class FunctionalPcaModel
{
    /// <summary>The log-likelihood of the data, constants included and penalties left out.</summary>
    /// <remarks>
    /// At a place that is not one of the <see cref="Sites"/>, the unknown site effects count as more noise.
    /// </remarks>
    public double LogLikelihood(
        FieldSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => ((IFieldModel)this).LogLikelihood(data, backend, progress, cancellationToken);

    /// <summary>
    /// The scores given all the data: a column for each component, and a row for each of
    /// <see cref="StepTimes(FieldSeries)"/>.
    /// </summary>
    public Estimates SmoothStates(
        FieldSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => ((IFieldModel)this).SmoothStates(data, backend, progress, cancellationToken);

    /// <summary>
    /// The surface without noise at the data's own times and places, missing values included, in the data's shape.
    /// </summary>
    public Estimates Smooth(
        FieldSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => ((IFieldModel)this).Smooth(data, backend, progress, cancellationToken);

    /// <summary>The surface without noise at pairs of a time and a place, given all the data.</summary>
    /// <remarks>
    /// The variances take the parameters as known. Away from the <see cref="Sites"/> they include the sites' spread.
    /// </remarks>
    public Estimates Smooth(
        FieldSeries data,
        Timeline times,
        Locations places,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => ((IFieldModel)this).Smooth(data, times, places, backend, progress, cancellationToken);

    /// <summary>New measurements, noise included, at pairs of a time and a place.</summary>
    public Estimates Forecast(
        FieldSeries data,
        Timeline times,
        Locations places,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => ((IFieldModel)this).Forecast(data, times, places, backend, progress, cancellationToken);

    private double LogLikelihood(FieldSeries data, in PassSettings settings)
    {
        var readings = ReadingsOf(data);
        return readings.Count == 0
            ? 0
            : KalmanEngine
                .LogLikelihood(Describe(readings, readings.Step[0], readings.Step[^1], settings.Backend!), settings)
                .LogLikelihood;
    }

    private Estimates SmoothStates(FieldSeries data, in PassSettings settings)
    {
        var readings = ReadingsOf(data);
        int count = Scores.Length;
        (double[] means, double[] covariances) =
            readings.Count == 0 ? ([], []) : ScoreMoments(readings, readings.Step[0], readings.Step[^1], settings);
        double[] variances = [.. means.Select((_, i) => Math.Max(0, covariances[(i * count) + (i % count)]))];
        return new Estimates(means, variances, count, settings.Backend!)
            .On(Grid.Times(readings.Step.FirstOrDefault(), means.Length / count), Estimates.StateNames(count))
            .WithWarnings(Outside(data)?.Warnings);
    }

    /// <summary>The places whose values are left out; null if such places are an error.</summary>
    private OutsidePlaces? Outside(FieldSeries data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return DropsOutside ? new OutsidePlaces(data, Mesh) : null;
    }

    private Readings ReadingsOf(FieldSeries data) => Readings.Of(Outside(data)?.Inside ?? data, Grid, Mesh);

    /// <summary>The surface at each value of the data, missing ones included.</summary>
    private Estimates EstimateCells(FieldSeries data, PassSettings settings, bool oneStepAhead = false)
    {
        ArgumentNullException.ThrowIfNull(data);
        return Estimate(data, data.Series.Timeline, data.Places, data.Series.SeriesCount, settings, oneStepAhead)
            .Of(data)
            .WithWarnings(Outside(data)?.Warnings);
    }

    /// <summary>The surface in a table with a row for each time, whose cells take the places in turn.</summary>
    private Estimates Estimate(
        FieldSeries data,
        Timeline times,
        Locations places,
        int columns,
        PassSettings settings,
        bool oneStepAhead = false
    )
    {
        bool[] isLeftOut = Outside(data)?.Among(places) ?? new bool[places.Count];
        int[] cells = [.. Enumerable.Range(0, times.Count * columns).Where(cell => !isLeftOut[cell % places.Count])];
        var pairs = Readings.Gather(
            Grid.StepsOf(Array.ConvertAll(cells, cell => times.Times.Span[cell / columns])),
            Array.ConvertAll(cells, cell => cell % places.Count),
            places,
            Mesh,
            []
        );
        double[] InCells(double[] values)
        {
            double[] table = [.. Enumerable.Repeat(double.NaN, times.Count * columns)];
            for (int v = 0; v < cells.Length; v++)
            {
                table[cells[v]] = values[v];
            }

            return table;
        }

        (double[] means, double[] variances) = SurfaceMoments(ReadingsOf(data), pairs, settings, oneStepAhead);
        return new Estimates(InCells(means), InCells(variances), columns, settings.Backend!);
    }

    private (double[] Means, double[] Variances) SurfaceMoments(
        Readings readings,
        Readings pairs,
        PassSettings settings,
        bool oneStepAhead
    )
    {
        double[] means = new double[pairs.Count],
            variances = new double[pairs.Count];
        if (pairs.Count > 0)
        {
            int first = Math.Min(pairs.Step[0], readings.Step.FirstOrDefault(int.MaxValue)),
                count = Scores.Length;
            (double[] scores, double[] covariances) = ScoreMoments(
                readings,
                first,
                Math.Max(pairs.Step[^1], readings.Step.LastOrDefault(int.MinValue)),
                settings,
                oneStepAhead
            );
            var field = new FieldAtPairs(this, pairs, settings.Backend!);
            for (int v = 0; v < pairs.Count; v++)
            {
                int at = (pairs.Step[v] - first) * count;
                ReadOnlySpan<double> phi = field.Loadings.AsSpan(v * count, count);
                means[v] = field.Trend[v] + field.Season[v] + Spans.Dot(phi, scores.AsSpan(at));
                for (int j = 0; j < count; j++)
                {
                    variances[v] += phi[j] * Spans.Dot(phi, covariances.AsSpan((at + j) * count));
                }

                variances[v] = Math.Max(0, variances[v]) + field.SiteVariance[v];
            }
        }

        return Dense.IsFinite(means) && Dense.IsFinite(variances)
            ? (means, variances)
            : throw new NumericalException("The surface overflows; the model's numbers are too large.");
    }

    private (double[] Means, double[] Covariances) ScoreMoments(
        Readings readings,
        int first,
        int last,
        PassSettings settings,
        bool oneStepAhead = false
    )
    {
        KalmanSystem system = Describe(readings, first, last, settings.Backend!);
        double[] covariances = new double[
            Require.Size((long)system.Steps * Scores.Length * Scores.Length, "The scores' covariances")
        ];
        double[] means = new double[system.Steps * Scores.Length];
        var scores = new Moments
        {
            View = system.Signal,
            Mean = means,
            Covariance = covariances,
        };
        _ = oneStepAhead
            ? KalmanEngine.Filter(system, new() { Predicted = scores }, settings)
            : KalmanEngine.Reverse(system, new() { Smoothed = scores }, settings);
        return (means, covariances);
    }

    private KalmanSystem Describe(Readings readings, int first, int last, Backend backend)
    {
        var field = new FieldAtPairs(this, readings, backend);
        double[] anomalies = [.. readings.Values];
        Spans.AddScaled(-1, field.Trend, anomalies);
        Spans.AddScaled(-1, field.Season, anomalies);
        return !Dense.IsFinite(anomalies)
            ? throw new NumericalException("The mean overflows; the model's numbers are too large.")
            : ScoreSystem.Build(
                Scores,
                Math.Max(Order, 1),
                ScoreSystem.StepStarts(readings.Step, first, last - first + 1),
                anomalies,
                field.Loadings,
                Array.ConvertAll(field.SiteVariance, variance => variance + NoiseVariance)
            );
    }
}

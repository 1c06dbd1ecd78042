using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;
using NativeKalman.Engine;
using NativeKalman.LinearAlgebra;
using NativeKalman.StateSpace;

namespace NativeKalman.OrnsteinUhlenbeck;

// The verbs. Each describes the model and the data to the engine, and makes one pass.
public sealed partial class FactorOuModel
{
    /// <summary>
    /// The number of derivatives in a gradient: those by Θ, Z, μ, the noise variances, and any subject variances, drive
    /// and shift.
    /// </summary>
    public int GradientLength =>
        (FactorCount * FactorCount)
        + (SeriesCount * (FactorCount + 2))
        + given.OffsetVariances.Length
        + given.Drive.Length
        + given.Shift.Length;

    /// <summary>The log-likelihood of the data, constants included.</summary>
    public double LogLikelihood(
        TimeSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => LogLikelihood(data, Settings(backend, progress, cancellationToken));

    /// <summary>The log-likelihood with its exact derivatives.</summary>
    public FactorOuGradient Gradient(
        TimeSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        int m = FactorCount,
            p = SeriesCount,
            k = Inputs?.Names.Count ?? 0,
            mean = (m + p) * m,
            drive = mean + (2 * p) + given.OffsetVariances.Length;
        double[] all = new double[GradientLength];
        double value = Gradient(data, all, backend, progress, cancellationToken);
        return new FactorOuGradient
        {
            LogLikelihood = value,
            Theta = DenseMatrix.Create(m, m, (i, j) => all[(i * m) + j]),
            Loadings = DenseMatrix.Create(p, m, (i, j) => all[((m + i) * m) + j]),
            Mean = new DenseVector(all[mean..(mean + p)]),
            NoiseVariance = new DenseVector(all[(mean + p)..(mean + (2 * p))]),
            SubjectVariance = SubjectVariance is null ? null : new DenseVector(all[(drive - p)..drive]),
            Inputs = Inputs is null
                ? null
                : new(
                    Inputs.Names,
                    DenseMatrix.Create(m, k, (i, j) => all[drive + (i * k) + j]),
                    DenseMatrix.Create(p, k, (i, j) => all[drive + ((m + i) * k) + j])
                ),
            Backend = backend ?? Backend.Auto,
        };
    }

    /// <summary>
    /// Returns the log-likelihood, and writes its <see cref="GradientLength"/> derivatives: by Θ and by Z, each row
    /// after row, then by μ and by the noise variances, and then by any subject variances, drive and shift.
    /// </summary>
    public double Gradient(
        TimeSeries data,
        Span<double> destination,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        Require.Length(destination.Length, GradientLength, nameof(destination));
        backend ??= Backend.Auto;
        int m = FactorCount,
            square = m * m;
        using var scratch = Scratch.Rent(3L * square);
        Span<double> drift = scratch.Span[..square],
            diffusion = scratch.Span[square..^square],
            start = scratch.Span[^square..];
        using var system = new OuSystem(given, Prepare(data), backend, lasting: true);
        double value = system.Gradient(
            new(backend, progress, cancellationToken),
            drift,
            diffusion,
            start,
            destination[square..]
        );
        Lyapunov.AddGradient(backend, TimeDomain.Continuous, m, given.Drift, given.Stationary, start, drift, diffusion);
        for (int i = 0; i < square; i++)
        {
            destination[i] = -drift[(i / m) + (i % m * m)];
        }

        return value;
    }

    /// <summary>The noise-free signal μ + Z x at each row, given all rows.</summary>
    public Estimates Smooth(
        TimeSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Smooth(Prepare(data), Settings(backend, progress, cancellationToken));

    /// <summary>Writes the smoothed signal's means and variances, row after row.</summary>
    public void Smooth(
        TimeSeries data,
        Span<double> means,
        Span<double> variances,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Smooth(Prepare(data), means, variances, Settings(backend, progress, cancellationToken));

    /// <summary>The factors at each row, given all rows.</summary>
    public Estimates SmoothStates(
        TimeSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => SmoothStates(data, Settings(backend, progress, cancellationToken));

    /// <summary>Writes the smoothed factors' means and variances, row after row.</summary>
    public void SmoothStates(
        TimeSeries data,
        Span<double> means,
        Span<double> variances,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => SmoothStates(data, means, variances, Settings(backend, progress, cancellationToken));

    /// <summary>Each row given the rows before it, noise included.</summary>
    public Estimates PredictOneStep(
        TimeSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Predict(Prepare(data), new(backend ?? Backend.Auto, progress, cancellationToken));

    /// <summary>
    /// The series at later times, in rising order and in the unit of <see cref="Timeline.Times"/>; noise included.
    /// </summary>
    public Estimates Forecast(
        TimeSeries data,
        ReadOnlySpan<double> futureTimes,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        OuRows prepared = Prepare(data);
        for (int i = 0; i < futureTimes.Length; i++)
        {
            if (
                i > 0
                    ? futureTimes[i] < futureTimes[i - 1]
                    : data.RowCount > 0 && futureTimes[0] < data.Timeline.Times.Span[^1]
            )
            {
                throw new ArgumentException(
                    $"futureTimes[{i}] goes back in time; forecast from the last row on, "
                        + $"or smooth a row of missing values."
                );
            }
        }

        var settings = new PassSettings(backend ?? Backend.Auto, progress, cancellationToken);
        return Forecast(prepared, data.Timeline.Append(futureTimes), null, settings);
    }

    /// <summary>A draw of the series at the given times, noise included.</summary>
    public TimeSeries Simulate(Timeline times, int seed = 0, Backend? backend = null) =>
        Simulate(times, seed, backend ?? Backend.Auto, null);

    /// <summary>
    /// Each value's error of prediction from all values before it, over its standard deviation. Under the model these
    /// are independent and standard normal.
    /// </summary>
    public TimeSeries StandardizedResiduals(
        TimeSeries data,
        Backend? backend = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => StandardizedResiduals(data, Settings(backend, progress, cancellationToken));

    private static PassSettings Settings(
        Backend? backend,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    ) => new(backend ?? Backend.Auto, progress, cancellationToken);

    private static double[] NewTable(TimeSeries data, int columns)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new double[Require.Size((long)data.RowCount * columns, "The result")];
    }

    private static void RequireTables(TimeSeries data, int columns, Span<double> means, Span<double> variances)
    {
        ArgumentNullException.ThrowIfNull(data);
        Require.Length(means.Length, (long)data.RowCount * columns, nameof(means));
        Require.Length(variances.Length, means.Length, nameof(variances));
        Require.Apart(means, variances, "means and variances");
    }

    private double LogLikelihood(TimeSeries data, in PassSettings settings)
    {
        using OuSystem system = Describe(data, settings.Backend!);
        return KalmanEngine.LogLikelihood(system.Value, settings).LogLikelihood;
    }

    private Estimates Smooth(OuRows rows, in PassSettings settings)
    {
        TimeSeries data = rows.Series;
        double[] means = NewTable(data, SeriesCount),
            variances = NewTable(data, SeriesCount);
        Smooth(rows, means, variances, settings);
        return new Estimates(means, variances, SeriesCount, settings.Backend!).On(data.Timeline, SeriesNames);
    }

    private void Smooth(OuRows rows, Span<double> means, Span<double> variances, in PassSettings settings)
    {
        RequireTables(rows.Series, SeriesCount, means, variances);
        using var system = new OuSystem(Fastest(settings.Backend!), rows, settings.Backend!);
        var signal = new Moments { SignalMean = means, SignalVariance = variances };
        KalmanEngine.Reverse(system.Value, new() { Smoothed = signal }, settings);
        system.AddInputsToValues(means);
        climatology?.AddTo(rows.Series.Timeline, means);
    }

    private Estimates SmoothStates(TimeSeries data, in PassSettings settings)
    {
        double[] means = NewTable(data, FactorCount),
            variances = NewTable(data, FactorCount);
        SmoothStates(data, means, variances, settings);
        return new Estimates(means, variances, FactorCount, settings.Backend!).On(
            data.Timeline,
            Estimates.StateNames(FactorCount)
        );
    }

    private void SmoothStates(TimeSeries data, Span<double> means, Span<double> variances, in PassSettings settings)
    {
        RequireTables(data, FactorCount, means, variances);
        using OuSystem system = Describe(data, settings.Backend!);
        var factors = new Moments
        {
            View = system.Factors,
            Mean = means,
            Variance = variances,
        };
        KalmanEngine.Reverse(system.Value, new() { Smoothed = factors }, settings);
        system.AddInputsToFactors(means);
    }

    private TimeSeries StandardizedResiduals(TimeSeries data, in PassSettings settings)
    {
        double[] residuals = NewTable(data, SeriesCount);
        using OuSystem system = Describe(data, settings.Backend!);
        KalmanEngine.Filter(system.Value, new() { Residuals = residuals }, settings);
        return new TimeSeries(data.Timeline, residuals, SeriesCount) { Names = SeriesNames };
    }

    private OuSystem Describe(TimeSeries data, Backend backend) => new(Fastest(backend), Prepare(data), backend);

    /// <summary>The rows that a longer timeline has after the data's, given the inputs of those.</summary>
    private Estimates Forecast(OuRows rows, Timeline longer, TimeSeries? inputs, in PassSettings settings)
    {
        TimeSeries? all = Coming(inputs, longer.Count - rows.Count) is { } later
            ? new(longer, [.. rows.Inputs!.Values.Span, .. later.Values.Span], later.SeriesCount)
            : null;
        return Predict(new(rows.Series.AppendEmpty(longer), all), settings).From(rows.Count);
    }

    private TimeSeries Simulate(Timeline times, int seed, Backend backend, TimeSeries? inputs)
    {
        ArgumentNullException.ThrowIfNull(times);
        double[] values = new double[Require.Size((long)times.Count * SeriesCount, "The simulation")];
        using var system = new OuSystem(
            given,
            new(new(times, values, SeriesCount), Coming(inputs, times.Count)),
            backend
        );
        values = SystemSimulator.DrawValues(system.Value, RandomSource.Create(seed));
        system.AddInputsToValues(values);
        climatology?.AddTo(times, values);
        return new TimeSeries(times, values, SeriesCount) { Names = SeriesNames };
    }

    private Estimates Predict(OuRows rows, in PassSettings settings)
    {
        TimeSeries prepared = rows.Series;
        Backend backend = settings.Backend!;
        double[] means = NewTable(prepared, SeriesCount),
            variances = NewTable(prepared, SeriesCount);
        using var system = new OuSystem(Fastest(backend), rows, backend);
        KalmanEngine.Filter(
            system.Value,
            new()
            {
                Predicted = new() { SignalMean = means, SignalVariance = variances },
            },
            settings
        );
        for (int i = 0; i < variances.Length; i++)
        {
            variances[i] += given.Noise[i % SeriesCount];
        }

        system.AddInputsToValues(means);
        climatology?.AddTo(prepared.Timeline, means);
        return new Estimates(means, variances, SeriesCount, backend).On(prepared.Timeline, SeriesNames);
    }

    /// <summary>The values that the factors explain.</summary>
    private OuRows Prepare(TimeSeries data) =>
        Split(data) is var rows && climatology is not null
            ? rows with
            {
                Series = climatology.Remove(rows.Series),
            }
            : rows;

    private OuRows Split(TimeSeries data)
    {
        OuRows rows = SplitInputs(data, Inputs?.Names);
        TimeSeries series = LogRatios?.Apply(rows.Series) ?? rows.Series;
        return series.SeriesCount == SeriesCount
            ? rows with
            {
                Series = series.InOrderOf(SeriesNames),
            }
            : throw new ArgumentException(
                $"The data have {series.SeriesCount} series, but the model has {SeriesCount}."
            );
    }

    // Each backend finds its own eigenbasis, so that one remains a check on another.
    private OuCoordinates Fastest(Backend backend) =>
        FactorCount < ModalDynamics.FewestFactors || given.OffsetVariances.Length > 0 || Inputs is not null
            ? given
            : fastest.GetOrAdd(backend, static (key, model) => ModalDynamics.Rebase(model, key) ?? model, given);
}

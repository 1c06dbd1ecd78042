using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// The Kalman filter, one row at a time, in constant memory. Once warm it allocates nothing. A row that is refused
/// leaves it as it was. One thread may use it at a time. <c>StreamFile</c> saves and restores it.
/// </summary>
public sealed class StreamingFilter
{
    private readonly PassSettings settings;
    private readonly NoiseRoute route;
    private readonly double[] state;
    private readonly RepeatedStep? repeated;

    /// <summary>
    /// The filtered mean, then its covariance, then the residuals. A row writes the spare, and they swap.
    /// </summary>
    private double[] moments;
    private double[] spare;

    /// <summary>Whether the covariance has yet to be copied from the state, which is done only on request.</summary>
    private bool lacksCovariance;

    /// <summary>A filter that has seen no row.</summary>
    public StreamingFilter(LinearModel model, EngineOptions options = default)
        : this(model, options, withNoiseStates: false) { }

    /// <summary>A saved state may carry correlated noise as states, where a new filter would not.</summary>
    internal StreamingFilter(LinearModel model, EngineOptions options, bool withNoiseStates)
    {
        ArgumentNullException.ThrowIfNull(model);
        Model = model;
        route = withNoiseStates ? LinearSystem.GeneralRoute(model) : LinearSystem.StreamRoute(model);
        settings = options.Settings(null, default);
        settings = settings with { GoesOn = true, Renewal = RepeatedStep.Renewal(model, route, settings.Kernels) };
        repeated = RepeatedStep.For(model, route, settings);
        var none = new RowWindow
        {
            Count = 0,
            Width = model.SeriesCount,
            Values = default,
        };
        using var system = new LinearSystem(model, none, settings, route);
        KalmanSystem start = system.Describe();
        EngineStates = start.States;
        state = new double[KalmanEngine.StateLength(start.States)];
        KalmanEngine.Start(start, state);
        moments = new double[MomentsLength + model.SeriesCount];
        spare = new double[moments.Length];
        DescribeState();
    }

    /// <summary>The model.</summary>
    public LinearModel Model { get; }

    /// <summary>The backend that computes it.</summary>
    public Backend Backend => settings.Backend!;

    /// <summary>The number of rows seen.</summary>
    public long RowCount { get; private set; }

    /// <summary>The log-likelihood of all rows seen, but for the last ones while it <see cref="IsHolding"/>.</summary>
    public double LogLikelihood { get; private set; }

    /// <summary>
    /// Whether the rows so far tell the diffuse states apart too faintly for accurate results. Until later rows do,
    /// variances are infinite and terms are 0. No row is lost: the first that is not held takes their share.
    /// </summary>
    public bool IsHolding { get; private set; }

    /// <summary>
    /// The mean of the state at the last row, or of the start before any. It is valid until the next row.
    /// </summary>
    public ReadOnlySpan<double> Mean => moments.AsSpan(0, Model.StateCount);

    /// <summary>
    /// Its covariance, states by states, with an infinite variance for a state that is still undetermined.
    /// </summary>
    public ReadOnlySpan<double> Covariance
    {
        get
        {
            Span<double> covariance = moments.AsSpan(Model.StateCount..MomentsLength);
            if (lacksCovariance)
            {
                KalmanState.CopyCovariance(state, EngineStates, Model.StateCount, covariance);
                lacksCovariance = false;
            }

            return covariance;
        }
    }

    /// <summary>
    /// The standardised residuals of the last row, as in <see cref="FilterResult.Residuals"/>; NaN after a ragged row
    /// or a load.
    /// </summary>
    public ReadOnlySpan<double> Residuals => moments.AsSpan(MomentsLength);

    /// <summary>The model's states, and one for each series if those carry correlated noise.</summary>
    internal int EngineStates { get; }

    /// <summary>What the engine carries from row to row.</summary>
    internal ReadOnlySpan<double> State => state;

    private int MomentsLength => Model.StateCount * (Model.StateCount + 1);

    /// <summary>Takes in the next row, and returns its term of the log-likelihood.</summary>
    /// <param name="values">One for each series. NaN is a missing value.</param>
    /// <param name="gap">In continuous time, the time since the last row; the first row needs none.</param>
    /// <param name="regressors">One for each of the model's.</param>
    public double Update(ReadOnlySpan<double> values, double? gap = null, ReadOnlySpan<double> regressors = default)
    {
        Require.Length(values.Length, Model.SeriesCount, nameof(values));
        Require.FiniteOrMissing(values, nameof(values));
        RequireNextRow(gap, regressors);
        double term = TryRepeat(values, gap, regressors);
        return double.IsNaN(term) ? Advance(values, gap, regressors) : term;
    }

    /// <summary>
    /// Takes in a row of any number of values, for a model of one series, as in <see cref="LinearData.Ragged"/>.
    /// </summary>
    /// <param name="values">Any number, with independent noises.</param>
    /// <param name="loadings">A row of loadings for each value, in place of the model's; or empty.</param>
    /// <param name="noiseVariances">A noise variance for each value, in place of the model's; or empty.</param>
    /// <param name="gap">In continuous time, the time since the last row.</param>
    /// <param name="regressors">One for each of the model's.</param>
    public double UpdateRagged(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> loadings = default,
        ReadOnlySpan<double> noiseVariances = default,
        double? gap = null,
        ReadOnlySpan<double> regressors = default
    )
    {
        if (Model.SeriesCount != 1)
        {
            throw new ArgumentException(
                $"Ragged rows need a model of one series, and this one has {Model.SeriesCount}."
            );
        }

        LinearData.RequireOwnRows(values, loadings, noiseVariances);
        Require.Length(
            loadings.Length,
            loadings.IsEmpty ? 0 : (long)values.Length * Model.StateCount,
            nameof(loadings)
        );
        RequireNextRow(gap, regressors);
        using var memory = PassMemory.Rent();
        return Advance(
            NextRow(memory.Copy(values), gap, regressors, memory) with
            {
                Starts = memory.Ramp(2, values.Length),
                Loadings = memory.Copy(loadings),
                Noise = memory.Copy(noiseVariances),
            }
        );
    }

    /// <summary>Writes the distribution of the next row's values, noise included. The filter does not move.</summary>
    /// <param name="means">One for each series.</param>
    /// <param name="variances">Likewise, or empty.</param>
    /// <param name="gap">In continuous time, the time since the last row.</param>
    /// <param name="regressors">Those of the next row.</param>
    public void Predict(
        Span<double> means,
        Span<double> variances,
        double? gap = null,
        ReadOnlySpan<double> regressors = default
    )
    {
        ResultTable.RequireSpans(Model.SeriesCount, means, variances);
        RequireNextRow(gap, regressors);
        using var memory = PassMemory.Rent();
        Memory<double> missing = memory.Zeros(Model.SeriesCount);
        missing.Span.Fill(double.NaN);
        using var system = new LinearSystem(Model, NextRow(missing, gap, regressors, memory), settings, route);
        system.Predict(memory.Copy(state).Span, means, variances);
    }

    /// <summary>Puts a new filter where a saved one was.</summary>
    internal void Restore(long rows, double logLikelihood, ReadOnlySpan<double> saved)
    {
        saved.CopyTo(state);
        (RowCount, LogLikelihood) = (rows, logLikelihood);
        DescribeState();
    }

    private void RequireNextRow(double? gap, ReadOnlySpan<double> regressors)
    {
        Require.Length(regressors.Length, Model.RegressorCount, nameof(regressors));
        Require.Finite(regressors, nameof(regressors));
        Model.RequireSteps(RowCount + 1);
        if (
            Model.IsContinuous
                ? gap is not (>= 0 and <= double.MaxValue) && (RowCount > 0 || gap is not null)
                : gap is not null
        )
        {
            throw new ArgumentException(
                Model.IsContinuous
                    ? "gap must be the time since the last row: finite, and not negative."
                    : "A model in discrete time takes one step for each row, and no gap."
            );
        }
    }

    private RowWindow NextRow(Memory<double> values, double? gap, ReadOnlySpan<double> regressors, PassMemory memory) =>
        new()
        {
            First = (int)Math.Min(RowCount, Model.MaxSteps ?? 1),
            Count = 1,
            Width = Model.SeriesCount,
            Values = values,
            Regressors = memory.Copy(regressors),
            Gaps = RowCount > 0 && gap is double time ? memory.Copy([time]) : default,
        };

    /// <summary>NaN, with nothing changed, if the row needs a pass of its own.</summary>
    private double TryRepeat(ReadOnlySpan<double> values, double? gap, ReadOnlySpan<double> regressors)
    {
        if (repeated is null || RowCount == 0 || KalmanState.IsFactored(state))
        {
            return double.NaN;
        }

        Span<double> residuals = spare.AsSpan(MomentsLength);
        residuals.Fill(double.NaN);
        double term = repeated.TryAdvance(values, gap ?? 0, regressors, state, residuals, RowCount);
        if (!double.IsNaN(term))
        {
            KalmanState.Mean(state, Model.StateCount).CopyTo(spare);
            (moments, spare, lacksCovariance, IsHolding) = (spare, moments, true, false);
            RowCount++;
            LogLikelihood += term;
        }

        return term;
    }

    private double Advance(ReadOnlySpan<double> values, double? gap, ReadOnlySpan<double> regressors)
    {
        using var memory = PassMemory.Rent();
        return Advance(NextRow(memory.Copy(values), gap, regressors, memory));
    }

    private double Advance(in RowWindow row)
    {
        using var system = new LinearSystem(Model, row, settings, route);
        FilterOutputs outputs = SpareOutputs(system.View, !row.IsRagged);
        PassResult pass = system.Filter(outputs, state, RowCount);
        Show(pass);
        RowCount++;
        LogLikelihood += pass.LogLikelihood;
        return pass.LogLikelihood;
    }

    private void Show(PassResult pass)
    {
        repeated?.Forget();
        (moments, spare, lacksCovariance) = (spare, moments, false);
        IsHolding = pass.HeldSteps > 0;
    }

    private FilterOutputs SpareOutputs(StateSums view, bool withResiduals)
    {
        int m = Model.StateCount;
        spare.AsSpan(MomentsLength).Fill(double.NaN);
        return new FilterOutputs
        {
            Filtered = new()
            {
                View = view,
                Mean = spare.AsSpan(0, m),
                Covariance = spare.AsSpan(m, m * m),
            },
            Residuals = withResiduals ? spare.AsSpan(MomentsLength) : default,
        };
    }

    /// <summary>
    /// Reads the moments off the state, by taking a copy of it through a step in which nothing happens.
    /// </summary>
    private void DescribeState()
    {
        int all = EngineStates;
        using var memory = PassMemory.Rent();
        var standstill = new KalmanSystem
        {
            States = all,
            Steps = 1,
            Block = 1,
            Transitions = Enumerable.Repeat(1.0, all).ToArray(),
            ProcessCovariances = new double[all],
            Series = 1,
            Values = memory.Copy([double.NaN]),
            Loadings = new double[all],
            Noise = memory.Copy([1.0]),
            InitialCovariance = new double[all * all],
        };
        StateSums view = NoiseStates.View(Model.StateCount, all - Model.StateCount, memory);
        FilterOutputs outputs = SpareOutputs(view, withResiduals: false);
        Show(KalmanEngine.Advance(standstill, memory.Copy(state).Span, outputs, settings));
    }
}

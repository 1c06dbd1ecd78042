using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>How a model's noise reaches the engine, whose own noise is independent from value to value.</summary>
internal enum NoiseRoute
{
    /// <summary>It is independent already.</summary>
    Independent,

    /// <summary>By one <see cref="Decorrelation"/> of whole rows with shared loadings.</summary>
    Decorrelated,

    /// <summary>By a <see cref="RowDecorrelation"/>.</summary>
    RowByRow,

    /// <summary>Likewise, with many values collapsed to a few. It has no gradient.</summary>
    Collapsed,

    /// <summary>
    /// By a <see cref="RowDecorrelation"/> with each value's residual and each row's term of the log-likelihood kept.
    /// </summary>
    RowByRowInOrder,

    /// <summary>As <see cref="NoiseStates"/>, which suit a covariance that varies or is singular.</summary>
    AsStates,
}

/// <summary>
/// A <see cref="LinearModel"/> and some rows, described to the engine in stages: the state equation, its
/// discretisation, the observation equation and correlated noise. The gradient goes back through the same stages.
/// </summary>
internal readonly struct LinearSystem : IDisposable
{
    /// <summary>
    /// Up to this many states and series together, one vector holds them, and noise states are faster.
    /// </summary>
    private const int MostWithNoiseStates = 8;

    private readonly LinearModel model;
    private readonly RowWindow rows;
    private readonly NoiseRoute route;
    private readonly PassSettings settings;
    private readonly PassMemory memory;

    /// <summary>Before correlated noise is dealt with.</summary>
    private readonly KalmanSystem plain;
    private readonly KalmanSystem dense;

    /// <summary>The settings must name a backend.</summary>
    public LinearSystem(LinearModel model, in RowWindow rows, in PassSettings settings, NoiseRoute? route = null)
    {
        (this.model, this.rows, this.settings) = (model, rows, settings);
        this.route = route ?? Route(model, rows, model.HasCorrelatedNoise);
        memory = PassMemory.Rent();
        KalmanSystem states = StateEquation.Describe(model, rows, memory);
        states = model.IsContinuous ? new Discretization(states, rows, Backend, memory).Steps() : states;
        plain = ObservationEquation.Describe(states, model, rows, memory);
        dense = this.route switch
        {
            NoiseRoute.Decorrelated => model.Decorrelation!.Apply(plain, Backend.Kernels, memory),
            NoiseRoute.RowByRow or NoiseRoute.RowByRowInOrder => ByRow(in plain).Apply(collapses: false),
            NoiseRoute.Collapsed => ByRow(in plain).Apply(collapses: true),
            NoiseRoute.AsStates => NoiseStates.Apply(plain, model.Definition.NoiseCovariance, rows.First, memory) with
            {
                Diffuse = model.Start.DiffuseWithNoise,
            },
            _ => plain,
        };
    }

    /// <summary>The model's own states among the engine's.</summary>
    public StateSums View =>
        route == NoiseRoute.AsStates ? NoiseStates.View(model.StateCount, rows.Width, memory) : default;

    private Backend Backend => settings.Backend!;

    /// <summary>
    /// Whether the engine takes the values as they are, so that others of the same shape can stand in for them.
    /// </summary>
    public bool TakesValuesAsTheyAre => route == NoiseRoute.Independent && !ObservationEquation.IsShifted(model, rows);

    /// <summary>The route that suits any pattern of missing values.</summary>
    public static NoiseRoute GeneralRoute(LinearModel model) =>
        model.HasCorrelatedNoise ? NoiseRoute.AsStates : NoiseRoute.Independent;

    /// <summary>The same with few states, and with residuals.</summary>
    public static NoiseRoute StreamRoute(LinearModel model) =>
        model is { HasCorrelatedNoise: true, Decorrelation: not null }
        && model.StateCount + model.SeriesCount > MostWithNoiseStates
            ? NoiseRoute.RowByRowInOrder
            : GeneralRoute(model);

    /// <summary>
    /// The fastest route for some rows, which is <paramref name="byRow"/> if each needs its own work.
    /// </summary>
    public static NoiseRoute Route(
        LinearModel model,
        in RowWindow rows,
        bool correlated,
        NoiseRoute byRow = NoiseRoute.Collapsed
    ) =>
        !correlated || model.SeriesCount == 1 ? NoiseRoute.Independent
        : model.Decorrelation is null ? NoiseRoute.AsStates
        : !ObservationEquation.HasOwnRows(model, rows) && !rows.HasPartlyMissingRow() ? NoiseRoute.Decorrelated
        : model.StateCount + model.SeriesCount <= MostWithNoiseStates ? NoiseRoute.AsStates
        : byRow;

    /// <summary>Adds the log-likelihood of a whole sequence and its derivatives.</summary>
    public static void AddGradient(
        LinearModel model,
        in RowWindow rows,
        in PassSettings settings,
        SlotGradient gradient
    )
    {
        NoiseRoute route = Route(
            model,
            rows,
            model.HasCorrelatedNoise || gradient.Wants(Slot.NoiseCovariance),
            NoiseRoute.RowByRow
        );
        using var system = new LinearSystem(model, rows, settings, route);
        system.AddGradient(gradient);
    }

    /// <summary>What the engine takes. It lasts until this is disposed.</summary>
    public KalmanSystem Describe() => DiagonalBlocks.Pack(dense, model.TransitionBlock, memory);

    /// <summary>Filters, going on from a stream's state unless that is empty.</summary>
    /// <param name="outputs">Terms and residuals need a route that is in order.</param>
    /// <param name="state">What the engine carries from call to call.</param>
    /// <param name="first">The number of rows that the state has seen.</param>
    public PassResult Filter(in FilterOutputs outputs, Span<double> state = default, long first = 0) =>
        RowPasses.Advance(Describe(), state, first, outputs, settings);

    /// <summary>Smooths the states. The lag covariances may be empty.</summary>
    public void SmoothStates(in Moments smoothed, Span<double> lagCovariances)
    {
        int m = model.StateCount,
            all = dense.States;
        Memory<double> wide = memory.Zeros(all == m || lagCovariances.IsEmpty ? 0 : (long)rows.Count * all * all);
        var outputs = new ReverseOutputs
        {
            Smoothed = smoothed,
            LagCovariance = wide.IsEmpty ? lagCovariances : wide.Span,
        };
        RowPasses.Reverse(Describe(), outputs, settings);
        for (int step = 0; step < rows.Count && !wide.IsEmpty; step++)
        {
            Blocks.AddSquare(m, wide.Entry(step, all * all), all, lagCovariances[(step * m * m)..], m);
        }
    }

    /// <summary>Writes each value's signal d + B u + Z x given all rows. The variances may be empty.</summary>
    public void Smooth(Span<double> means, Span<double> variances) => Signal(smoothed: true, default, means, variances);

    /// <summary>
    /// Writes each value's distribution given the rows before, going on from a stream's state unless that is empty.
    /// </summary>
    public void Predict(Span<double> state, Span<double> means, Span<double> variances)
    {
        Signal(smoothed: false, state, means, variances);
        if (!variances.IsEmpty)
        {
            ObservationEquation.AddNoise(model, rows, variances);
        }
    }

    /// <summary>Draws all values, noise included. The route must be the general one.</summary>
    public double[] Simulate(Random random)
    {
        double[] values = SystemSimulator.DrawValues(dense, random);
        Unshift(values);
        return values;
    }

    public void Dispose() => memory.Dispose();

    private RowDecorrelation ByRow(ref readonly KalmanSystem system) =>
        new(model.Decorrelation!, in system, route == NoiseRoute.RowByRowInOrder, Backend.Kernels, memory);

    private void Signal(bool smoothed, Span<double> state, Span<double> means, Span<double> variances)
    {
        bool direct = route == NoiseRoute.Independent;
        KalmanSystem system = direct ? Describe() : SignalRows.Append(Describe(), plain, rows.Width, memory);
        Memory<double> wideMeans = memory.Zeros(direct ? 0 : system.Values.Length);
        Memory<double> wideVariances = memory.Zeros(direct || variances.IsEmpty ? 0 : system.Values.Length);
        var signal = new Moments
        {
            SignalMean = direct ? means : wideMeans.Span,
            SignalVariance = direct ? variances : wideVariances.Span,
        };
        _ = smoothed
            ? RowPasses.Reverse(system, new() { Smoothed = signal }, settings)
            : RowPasses.Advance(system, state, rows.First, new() { Predicted = signal }, settings);
        if (!direct)
        {
            SignalRows.Extract(system, wideMeans, rows.Width, means);
            SignalRows.Extract(system, wideVariances, rows.Width, variances);
        }

        Unshift(means);
    }

    private void Unshift(Span<double> values)
    {
        if (ObservationEquation.IsShifted(model, rows))
        {
            ObservationEquation.AddShift(model, rows, 1, values, memory);
        }
    }

    private void AddGradient(SlotGradient gradient)
    {
        bool decorrelated = route is not (NoiseRoute.Independent or NoiseRoute.AsStates);
        bool transitions = model.IsContinuous || gradient.Wants(Slot.Transition);
        bool shift =
            ObservationEquation.IsShifted(model, rows)
            && (gradient.Wants(Slot.Mean) || gradient.Wants(Slot.Regression));
        var grad = SystemGradient.For(
            dense,
            transitions,
            decorrelated || gradient.Wants(Slot.Loadings),
            decorrelated || shift,
            memory
        );

        // Discretising and decorrelating mix the entries, and then need them all.
        bool asGiven = !model.IsContinuous && route == NoiseRoute.Independent;
        ReverseOutputs outputs = grad.Outputs with { FreeStates = asGiven ? gradient.FreeStates : default };
        gradient.LogLikelihood += RowPasses.Reverse(transitions ? dense : Describe(), outputs, settings).LogLikelihood;
        grad = route switch
        {
            NoiseRoute.Decorrelated => model.Decorrelation!.PullBack(
                dense,
                grad,
                gradient[Slot.NoiseCovariance],
                Backend.Kernels
            ),
            NoiseRoute.RowByRow => ByRow(in plain).PullBack(dense, grad, gradient[Slot.NoiseCovariance]),
            NoiseRoute.AsStates => NoiseStates.PullBack(
                plain,
                model.Definition.NoiseCovariance,
                grad,
                gradient,
                memory
            ),
            _ => grad,
        };
        ObservationEquation.AddGradient(model, rows, grad, gradient);
        grad = model.IsContinuous
            ? new Discretization(StateEquation.Describe(model, rows, memory), rows, Backend, memory).PullBack(grad)
            : grad;
        StateEquation.AddGradient(model, rows, grad, gradient);
        model.Start.AddGradient(
            Backend,
            grad.InitialMean.Span,
            grad.InitialCovariance.Span,
            grad.InitialCovarianceLow.Span,
            gradient
        );
    }
}

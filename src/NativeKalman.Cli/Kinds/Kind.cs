using System.CommandLine;

namespace NativeKalman.Cli.Kinds;

/// <summary>
/// What the commands need of a kind of model. A new kind derives from <see cref="SeriesKind"/> or
/// <see cref="FieldKind"/>, and gets a line in <see cref="KindList"/>. It keeps no state of a run.
/// </summary>
internal abstract class Kind
{
    /// <summary>As in model files, and after "fit".</summary>
    public abstract string Name { get; }

    /// <summary>One line for the help of its fit.</summary>
    public abstract string Description { get; }

    /// <summary>Whole command lines for the help of its fit.</summary>
    public abstract string[] Examples { get; }

    /// <summary>Whether its data have places.</summary>
    public abstract bool IsField { get; }

    /// <summary>
    /// The options of a command that apply to this kind, beyond the common ones. An override adds to the base's:
    /// <c>verb == Verb.Fit ? [Factors, CommonOptions.MaxIterations] : base.Options(verb)</c>.
    /// </summary>
    public abstract IEnumerable<Option> Options(Verb verb);

    /// <summary>Reads the data through <see cref="Invocation.Inputs"/>, and fits.</summary>
    public abstract Fitted Fit(Invocation call);

    public abstract Report Score(IModel model, Invocation call);

    public abstract BackendComparison Compare(IModel model, IEnumerable<Backend> backends, Invocation call);

    public abstract BacktestResult Backtest(IModel model, int steps, BacktestOptions options, Invocation call);

    public abstract void Smooth(IModel model, Invocation call);

    public abstract void Forecast(IModel model, Invocation call);

    public abstract void Simulate(IModel model, Invocation call);
}

/// <summary>A fit, its report, and its scores on any rows that were held out.</summary>
internal sealed record Fitted(IFit Fit, Report Report, BacktestResult? HeldOut);

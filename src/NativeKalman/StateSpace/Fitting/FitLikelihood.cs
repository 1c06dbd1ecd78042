using System.Diagnostics;

namespace NativeKalman.StateSpace;

/// <summary>The data and settings of one fit, and the likelihood of any model on them.</summary>
internal sealed class FitLikelihood
{
    private readonly long began = Stopwatch.GetTimestamp();

    public FitLikelihood(
        IReadOnlyList<LinearData> sequences,
        LinearFitOptions? options,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(sequences);
        (Data, Options, CancellationToken) = ([.. sequences], options ?? new LinearFitOptions(), cancellationToken);
        Options.Validate();
        RowCount = Data.Sum(data => data.RowCount);
        ObservedCount = Data.Sum(data => (long)Require.FiniteOrMissing(data.Values.Span, "values"));
        if (ObservedCount == 0)
        {
            throw new ArgumentException("There is nothing to fit: the data have no values.");
        }

        // Threads do not pay for a pass of microseconds.
        Engine = Options.Engine with { Threads = Data.Length == 1 || ObservedCount < 5000 ? 1 : Options.Threads };
    }

    public LinearData[] Data { get; }

    public LinearFitOptions Options { get; }

    public EngineOptions Engine { get; }

    public CancellationToken CancellationToken { get; }

    public int RowCount { get; }

    public long ObservedCount { get; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(began);

    /// <summary>A model at a point of the search, where one that is not valid is a rejected step.</summary>
    public LinearModel Model(LinearDefinition definition)
    {
        try
        {
            return new LinearModel(definition, Engine.Backend!);
        }
        catch (ArgumentException error)
        {
            throw new NumericalException(error.Message);
        }
    }

    public SlotGradient Gradient(LinearModel model, Func<Slot, bool> wanted) =>
        Sequences.Gradient(model, Data, wanted, Engine, null, CancellationToken);

    /// <summary>The log-likelihood, or NaN where there is none.</summary>
    public double Value(LinearDefinition definition)
    {
        try
        {
            return Model(definition).LogLikelihood(Data, Engine, null, CancellationToken);
        }
        catch (NumericalException)
        {
            return double.NaN;
        }
    }

    /// <summary>The values of one series that are not missing.</summary>
    public IEnumerable<double> Observed(int series) =>
        Data.SelectMany(data =>
                Enumerable
                    .Range(0, data.Values.Length / data.Width)
                    .Select(row => data.Values.Span[(row * data.Width) + series])
            )
            .Where(double.IsFinite);
}

using System.Diagnostics;

namespace NativeKalman.StateSpace;

/// <summary>The data and settings of one fit, and the likelihood of any model on them.</summary>
internal sealed class FitLikelihood
{
    /// <summary>The spacing of doubles at 1.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>Beyond this <see cref="Rounding"/> no search can work, so no allowance is made for more.</summary>
    public const double WorstRounding = 1e-4;

    /// <summary>Threads do not pay for a pass over fewer values than this, which takes microseconds.</summary>
    private const int LeastThreadedValues = 5000;

    private readonly long began = Stopwatch.GetTimestamp();

    /// <exception cref="ArgumentException">The data do not suit the model.</exception>
    public FitLikelihood(
        LinearModel start,
        IReadOnlyList<LinearData> sequences,
        LinearFitOptions? options,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(sequences);
        (Data, Options, CancellationToken) = ([.. sequences], options ?? new LinearFitOptions(), cancellationToken);
        Options.Validate();
        Start = start;
        RowCount = Each(Data, data => data.For(start).Count).Sum();
        ObservedCount = Data.Sum(data => (long)Require.FiniteOrMissing(data.Values.Span, "values"));
        if (ObservedCount == 0)
        {
            throw new ArgumentException("There is nothing to fit: the data have no values.");
        }

        Engine = Options.Engine with
        {
            Threads = Data.Length == 1 || ObservedCount < LeastThreadedValues ? 1 : Options.Threads,
        };
    }

    /// <summary>The model as it was given.</summary>
    public LinearModel Start { get; }

    public LinearData[] Data { get; }

    /// <summary>The sequence with the most rows.</summary>
    public LinearData Longest => Data.MaxBy(sequence => sequence.RowCount);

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

    /// <summary>The gradient with respect to every entry.</summary>
    public LinearGradient Gradient(LinearModel model) => model.Gradient(Data, Engine, null, CancellationToken);

    /// <summary>The gradient with respect to some entries. The others may hold anything.</summary>
    public SlotGradient Gradient(LinearModel model, WantedEntries wanted) =>
        Sequences.Gradient(model, Data, wanted.Has, Engine, null, CancellationToken, wanted.States);

    public double Value(LinearModel model) => model.LogLikelihood(Data, Engine, null, CancellationToken);

    /// <summary>The log-likelihood, or NaN where there is no valid model or it has none.</summary>
    public double TryValue(Func<LinearDefinition> definition)
    {
        try
        {
            return Value(Model(definition()));
        }
        catch (NumericalException)
        {
            return double.NaN;
        }
    }

    /// <summary>The filter over the fit's data, or over others of the same shape.</summary>
    public FilterResult[] Filter(LinearModel model, LinearData[] data) =>
        Each(data, sequence => model.Filter(sequence, Engine, StateDetail.Means, null, CancellationToken));

    /// <summary>
    /// For each series, the rounding error of a standardised residual: that of the terms y - d - B u, over the standard
    /// deviation of their prediction.
    /// </summary>
    public double[] Rounding(LinearModel model)
    {
        int p = model.SeriesCount;
        double[] squares = new double[p],
            counts = new double[p];
        foreach (LinearData sequence in Data)
        {
            RowWindow rows = sequence.For(model);
            ReadOnlySpan<double> values = rows.Values.Span,
                variances = model.PredictOneStep(sequence, Engine, null, CancellationToken).Variances.Span;
            double[] shifts = LargestShifts(model, rows);
            for (int k = 0; k < values.Length; k++)
            {
                double terms = Math.Abs(values[k]) + shifts[k % p],
                    square = terms * terms / variances[k];
                if (double.IsFinite(square))
                {
                    squares[k % p] += square;
                    counts[k % p]++;
                }
            }
        }

        return [.. squares.Zip(counts, (sum, count) => Epsilon * Math.Sqrt(sum / Math.Max(1, count)))];
    }

    /// <summary>Three standard deviations of the log-likelihood's error, if each residual has that rounding.</summary>
    public double ValueRounding(double rounding) => 3 * Math.Min(rounding, WorstRounding) * Math.Sqrt(ObservedCount);

    /// <summary>For each series, a bound on the terms of B u.</summary>
    private static double[] LargestShifts(LinearModel model, in RowWindow rows)
    {
        double[] largest = new double[model.RegressorCount];
        ReadOnlySpan<double> regressors = rows.Regressors.Span;
        for (int k = 0; k < regressors.Length; k++)
        {
            largest[k % largest.Length] = Math.Max(largest[k % largest.Length], Math.Abs(regressors[k]));
        }

        ModelMatrix regression = model.Definition.Regression;
        double Bound(int series) =>
            regression.IsEmpty ? 0 : largest.Select((u, j) => u * Math.Abs(regression[series, j])).Sum();
        return [.. Enumerable.Range(0, model.SeriesCount).Select(Bound)];
    }

    private static T[] Each<T>(LinearData[] data, Func<LinearData, T> pass) =>
        data is [LinearData only]
            ? [pass(only)]
            : [.. data.Select((sequence, i) => Sequences.Numbered("Sequence", i, () => pass(sequence)))];
}

using System.Diagnostics;
using NativeKalman.Backends;

namespace NativeKalman.Factorization;

/// <summary>The passes of a fit. C, V and the state carry over; Q, R, λ and the count of rows start afresh.</summary>
internal sealed class PsmfTraining
{
    public const double DefaultFreedom = 1.8;

    private readonly long began = Stopwatch.GetTimestamp();
    private readonly TimeSeries data;
    private readonly PsmfFitOptions options;
    private readonly Backend backend;
    private readonly CancellationToken cancellationToken;
    private readonly List<CodedWarning> warnings = [];

    /// <summary>Makes the passes.</summary>
    public PsmfTraining(
        TimeSeries data,
        PsmfFitOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        options.Validate();
        if (data.RowCount == 0 || (options.Start is null && data.ObservedCount == 0))
        {
            throw new ArgumentException("The data have no values to fit.");
        }

        data = options.Start is null ? data : data.InOrderOf(options.Start.SeriesNames);
        (this.data, this.options, this.cancellationToken) = (data, options, cancellationToken);
        backend = options.Backend ?? Backend.Auto;
        PsmfModel start = BeforeLastPass = options.Start ?? PsmfStart.From(data, options, warnings, cancellationToken);
        var passes = new PassProgress(progress, options.Passes);
        PsmfRun run = start.Start(data, backend, passes, cancellationToken);
        PsmfFilter filter = run.Filter;
        PsmfLearning learning = start.Dynamics.Parameters.IsEmpty ? PsmfLearning.None : options.Learning;
        filter.LearningRate = learning == PsmfLearning.Recursive ? options.Rate : 0;
        filter.DegreesOfFreedom =
            options.Robust && filter.DegreesOfFreedom == 0 ? DefaultFreedom : filter.DegreesOfFreedom;
        PsmfFilter first = filter.Clone();
        for (; passes.Done < options.Passes; passes.Done++)
        {
            if (passes.Done > 0)
            {
                Rewind(run, first, learning == PsmfLearning.Iterative);
            }

            BeforeLastPass = passes.Done == options.Passes - 1 ? new PsmfModel(run, start.SeriesNames) : start;
            run.Advance(data.Values.Span);
        }

        filter.LearningRate = 0;
        Model = new PsmfModel(run, start.SeriesNames, FittedRows.Of(data.Timeline));
        ParameterCount = filter.Dictionary.Length + (learning == PsmfLearning.None ? 0 : filter.Parameters.Length);
    }

    public PsmfModel Model { get; }

    public PsmfModel BeforeLastPass { get; }

    private int ParameterCount { get; }

    public PsmfFit Fit() =>
        new(
            Model,
            BeforeLastPass,
            new FitSummary
            {
                LogLikelihood = Model.LogLikelihood(data, backend, null, cancellationToken),
                ParameterCount = ParameterCount,
                RowCount = data.RowCount,
                StopReason = StopReason.PassesDone,
                Iterations = options.Passes,
                Elapsed = Stopwatch.GetElapsedTime(began),
                CodedWarnings = [.. data.Timeline.StepPerRowWarnings(), .. warnings],
                Backend = backend,
            }
        );

    /// <summary>The final dictionary times the filtered coefficients of the last pass, noise included.</summary>
    public Estimates Reconstruct(IProgress<WorkProgress>? progress) =>
        BeforeLastPass
            .Start(data, backend, progress, cancellationToken)
            .Reconstruct(data, Model.Start(data, backend).Filter, withNoise: true);

    private void Rewind(PsmfRun run, PsmfFilter first, bool learns)
    {
        PsmfFilter filter = run.Filter;
        if (learns)
        {
            run.Learn(options.Rate);
            first.DictionaryCovariance.CopyTo(filter.DictionaryCovariance, 0);
        }

        // A start made from the data describes the first row, which the state at the last row does not.
        if (options.Start is null)
        {
            first.Mean.CopyTo(filter.Mean, 0);
            first.Covariance.CopyTo(filter.Covariance, 0);
        }

        first.ProcessCovariance.CopyTo(filter.ProcessCovariance, 0);
        first.Noise.CopyTo(filter.Noise, 0);
        (filter.DegreesOfFreedom, filter.Step) = (first.DegreesOfFreedom, first.Step);
    }

    private sealed class PassProgress(IProgress<WorkProgress>? whole, int passes) : IProgress<WorkProgress>
    {
        public int Done { get; set; }

        public void Report(WorkProgress value) => whole?.Report(new("Making passes", (Done + value.Fraction) / passes));
    }
}

using System.Diagnostics;
using System.Text.Json.Nodes;
using NativeKalman.Cli.Kinds;
using NativeKalman.Cli.Summaries;
using NativeKalman.Persistence;

namespace NativeKalman.Cli.Commands;

/// <summary>One backend's answers and times, and how far the answers are from a reference's.</summary>
internal sealed record BackendTrial(Backend Backend, double LogLikelihood, Estimates States)
{
    // Long enough for the runtime to recompile a short call's hot paths.
    private static readonly TimeSpan WarmUp = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(5);

    public double Difference { get; private init; }

    public double LikelihoodSeconds { get; private init; }

    public double SmoothSeconds { get; private init; }

    private string Blas => Backend.Blas?.Name ?? "none";

    private string Isa => Backend.InstructionSet is { } isa ? JsonOutput.Name(isa) : "none";

    public static BackendTrial Run(Workload work, Invocation call, BackendTrial? reference)
    {
        (double logLikelihood, double likelihoodSeconds) = Best(work.LogLikelihood, call);
        (Estimates states, double smoothSeconds) = Best(work.SmoothStates, call);
        var trial = new BackendTrial(call.Backend, logLikelihood, states)
        {
            LikelihoodSeconds = likelihoodSeconds,
            SmoothSeconds = smoothSeconds,
        };
        return trial.Against(reference ?? trial);
    }

    /// <summary>Each quantity is judged by its own largest magnitude, and a log-likelihood near 0 by 1.</summary>
    public BackendTrial Against(BackendTrial reference) =>
        this with
        {
            Difference = Math.Max(
                Relative([LogLikelihood, 1], [reference.LogLikelihood, 1]),
                Math.Max(
                    Relative(States.Means.Span, reference.States.Means.Span),
                    Relative(States.Variances.Span, reference.States.Variances.Span, Rounding(reference.States))
                )
            ),
        };

    public string[] Cells() =>
        [
            Backend.Name,
            Blas,
            Isa,
            Format.Number(LogLikelihood, 12),
            Format.Number(Difference, 2),
            Format.Seconds(LikelihoodSeconds),
            Format.Seconds(SmoothSeconds),
        ];

    public JsonObject Json() =>
        new()
        {
            ["backend"] = Backend.Name,
            ["blas"] = Blas,
            ["isa"] = Isa,
            ["logLikelihood"] = LogLikelihood,
            ["maxRelativeDifference"] = Difference,
            ["likelihoodSeconds"] = LikelihoodSeconds,
            ["smoothSeconds"] = SmoothSeconds,
        };

    // States that the data fix exactly have variances that are all rounding, of the order of the squared steps.
    private static double Rounding(Estimates states)
    {
        ReadOnlySpan<double> means = states.Means.Span;
        double step = 0;
        for (int i = states.ColumnCount; i < means.Length; i++)
        {
            step = Math.Max(step, Math.Abs(means[i] - means[i - states.ColumnCount]));
        }

        return 1e-8 * step * step;
    }

    private static double Relative(ReadOnlySpan<double> actual, ReadOnlySpan<double> expected, double leastScale = 0)
    {
        double gap = 0,
            scale = leastScale;
        for (int i = 0; i < expected.Length; i++)
        {
            gap = actual[i] == expected[i] ? gap : Math.Max(gap, Math.Abs(actual[i] - expected[i]));
            scale = double.IsFinite(expected[i]) ? Math.Max(scale, Math.Abs(expected[i])) : scale;
        }

        return gap == 0 ? 0
            : double.IsNaN(gap) ? double.PositiveInfinity
            : gap / scale;
    }

    private static (T Result, double Seconds) Best<T>(Func<Invocation, T> run, Invocation call)
    {
        T result = run(call);
        double best = double.PositiveInfinity;
        var all = Stopwatch.StartNew();
        for (int count = 0; all.Elapsed < (count < 3 ? Slow : WarmUp); count++)
        {
            call.Cancellation.ThrowIfCancellationRequested();
            long start = Stopwatch.GetTimestamp();
            run(call);
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return (result, best);
    }
}

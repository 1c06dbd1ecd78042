using NativeKalman.Cli.Kinds;
using NativeKalman.Cli.Summaries;
using NativeKalman.Persistence;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman check MODEL DATA.</summary>
internal sealed class CheckCommand()
    : ModelCommand(
        Verb.Check,
        "Run a model on every backend and BLAS here, and compare their answers and times.",
        "nkalman check model.json data.csv"
    )
{
    /// <summary>Far above the rounding of an ill-conditioned model, and far below any standard error.</summary>
    public const double Tolerance = 1e-6;

    /// <summary>Compares trials with the first, and sets the exit status.</summary>
    public static Summary Compare(IReadOnlyList<BackendTrial> trials, Invocation call)
    {
        double worst = trials.Max(trial => trial.Difference);
        bool agree = worst <= Tolerance;
        string verdict =
            trials.Count == 1
                ? "Only one backend ran, so nothing was compared."
                : $"The backends {(agree ? "agree" : "disagree")}: the largest relative difference is "
                    + $"{Format.Number(worst, 2)}, and the limit is {Format.Number(Tolerance)}.";
        if (!agree)
        {
            call.Results.NeedsALook(verdict);
        }

        return new Summary()
            .Table(
                ["backend", "BLAS", "ISA", "log-likelihood", "difference", "likelihood", "smoothing"],
                trials.Select(trial => trial.Cells())
            )
            .Paragraph(verdict)
            .With(
                new()
                {
                    ["agree"] = agree,
                    ["tolerance"] = Tolerance,
                    ["backends"] = JsonOutput.List(trials, trial => trial.Json()),
                }
            );
    }

    protected override void Run(Kind kind, IModel model, Invocation call)
    {
        Backend[] backends = [Backend.Managed, .. NativeBackends(call)];
        Workload work = kind.Load(model, call);
        List<BackendTrial> trials = [];
        foreach (Backend backend in backends)
        {
            call.Progress?.Report(new WorkProgress("Running each backend", (double)trials.Count / backends.Length));
            trials.Add(BackendTrial.Run(work, call.On(backend), trials.FirstOrDefault()));
        }

        Summary summary = Compare(trials, call);
        call.Results.Print(summary);
        call.Results.Report($"Backends compared on {call.Inputs.DataName}", report =>
            report
                .Paragraph(
                    "Each backend's log-likelihood and smoothed states are compared with the managed backend's. "
                        + "Times are the best of several warm calls."
                )
                .Add(summary)
        );
    }

    private static IEnumerable<Backend> NativeBackends(Invocation call)
    {
        if (call.Backend.Name == "managed")
        {
            return [];
        }

        if (call.Get(CommonOptions.Blas) is not (null or "auto"))
        {
            return [call.Backend];
        }

        IEnumerable<string> found = BlasLibrary.FindAll(out _).Select(blas => blas.Path);
        return found.Prepend("none").Select(blas => BackendChoice.Native(call, blas));
    }
}

using System.CommandLine;
using NativeKalman.Cli.Kinds;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman fit KIND DATA.</summary>
internal sealed class FitCommand : CliCommand
{
    private readonly Kind kind;

    private FitCommand(Kind kind)
        : base(kind.Name, kind.Description, kind.Examples)
    {
        this.kind = kind;
        Accept([.. kind.Options(Verb.Fit), HoldOut.Option, CommonOptions.Report]);
        AcceptData(kind.IsField);
    }

    public override string Updates => "--start";

    public static Command For(IEnumerable<Kind> kinds)
    {
        var fit = new Command("fit", "Fit a model to a table.");
        foreach (Kind kind in kinds)
        {
            fit.Add(new FitCommand(kind));
        }

        return fit;
    }

    public override void Run(Invocation call)
    {
        (IFit fit, Report report, BacktestResult? heldOut) = kind.Fit(call);
        if (heldOut is not null)
        {
            HoldOut.AddTo(report, heldOut, call);
        }

        call.Results.Model(fit.Model, report.Summary);
        call.Messages.Warn([
            .. fit.Summary.CodedWarnings,
            .. heldOut?.Warnings.ExceptBy(fit.Summary.CodedWarnings.Select(warning => warning.Code), warning =>
                warning.Code
            )
                ?? [],
        ]);
        if (!fit.Summary.Converged)
        {
            string outcome =
                fit.Summary.StopReason == StopReason.IterationLimit ? "stopped at the limit of" : "stalled after";
            call.Results.NeedsALook(
                $"The fit did not converge: it {outcome} {Format.Count(fit.Summary.Iterations, "iteration")}. "
                    + $"The result is the best that it found."
            );
        }

        call.Results.Page(report);
    }
}

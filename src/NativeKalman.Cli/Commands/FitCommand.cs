using System.CommandLine;
using NativeKalman.Cli.Kinds;
using NativeKalman.Cli.Summaries;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman fit KIND DATA.</summary>
internal sealed class FitCommand : CliCommand
{
    private readonly Kind kind;

    private FitCommand(Kind kind)
        : base(kind.Name, kind.Description, kind.Examples)
    {
        this.kind = kind;
        Accept([.. kind.Options(Verb.Fit), CommonOptions.Report]);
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
        Fitted fitted = kind.Fit(call);
        Summary summary = new Summary()
            .Paragraph($"{fitted.Title}, fitted to {call.Inputs.DataName} ({Wording.Size(fitted.Data)}).")
            .With(new() { ["kind"] = kind.Name, ["observations"] = fitted.Data.ObservedCount })
            .Fit(fitted.Fit);
        fitted.Describe?.Invoke(summary);
        call.Results.Model(fitted.Model, summary);
        foreach (string warning in fitted.Fit.Warnings)
        {
            call.Messages.Warn(warning);
        }

        if (!fitted.Fit.Converged)
        {
            call.Results.NeedsALook(
                $"The fit did not converge: it {FitSummaries.Outcome(fitted.Fit)}. "
                    + $"The result is the best that it found."
            );
        }

        call.Results.Report($"{fitted.Title}: {call.Inputs.DataName}", report =>
        {
            report.Add(summary);
            fitted.Illustrate?.Invoke(report);
        });
    }
}
